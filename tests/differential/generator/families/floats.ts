import type { Family } from "../forms.ts";

export const FLOATS: Family = {
  scalars: {
    float: [
      "({float} {+|-} {~float})",
      "({float} {*|/} {2|0.5|-4})",
      "{abs|ceil|floor|trunc}({float})",
      // PostgreSQL rounds a double's halves to even.
      { sql: "round({float})", postgresql: "CAST(round(CAST($1 AS NUMERIC)) AS DOUBLE PRECISION)" },
      "CAST({integer} AS DOUBLE PRECISION)",
    ],
    ratio: [
      "CAST({decimal} AS DOUBLE PRECISION)",
      "CAST({long} AS DOUBLE PRECISION)",
      "(CAST({float} AS DOUBLE PRECISION) / {3|10})",
      "({ratio} {+|-|*} {~ratio})",
      "sqrt(abs({ratio}))",
    ],
    decimal: ["CAST({float} AS DECIMAL(12, {0|1|2}))"],
    integer: [{ sql: "CAST({float} AS BIGINT)", peers: "CAST(trunc($1) AS BIGINT)" }],
    boolean: ["({float} {=|<|>=} {decimal})"],
  },
  aggregates: {
    float: [
      "sum({|DISTINCT }{float}){suffix}",
      { sql: "median({float})", postgresql: "percentile_cont(0.5) WITHIN GROUP (ORDER BY $1)" },
    ],
    ratio: [
      "avg({float}){suffix}",
      { sql: "avg({integer}){suffix}", postgresql: "avg(CAST($1 AS DOUBLE PRECISION))$2" },
    ],
  },
};
