// Functions that give a row for each part of some JSON.
import { field, Json, listType, structType, Utf8 } from "../../types/data_type.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { engine } from "./load.ts";
import { JSON_TEXT } from "./signatures.ts";

const TEXT_ENTRIES = listType(structType([field("key", Utf8), field("value", Utf8)]));

const NODES = listType(structType([
  ...[field("key", Utf8), field("value", Json), field("type", Utf8)],
  ...[field("atom", Json), field("fullkey", Utf8), field("path", Utf8)],
]));

export const JSON_ROW_FUNCTIONS: readonly ScalarFunction[] = [
  defineScalar({
    name: "json_array_elements",
    aliases: ["jsonb_array_elements"],
    signature: { args: { json: JSON_TEXT }, returns: Json },
    doc: "A row for each item of an array, as JSON. Any other value gives none.",
    examples: [{ sql: `SELECT value FROM json_array_elements('["rye"]')`, result: '"rye"' }],
    givesRows: true,
    expand: ([json], { call, literal, unnest }) => unnest(call("json_extract", json, literal("$[*]", Utf8))),
  }),
  defineScalar({
    name: "json_array_elements_text",
    aliases: ["jsonb_array_elements_text"],
    signature: { args: { json: JSON_TEXT }, returns: Utf8 },
    doc: "As `json_array_elements`, but each item is text, as `->>` gives it.",
    examples: [{ sql: `SELECT value FROM json_array_elements_text('["rye"]')`, result: "rye" }],
    givesRows: true,
    expand: ([json], { call, literal, unnest }) => unnest(call("json_extract_string", json, literal("$[*]", Utf8))),
  }),
  defineScalar({
    name: "json_each_text",
    aliases: ["jsonb_each_text"],
    signature: { args: { json: JSON_TEXT }, returns: TEXT_ENTRIES },
    doc: "The `key` of each member of an object, and its `value` as text. In `FROM`, it gives a row for each.",
    examples: [{ sql: `SELECT value FROM json_each_text('{"a": "rye"}')`, result: "rye" }],
    givesRows: true,
    load: engine.load,
    kernel: () => ([texts]) => engine.get().textEntries(texts, TEXT_ENTRIES),
  }),
  defineScalar({
    name: "json_object_keys",
    aliases: ["jsonb_object_keys"],
    signature: { args: { json: JSON_TEXT }, returns: Utf8 },
    doc: "A row for each key of an object. Any other value gives none.",
    examples: [{ sql: `SELECT json_object_keys('{"a": 1}')`, result: "a" }],
    givesRows: true,
    expand: ([json], { call, unnest }) => unnest(call("json_keys", json)),
  }),
  defineScalar({
    name: "json_tree",
    signature: { args: { json: JSON_TEXT }, returns: NODES },
    doc: "As `json_each`, for the whole value and all within it. `atom` is the `value` unless that is an object, an " +
      "array or a null. `fullkey` is the value's path, and `path` that of what holds it.",
    examples: [{ sql: `SELECT fullkey FROM json_tree('{"a": [7]}') WHERE atom = '7'`, result: "$.a[0]" }],
    givesRows: true,
    load: engine.load,
    kernel: () => ([texts]) => engine.get().allNodes(texts, NODES),
  }),
];
