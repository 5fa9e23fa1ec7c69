// Aggregates that PostgreSQL spells otherwise or lacks. Those that pick a row are given keys that leave no doubt.
import type { Family, Form } from "../forms.ts";

function picksOf(kind: string): Form[] {
  const extreme = (end: string): Form => ({
    sql: `{arg_${end}|${end}_by}({${kind}}, $2){suffix}`,
    postgresql: `${end}($2)$3`,
  });
  return [
    extreme("max"),
    extreme("min"),
    {
      sql: `quantile_disc({${kind}}, {0.0|0.25|0.5|1.0}){suffix}`,
      postgresql: "percentile_disc($2) WITHIN GROUP (ORDER BY $1)$3",
    },
    `percentile_disc({0.25|0.5|0.75}) WITHIN GROUP (ORDER BY {${kind}} {ASC|DESC})`,
    `mode() WITHIN GROUP (ORDER BY {${kind}} {ASC|DESC})`,
    { sql: `any_value({${kind}} ORDER BY $1)`, postgresql: "min($1)" },
    { sql: `first({${kind}} ORDER BY $1 DESC NULLS LAST)`, postgresql: "max($1)" },
    { sql: `last({${kind}} ORDER BY $1 NULLS FIRST)`, postgresql: "max($1)" },
  ];
}

export const AGGREGATES: Family = {
  scalars: {},
  aggregates: {
    integer: [...picksOf("integer"), { sql: "count_if({boolean}){suffix}", postgresql: "sum(CAST($1 AS INT))$2" }],
    decimal: picksOf("decimal"),
    float: [...picksOf("float"), "mad({float}){suffix}", { sql: "fsum({float}){suffix}", postgresql: "sum($1)$2" }],
    text: [
      ...picksOf("text"),
      { sql: "{group_concat|listagg}({text} ORDER BY $2)", postgresql: "string_agg($2, ',' ORDER BY $2)" },
    ],
    boolean: [{ sql: "every({boolean}){suffix}", duckdb: "bool_and($1)$2" }],
    ratio: [
      "round(entropy({integer}){suffix}, 9)",
      "round(entropy({text}){suffix}, 9)",
      "sem({float}){suffix}",
      "kurtosis({float}){suffix}",
      "product(sign({float}) + 0.5){suffix}",
      "geomean(abs({float}) + 1)",
    ],
  },
};
