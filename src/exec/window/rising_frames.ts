// Aggregates slide forward only, but a RANGE bound of months, or of days across a change of the clocks, can move back.
import type { Pausing } from "../../common/pausing.ts";
import type { Frames } from "../../functions/frames.ts";
import { scratch } from "../../vector/allocator.ts";
import { pausingConcat } from "../../vector/concat.ts";
import { gatherInt32, rowRange, take } from "../../vector/take.ts";
import type { Vector } from "../../vector/vector.ts";

/**
 * The result of each frame, from an `aggregate` that needs bounds that never fall. The frames are dealt into such
 * sequences, which are few, since at most four days of one month land on the last day of another.
 */
export function* aggregateInRisingOrder(
  frames: Frames,
  aggregate: (frames: Frames) => Pausing<Vector>,
): Pausing<Vector> {
  const { starts, ends } = frames;
  if (areRising(frames)) return yield* aggregate(frames);
  const results: Vector[] = [];
  const positions = scratch.int32(starts.length);
  let done = 0;
  for (let left: Int32Array = rowRange(0, starts.length); left.length > 0;) {
    const { rising, rest } = splitOffRising(frames, left);
    for (const frame of rising) positions[frame] = done++;
    results.push(yield* aggregate({ starts: gatherInt32(starts, rising), ends: gatherInt32(ends, rising) }));
    left = rest;
  }
  return take(yield* pausingConcat(results), positions);
}

/** Whether no bound falls from one frame to the next. */
export function areRising({ starts, ends }: Frames): boolean {
  return isRising(starts) && isRising(ends);
}

function isRising(bounds: Int32Array): boolean {
  for (let i = 1; i < bounds.length; i++) if (bounds[i] < bounds[i - 1]) return false;
  return true;
}

/** Takes each of the `candidates` that does not fall behind the one taken before. */
function splitOffRising({ starts, ends }: Frames, candidates: Int32Array): { rising: Int32Array; rest: Int32Array } {
  const [rising, rest] = [scratch.int32(candidates.length), scratch.int32(candidates.length)];
  let count = 0;
  for (let i = 0, last = candidates[0]; i < candidates.length; i++) {
    const frame = candidates[i];
    if (starts[frame] >= starts[last] && ends[frame] >= ends[last]) rising[count++] = last = frame;
    else rest[i - count] = frame;
  }
  return { rising: rising.subarray(0, count), rest: rest.subarray(0, candidates.length - count) };
}
