import type { Family } from "../forms.ts";

const DOCUMENT = "json_object('a', {text}, 'b', json_array({integer}, {boolean}))";
const PATH = "'{/a|/b|/b/0|/b/1|/c}'";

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
      `json_type(${DOCUMENT}, ${PATH})`,
      `json_extract_string(${DOCUMENT}, ${PATH})`,
      `CAST(json_value(${DOCUMENT}, ${PATH}) AS VARCHAR)`,
      `array_to_string(json_keys(${DOCUMENT}), '+')`,
      `CAST(json_merge_patch(${DOCUMENT}, json_object('{a|c}', {integer})) AS VARCHAR)`,
      `CAST(json_structure(${DOCUMENT}) AS VARCHAR)`,
      "CAST(json_strip_nulls(json_build_object('a', {integer}, 'b', json_build_object('c', {boolean}))) AS VARCHAR)",
    ],
    boolean: [
      `json_exists(${DOCUMENT}, ${PATH})`,
      "json_valid({text})",
      `json_contains(${DOCUMENT}, to_json({integer}))`,
    ],
    integer: [
      `json_array_length(${DOCUMENT}, ${PATH})`,
      {
        sql: "CAST(json_array({integer}, {integer}) ->> {0|1} AS INTEGER)",
        postgresql: "CAST(json_build_array($1, $2) ->> $3 AS INTEGER)",
      },
    ],
  },
  aggregates: { integer: ["json_array_length(json_group_array({text}))"] },
};
