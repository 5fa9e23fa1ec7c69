// Items and runs of items, by position. All of these point into the list's own items.
import { QuernError } from "../../common/errors.ts";
import { scratch } from "../../vector/allocator.ts";
import { nullsOf, take, takeOrNull } from "../../vector/take.ts";
import { type ListVector, listVector, type Nulls, packedListVector, type Vector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { doublesOf, isNullAt, listsOf, nullsOfAny } from "../operands.ts";
import { sliceText } from "../string/slice.ts";
import { BIGINT, firstType, STRING } from "../type_classes.ts";
import { offsetsFor } from "./list_items.ts";
import { firstItemType, LIST, sublistType } from "./list_signature.ts";

export const arrayElement: ScalarFunction = defineScalar({
  name: "array_element",
  aliases: ["array_extract", "list_element", "list_extract"],
  signature: [
    { args: { array: LIST, index: BIGINT }, returns: firstItemType },
    { args: { array: STRING, index: BIGINT }, returns: firstType },
  ],
  expand: ([text, index], { call }) =>
    text.type.kind === "string" ? call("array_slice", text, index, index) : undefined,
  doc: "The item at `index`, from 1, or from the end if negative; NULL if there is none. `array[index]` is the same. " +
    "Of a string it gives a character, or an empty string.",
  examples: [{ sql: "array_element([10, 20, 30], -1)", result: "30" }],
  kernel: () => (args, length) => {
    const { items, starts, ends } = listsOf(args[0]);
    const indexes = doublesOf(args[1]);
    const nulls = nullsOfAny(args);
    const picks = scratch.int32(length);
    for (let row = 0; row < length; row++) {
      const item = indexes[row] < 0 ? ends[row] + indexes[row] : starts[row] + indexes[row] - 1;
      picks[row] = item >= starts[row] && item < ends[row] && !isNullAt(nulls, row) ? item : -1;
    }
    return takeOrNull(items, picks);
  },
});

export const arrayAnyValue: ScalarFunction = defineScalar({
  name: "array_any_value",
  aliases: ["list_any_value"],
  signature: { args: { array: LIST }, returns: firstItemType },
  doc: "The first item that is not NULL.",
  examples: [{ sql: "array_any_value([NULL, 2, 3])", result: "2" }],
  kernel: () => ([list], length) => {
    const { items, starts, ends, nulls } = listsOf(list);
    const itemNulls = nullsOf(items);
    const picks = scratch.int32(length);
    for (let row = 0; row < length; row++) {
      let item = starts[row];
      while (item < ends[row] && isNullAt(itemNulls, item)) item++;
      picks[row] = item < ends[row] && !isNullAt(nulls, row) ? item : -1;
    }
    return takeOrNull(items, picks);
  },
});

export const arraySlice: ScalarFunction = defineScalar({
  name: "array_slice",
  aliases: ["list_slice"],
  signature: [
    { args: { array: LIST, begin: BIGINT, end: BIGINT, stride: BIGINT }, optional: 1, returns: sublistType },
    { args: { array: STRING, begin: BIGINT, end: BIGINT }, returns: firstType },
  ],
  doc: "The items from `begin` to `end`, both included, in steps of `stride`. Negative positions count from the end. " +
    "`array[begin:end:stride]` is the same. Of a string it gives characters.",
  examples: [
    { sql: "array_slice([1, 2, 3, 4], 2, -2)", result: "[2, 3]" },
    { sql: "array_slice([1, 2, 3, 4], 4, 1, -2)", result: "[4, 2]" },
    { sql: "'quern'[2:-2]", result: "uer" },
  ],
  kernel: ({ returns }) => (args, length) => {
    if (returns.kind === "string") return sliceText(args, length);
    const lists = listsOf(args[0]);
    const nulls = nullsOfAny(args);
    const [firsts, lasts] = sliceLimits(lists, doublesOf(args[1]), doublesOf(args[2]));
    if (args.length > 3) return stridedSlices(lists, firsts, lasts, doublesOf(args[3]), nulls);
    const starts = scratch.int32(length);
    const ends = scratch.int32(length);
    for (let row = 0; row < length; row++) {
      starts[row] = Math.max(firsts[row], 0);
      ends[row] = Math.max(starts[row], lasts[row] + 1);
    }
    return listVector(returns, lists.items, starts, ends, nulls);
  },
});

/** The positions among the items of each slice's two ends. Both are -1 where the slice misses the list. */
function sliceLimits(lists: ListVector, begins: Float64Array, finals: Float64Array): [Int32Array, Int32Array] {
  const { starts, ends, length } = lists;
  const firsts = scratch.int32(length);
  const lasts = scratch.int32(length);
  for (let row = 0; row < length; row++) {
    const size = ends[row] - starts[row];
    const first = Math.max(0, begins[row] < 0 ? size + begins[row] : begins[row] - 1);
    const last = Math.min(size - 1, finals[row] < 0 ? size + finals[row] : finals[row] - 1);
    const misses = first >= size || last < 0;
    firsts[row] = misses ? -1 : starts[row] + first;
    lasts[row] = misses ? -1 : starts[row] + last;
  }
  return [firsts, lasts];
}

function stridedSlices(
  lists: ListVector,
  firsts: Int32Array,
  lasts: Int32Array,
  strides: Float64Array,
  nulls: Nulls,
): Vector {
  const offsets = offsetsFor("array_slice", lists.length, nulls, (row) => {
    if (firsts[row] < 0) return 0;
    if (strides[row] === 0) throw new QuernError("execution", "The stride of array_slice cannot be 0");
    return Math.floor((lasts[row] - firsts[row]) / strides[row]) + 1;
  });
  const picks = scratch.int32(offsets[lists.length]);
  for (let row = 0; row < lists.length; row++) {
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      picks[at] = firsts[row] + (at - offsets[row]) * strides[row];
    }
  }
  return packedListVector(lists.type, take(lists.items, picks), offsets, nulls);
}

export const arrayPopFront: ScalarFunction = defineScalar({
  name: "array_pop_front",
  aliases: ["list_pop_front"],
  signature: { args: { array: LIST }, returns: sublistType },
  doc: "The list without its first item.",
  examples: [{ sql: "array_pop_front([1, 2, 3])", result: "[2, 3]" }],
  kernel: ({ returns }) => ([list]) => {
    const { items, starts, ends, nulls } = listsOf(list);
    return listVector(returns, items, starts.map((start, row) => Math.min(start + 1, ends[row])), ends, nulls);
  },
});

export const arrayPopBack: ScalarFunction = defineScalar({
  name: "array_pop_back",
  aliases: ["list_pop_back"],
  signature: { args: { array: LIST }, returns: sublistType },
  doc: "The list without its last item.",
  examples: [{ sql: "array_pop_back([1, 2, 3])", result: "[1, 2]" }],
  kernel: ({ returns }) => ([list]) => {
    const { items, starts, ends, nulls } = listsOf(list);
    return listVector(returns, items, starts, ends.map((end, row) => Math.max(end - 1, starts[row])), nulls);
  },
});
