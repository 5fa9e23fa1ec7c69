import type { Family } from "../forms.ts";

export const JSON_TEXT: Family = {
  scalars: {
    text: [
      {
        sql: "(json_object('a', {text}, 'b', {integer}) ->> {'a'|'b'|'c'})",
        postgresql: "(json_build_object('a', $1, 'b', $2) ->> $3)",
      },
      {
        sql: "(json_array({boolean}, json_array({text}, {long})) -> 1 ->> {0|1|2|-1})",
        postgresql: "(json_build_array($1, json_build_array($2, $3)) -> 1 ->> $4)",
      },
      { sql: "CAST(to_json({text}) AS VARCHAR)", postgresql: "CAST(to_json(CAST($1 AS TEXT)) AS VARCHAR)" },
    ],
    integer: [
      {
        sql: "CAST(json_array({integer}, {integer}) ->> {0|1} AS INTEGER)",
        postgresql: "CAST(json_build_array($1, $2) ->> $3 AS INTEGER)",
      },
    ],
  },
  aggregates: {},
};
