// Reading maps, which are stored as lists of key-value structs.
import { QuernError } from "../../common/errors.ts";
import { canCast, comparisonType } from "../../types/coercion.ts";
import {
  type DataType,
  isNumeric,
  listType,
  mapType,
  memberTypes,
  Null,
  sameType,
  type TypeOf,
  valueType,
} from "../../types/data_type.ts";
import { typeName } from "../../types/type_name.ts";
import { castKernel } from "../../vector/cast/mod.ts";
import { flatten, takeOrNull } from "../../vector/take.ts";
import { listVector, type StructVector, type Vector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Argument, CallSite, Kernel, ScalarFunction } from "../function.ts";
import { findItems } from "../list/equal_items.ts";
import { singletons } from "../list/list_items.ts";
import { listsOf } from "../operands.ts";
import type { TypeClass } from "../signature.ts";
import { typeClass } from "../type_classes.ts";

export const MAP: TypeClass = typeClass("Map", (type) => type.kind === "map", mapType(Null, Null));

/** The type that a key is cast to before it is looked up: that of the map's own keys, unless it would lose digits. */
export function coerceKey(map: TypeOf<"map">, key: Argument): DataType {
  const [keyType] = memberTypes(map.entries.type);
  if (keyType.kind === "null") return key.type;
  if (isNumeric(keyType) && isNumeric(key.type)) return comparisonType(keyType, key.type) ?? keyType;
  if (canCast(key.type, keyType)) return keyType;
  throw new QuernError("plan", `Cannot look up ${typeName(key.type)} among keys of type ${typeName(keyType)}`);
}

/** Each map's value for its row's key, or NULL. */
export function valuesAtKeys(map: Vector, key: Vector): Vector {
  const maps = listsOf(map);
  const [keys, values] = (flatten(maps.items) as StructVector).members;
  const needsCast = isNumeric(keys.type) && !sameType(keys.type, key.type);
  const comparable = needsCast ? castKernel(keys.type, key.type, { lenient: true })(keys) : keys;
  return takeOrNull(values, findItems(maps, comparable, key));
}

export const mapExtract: ScalarFunction = defineScalar({
  name: "map_extract",
  aliases: ["element_at"],
  signature: {
    forms: ["map: Map, key: Any"],
    parameterNames: ["map", "key"],
    resolve(args) {
      const map = args.length === 2 ? MAP.coerce(valueType(args[0].type)) : undefined;
      if (map?.kind !== "map") return undefined;
      return { args: [map, coerceKey(map, args[1])], returns: listType(memberTypes(map.entries.type)[1]) };
    },
  },
  strict: false,
  doc: "A list of one item: the value for `key`, or NULL. `map[key]` gives the value itself.",
  examples: [{ sql: "map_extract(MAP {'a': 1}, 'a')", result: "[1]" }],
  kernel: () => ([map, key]) => singletons(valuesAtKeys(map, key)),
});

export const mapKeys: ScalarFunction = defineScalar({
  name: "map_keys",
  signature: { args: { map: MAP }, returns: ([map]) => listType(memberTypes(entryType(map))[0]) },
  doc: "A list of a map's keys.",
  examples: [{ sql: "map_keys(MAP {'a': 1, 'b': 2})", result: "[a, b]" }],
  kernel: listing((entries) => entries.members[0]),
});

export const mapValues: ScalarFunction = defineScalar({
  name: "map_values",
  signature: { args: { map: MAP }, returns: ([map]) => listType(memberTypes(entryType(map))[1]) },
  doc: "A list of a map's values.",
  examples: [{ sql: "map_values(MAP {'a': 1, 'b': 2})", result: "[1, 2]" }],
  kernel: listing((entries) => entries.members[1]),
});

export const mapEntries: ScalarFunction = defineScalar({
  name: "map_entries",
  signature: {
    args: { map: MAP },
    returns([map]) {
      // Files name these two fields as they please.
      const [key, value] = memberTypes(entryType(map));
      return listType(entryType(mapType(key, value)));
    },
  },
  doc: "A list of a map's entries, as structs of `key` and `value`.",
  examples: [{ sql: "map_entries(MAP {'a': 1})", result: "[{key: a, value: 1}]" }],
  kernel: listing((entries, item) => ({ ...entries, type: item })),
});

function entryType(map: DataType): DataType {
  return (map as TypeOf<"map">).entries.type;
}

/** A kernel that keeps each map's range, over other items. */
function listing(itemsOf: (entries: StructVector, item: DataType) => Vector): (site: CallSite) => Kernel {
  return ({ returns }) => ([map]) => {
    const { items, starts, ends, nulls } = listsOf(map);
    const listed = itemsOf(flatten(items) as StructVector, (returns as TypeOf<"list">).item.type);
    return listVector(returns, listed, starts, ends, nulls);
  };
}
