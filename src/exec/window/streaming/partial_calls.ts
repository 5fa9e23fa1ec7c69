// Window calls over partitions of which only some rows are at hand: the newest, and those that a call asked to keep.
import type { Pausing } from "../../../common/pausing.ts";
import { countsBefore } from "../../../functions/frames.ts";
import type { MergingAccumulator } from "../../../functions/function.ts";
import { positionInFrame } from "../../../functions/window/navigation.ts";
import type { FrameBound, WindowExpr } from "../../../plan/expr.ts";
import type { Interval } from "../../../types/value.ts";
import { scratch } from "../../../vector/allocator.ts";
import { gatherInt32, nullsOf, rowRange, rowsWhere, take } from "../../../vector/take.ts";
import { type Batch, numberVector, type Vector } from "../../../vector/vector.ts";
import { ExprCompiler } from "../../expr/compile.ts";
import { isRank, shiftOf } from "../../plan/streaming/window_reach.ts";
import type { QueryThread } from "../../query_thread.ts";
import { aggregateOverStates, evaluateWindowCall, hasSmallStates, windowAccumulator, windowSite } from "../evaluate.ts";
import { computeFrames, type SortedPartitions } from "../frames.ts";
import { MOST_MOVE_BACK } from "../range_bounds.ts";
import type { WindowSpec } from "../window_source.ts";

/** The rows at hand, by partition and in window order. */
export interface Excerpt extends SortedPartitions {
  readonly rows: Batch;
  /** The number of each row's partition, which lasts from one excerpt to the next. */
  readonly ids: Int32Array;
  /** For each partition: the first row that has not been given yet. */
  readonly firstWaiting: Int32Array;
  /** For each partition: where its rows end. A stand-in for those still to come may follow. */
  readonly ends: Int32Array;
}

/** One call. Its methods are used in this order for each excerpt. `stops` has a row for each partition. */
export interface PartialCall {
  /** Lowers each stop to the first waiting row whose result may yet change. */
  holdBack?(excerpt: Excerpt, stops: Int32Array): Pausing<void>;
  /** The results, which need be right only for the waiting rows before the stops. */
  evaluate(excerpt: Excerpt, stops: Int32Array): Pausing<Vector>;
  /** For each row, the first of the unbroken range of rows that it and those after it need. */
  firstNeeded?(excerpt: Excerpt): Pausing<Int32Array>;
  /** Marks further rows to keep, before the range that each partition keeps from `starts`. */
  keepEarlier?(excerpt: Excerpt, starts: Int32Array, kept: Uint8Array): void;
  /** Takes note of the rows that are not kept. */
  forget?(excerpt: Excerpt, kept: Uint8Array): void;
  byteSize?(): number;
}

export function partialCall(call: WindowExpr, spec: WindowSpec, thread: QueryThread): PartialCall {
  if (isRank(call)) return rankCall(call);
  const compiler = new ExprCompiler(spec.input, thread);
  const args = call.args.map((arg) => compiler.evaluator(arg));
  const filter = call.filter && compiler.evaluator(call.filter);
  const evaluate = (excerpt: Excerpt): Pausing<Vector> => {
    const operands = { args: args.map((arg) => arg(excerpt.rows)), filter: filter && filter(excerpt.rows) };
    return evaluateWindowCall(call, { ...excerpt, ...operands }, thread);
  };
  const skipped = ({ rows }: Excerpt): Uint8Array =>
    (call.ignoreNulls ? nullsOf(args[0](rows)) : null) ?? scratch.uint8(rows.length).fill(0);

  const shift = shiftOf(call);
  if (shift !== undefined) {
    if (shift > 0) {
      return {
        evaluate,
        holdBack: (excerpt, stops) => awaitFollowing(excerpt, stops, shift, skipped(excerpt)),
      };
    }
    return {
      evaluate,
      keepEarlier: (excerpt, starts, kept) => keepSome(excerpt, starts, kept, shift, skipped(excerpt)),
    };
  }

  const framed = { evaluate, holdBack: (excerpt: Excerpt, stops: Int32Array) => awaitFrames(call, excerpt, stops) };
  const from = (bound: FrameBound) => (excerpt: Excerpt) => lowestBounds(call, bound, excerpt);
  const { start, end } = call.frame;
  if (start.kind === "unbounded" && call.of === "window") {
    const n = positionInFrame(call.name, windowSite(call, thread));
    return {
      ...framed,
      firstNeeded: from(end),
      keepEarlier: (excerpt, starts, kept) => keepSome(excerpt, starts, kept, n, skipped(excerpt)),
    };
  }
  if (start.kind === "unbounded" && !call.distinct && hasSmallStates(call, thread)) {
    return { ...framed, firstNeeded: from(end), ...runningAggregate(call, compiler, thread) };
  }
  return { ...framed, firstNeeded: from(start) };
}

/** Each partition counts on from where it was. Its last row that was given is always at hand, to tell a tie. */
function rankCall({ name, type }: WindowExpr): PartialCall {
  const counts: number[] = [];
  const ranks: number[] = [];
  return {
    *evaluate({ length, ids, partitions, firstWaiting, peers }, stops) {
      const startsRun = scratch.uint8(length + 1).fill(name === "row_number" ? 1 : 0);
      if (name !== "row_number") { for (const row of yield* peers()) startsRun[row] = 1; }
      const results = scratch.float64(length).fill(0);
      for (let partition = 0; partition < stops.length; partition++) {
        const id = ids[partitions[partition]];
        while (counts.length <= id) ranks[counts.push(0) - 1] = 0;
        for (let row = firstWaiting[partition]; row < stops[partition]; row++) {
          counts[id]++;
          if (startsRun[row]) ranks[id] = name === "dense_rank" ? ranks[id] + 1 : counts[id];
          results[row] = ranks[id];
        }
      }
      return numberVector(type, results);
    },
    byteSize: () => 16 * counts.length,
  };
}

/** The rows that a partition drops go into a partial result, which then counts as part of its first row at hand. */
function runningAggregate(
  call: WindowExpr,
  compiler: ExprCompiler,
  thread: QueryThread,
): Pick<PartialCall, "evaluate" | "forget" | "byteSize"> {
  const args = call.args.map((arg) => compiler.evaluator(arg));
  const select = call.filter && compiler.selector(call.filter);
  const dropped = windowAccumulator(call, thread) as MergingAccumulator;
  let idCount = 0;

  function add(accumulator: MergingAccumulator, batch: Batch, groups: Int32Array, mask: Uint8Array | null): void {
    const passing = select?.(batch) ?? rowRange(0, batch.length);
    const rows = mask ? passing.filter((row) => mask[row] === 0) : passing;
    if (rows.length > 0) accumulator.update(args.map((arg) => take(arg(batch), rows)), gatherInt32(groups, rows));
  }

  return {
    *evaluate(excerpt) {
      const { length, rows, ids, partitions } = excerpt;
      dropped.resize(idCount = Math.max(idCount, ids[length - 1] + 1));
      const own = windowAccumulator(call, thread) as MergingAccumulator;
      own.resize(length);
      add(own, rows, rowRange(0, length), null);
      const firstRows = partitions.subarray(0, -1);
      const places = gatherInt32(ids, firstRows).map((id) => id - ids[0]);
      own.merge(dropped.state(ids[0], ids[length - 1] + 1).map((part) => take(part, places)), firstRows);
      const frames = yield* computeFrames(call, excerpt);
      return yield* aggregateOverStates(call, { length, columns: own.state(0, length) }, [frames], thread);
    },
    forget: ({ rows, ids }, kept) => add(dropped, rows, ids, kept),
    byteSize: () => dropped.byteSize(),
  };
}

/** Holds back the rows that are not yet followed by `count` that are not `skipped`. */
function* awaitFollowing(excerpt: Excerpt, stops: Int32Array, count: number, skipped: Uint8Array): Pausing<void> {
  const before = countsBefore(skipped, 0);
  stopAtFirst(excerpt, stops, (row, end) => before[end] - before[row + 1] < count);
  yield;
}

/** Holds back the rows whose frames may take in more rows. */
function* awaitFrames(call: WindowExpr, excerpt: Excerpt, stops: Int32Array): Pausing<void> {
  const { units, end: bound } = call.frame;
  if (units === "rows") {
    const ahead = bound.kind === "following" ? Number(bound.offset.value) : 0;
    return stopAtFirst(excerpt, stops, (row, end) => row + ahead >= end);
  }
  const { ends } = yield* computeFrames(call, excerpt);
  stopAtFirst(excerpt, stops, (row, end) => ends[row] > end);
}

function stopAtFirst(
  { firstWaiting, ends }: Excerpt,
  stops: Int32Array,
  isOpen: (row: number, end: number) => boolean,
): void {
  for (let partition = 0; partition < stops.length; partition++) {
    let row = firstWaiting[partition];
    while (row < stops[partition] && !isOpen(row, ends[partition])) row++;
    stops[partition] = row;
  }
}

/** For each row, where a frame would start at `bound`, or as much earlier as a later row's might. */
function* lowestBounds(call: WindowExpr, bound: FrameBound, excerpt: Excerpt): Pausing<Int32Array> {
  let start = bound;
  if (bound.kind === "preceding" && bound.offset.type.kind === "interval") {
    const [months, days, nanos] = bound.offset.value as Interval;
    const mayMoveBack = months !== 0 || days !== 0;
    if (mayMoveBack) {
      start = { ...bound, offset: { ...bound.offset, value: [months, days + MOST_MOVE_BACK[1], nanos] } };
    }
  }
  const frame = { units: call.frame.units, start, end: { kind: "unbounded" } } as const;
  return (yield* computeFrames({ frame, orderBy: call.orderBy }, excerpt)).starts;
}

/** Of the rows before each start that are not `skipped`, keeps the first `count`, or the last if that is negative. */
function keepSome(
  { partitions }: Excerpt,
  starts: Int32Array,
  kept: Uint8Array,
  count: number,
  skipped: Uint8Array,
): void {
  const before = countsBefore(skipped, 0);
  const candidates = rowsWhere(skipped, 0);
  for (let partition = 0; partition < starts.length; partition++) {
    const [first, end] = [before[partitions[partition]], before[starts[partition]]];
    const from = count < 0 ? Math.max(first, end + count) : first;
    const to = count < 0 ? end : Math.min(end, first + count);
    for (let i = from; i < to; i++) kept[candidates[i]] = 1;
  }
}
