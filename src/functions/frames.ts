// Ranges of rows, as window frames and gathered groups both are.
import { scratch } from "../vector/allocator.ts";
import { flatten, nullsOf, rowsWhere, take } from "../vector/take.ts";
import type { FlatVector, Nulls, Vector } from "../vector/vector.ts";

/** Frame `i` is the rows from `starts[i]` up to `ends[i]`. For an aggregate, no bound falls from one to the next. */
export interface Frames {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/** For each row and for the end, how many earlier rows hold `wanted` in a mask of 0s and 1s. */
export function countsBefore(mask: Uint8Array, wanted: 0 | 1): Int32Array {
  const counts = scratch.int32(mask.length + 1);
  const flip = wanted ^ 1;
  counts[0] = 0;
  for (let row = 0; row < mask.length; row++) counts[row + 1] = counts[row] + (mask[row] ^ flip);
  return counts;
}

/** The same frames once only the rows at which `mask` holds `wanted` remain. */
export function framesAmong({ starts, ends }: Frames, mask: Uint8Array, wanted: 0 | 1): Frames {
  const before = countsBefore(mask, wanted);
  return { starts: starts.map((start) => before[start]), ends: ends.map((end) => before[end]) };
}

/** The values that are not NULL, and the frames over them. */
export function framesWithoutNulls(vector: Vector, frames: Frames): { values: FlatVector; frames: Frames } {
  const nulls = nullsOf(vector);
  if (nulls === null) return { values: flatten(vector), frames };
  return { values: flatten(take(vector, rowsWhere(nulls, 0))), frames: framesAmong(frames, nulls, 0) };
}

/** The number of rows in each frame. */
export function frameSizes({ starts, ends }: Frames): Int32Array {
  const sizes = scratch.int32(starts.length);
  for (let i = 0; i < sizes.length; i++) sizes[i] = ends[i] - starts[i];
  return sizes;
}

/** A mask that is NULL for each frame with no rows. */
export function emptyFrames({ starts, ends }: Frames): Nulls {
  const nulls = scratch.uint8(starts.length);
  for (let i = 0; i < nulls.length; i++) nulls[i] = Number(starts[i] === ends[i]);
  return nulls.includes(1) ? nulls : null;
}

/** The `n`th row of each frame, from 1, or from its end if `n` is negative; -1 where there is none. */
export function nthRows({ starts, ends }: Frames, n: number): Int32Array {
  const rows = scratch.int32(starts.length);
  for (let i = 0; i < rows.length; i++) {
    const row = n > 0 ? starts[i] + n - 1 : ends[i] + n;
    rows[i] = row >= starts[i] && row < ends[i] ? row : -1;
  }
  return rows;
}
