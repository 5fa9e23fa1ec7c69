// Lists as sets. NULL is an item like any other, and equals itself.
import { Bool } from "../../types/data_type.ts";
import type { Ordering } from "../../types/ordering.ts";
import type { Value } from "../../types/value.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { comparingItems } from "./equal_items.ts";
import { LIST, type List, listSignature, sublistType } from "./list_signature.ts";

const TWO_LISTS = { array1: "List", array2: "List" } as const;

export const arrayHasAll: ScalarFunction = defineScalar({
  name: "array_has_all",
  aliases: ["list_has_all"],
  signature: listSignature({ array: "List", sub_array: "List" }, { returns: Bool }),
  doc: "Whether `array` holds every item of `sub_array`. `array @> sub_array` and `sub_array <@ array` are the same.",
  examples: [{ sql: "array_has_all([1, 2, 3], [3, 1])", result: "true" }],
  prepare: comparingItems((ordering, list: List, wanted: List) => wanted.every(isIn(ordering, list))),
});

export const arrayHasAny: ScalarFunction = defineScalar({
  name: "array_has_any",
  aliases: ["list_has_any", "arrays_overlap"],
  signature: listSignature(TWO_LISTS, { returns: Bool }),
  doc: "Whether two lists share an item.",
  examples: [{ sql: "array_has_any([1, 2], [2, 9])", result: "true" }],
  prepare: comparingItems((ordering, a: List, b: List) => a.some(isIn(ordering, b))),
});

export const arrayDistinct: ScalarFunction = defineScalar({
  name: "array_distinct",
  aliases: ["list_distinct"],
  signature: { args: { array: LIST }, returns: sublistType },
  doc: "The first of each set of equal items.",
  examples: [{ sql: "array_distinct([3, 1, 3, 2])", result: "[3, 1, 2]" }],
  prepare: comparingItems(distinct),
});

export const arrayUnion: ScalarFunction = defineScalar({
  name: "array_union",
  aliases: ["list_union"],
  signature: listSignature(TWO_LISTS),
  doc: "The distinct items that are in either list.",
  examples: [{ sql: "array_union([1, 2], [2, 3])", result: "[1, 2, 3]" }],
  prepare: comparingItems((ordering, a: List, b: List) => distinct(ordering, [...a, ...b])),
});

export const arrayIntersect: ScalarFunction = defineScalar({
  name: "array_intersect",
  aliases: ["list_intersect"],
  signature: listSignature(TWO_LISTS),
  doc: "The distinct items that are in both lists, in the order of the longer one, or else of the first.",
  examples: [{ sql: "array_intersect([1, 2, 3], [3, 2])", result: "[2, 3]" }],
  prepare: comparingItems((ordering, a: List, b: List) => {
    const [longer, shorter] = a.length < b.length ? [b, a] : [a, b];
    return distinct(ordering, longer.filter(isIn(ordering, shorter)));
  }),
});

export const arrayExcept: ScalarFunction = defineScalar({
  name: "array_except",
  aliases: ["list_except"],
  signature: listSignature(TWO_LISTS),
  doc: "The distinct items of the first list that are not in the second.",
  examples: [{ sql: "array_except([1, 2, 3], [2])", result: "[1, 3]" }],
  prepare: comparingItems((ordering, a: List, b: List) => {
    const isExcluded = isIn(ordering, b);
    return distinct(ordering, a.filter((item) => !isExcluded(item)));
  }),
});

export const arrayCompact: ScalarFunction = defineScalar({
  name: "array_compact",
  aliases: ["list_compact"],
  signature: { args: { array: LIST }, returns: sublistType },
  doc: "The list without its NULLs.",
  examples: [{ sql: "array_compact([1, NULL, 2])", result: "[1, 2]" }],
  call: (list: List) => list.filter((item) => item !== null),
});

function isIn({ key }: Ordering, list: List): (item: Value) => boolean {
  const keys = new Set(list.map(key));
  return (item) => keys.has(key(item));
}

function distinct({ key }: Ordering, list: List): List {
  const unseen = new Set(list.map(key));
  // -0 and 0 are one item, which is shown as 0.
  return list.filter((item) => unseen.delete(key(item))).map((item) => item === 0 ? 0 : item);
}
