// Functions that give a row for each part of a value, in a select list or in FROM.
import { Int64, Utf8 } from "../../types/data_type.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { BIGINT, STRING } from "../type_classes.ts";
import { LIST } from "./list_signature.ts";

export const ROW_FUNCTIONS: readonly ScalarFunction[] = [
  defineScalar({
    name: "generate_subscripts",
    signature: { args: { array: LIST, dimension: BIGINT }, returns: Int64 },
    doc: "A row for each position in a list, from 1. Beside `unnest`, it numbers the items.",
    examples: [{ sql: "SELECT max(value) FROM generate_subscripts(['a', 'b'], 1)", result: "2" }],
    givesRows: true,
    expand: (args, { call, cast, literal, unnest }) =>
      unnest(call("generate_series", literal(1, Int64), cast(call("array_length", ...args), Int64))),
  }),
  defineScalar({
    name: "regexp_split_to_table",
    signature: { args: { str: STRING, regexp: STRING, flags: STRING }, optional: 1, returns: Utf8 },
    doc: "A row for each item of `regexp_split_to_array`.",
    examples: [{ sql: "SELECT count(*) FROM regexp_split_to_table('a  b c', ' +')", result: "3" }],
    givesRows: true,
    expand: (args, { call, unnest }) => unnest(call("regexp_split_to_array", ...args)),
  }),
  defineScalar({
    name: "string_to_table",
    signature: { args: { str: STRING, delimiter: STRING, null_str: STRING }, optional: 1, returns: Utf8 },
    doc: "A row for each item of `string_to_array`.",
    examples: [{ sql: "SELECT max(value) FROM string_to_table('a,b', ',')", result: "b" }],
    givesRows: true,
    expand: (args, { call, unnest }) => unnest(call("string_to_array", ...args)),
  }),
];
