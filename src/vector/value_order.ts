// Sorting by comparisons, for what has no quicker order. The native sort could not pause.
import { QuernError } from "../common/errors.ts";
import { MAX_VALUE_BYTES } from "../common/meter.ts";
import { inSlices, type Pausing, ROWS_BETWEEN_PAUSES } from "../common/pausing.ts";
import { orderingOf } from "../types/ordering.ts";
import type { Value } from "../types/value.ts";
import { heap } from "./allocator.ts";
import { expandedSize } from "./expanded_size.ts";
import { rowRange } from "./take.ts";
import { compareBytes } from "./utf8.ts";
import { valuesOf } from "./values.ts";
import type { FlatVector, Vector, WideVector } from "./vector.ts";

/** Negative if row `a` comes before row `b`, and 0 if they tie. */
export type CompareRows = (a: number, b: number) => number;

type Compare = (a: Value, b: Value) => number;

/** The values by which to order a vector's rows. No one meter sees them all, so their size is checked first. */
export function* sortValuesOf(vector: Vector): Pausing<Value[]> {
  if (expandedSize({ length: vector.length, columns: [vector] }) > MAX_VALUE_BYTES) {
    throw new QuernError("resources", `Ordering these values takes more than ${MAX_VALUE_BYTES / 2 ** 20} MB at once`);
  }
  const values: Value[] = [];
  yield* inSlices(vector.length, (start, end) => values.push(...valuesOf(vector, start, end)), ROWS_BETWEEN_PAUSES);
  return values;
}

/** The positions of the values in sorted order, on the heap. It is a merge sort, so ties keep their order. */
export function orderOfValues(values: readonly Value[], compare: Compare): Pausing<Int32Array> {
  return orderOfRows(values.length, (a, b) => compare(values[a], values[b]));
}

/** As `orderOfValues`, for the rows from 0 up to `length`. */
export function* orderOfRows(length: number, compare: CompareRows): Pausing<Int32Array> {
  let from = rowRange(0, length, heap);
  let to = heap.int32(length);
  let placed = 0;
  for (let width = 1; width < length; width *= 2) {
    for (let start = 0; start < length; start += 2 * width) {
      const middle = Math.min(length, start + width);
      const end = Math.min(length, middle + width);
      for (let at = start, left = start, right = middle; at < end; at++) {
        const takesLeft = right === end || (left < middle && compare(from[left], from[right]) <= 0);
        to[at] = from[takesLeft ? left++ : right++];
        if (++placed % ROWS_BETWEEN_PAUSES === 0) yield;
      }
    }
    [from, to] = [to, from];
  }
  return from;
}

/** The ascending order of a vector's rows, in which a NULL has no set place. Only nested values are made objects. */
export function* rowComparer(vector: FlatVector): Pausing<CompareRows> {
  switch (vector.kind) {
    case "boolean":
    case "number": {
      const { values } = vector;
      return (a, b) => compareNumbers(values[a], values[b]);
    }
    case "wide":
      return (a, b) => compareWords(vector, a, b);
    case "bytes": {
      const { data, starts, ends } = vector;
      return (a, b) => compareBytes(data, starts[a], ends[a], data, starts[b], ends[b]);
    }
    default: {
      const values = yield* sortValuesOf(vector);
      const { compare } = orderingOf(vector.type);
      return (a, b) => compare(values[a], values[b], true);
    }
  }
}

/** NaN is greatest. */
function compareNumbers(a: number, b: number): number {
  if (a < b) return -1;
  return a > b ? 1 : Number(a !== a) - Number(b !== b);
}

function compareWords({ values, words }: WideVector, a: number, b: number): number {
  let order = values[(a + 1) * words - 1] - values[(b + 1) * words - 1];
  for (let word = words - 2; order === 0 && word >= 0; word--) {
    order = (values[a * words + word] >>> 0) - (values[b * words + word] >>> 0);
  }
  return order;
}
