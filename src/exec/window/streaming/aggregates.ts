// Aggregates over frames, in a partition whose rows are still coming.
import { type Pausing, ROWS_BETWEEN_PAUSES } from "../../../common/pausing.ts";
import type { WindowExpr } from "../../../plan/expr.ts";
import { heap, scratch, withScratch } from "../../../vector/allocator.ts";
import { byteSize } from "../../../vector/byte_size.ts";
import { concat, copyVector } from "../../../vector/concat.ts";
import { take } from "../../../vector/take.ts";
import { withTemporaries } from "../../../vector/temporaries.ts";
import type { Vector } from "../../../vector/vector.ts";
import { Distinct } from "../../aggregate/value_set.ts";
import { aggregateOverFrames, hasIntervalBound, hasSmallStates, windowAccumulator } from "../evaluate.ts";
import { FrameFinder, type LongFrames } from "./frame_finder.ts";
import type { CallCursor, Partition } from "./partition.ts";
import { Summaries } from "./summaries.ts";
import { wholePartitionCursor } from "./whole_partition.ts";

/** Frames that together reach over no more rows than this are evaluated from the rows themselves. */
const SHORT_REACH = 2 ** 15;

/** The cursor that needs the least memory for this aggregate and frame. */
export function aggregateCursor(partition: Partition, call: WindowExpr): CallCursor {
  const { thread } = partition;
  const isRunning = call.frame.start.kind === "unbounded";
  if (isRunning && call.frame.end.kind === "unbounded") return wholePartitionCursor(partition, call);
  const isSmall = hasSmallStates(call, thread);
  if (isSmall && !call.distinct) return mergingCursor(partition, call);
  const finishesQuickly = isSmall || thread.functions.isUserDefined("aggregate", call.name);
  if (isRunning && finishesQuickly && !hasIntervalBound(call)) return runningCursor(partition, call);
  return inMemoryCursor(partition, call);
}

/** The first row of any of the frames, and the row after the last. */
function reachOf({ starts, ends }: LongFrames): { from: number; to: number } {
  let [from, to] = [Infinity, 0];
  for (let i = 0; i < starts.length; i++) {
    from = Math.min(from, starts[i]);
    to = Math.max(to, ends[i]);
  }
  return { from, to };
}

/** Reads all the rows that the frames reach over. `reserve` is told their size. */
function* aggregateRows(
  partition: Partition,
  call: WindowExpr,
  frames: LongFrames,
  reserve?: (bytes: number) => void,
): Pausing<Vector> {
  const { from, to } = reachOf(frames);
  const rows = { length: to - from, columns: call.args.map((arg) => partition.values(arg, from, to)) };
  reserve?.(byteSize(rows));
  const filter = call.filter && partition.values(call.filter, from, to);
  const [starts, ends] = [frames.starts, frames.ends].map((bounds) => {
    const relative = scratch.int32(bounds.length);
    for (let i = 0; i < bounds.length; i++) relative[i] = bounds[i] - from;
    return relative;
  });
  return yield* aggregateOverFrames(call, rows, filter, { starts, ends }, partition.thread);
}

function mergingCursor(partition: Partition, call: WindowExpr): CallCursor {
  const finder = new FrameFinder(partition, call);
  const summaries = new Summaries(partition, call);
  const isRunning = call.frame.start.kind === "unbounded";

  function* results(from: number, to: number): Pausing<Vector | undefined> {
    const frames = yield* finder.next(from, to);
    if (frames === undefined) return undefined;
    const reach = reachOf(frames);
    const isShort = summaries.prefixEnd === 0 && reach.to - reach.from <= SHORT_REACH;
    const values = yield* (isShort ? aggregateRows(partition, call, frames) : summaries.aggregate(frames));
    if (isRunning) yield* summaries.extendPrefix(finder.endFloor);
    else summaries.dropBefore(finder.startFloor);
    return values;
  }

  return {
    next: (from, to) => partition.run(results(from, to)),
    firstNeeded: () => isRunning ? finder.endFloor : Math.min(finder.startFloor, finder.endFloor),
  };
}

/** For frames that only grow: one accumulator takes the rows, and is finished at each frame's end. */
function runningCursor(partition: Partition, call: WindowExpr): CallCursor {
  const { thread, label } = partition;
  const finder = new FrameFinder(partition, call);
  const operandsOf = partition.operandsOf(call);
  const arena = thread.arena(label);
  const reservation = thread.reservation(label);
  let accumulator = windowAccumulator(call, thread);
  if (call.distinct) {
    accumulator = withScratch(heap, () => new Distinct(accumulator, call.args.map(({ type }) => type), arena, true));
  }
  accumulator.resize(1);
  let added = 0;

  function* results(from: number, to: number): Pausing<Vector | undefined> {
    const frames = yield* finder.next(from, to);
    if (frames === undefined) return undefined;
    const values: Vector[] = [];
    const places = scratch.int32(frames.ends.length);
    for (const [i, end] of frames.ends.entries()) {
      for (const batch of partition.rows.slices(added, end)) {
        withTemporaries(() => {
          const { args, rows } = operandsOf(batch);
          if (rows?.length !== 0) accumulator.update(args, scratch.int32((rows ?? batch).length).fill(0));
        });
        if (batch.length > ROWS_BETWEEN_PAUSES || i % ROWS_BETWEEN_PAUSES === 0) yield;
      }
      if (i === 0 || end > added) values.push(copyVector(accumulator.finish(0, 1)));
      places[i] = values.length - 1;
      added = end;
    }
    reservation.resize(accumulator.byteSize());
    return take(concat(values), places);
  }

  return {
    next: (from, to) => partition.run(results(from, to)),
    firstNeeded: () => added,
    free() {
      arena.clear();
      reservation.resize(0);
    },
  };
}

/** For an aggregate, such as a median, that needs the arguments of a whole frame at once. */
function inMemoryCursor(partition: Partition, call: WindowExpr): CallCursor {
  const finder = new FrameFinder(partition, call);
  const reservation = partition.thread.reservation(partition.label);
  let reach = 0;

  function* results(from: number, to: number): Pausing<Vector | undefined> {
    // Reading long frames again for each batch would take quadratic time, so as many rows as they span go at once.
    const { length } = partition.rows;
    const mayWait = !partition.isComplete && !partition.spec.isUnbounded;
    if (mayWait && reach > SHORT_REACH && length < from + reach) return undefined;
    const frames = yield* finder.next(from, reach > SHORT_REACH ? Math.min(length, from + reach) : to);
    if (frames === undefined) return undefined;
    reach = frames.ends.at(-1)! - frames.starts.at(-1)!;
    const values = yield* aggregateRows(partition, call, frames, (bytes) => reservation.resize(bytes));
    reservation.resize(0);
    return values;
  }

  return {
    next: (from, to) => partition.run(results(from, to)),
    firstNeeded: () => Math.min(finder.startFloor, finder.endFloor),
    free: () => reservation.resize(0),
  };
}
