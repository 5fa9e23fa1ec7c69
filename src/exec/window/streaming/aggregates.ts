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
import { memoryLeft } from "../../memory/pool.ts";
import { aggregateOverPieces, hasIntervalBound, hasSmallStates, windowAccumulator } from "../evaluate.ts";
import { FrameFinder, type Pieces } from "./frame_finder.ts";
import { navigationCursor } from "./navigation.ts";
import type { CallCursor, Partition } from "./partition.ts";
import { RowBuffer } from "./row_buffer.ts";
import { spilledFrames } from "./spilled_frames.ts";
import { Summaries } from "./summaries.ts";
import { wholePartitionCursor } from "./whole_partition.ts";

/** Frames that together reach over no more rows than this are evaluated from the rows themselves. */
const SHORT_REACH = 2 ** 15;

/** The cursor that needs the least memory for this aggregate and frame. */
export function aggregateCursor(partition: Partition, call: WindowExpr): CallCursor {
  const { thread } = partition;
  const { start, end, exclude } = call.frame;
  const isRunning = start.kind === "unbounded" && !exclude;
  if (isRunning && end.kind === "unbounded") return wholePartitionCursor(partition, call);
  if (thread.functions.get("aggregate", call.name).readsOnlyEnds && !call.distinct) {
    return navigationCursor(partition, call);
  }
  const isSmall = hasSmallStates(call, thread);
  if (isSmall && !call.distinct) return mergingCursor(partition, call);
  const finishesQuickly = isSmall || thread.functions.isUserDefined("aggregate", call.name);
  if (isRunning && finishesQuickly && !hasIntervalBound(call)) return runningCursor(partition, call);
  return holisticCursor(partition, call);
}

/** The first row of any of the frames, and the row after the last. */
function reachOf(pieces: Pieces): { from: number; to: number } {
  const [{ starts }, { ends }] = [pieces[0], pieces.at(-1)!];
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
  pieces: Pieces,
  reserve?: (bytes: number) => void,
): Pausing<Vector> {
  const { from, to } = reachOf(pieces);
  const rows = { length: to - from, columns: yield* partition.valuesOfAll(call.args, from, to) };
  reserve?.(byteSize(rows));
  const filter = call.filter && (yield* partition.values(call.filter, from, to));
  function relative(bounds: Float64Array): Int32Array {
    const places = scratch.int32(bounds.length);
    for (let i = 0; i < bounds.length; i++) places[i] = bounds[i] - from;
    return places;
  }
  const frames = pieces.map(({ starts, ends }) => ({ starts: relative(starts), ends: relative(ends) }));
  return yield* aggregateOverPieces(call, rows, filter, frames, partition.thread);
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
    const [frames] = (yield* finder.next(from, to)) ?? [];
    if (frames === undefined) return undefined;
    const values: Vector[] = [];
    const places = scratch.int32(frames.ends.length);
    for (const [i, end] of frames.ends.entries()) {
      for (const reading of partition.rows.slices(added, end)) {
        const batch = yield* reading;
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

/** Roughly what ranking or numbering a row takes, beyond the row itself. */
const WORKING_ROW_BYTES = 48;

/** Frames that go through the disk do so together, for this many times as many rows as one of them holds. */
const SPILLED_FRAMES_PER_ROW = 4;

/** Pieces that are longer than this are sorted once, where copying them for each frame would cost more. */
const LONGEST_COPIED_FRAME = 256;

/** For an aggregate, such as a median, that needs the arguments of a whole frame at once. */
function holisticCursor(partition: Partition, call: WindowExpr): CallCursor {
  const { rows, thread, label } = partition;
  const finder = new FrameFinder(partition, call);
  const reservation = thread.reservation(label);
  const spilled = spilledFrames(partition, call);
  /** The results that `spilled` gave, which are those of the rows from `readyFrom`. */
  let ready = new RowBuffer(thread, label, 0);
  let readyFrom = 0;
  /** The last frame that was found. */
  let [start, end] = [0, 0];

  function mustSpill(reach: number): boolean {
    if (call.frame.exclude && end - start > LONGEST_COPIED_FRAME) return true;
    const { memory } = thread.handle;
    const bytes = reach * (rows.addedBytes / rows.length + WORKING_ROW_BYTES);
    return bytes > Math.min(memory.limit / 4, memoryLeft(memory) / 2);
  }

  async function find(from: number, to: number): Promise<Pieces | undefined> {
    const pieces = await partition.run(finder.next(from, to));
    if (pieces) [start, end] = [pieces[0].starts.at(-1)!, pieces.at(-1)!.ends.at(-1)!];
    return pieces;
  }

  async function* framesFrom(from: number, first: Pieces): AsyncGenerator<Pieces> {
    const stop = Math.min(rows.length, from + Math.max(thread.batchSize, SPILLED_FRAMES_PER_ROW * (end - start)));
    for (let pieces: Pieces | undefined = first; pieces;) {
      yield pieces;
      from += pieces[0].starts.length;
      pieces = from < stop ? await find(from, Math.min(stop, from + thread.batchSize)) : undefined;
    }
  }

  async function takeReady(from: number, to: number): Promise<Vector> {
    ready.dropBefore(from - readyFrom);
    const [reading] = ready.slices(from - readyFrom, Math.min(ready.length, to - readyFrom));
    return (await partition.run(reading)).columns[0];
  }

  async function next(from: number, to: number): Promise<Vector | undefined> {
    if (from < readyFrom + ready.length) return takeReady(from, to);
    ready.free();
    // Reading long frames again for each batch would take quadratic time, so as many rows as they span go at once.
    const size = end - start;
    const spills = spilled !== undefined && mustSpill(2 * size);
    const count = spills ? SPILLED_FRAMES_PER_ROW * size : size > SHORT_REACH ? size : 0;
    const mayWait = !partition.isComplete && !partition.spec.isUnbounded;
    if (mayWait && count > 0 && rows.length < Math.max(from, end) + count) return undefined;
    const pieces = await find(from, spills || count === 0 ? to : Math.min(rows.length, from + count));
    if (pieces === undefined) return undefined;
    const reach = reachOf(pieces);
    if (spilled && (spills || mustSpill(reach.to - reach.from))) {
      [ready, readyFrom] = [new RowBuffer(thread, label, 0), from];
      for await (const results of spilled(framesFrom(from, pieces))) {
        ready.append({ length: results.length, columns: [results] });
      }
      return takeReady(from, to);
    }
    const values = await partition.run(aggregateRows(partition, call, pieces, (bytes) => reservation.resize(bytes)));
    reservation.resize(0);
    return values;
  }

  return {
    next,
    firstNeeded: () => Math.min(finder.startFloor, finder.endFloor),
    free() {
      reservation.resize(0);
      ready.free();
    },
  };
}
