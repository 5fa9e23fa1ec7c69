import type { Family } from "../forms.ts";

export const INTEGERS: Family = {
  scalars: {
    integer: [
      "({integer} {+|-} {~integer})",
      "({integer} * {2|3|-1})",
      { sql: "({integer} / {2|3|-2})", duckdb: "($1 // $2)" },
      { sql: "({integer} / nullif({integer}, 0))", duckdb: "($1 // nullif($2, 0))" },
      "({integer} % {2|3|-2})",
      "(- {integer})",
      "abs({integer})",
      "({integer} & {integer})",
      { sql: "({integer} ^ {integer})", duckdb: "xor($1, $2)", postgresql: "($1 # $2)" },
      "{gcd|lcm}({integer}, {2|6|-4})",
      "CAST({boolean} AS INT)",
      "({long} % {7|1000})",
      "CAST({unsigned} % {2|7} AS INT)",
    ],
    long: [
      "({long} {+|-} {~long})",
      { sql: "({long} / {2|-3|4294967296})", duckdb: "($1 // $2)" },
      "(- {long})",
      "abs({long})",
      "({long} & {~long})",
      "({long} % {4294967295|-9007199254740992})",
      "CAST({unsigned} AS BIGINT)",
      "CAST({unsigned} {+|-} {integer} AS BIGINT)",
      "CAST({long} {+|-} {unsigned} AS BIGINT)",
    ],
    unsigned: [
      { sql: "CAST(abs({long}) AS BIGINT UNSIGNED)", duckdb: "CAST(abs($1) AS UBIGINT)", postgresql: "abs($1)" },
      { sql: "({unsigned} + CAST({1|255} AS BIGINT UNSIGNED))", duckdb: "($1 + $2::UBIGINT)", postgresql: "($1 + $2)" },
    ],
    boolean: [
      "({unsigned} {=|<>|<|>=} {integer})",
      "({long} {=|<|>} {unsigned})",
      "({unsigned} - {1|3} {<|=|>} 0)",
      "({integer} {=|<|>=} {0.5|1.0|2.5})",
    ],
  },
  aggregates: {
    integer: [
      { sql: "sum({|DISTINCT }{integer}){suffix}", peers: "CAST(sum($1$2)$3 AS BIGINT)" },
      "{bit_and|bit_or|bit_xor}({integer}){suffix}",
      { sql: "sum(12 / {integer}) FILTER (WHERE $1 <> 0)", peers: "CAST(sum(trunc(12 / nullif($1, 0))) AS BIGINT)" },
    ],
    long: [{ sql: "sum({long} % 9007199254741){suffix}", peers: "CAST(sum($1 % 9007199254741)$2 AS BIGINT)" }],
    unsigned: ["sum({|DISTINCT }{unsigned}){suffix}"],
    boolean: ["{bool_and|bool_or}({boolean}){suffix}"],
  },
};
