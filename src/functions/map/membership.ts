// Whether a map has a key or a value.
import { Bool } from "../../types/data_type.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { ANY } from "../type_classes.ts";
import { MAP } from "./access.ts";

export const mapContains: ScalarFunction = defineScalar({
  name: "map_contains",
  signature: { args: { map: MAP, key: ANY }, returns: Bool },
  doc: "Whether a map has a key.",
  examples: [{ sql: "map_contains(MAP {'a': 1}, 'a')", result: "true" }],
  expand: ([map, key], { call }) => call("array_has", call("map_keys", map), key),
});

export const mapContainsValue: ScalarFunction = defineScalar({
  name: "map_contains_value",
  signature: { args: { map: MAP, value: ANY }, returns: Bool },
  doc: "Whether a map has a value.",
  examples: [{ sql: "map_contains_value(MAP {'a': 1}, 2)", result: "false" }],
  expand: ([map, value], { call }) => call("array_has", call("map_values", map), value),
});
