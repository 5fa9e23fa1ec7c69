// Sorting by JavaScript values, for what has no quicker order. The native sort could not pause.
import { QuernError } from "../common/errors.ts";
import { MAX_VALUE_BYTES } from "../common/meter.ts";
import { inSlices, type Pausing, ROWS_BETWEEN_PAUSES } from "../common/pausing.ts";
import type { Value } from "../types/value.ts";
import { heap } from "./allocator.ts";
import { expandedSize } from "./expanded_size.ts";
import { rowRange } from "./take.ts";
import { valuesOf } from "./values.ts";
import type { Vector } from "./vector.ts";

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
export function* orderOfValues(values: readonly Value[], compare: Compare): Pausing<Int32Array> {
  const { length } = values;
  let from = rowRange(0, length, heap);
  let to = heap.int32(length);
  let placed = 0;
  for (let width = 1; width < length; width *= 2) {
    for (let start = 0; start < length; start += 2 * width) {
      const middle = Math.min(length, start + width);
      const end = Math.min(length, middle + width);
      for (let at = start, left = start, right = middle; at < end; at++) {
        const takesLeft = right === end || (left < middle && compare(values[from[left]], values[from[right]]) <= 0);
        to[at] = from[takesLeft ? left++ : right++];
        if (++placed % ROWS_BETWEEN_PAUSES === 0) yield;
      }
    }
    [from, to] = [to, from];
  }
  return from;
}
