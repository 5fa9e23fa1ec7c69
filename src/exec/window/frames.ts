// Turns a frame clause into each row's range of rows.
import type { Frames } from "../../functions/frames.ts";
import type { FrameBound, WindowExpr } from "../../plan/expr.ts";
import { scratch } from "../../vector/allocator.ts";
import type { Vector } from "../../vector/vector.ts";
import type { Pausing } from "../../common/pausing.ts";
import { rangeBounds } from "./range_bounds.ts";

/** Whole partitions, one after another, each in its window order. */
export interface SortedPartitions {
  readonly length: number;
  /** The first row of each partition, then `length`. */
  readonly partitions: Int32Array;
  /** The values of the first `ORDER BY` key. */
  readonly orderValues: Vector | null;
  /** The first row of each run of rows that tie in the window order, then `length`. */
  peers(): Pausing<Int32Array>;
}

/** A frame starts at the first row of the unit that its bound names (0), and ends after the last (1). */
export type Side = 0 | 1;

/** Each row's frame. One that would end before it starts is empty. */
export function* computeFrames(call: Pick<WindowExpr, "frame" | "orderBy">, rows: SortedPartitions): Pausing<Frames> {
  const starts = yield* boundsOf(call, rows, call.frame.start, 0);
  yield;
  const ends = yield* boundsOf(call, rows, call.frame.end, 1);
  yield;
  return orderedFrames(starts, ends);
}

function orderedFrames(starts: Int32Array, ends: Int32Array): Frames {
  for (let row = 0; row < ends.length; row++) if (ends[row] < starts[row]) ends[row] = starts[row];
  return { starts, ends };
}

function* boundsOf(
  { frame, orderBy }: Pick<WindowExpr, "frame" | "orderBy">,
  rows: SortedPartitions,
  bound: FrameBound,
  side: Side,
): Pausing<Int32Array> {
  if (bound.kind === "unbounded") return runBounds(rows, rows.partitions, side);
  if (!("offset" in bound)) {
    return frame.units === "rows" ? rowBounds(rows, side) : runBounds(rows, yield* rows.peers(), side);
  }
  const sign = bound.kind === "preceding" ? -1 : 1;
  if (frame.units === "range") {
    return yield* rangeBounds(
      rows.orderValues!,
      rows.partitions,
      orderBy[0].descending,
      bound.offset.value,
      sign,
      side,
    );
  }
  const shift = sign * Math.min(Number(bound.offset.value), rows.length) + side;
  return frame.units === "rows" ? rowBounds(rows, shift) : runBounds(rows, yield* rows.peers(), shift);
}

/** For each row, the one `shift` further on, kept within the partition's edges. */
function rowBounds({ length, partitions }: SortedPartitions, shift: number): Int32Array {
  const bounds = scratch.int32(length);
  for (let partition = 0, row = 0; row < length; partition++) {
    const start = row;
    const end = partitions[partition + 1];
    for (; row < end; row++) bounds[row] = Math.max(start, Math.min(end, row + shift));
  }
  return bounds;
}

/** For each row, the start of the run `shift` after its own, kept within the partition's edges. */
function runBounds({ length, partitions }: SortedPartitions, runs: Int32Array, shift: number): Int32Array {
  const bounds = scratch.int32(length);
  for (let partition = 0, run = 0, row = 0; row < length; partition++) {
    const start = row;
    const end = partitions[partition + 1];
    for (; row < end; run++) {
      const target = runs[Math.max(0, Math.min(runs.length - 1, run + shift))];
      const bound = Math.max(start, Math.min(end, target));
      for (const runEnd = runs[run + 1]; row < runEnd; row++) bounds[row] = bound;
    }
  }
  return bounds;
}
