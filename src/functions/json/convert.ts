// Making JSON from values, and values from JSON.
import { Json, valueType } from "../../types/data_type.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { ANY, TEXT } from "../type_classes.ts";
import { engine } from "./load.ts";
import { STRUCTURE_SIGNATURE } from "./signatures.ts";

export const toJson: ScalarFunction = defineScalar({
  name: "to_json",
  aliases: ["to_jsonb", "json_quote", "row_to_json", "array_to_json"],
  signature: { args: { value: ANY }, returns: Json },
  doc: "A value of any type as JSON. Structs and maps become objects, and numbers keep all their digits.",
  examples: [{ sql: `to_json({kg: 2, tags: ['a']})`, result: '{"kg":2,"tags":["a"]}' }],
  load: engine.load,
  kernel: (site) => ([values]) => engine.get().toJson(values, site.args[0].type, site),
});

export const jsonArray: ScalarFunction = defineScalar({
  name: "json_array",
  aliases: ["json_build_array", "jsonb_build_array"],
  signature: { args: { value: ANY }, optional: 1, variadic: true, returns: Json },
  doc: "A JSON array of the arguments.",
  examples: [{ sql: `json_array(1, NULL, 'a')`, result: '[1,null,"a"]' }],
  strict: false,
  load: engine.load,
  kernel: (site) => (args, length) => engine.get().jsonOfArguments("array", args, length, site),
});

export const jsonObject: ScalarFunction = defineScalar({
  name: "json_object",
  aliases: ["json_build_object", "jsonb_build_object"],
  signature: {
    forms: ["key?: String, value?: Any, ..."],
    resolve(args) {
      const types = args.flatMap(({ type }, i) => (i % 2 === 0 ? TEXT : ANY).coerce(valueType(type)) ?? []);
      return types.length === args.length && args.length % 2 === 0 ? { args: types, returns: Json } : undefined;
    },
  },
  doc: "A JSON object of keys and values in turn.",
  examples: [{ sql: `json_object('kg', 2, 'note', NULL)`, result: '{"kg":2,"note":null}' }],
  strict: false,
  load: engine.load,
  kernel: (site) => (args, length) => engine.get().jsonOfArguments("object", args, length, site),
});

export const jsonTransform: ScalarFunction = defineScalar({
  name: "json_transform",
  aliases: ["from_json"],
  signature: STRUCTURE_SIGNATURE,
  doc: "JSON as the structs, lists and types that the constant `structure` names. What does not fit becomes NULL.",
  examples: [{
    sql: `json_transform('{"a": "1", "b": [2, "x"]}', '{"a": "INT", "b": ["INT"]}')`,
    result: "{a: 1, b: [2, NULL]}",
  }],
  strict: false,
  load: engine.load,
  kernel: ({ returns }) => ([texts]) => engine.get().fromJson(texts, returns, false),
});

export const jsonTransformStrict: ScalarFunction = defineScalar({
  name: "json_transform_strict",
  aliases: ["from_json_strict"],
  signature: STRUCTURE_SIGNATURE,
  doc: "As `json_transform`, but a value that does not fit is an error. A cast of JSON to a nested type does the same.",
  examples: [{ sql: `json_transform_strict('[1, 2]', '["INT"]')`, result: "[1, 2]" }],
  strict: false,
  load: engine.load,
  kernel: ({ returns }) => ([texts]) => engine.get().fromJson(texts, returns, true),
});
