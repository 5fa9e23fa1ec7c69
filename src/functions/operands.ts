// A kernel's arguments, in any encoding, as the flat arrays that its loop reads.
import { noteSteps } from "../common/meter.ts";
import { scratch } from "../vector/allocator.ts";
import { flatten, nullsOf, unionNulls } from "../vector/take.ts";
import type { BytesVector, ListVector, Nulls, NumberVector, Vector } from "../vector/vector.ts";
import { readWide } from "../vector/wide.ts";

/** The rows in which any of the arguments is NULL. */
export function nullsOfAny(args: readonly Vector[]): Nulls {
  return args.reduce<Nulls>((nulls, arg) => unionNulls(nulls, nullsOf(arg)), null);
}

export function isNullAt(nulls: Nulls, row: number): boolean {
  return nulls !== null && nulls[row] !== 0;
}

/** A string or binary argument. */
export function bytesOf(vector: Vector): BytesVector {
  return announced(flatten(vector) as BytesVector);
}

/** A list or map argument. */
export function listsOf(vector: Vector): ListVector {
  return announced(flatten(vector) as ListVector);
}

/** How many rows stand for a vector when its size is estimated. */
const SAMPLED_ROWS = 16;

/** Rows can all point at one long value, so the work on a vector may far exceed the memory that it takes. */
function announced<Ranges extends BytesVector | ListVector>(vector: Ranges): Ranges {
  const { starts, ends, length } = vector;
  const stride = Math.ceil(length / SAMPLED_ROWS);
  let size = 0;
  for (let row = 0; row < length; row += stride) size += ends[row] - starts[row];
  noteSteps(size * stride);
  return vector;
}

/** A float argument, or a position or count. Integers beyond 2^53 are rounded: they lie past every end anyway. */
export function doublesOf(vector: Vector): Float64Array {
  if (vector.kind === "constant") return scratch.float64(vector.length).fill(Number(vector.value));
  const flat = flatten(vector);
  if (flat.kind === "number" && flat.values instanceof Float64Array) return flat.values;
  const doubles = scratch.float64(flat.length);
  if (flat.kind === "wide") {
    const { values, words } = flat;
    for (let row = 0; row < doubles.length; row++) doubles[row] = Number(readWide(values, row * words, words));
  } else {
    doubles.set((flat as NumberVector).values);
  }
  return doubles;
}

/** The bytes in all of a vector's ranges. */
export function totalBytes({ starts, ends, length }: BytesVector): number {
  let size = 0;
  for (let row = 0; row < length; row++) size += ends[row] - starts[row];
  return size;
}
