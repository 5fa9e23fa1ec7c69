// `EXCLUDE`, which cuts a gap in each frame. What is left is a few pieces, each of them a range of rows.
import type { Pausing } from "../../common/pausing.ts";
import { type Frames, framesWithoutNulls } from "../../functions/frames.ts";
import type { Accumulator } from "../../functions/function.ts";
import type { WindowExpr, WindowFrame } from "../../plan/expr.ts";
import { scratch } from "../../vector/allocator.ts";
import { pausingConcat } from "../../vector/concat.ts";
import { rowRange, take, takeBatch, takeOrNull } from "../../vector/take.ts";
import type { Batch, Vector } from "../../vector/vector.ts";
import { computeFrames, type SortedPartitions } from "./frames.ts";
import { aggregateByTree } from "./segment_tree.ts";
import { spansOf } from "./spans.ts";

/** The frames of this many rows in all are copied out at a time. */
const COPIED_ROWS = 2 ** 16;

const CURRENT = { kind: "current" } as const;

/** Frames whose rows are numbered in either kind of array. */
interface Ranges<Bounds> {
  readonly starts: Bounds;
  readonly ends: Bounds;
}

/** The frame that `EXCLUDE` cuts out. */
export function gapOf({ exclude }: WindowFrame): WindowFrame {
  return { units: exclude === "current row" ? "rows" : "groups", start: CURRENT, end: CURRENT };
}

/**
 * For each row from `firstRow`: what is before the gap, the row itself if only its ties are excluded, and what is
 * after.
 */
export function piecesAround<Bounds extends Int32Array | Float64Array>(
  { exclude }: WindowFrame,
  { starts, ends }: Ranges<Bounds>,
  gaps: Ranges<Bounds>,
  firstRow: number,
): Ranges<Bounds>[] {
  const within = (boundOf: (i: number) => number): Bounds =>
    starts.map((start, i) => Math.max(start, Math.min(ends[i], boundOf(i)))) as Bounds;
  const before = { starts, ends: within((i) => gaps.starts[i]) };
  const after = { starts: within((i) => gaps.ends[i]), ends };
  if (exclude !== "ties") return [before, after];
  return [before, { starts: within((i) => firstRow + i), ends: within((i) => firstRow + i + 1) }, after];
}

/** The pieces of each row's frame. */
export function* framePieces(call: WindowExpr, rows: SortedPartitions): Pausing<Frames[]> {
  const gaps = yield* computeFrames({ orderBy: call.orderBy, frame: gapOf(call.frame) }, rows);
  return piecesAround(call.frame, yield* computeFrames(call, rows), gaps, 0);
}

/** Writes the `n`th row of each frame, from 1, or from its end if `n` is negative. It is -1 where there is none. */
export function findNthRows<Bounds extends Int32Array | Float64Array>(
  allPieces: readonly Ranges<Bounds>[],
  n: number,
  chosen: Bounds,
): Bounds {
  const pieces = n > 0 ? allPieces : allPieces.toReversed();
  chosen.fill(-1);
  for (let row = 0; row < chosen.length; row++) {
    let skipped = Math.abs(n) - 1;
    for (let piece = 0; piece < pieces.length && skipped >= 0; piece++) {
      const { starts, ends } = pieces[piece];
      const size = ends[row] - starts[row];
      if (skipped < size) chosen[row] = n > 0 ? starts[row] + skipped : ends[row] - 1 - skipped;
      skipped -= size;
    }
  }
  return chosen;
}

/** The `n`th value of each frame, from 1, or from its end if `n` is negative. */
export function nthOfPieces(all: Vector, allPieces: readonly Frames[], n: number, ignoreNulls: boolean): Vector {
  const kept = allPieces.map((frames) => ignoreNulls ? framesWithoutNulls(all, frames) : { values: all, frames });
  return takeOrNull(
    kept[0].values,
    findNthRows(kept.map(({ frames }) => frames), n, scratch.int32(allPieces[0].starts.length)),
  );
}

/** For an aggregate whose states merge in any order, and bounds that never fall. A row has a span for each piece. */
export function mergePieces(create: () => Accumulator, rows: Batch, pieces: readonly Frames[]): Pausing<Vector> {
  const length = pieces.length * rows.length;
  const [copies, firsts, ends] = [scratch.int32(length), scratch.int32(length), scratch.int32(length)];
  let longest = 0;
  pieces.forEach((piece, i) => {
    const spans = spansOf(piece, rows.length, null);
    copies.set(rowRange(0, rows.length), i * rows.length);
    firsts.set(spans.firsts, i * rows.length);
    ends.set(spans.ends, i * rows.length);
    longest = Math.max(longest, spans.longest);
  });
  const args = rows.columns.map((column) => take(column, copies));
  return aggregateByTree(create, args, { firsts, ends, longest }, pieces[0].starts.length);
}

/** For any aggregate. Each frame's rows are copied into one range, so the time grows with the sizes of the frames. */
export function* copyPieces(
  rows: Batch,
  pieces: readonly Frames[],
  aggregate: (rows: Batch, frames: Frames) => Pausing<Vector>,
): Pausing<Vector> {
  const frameCount = pieces[0].starts.length;
  const copied = scratch.int32(COPIED_ROWS + rows.length);
  const offsets = scratch.int32(frameCount + 1);
  const results: Vector[] = [];
  for (let frame = 0; frame < frameCount;) {
    const first = frame;
    let count = offsets[first] = 0;
    for (; frame < frameCount && count < COPIED_ROWS; offsets[++frame] = count) {
      for (const { starts, ends } of pieces) {
        for (let row = starts[frame]; row < ends[frame]; row++) copied[count++] = row;
      }
    }
    const frames = { starts: offsets.slice(first, frame), ends: offsets.slice(first + 1, frame + 1) };
    results.push(yield* aggregate(takeBatch(rows, copied.slice(0, count)), frames));
  }
  return yield* pausingConcat(results);
}
