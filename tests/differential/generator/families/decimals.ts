import type { Family } from "../forms.ts";

export const DECIMALS: Family = {
  scalars: {
    decimal: [
      "({decimal} {+|-} {~decimal})",
      "({~decimal} {+|-} {decimal})",
      "({decimal} * {0.1|1.1|-2.5|3})",
      "({decimal} % {0.3|2|1.15})",
      "(- {decimal})",
      "{abs|ceil|floor|round|trunc}({decimal})",
      "{round|trunc}({decimal}, {0|1|2|-1})",
      "CAST({decimal} AS DECIMAL({12, 0|12, 1|20, 3|32, 20}))",
      "CAST({integer} AS DECIMAL(12, 1))",
      // Quern cuts a quotient off four places after the dividend's last.
      {
        sql: "(CAST({decimal} AS DECIMAL(12, 2)) / {3|7|-2})",
        duckdb: "(CAST(CAST($1 AS DECIMAL(12, 2)) * 1000000 AS BIGINT) // $2 * 0.000001)",
        postgresql: "trunc(CAST($1 AS DECIMAL(12, 2)) / $2, 6)",
      },
    ],
    // The peers round where Quern drops the fraction.
    integer: [{ sql: "CAST({decimal} AS BIGINT)", peers: "CAST(trunc($1) AS BIGINT)" }],
    boolean: ["({decimal} {=|<|>|<=|>=} {8.7000001|4.349999999999999999|1.123456789012345678|1000.5|-0.001})"],
  },
  aggregates: {
    decimal: ["sum({|DISTINCT }{decimal}){suffix}", {
      sql: "avg(CAST({decimal} AS DECIMAL(12, 2))){suffix}",
      duckdb: "(CAST(sum(CAST($1 AS DECIMAL(12, 2)))$2 * 1000000 AS BIGINT) // count($1)$2 * 0.000001)",
      postgresql: "trunc(avg(CAST($1 AS DECIMAL(12, 2)))$2, 6)",
    }],
  },
};
