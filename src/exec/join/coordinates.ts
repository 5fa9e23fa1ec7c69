// Values of any ordered type as doubles that compare exactly as they do, so that one search serves every type.
import type { Pausing } from "../../common/pausing.ts";
import { orderingOf } from "../../types/ordering.ts";
import { scratch } from "../../vector/allocator.ts";
import type { Arena } from "../../vector/arena.ts";
import { concatFlat } from "../../vector/concat.ts";
import { flatten, gatherInt32, take } from "../../vector/take.ts";
import { compareBytes } from "../../vector/utf8.ts";
import { valueAt } from "../../vector/values.ts";
import type { FlatVector, NumberVector, Vector, WideVector } from "../../vector/vector.ts";
import { widen } from "../../vector/wide.ts";
import { runStarts, sortRows } from "../sort/sort_rows.ts";

/** The build side's distinct values in order, whose places are the coordinates; null where the values themselves are. */
export type Scale = FlatVector | null;

/** The coordinates of the build side's values, of which none is NULL. Their scale is kept in `arena`. */
export function* buildCoordinates(vector: Vector, arena: Arena): Pausing<{ coordinates: Float64Array; scale: Scale }> {
  const flat = flatten(vector);
  const coordinates = scratch.float64(flat.length);
  if (flat.kind === "number") {
    coordinates.set(flat.values);
    // Infinity is kept for a probe's NaN, which is greater than any number.
    if (!coordinates.includes(NaN) && !coordinates.includes(Infinity)) return { coordinates, scale: null };
  }
  const { length } = flat;
  const order = yield* sortRows({ length, columns: [flat] }, [{ position: 0, descending: false, nullsFirst: false }]);
  const starts = yield* runStarts({ length, columns: [take(flat, order)] });
  for (let rank = 0; rank + 1 < starts.length; rank++) {
    for (let i = starts[rank]; i < starts[rank + 1]; i++) coordinates[order[i]] = rank;
  }
  const firsts = gatherInt32(order, starts.subarray(0, length === 0 ? 0 : -1));
  return { coordinates, scale: concatFlat(flat.type, [take(flat, firsts)], arena) };
}

/** The coordinates of the probe side's values. A NULL gets any. */
export function probeCoordinates(vector: Vector, scale: Scale): Float64Array {
  const flat = flatten(vector);
  if (scale === null) return asDoubles(flat as NumberVector | WideVector);
  const coordinates = scratch.float64(flat.length);
  const compare = comparerOf(scale, flat);
  for (let row = 0; row < flat.length; row++) {
    let start = 0;
    for (let end = scale.length; start < end;) {
      const middle = (start + end) >>> 1;
      if (compare(middle, row) < 0) start = middle + 1;
      else end = middle;
    }
    coordinates[row] = start < scale.length && compare(start, row) === 0 ? start : start - 0.5;
  }
  return coordinates;
}

/** A wide value is rounded only if it lies beyond all the build side's. */
function asDoubles(vector: NumberVector | WideVector): Float64Array {
  const { values } = vector;
  const doubles = scratch.float64(vector.length);
  if (vector.kind === "number" && vector.type.kind !== "float") {
    doubles.set(values);
    return doubles;
  }
  const words = vector.kind === "wide" ? vector.words : 1;
  for (let row = 0; row < doubles.length; row++) {
    let value = values[(row + 1) * words - 1];
    for (let word = words - 2; word >= 0; word--) value = value * 2 ** 32 + (values[row * words + word] >>> 0);
    doubles[row] = Number.isNaN(value) ? Infinity : value;
  }
  return doubles;
}

/** Orders a row of `a` and a row of `b`. */
function comparerOf(a: FlatVector, b: FlatVector): (i: number, j: number) => number {
  if (a.kind === "bytes" && b.kind === "bytes") {
    return (i, j) => compareBytes(a.data, a.starts[i], a.ends[i], b.data, b.starts[j], b.ends[j]);
  }
  if (a.kind === "wide" && (b.kind === "number" || (b.kind === "wide" && b.words <= a.words))) {
    const { words, values } = a;
    const others = widen(b, words).values;
    return (i, j) => compareWords(values, i * words, others, j * words, words);
  }
  const { compare } = orderingOf(a.type);
  return (i, j) => compare(valueAt(a, i), valueAt(b, j));
}

function compareWords(a: Int32Array, aAt: number, b: Int32Array, bAt: number, words: number): number {
  let word = words - 1;
  let difference = a[aAt + word] - b[bAt + word];
  while (difference === 0 && --word >= 0) difference = (a[aAt + word] >>> 0) - (b[bAt + word] >>> 0);
  return difference;
}
