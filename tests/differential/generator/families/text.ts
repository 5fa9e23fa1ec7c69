import type { Family } from "../forms.ts";

export const TEXT: Family = {
  scalars: {
    text: [
      "({text} || {~text})",
      "concat({text}, {~text})",
      "concat_ws('-', {text}, {text})",
      "{upper|lower|reverse|trim}({text})",
      "{left|right|repeat}({text}, {0|1|2|-1})",
      "substr({text}, {1|2|3}{|, 0|, 1|, 2})",
      "replace({text}, {'a'|'ab'}, {text})",
      "{lpad|rpad}({text}, {0|1|4}, 'xy')",
      "{ltrim|rtrim}({text}, 'a')",
      "split_part({text}, 'a', {1|2|-1})",
      "translate({text}, 'aé', {'x'|'éa'})",
      "md5({text})",
      "CAST({integer} AS VARCHAR)",
      "CAST({long} AS VARCHAR)",
      "CAST({boolean} AS VARCHAR)",
      "CAST(CAST({decimal} AS DECIMAL(12, 2)) AS VARCHAR)",
    ],
    integer: ["{length|ascii}({text})", "(length({text}) - length({text}))", "strpos({text}, {text})"],
    boolean: ["({text} {|NOT }{LIKE|ILIKE} {'a%'|'%a'|'_'|'%b%'|'_a%'})", "starts_with({text}, {text})", {
      sql: "ends_with({text}, {text})",
      postgresql: "($1 LIKE '%' || $2)",
    }, { sql: "({text} ~ {'^a'|'a$'|'b+a'|'^.?$'})", duckdb: "regexp_matches($1, $2)" }],
  },
  aggregates: {
    text: ["string_agg({text}, ',' ORDER BY $1)"],
  },
};
