// Reading parts of JSON.
import { Bool, field, Int64, Json, listType, structType, Utf8 } from "../../types/data_type.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { engine } from "./load.ts";
import { atPath, JSON_TEXT, PATH } from "./signatures.ts";

const KEYS = { json: JSON_TEXT, key: PATH };

export const jsonExtract: ScalarFunction = defineScalar({
  name: "json_extract",
  aliases: ["json_extract_path", "jsonb_extract_path"],
  signature: [...atPath(Json, { optional: 0 }), { args: KEYS, variadic: true, returns: Json }],
  doc:
    "The JSON at `path`, or at several keys in turn. A wildcard or a list of paths gives a list. Also `json -> path`.",
  examples: [{ sql: `json_extract('{"a": [1, {"b": 2}]}', '$.a[1]')`, result: '{"b":2}' }],
  load: engine.load,
  kernel: (site) => engine.get().lookupKernel("json", site),
});

export const jsonExtractString: ScalarFunction = defineScalar({
  name: "json_extract_string",
  aliases: ["json_extract_path_text", "jsonb_extract_path_text"],
  signature: [...atPath(Utf8, { optional: 0 }), { args: KEYS, variadic: true, returns: Utf8 }],
  doc: "As `json_extract`, but a string comes without its quotes, and a JSON null is NULL. Also `json ->> path`.",
  examples: [{ sql: `json_extract_string('{"a": "rye"}', 'a')`, result: "rye" }],
  load: engine.load,
  kernel: (site) => engine.get().lookupKernel("text", site),
});

export const jsonValue: ScalarFunction = defineScalar({
  name: "json_value",
  signature: atPath(Utf8, { optional: 0 }),
  doc: "The JSON text at `path`, or NULL if that is an object, an array or a null.",
  examples: [{ sql: `json_value('{"a": 1}', '$.a')`, result: "1" }],
  load: engine.load,
  kernel: (site) => engine.get().lookupKernel("scalar", site),
});

export const jsonExists: ScalarFunction = defineScalar({
  name: "json_exists",
  signature: atPath(Bool, { optional: 0 }),
  doc: "Whether there is a value at `path`, even a null.",
  examples: [{ sql: `json_exists('{"a": null}', '$.a')`, result: "true" }],
  load: engine.load,
  kernel: (site) => engine.get().lookupKernel("exists", site),
});

export const jsonType: ScalarFunction = defineScalar({
  name: "json_type",
  signature: atPath(Utf8, { optional: 1 }),
  doc: "The type of the value at `path`: OBJECT, ARRAY, VARCHAR, UBIGINT, BIGINT, DOUBLE, BOOLEAN or NULL.",
  examples: [{ sql: `json_type('[1.5]', '$[0]')`, result: "DOUBLE" }],
  load: engine.load,
  kernel: (site) => engine.get().lookupKernel("sqlType", site),
});

export const jsonTypeof: ScalarFunction = defineScalar({
  name: "json_typeof",
  aliases: ["jsonb_typeof"],
  signature: { args: { json: JSON_TEXT }, returns: Utf8 },
  doc: "The type as JSON names it: object, array, string, number, boolean or null.",
  examples: [{ sql: `json_typeof('1.5')`, result: "number" }],
  load: engine.load,
  kernel: (site) => engine.get().lookupKernel("standardType", site),
});

export const jsonArrayLength: ScalarFunction = defineScalar({
  name: "json_array_length",
  aliases: ["jsonb_array_length"],
  signature: atPath(Int64, { optional: 1 }),
  doc: "The number of items of the array at `path`; 0 for any other value.",
  examples: [{ sql: `json_array_length('[1, [2, 3]]')`, result: "2" }],
  load: engine.load,
  kernel: (site) => engine.get().lookupKernel("length", site),
});

export const jsonKeys: ScalarFunction = defineScalar({
  name: "json_keys",
  signature: atPath(listType(Utf8), { optional: 1 }),
  doc: "The keys of the object at `path`; an empty list for any other value.",
  examples: [{ sql: `json_keys('{"a": 1, "b": 2}')`, result: "[a, b]" }],
  load: engine.load,
  kernel: (site) => engine.get().lookupKernel("keys", site),
});

const ENTRIES = listType(structType([field("key", Utf8), field("value", Json), field("type", Utf8)]));

export const jsonEach: ScalarFunction = defineScalar({
  name: "json_each",
  aliases: ["jsonb_each"],
  signature: { args: { json: JSON_TEXT, path: PATH }, optional: 1, returns: ENTRIES },
  doc: "The `key`, `value` and `type` of each member or item at `path`. In `FROM`, it gives a row for each.",
  examples: [{ sql: `SELECT key FROM json_each('{"a": 1}')`, result: "a" }],
  givesRows: true,
  load: engine.load,
  kernel: (site) => engine.get().lookupKernel("entries", site),
});

export const jsonValid: ScalarFunction = defineScalar({
  name: "json_valid",
  signature: { args: { json: JSON_TEXT }, returns: Bool },
  doc: "Whether a text is JSON.",
  examples: [{ sql: `json_valid('{a: 1}')`, result: "false" }],
  load: engine.load,
  kernel: () => ([texts]) => engine.get().validityOf(texts),
});
