// Totals of window frames in one pass.
import { type Pausing, ROWS_PER_SLICE } from "../../common/pausing.ts";
import { Float64 } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { type FlatVector, type NumberVector, numberVector } from "../../vector/vector.ts";
import { magnitude } from "../../vector/wide.ts";
import { EXACT_TOTAL } from "./exact_totals.ts";
import { emptyFrames, type Frames } from "../frames.ts";

/** The total of each frame of values that are not NULL; undefined where a running total would lose digits. */
export function* frameTotals(vector: FlatVector, frames: Frames): Pausing<NumberVector | undefined> {
  if (vector.kind !== "number") return undefined;
  if (vector.type.kind === "float") {
    // Taking a float out of a total does not undo its rounding, nor an infinity.
    if (!onlyGrow(frames)) return undefined;
    return numberVector(Float64, yield* slide(vector.values, frames), emptyFrames(frames));
  }
  const bound = magnitude(vector.values) * largestSize(frames);
  if (bound > Number.MAX_SAFE_INTEGER) return undefined;
  return numberVector(EXACT_TOTAL, yield* slide(vector.values, frames), emptyFrames(frames), bound);
}

/** Whether each frame either extends the one before or shares no row with it. */
function onlyGrow({ starts, ends }: Frames): boolean {
  for (let i = 1; i < starts.length; i++) if (starts[i] !== starts[i - 1] && starts[i] < ends[i - 1]) return false;
  return true;
}

function largestSize({ starts, ends }: Frames): number {
  let largest = 0;
  for (let i = 0; i < starts.length; i++) largest = Math.max(largest, ends[i] - starts[i]);
  return largest;
}

function* slide(values: Int32Array | Float64Array, { starts, ends }: Frames): Pausing<Float64Array> {
  const totals = scratch.float64(starts.length);
  let total = 0;
  let start = 0;
  let end = 0;
  for (let i = 0; i < totals.length; i++) {
    if (i % ROWS_PER_SLICE === 0) yield;
    if (starts[i] >= end) {
      start = end = starts[i];
      total = 0;
    }
    while (start < starts[i]) total -= values[start++];
    while (end < ends[i]) total += values[end++];
    totals[i] = total;
  }
  return totals;
}
