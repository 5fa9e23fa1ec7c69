// Functions of whole JSON documents.
import { Bool, Json, Utf8 } from "../../types/data_type.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { engine } from "./load.ts";
import { JSON_TEXT } from "./signatures.ts";

export const json: ScalarFunction = defineScalar({
  name: "json",
  signature: { args: { json: JSON_TEXT }, returns: Json },
  doc: "A text as JSON, checked and without its spaces.",
  examples: [{ sql: `json(' [1, 2] ')`, result: "[1,2]" }],
  load: engine.load,
  kernel: (site) => engine.get().lookupKernel("json", site),
});

export const jsonPretty: ScalarFunction = defineScalar({
  name: "json_pretty",
  aliases: ["jsonb_pretty"],
  signature: { args: { json: JSON_TEXT }, returns: Utf8 },
  doc: "JSON with each item on an indented line of its own.",
  examples: [{ sql: `replace(json_pretty('[1]'), chr(10), '|')`, result: "[|    1|]" }],
  load: engine.load,
  kernel: () => ([texts]) => engine.get().pretty(texts),
});

export const jsonStructure: ScalarFunction = defineScalar({
  name: "json_structure",
  signature: { args: { json: JSON_TEXT }, returns: Json },
  doc: "The types that a document holds, in the form that `json_transform` takes.",
  examples: [{ sql: `json_structure('{"a": [1, 2.5]}')`, result: '{"a":["DOUBLE"]}' }],
  load: engine.load,
  kernel: () => ([texts]) => engine.get().structure(texts),
});

export const jsonContains: ScalarFunction = defineScalar({
  name: "json_contains",
  signature: { args: { json: JSON_TEXT, wanted: JSON_TEXT }, returns: Bool },
  doc: "Whether some value within `json` has all the members or items of `wanted`, or equals it.",
  examples: [{ sql: `json_contains('{"a": [1, 2, 3]}', '[3, 1]')`, result: "true" }],
  load: engine.load,
  kernel: () => ([texts, wanted]) => engine.get().contains(texts, wanted),
});

export const jsonMergePatch: ScalarFunction = defineScalar({
  name: "json_merge_patch",
  signature: { args: { json: JSON_TEXT, patch: JSON_TEXT }, variadic: true, returns: Json },
  doc: "Applies each patch in turn: objects merge, and a null removes its member. A NULL patch gives NULL.",
  examples: [{ sql: `json_merge_patch('{"a": 1, "b": 2}', '{"a": null, "c": 3}')`, result: '{"b":2,"c":3}' }],
  strict: false,
  load: engine.load,
  kernel: () => (args) => args.reduce(engine.get().mergePatch),
});

export const jsonStripNulls: ScalarFunction = defineScalar({
  name: "json_strip_nulls",
  aliases: ["jsonb_strip_nulls"],
  signature: { args: { json: JSON_TEXT }, returns: Json },
  doc: "The JSON without the members that are null, at any depth. Nulls in arrays stay.",
  examples: [{ sql: `json_strip_nulls('{"a": null, "b": [null]}')`, result: '{"b":[null]}' }],
  load: engine.load,
  kernel: () => ([texts]) => engine.get().stripNulls(texts),
});
