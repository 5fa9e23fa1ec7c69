// Frames seen from the other side: for each row, the frames that it counts in.
import type { Frames } from "../../functions/frames.ts";
import { scratch } from "../../vector/allocator.ts";

/** Row `i` counts in the frames from `firsts[i]` up to `ends[i]`. They are consecutive, since no bound moves back. */
export interface Spans {
  readonly firsts: Int32Array;
  readonly ends: Int32Array;
  /** The most frames that any row counts in. */
  readonly longest: number;
}

/**
 * The spans of `length` rows. Under `DISTINCT`, `twins` gives each row's nearest earlier equal, or -1, and a row
 * counts only in the frames that do not hold that one.
 */
export function spansOf({ starts, ends }: Frames, length: number, twins: Int32Array | null): Spans {
  const firsts = framesUpTo(ends, length);
  const lasts = framesUpTo(starts, length);
  let longest = 0;
  for (let row = 0; row < length; row++) {
    if (twins !== null && twins[row] >= 0) firsts[row] = Math.max(firsts[row], lasts[twins[row]]);
    longest = Math.max(longest, lasts[row] - firsts[row]);
  }
  return { firsts, ends: lasts, longest };
}

/** For each row, how many of the ascending bounds are no greater. */
function framesUpTo(bounds: Int32Array, length: number): Int32Array {
  const counts = scratch.int32(length);
  for (let row = 0, count = 0; row < length; row++) {
    while (count < bounds.length && bounds[count] <= row) count++;
    counts[row] = count;
  }
  return counts;
}

/** The frames less their repeats, and for each of the original ones its position among those. */
export function distinctFrames({ starts, ends }: Frames): { frames: Frames; positions: Int32Array } {
  const positions = scratch.int32(starts.length);
  const keptStarts = scratch.int32(starts.length);
  const keptEnds = scratch.int32(starts.length);
  let count = 0;
  for (let i = 0; i < starts.length; i++) {
    if (i === 0 || starts[i] !== starts[i - 1] || ends[i] !== ends[i - 1]) {
      keptStarts[count] = starts[i];
      keptEnds[count++] = ends[i];
    }
    positions[i] = count - 1;
  }
  return { frames: { starts: keptStarts.subarray(0, count), ends: keptEnds.subarray(0, count) }, positions };
}
