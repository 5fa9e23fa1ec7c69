// The order of a list's items.
import { QuernError } from "../../common/errors.ts";
import type { Ordering } from "../../types/ordering.ts";
import type { Value } from "../../types/value.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { firstType, STRING } from "../type_classes.ts";
import { comparingItems } from "./equal_items.ts";
import { firstItemType, LIST, type List, sublistType } from "./list_signature.ts";

export const arraySort: ScalarFunction = defineScalar({
  name: "array_sort",
  aliases: ["list_sort"],
  signature: { args: { array: LIST, desc: STRING, nulls_first: STRING }, optional: 2, returns: sublistType },
  doc: "Sorts a list. `desc` is `'ASC'` (the default) or `'DESC'`; `nulls_first` is `'NULLS FIRST'` (the default) or " +
    "`'NULLS LAST'`.",
  examples: [{ sql: "array_sort([2, NULL, 3], 'DESC', 'NULLS LAST')", result: "[3, 2, NULL]" }],
  prepare: comparingItems(({ compare }, list: List, direction: string = "ASC", nullOrder: string = "NULLS FIRST") => {
    const sign = isFirstOption(direction, "ASC", "DESC") ? 1 : -1;
    const sorted = list.filter((item) => item !== null).sort((a, b) => sign * compare(a, b));
    const nulls = list.filter((item) => item === null);
    return isFirstOption(nullOrder, "NULLS FIRST", "NULLS LAST") ? [...nulls, ...sorted] : [...sorted, ...nulls];
  }),
});

export function isFirstOption(given: string, first: string, second: string): boolean {
  const option = given.toUpperCase();
  if (option === first || option === second) return option === first;
  throw new QuernError("execution", `array_sort takes '${first}' or '${second}', not '${given}'`);
}

export const arrayReverse: ScalarFunction = defineScalar({
  name: "array_reverse",
  aliases: ["list_reverse"],
  signature: { args: { array: LIST }, returns: firstType },
  doc: "The items in reverse order.",
  examples: [{ sql: "array_reverse([1, 2, 3])", result: "[3, 2, 1]" }],
  call: (list: List) => list.toReversed(),
});

export const arrayMax: ScalarFunction = defineScalar({
  name: "array_max",
  aliases: ["list_max"],
  signature: { args: { array: LIST }, returns: firstItemType },
  doc: "The greatest item that is not NULL.",
  examples: [{ sql: "array_max([3, NULL, 5])", result: "5" }],
  prepare: comparingItems((ordering, list: List) => extremeOf(ordering, list, 1)),
});

export const arrayMin: ScalarFunction = defineScalar({
  name: "array_min",
  aliases: ["list_min"],
  signature: { args: { array: LIST }, returns: firstItemType },
  doc: "The least item that is not NULL.",
  examples: [{ sql: "array_min([3, NULL, 5])", result: "3" }],
  prepare: comparingItems((ordering, list: List) => extremeOf(ordering, list, -1)),
});

/** The greatest value, or with a `sign` of -1 the least. NULLs are skipped. */
export function extremeOf({ compare }: Ordering, values: List, sign: 1 | -1): Value {
  let best: Value = null;
  for (const value of values) {
    if (value !== null && (best === null || sign * compare(value, best) > 0)) best = value;
  }
  return best;
}
