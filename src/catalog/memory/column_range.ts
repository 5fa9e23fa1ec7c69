// What one pass over a column tells: its bounds and its NULLs.
import { compareValues, type Value } from "../../types/value.ts";
import { nullsOf } from "../../vector/take.ts";
import { compareBytes } from "../../vector/utf8.ts";
import { valueAt } from "../../vector/values.ts";
import type { BytesVector, NumberVector, Vector, WideVector } from "../../vector/vector.ts";

/** The least and greatest values that are not NULL, where they are known. They may be wider than the truth. */
export interface Range {
  readonly min?: Value;
  readonly max?: Value;
}

export function countNulls(vector: Vector): number {
  const nulls = nullsOf(vector);
  if (nulls === null) return 0;
  let count = 0;
  for (let row = 0; row < nulls.length; row++) count += nulls[row];
  return count;
}

/** The range of a vector of scalars. A dictionary's is that of its entries. */
export function rangeOf(vector: Vector): Range {
  switch (vector.kind) {
    case "constant":
      return typeof vector.value === "object" ? {} : { min: vector.value, max: vector.value };
    case "dictionary":
      return rangeOf(vector.entries);
    case "number":
      return numberRange(vector);
    case "wide":
      return wideRange(vector);
    case "bytes":
      return bytesRange(vector);
    default:
      return {};
  }
}

/** The range that covers all of `ranges`. */
export function mergeRanges(ranges: readonly Range[]): Range {
  if (ranges.length === 0 || ranges.some(({ min }) => min === undefined)) return {};
  return ranges.reduce((a, b) => ({
    min: compareValues(a.min!, b.min!) <= 0 ? a.min : b.min,
    max: compareValues(a.max!, b.max!) >= 0 ? a.max : b.max,
  }));
}

function numberRange({ values, nulls }: NumberVector): Range {
  let min = Infinity;
  let max = -Infinity;
  let hasNaN = false;
  for (let row = 0; row < values.length; row++) {
    if (nulls !== null && nulls[row] !== 0) continue;
    const value = values[row];
    if (value < min) min = value;
    if (value > max) max = value;
    if (value !== value) hasNaN = true;
  }
  return min > max ? {} : { min, max: hasNaN ? NaN : max };
}

function wideRange(vector: WideVector): Range {
  const { values, words } = vector;
  return rangeByRows(vector, (a, b) => {
    let word = words - 1;
    let order = values[a * words + word] - values[b * words + word];
    // Only the highest word has a sign.
    while (order === 0 && --word >= 0) order = (values[a * words + word] >>> 0) - (values[b * words + word] >>> 0);
    return order;
  });
}

function bytesRange(vector: BytesVector): Range {
  const { data, starts, ends } = vector;
  return rangeByRows(vector, (a, b) => compareBytes(data, starts[a], ends[a], data, starts[b], ends[b]));
}

function rangeByRows(vector: WideVector | BytesVector, compareRows: (a: number, b: number) => number): Range {
  const { nulls, length } = vector;
  const first = nulls === null ? 0 : nulls.indexOf(0);
  if (first < 0 || length === 0) return {};
  let least = first;
  let greatest = first;
  for (let row = first + 1; row < length; row++) {
    if (nulls !== null && nulls[row] !== 0) continue;
    if (compareRows(row, least) < 0) least = row;
    else if (compareRows(row, greatest) > 0) greatest = row;
  }
  return { min: valueAt(vector, least), max: valueAt(vector, greatest) };
}
