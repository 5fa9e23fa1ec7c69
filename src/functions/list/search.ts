// Finding, removing and replacing the items that equal an element.
import { QuernError } from "../../common/errors.ts";
import { Bool, Int64, listType } from "../../types/data_type.ts";
import { type Ordering, orderingOf } from "../../types/ordering.ts";
import type { Exact, Value } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { valueAt } from "../../vector/values.ts";
import { booleanVector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Kernel, ScalarFunction } from "../function.ts";
import { listsOf, nullsOfAny } from "../operands.ts";
import { comparingItems, findItems } from "./equal_items.ts";
import { type List, listSignature } from "./list_signature.ts";

/** A constant list longer than this is looked up in a set, instead of being searched for each row. */
const MAX_SEARCHED_ITEMS = 12;

export const arrayHas: ScalarFunction = defineScalar({
  name: "array_has",
  aliases: ["list_has", "array_contains", "list_contains"],
  signature: listSignature({ array: "List", element: "Element" }, { returns: Bool }),
  doc: "Whether a list holds `element`.",
  examples: [{ sql: "array_has([1, NULL, 3], 3)", result: "true" }],
  kernel({ args: [{ constant }, element] }) {
    const isLong = Array.isArray(constant) && constant.length > MAX_SEARCHED_ITEMS;
    return isLong ? lookUpIn(orderingOf(element.type), constant) : searchEachList;
  },
});

const searchEachList: Kernel = (args, length) => {
  const lists = listsOf(args[0]);
  const found = findItems(lists, lists.items, args[1]);
  const values = scratch.uint8(length);
  for (let row = 0; row < length; row++) values[row] = ~found[row] >>> 31;
  return booleanVector(values, nullsOfAny(args));
};

function lookUpIn({ key }: Ordering, list: List): Kernel {
  const keys = new Set(list.map(key));
  return (args, length) => {
    const values = scratch.uint8(length);
    for (let row = 0; row < length; row++) values[row] = Number(keys.has(key(valueAt(args[1], row))));
    return booleanVector(values, nullsOfAny(args));
  };
}

export const arrayPosition: ScalarFunction = defineScalar({
  name: "array_position",
  aliases: ["list_position", "array_indexof", "list_indexof"],
  signature: listSignature({ array: "List", element: "Element", index: "Integer" }, { optional: 1, returns: Int64 }),
  strict: false,
  doc: "The position of the first `element`, which may be NULL, at or after `index`; NULL if there is none.",
  examples: [{ sql: "array_position([7, 8, 7], 7, 2)", result: "3" }],
  prepare: comparingItems(({ compare }, list: List | null, element: Value, from: Exact | null = 1) => {
    if (list === null) return null;
    if (from === null || from < 1 || from > list.length + 1) {
      throw new QuernError("execution", `array_position cannot start at ${from ?? "NULL"} in a list of ${list.length}`);
    }
    return list.findIndex((item, i) => i + 1 >= from && compare(item, element) === 0) + 1 || null;
  }),
});

export const arrayPositions: ScalarFunction = defineScalar({
  name: "array_positions",
  aliases: ["list_positions"],
  signature: listSignature({ array: "List", element: "Element" }, { returns: listType(Int64) }),
  strict: false,
  doc: "Every position of `element`, which may be NULL.",
  examples: [{ sql: "array_positions([7, 8, 7], 7)", result: "[1, 3]" }],
  prepare: comparingItems(({ compare }, list: List | null, element: Value) =>
    list && list.flatMap((item, i) => compare(item, element) === 0 ? [i + 1] : [])
  ),
});

export const arrayRemove: ScalarFunction = defineScalar({
  name: "array_remove",
  aliases: ["list_remove"],
  signature: listSignature({ array: "List", element: "Element" }),
  doc: "Removes the first item that equals `element`.",
  examples: [{ sql: "array_remove([1, 2, 1], 1)", result: "[2, 1]" }],
  prepare: comparingItems((ordering, list: List, element: Value) => removeUpTo(ordering, list, element, 1)),
});

export const arrayRemoveN: ScalarFunction = defineScalar({
  name: "array_remove_n",
  aliases: ["list_remove_n"],
  signature: listSignature({ array: "List", element: "Element", max: "Integer" }),
  doc: "Removes the first `max` items that equal `element`.",
  examples: [{ sql: "array_remove_n([1, 1, 2, 1], 1, 2)", result: "[2, 1]" }],
  prepare: comparingItems(removeUpTo),
});

export const arrayRemoveAll: ScalarFunction = defineScalar({
  name: "array_remove_all",
  aliases: ["list_remove_all"],
  signature: listSignature({ array: "List", element: "Element" }),
  doc: "Removes every item that equals `element`.",
  examples: [{ sql: "array_remove_all([1, 2, 1], 1)", result: "[2]" }],
  prepare: comparingItems((ordering, list: List, element: Value) => removeUpTo(ordering, list, element, Infinity)),
});

export const arrayReplace: ScalarFunction = defineScalar({
  name: "array_replace",
  aliases: ["list_replace"],
  signature: listSignature({ array: "List", from: "Element", to: "Element" }),
  strict: false,
  doc: "Replaces the first item that equals `from` with `to`. Either may be NULL.",
  examples: [{ sql: "array_replace([1, 2, 1], 1, 0)", result: "[0, 2, 1]" }],
  prepare: comparingItems((ordering, list: List | null, from: Value, to: Value) =>
    replaceUpTo(ordering, list, from, to, 1)
  ),
});

export const arrayReplaceN: ScalarFunction = defineScalar({
  name: "array_replace_n",
  aliases: ["list_replace_n"],
  signature: listSignature({ array: "List", from: "Element", to: "Element", max: "Integer" }),
  strict: false,
  doc: "Replaces the first `max` items that equal `from` with `to`.",
  examples: [{ sql: "array_replace_n([1, 1, 1], 1, 0, 2)", result: "[0, 0, 1]" }],
  prepare: comparingItems(replaceUpTo),
});

export const arrayReplaceAll: ScalarFunction = defineScalar({
  name: "array_replace_all",
  aliases: ["list_replace_all"],
  signature: listSignature({ array: "List", from: "Element", to: "Element" }),
  strict: false,
  doc: "Replaces every item that equals `from` with `to`.",
  examples: [{ sql: "array_replace_all([1, NULL, NULL], NULL, 0)", result: "[1, 0, 0]" }],
  prepare: comparingItems((ordering, list: List | null, from: Value, to: Value) =>
    replaceUpTo(ordering, list, from, to, Infinity)
  ),
});

function removeUpTo({ compare }: Ordering, list: List, element: Value, max: Exact): List {
  let matches = 0;
  return list.filter((item) => compare(item, element) !== 0 || ++matches > max);
}

function replaceUpTo({ compare }: Ordering, list: List | null, from: Value, to: Value, max: Exact | null): List | null {
  if (list === null || max === null) return null;
  let matches = 0;
  return list.map((item) => compare(item, from) === 0 && ++matches <= max ? to : item);
}
