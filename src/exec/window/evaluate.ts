// One window call over sorted partitions.
import { type Pausing, ROWS_BETWEEN_PAUSES } from "../../common/pausing.ts";
import type { WindowShortcuts } from "../../functions/define_aggregate.ts";
import { type Frames, framesAmong } from "../../functions/frames.ts";
import type { Accumulator, AggregateFunction, AggregateSite, MergingAccumulator } from "../../functions/function.ts";
import { positionInFrame } from "../../functions/window/navigation.ts";
import type { WindowExpr } from "../../plan/expr.ts";
import { heap, pausingWithScratch, withScratch } from "../../vector/allocator.ts";
import { Arena } from "../../vector/arena.ts";
import { PRIVATE_PAGES } from "../../vector/page_heap.ts";
import { flatten, rowsWhere, sliceBatch, take, takeBatch } from "../../vector/take.ts";
import { withTemporaries } from "../../vector/temporaries.ts";
import { vectorOf } from "../../vector/values.ts";
import type { Batch, BooleanVector, Vector } from "../../vector/vector.ts";
import { callSite } from "../expr/compile.ts";
import type { ExprContext } from "../expr/evaluator.ts";
import { Grouper } from "../keys/grouper.ts";
import { countsDistinct } from "../plan/running_distinct.ts";
import { copyPieces, framePieces, mergePieces, nthOfPieces } from "./exclusion.ts";
import { distinctly, replay, slide } from "./frame_walk.ts";
import { computeFrames, type SortedPartitions } from "./frames.ts";
import { aggregateInRisingOrder, areRising } from "./rising_frames.ts";
import { aggregateByTree } from "./segment_tree.ts";
import { distinctFrames, spansOf } from "./spans.ts";

/** The rows of whole partitions, with a call's arguments and `FILTER` evaluated for each. */
export interface WindowInput extends SortedPartitions {
  readonly args: readonly Vector[];
  readonly filter: Vector | null;
}

/** The call's value for each row. It is on the heap, but may point into the arguments. */
export function evaluateWindowCall(call: WindowExpr, input: WindowInput, context: ExprContext): Pausing<Vector> {
  return pausingWithScratch(heap, evaluate(call, input, context));
}

function* evaluate(call: WindowExpr, input: WindowInput, context: ExprContext): Pausing<Vector> {
  const { length, args, partitions } = input;
  if (length === 0) return vectorOf(call.type, []);
  if (call.frame.exclude) return yield* evaluateWithExclusion(call, input, context);
  if (call.of === "window") {
    const rows = { length, args, partitions, peers: () => input.peers(), frames: () => computeFrames(call, input) };
    return yield* context.functions.get("window", call.name).evaluate(rows, windowSite(call, context));
  }
  const frames = yield* computeFrames(call, input);
  return yield* aggregateOverFrames(call, { length, columns: args }, input.filter, frames, context);
}

function* evaluateWithExclusion(call: WindowExpr, input: WindowInput, context: ExprContext): Pausing<Vector> {
  const pieces = yield* framePieces(call, input);
  if (call.of === "window") {
    return nthOfPieces(input.args[0], pieces, positionInFrame(call.name, windowSite(call, context)), call.ignoreNulls);
  }
  return yield* aggregateOverPieces(call, { length: input.length, columns: input.args }, input.filter, pieces, context);
}

/** As `aggregateOverFrames`, where each frame is made of pieces. */
export function* aggregateOverPieces(
  call: WindowExpr,
  rows: Batch,
  filter: Vector | null,
  pieces: readonly Frames[],
  context: ExprContext,
): Pausing<Vector> {
  if (pieces.length === 1) return yield* aggregateOverFrames(call, rows, filter, pieces[0], context);
  if (filter !== null) {
    const kept = passing(filter);
    const among = pieces.map((piece) => framesAmong(piece, kept, 1));
    return yield* aggregateOverPieces(call, takeBatch(rows, rowsWhere(kept, 1)), null, among, context);
  }
  const aggregate: AggregateFunction & WindowShortcuts = context.functions.get("aggregate", call.name);
  const site = windowSite(call, context);
  if (aggregate.readsOnlyEnds && !call.distinct) {
    return nthOfPieces(rows.columns[0], pieces, positionInFrame(call.name, site), call.ignoreNulls);
  }
  if (pieces.every(areRising)) {
    if (!call.distinct && hasSmallStates(call, context)) {
      return yield* mergePieces(() => windowAccumulator(call, context), rows, pieces);
    }
    const sliding = aggregate.orderSensitive ? undefined : aggregate.sliding?.(rows.columns, site);
    if (sliding) {
      yield* sliding.prepare?.() ?? [];
      return yield* slide(call.distinct ? distinctly(sliding, yield* numberRows(rows)) : sliding, pieces, call.type);
    }
  }
  const exact = countsDistinct(call, context.functions) ? { ...call, name: "count", distinct: true } : call;
  return yield* copyPieces(rows, pieces, (copies, frames) => aggregateOverFrames(exact, copies, null, frames, context));
}

/** A mask of the rows for which `FILTER` is true. */
export function passing(filter: Vector): Uint8Array {
  const { values, nulls } = flatten(filter) as BooleanVector;
  return nulls === null ? values : values.map((value, row) => value & ~nulls[row]);
}

export function windowSite(call: WindowExpr, context: ExprContext): AggregateSite {
  return { ...callSite(call, context), ignoreNulls: call.ignoreNulls, descending: false };
}

/** A new accumulator for a call of an aggregate. */
export function windowAccumulator(call: WindowExpr, context: ExprContext): Accumulator {
  return withScratch(heap, () => context.functions.get("aggregate", call.name).accumulator(windowSite(call, context)));
}

/** Whether an aggregate's partial results merge, and do not grow with the rows. One whose do offers `sliding`. */
export function hasSmallStates(call: WindowExpr, context: ExprContext): boolean {
  const aggregate: AggregateFunction & WindowShortcuts = context.functions.get("aggregate", call.name);
  if (aggregate.orderSensitive || aggregate.readsCounts || !("merge" in windowAccumulator(call, context))) return false;
  const noRows = call.args.map(({ type }) => vectorOf(type, []));
  return aggregate.sliding?.(noRows, windowSite(call, context)) === undefined;
}

/** Whether a bound is a span of time, which may move back from one row to the next. */
export function hasIntervalBound({ frame }: WindowExpr): boolean {
  return [frame.start, frame.end].some((bound) => "offset" in bound && bound.offset.type.kind === "interval");
}

/** An aggregate's result for each frame of `rows`, which are its arguments. */
function aggregateOverFrames(
  call: WindowExpr,
  rows: Batch,
  filter: Vector | null,
  frames: Frames,
  context: ExprContext,
): Pausing<Vector> {
  if (filter !== null) {
    const kept = passing(filter);
    return aggregateOverFrames(call, takeBatch(rows, rowsWhere(kept, 1)), null, framesAmong(frames, kept, 1), context);
  }
  const aggregate = context.functions.get("aggregate", call.name);
  const site = windowSite(call, context);
  const slideOver = (rising: Frames): Pausing<Vector> => aggregateFrames(aggregate, site, rows, rising, call.distinct);
  return hasIntervalBound(call) ? aggregateInRisingOrder(frames, slideOver) : slideOver(frames);
}

/** As `aggregateOverPieces`, where each row is a partial result of an aggregate that `hasSmallStates`. */
export function aggregateOverStates(
  call: WindowExpr,
  states: Batch,
  pieces: readonly Frames[],
  context: ExprContext,
): Pausing<Vector> {
  function create(): MergingAccumulator {
    const inner = windowAccumulator(call, context) as MergingAccumulator;
    return {
      resize: (groupCount) => inner.resize(groupCount),
      update: (state, groups) => inner.merge(state, groups),
      merge: (state, groups) => inner.merge(state, groups),
      state: (start, end) => inner.state(start, end),
      finish: (start, end) => inner.finish(start, end),
      byteSize: () => inner.byteSize(),
    };
  }
  function* overRising(rows: Batch, rising: Frames): Pausing<Vector> {
    const { frames, positions } = distinctFrames(rising);
    const spans = spansOf(frames, rows.length, null);
    return take(yield* aggregateByTree(create, rows.columns, spans, frames.starts.length), positions);
  }
  if (pieces.length === 1) return aggregateInRisingOrder(pieces[0], (rising) => overRising(states, rising));
  return pieces.every(areRising) ? mergePieces(create, states, pieces) : copyPieces(states, pieces, overRising);
}

/** Takes the cheapest way that the aggregate allows. */
function* aggregateFrames(
  aggregate: AggregateFunction & WindowShortcuts,
  site: AggregateSite,
  rows: Batch,
  allFrames: Frames,
  distinct: boolean,
): Pausing<Vector> {
  yield;
  const args = rows.columns;
  const shortcut = !distinct && aggregate.overFrames && (yield* aggregate.overFrames(args, allFrames, site));
  if (shortcut) return shortcut;
  const { frames, positions } = distinctFrames(allFrames);
  yield;
  const ids = distinct ? yield* numberRows(rows) : null;
  const twins = ids && earlierTwins(ids);
  const spans = spansOf(frames, rows.length, twins);
  yield;
  const create = (): Accumulator => aggregate.accumulator(site);
  const overlap = spans.longest > 1;
  const sliding = overlap || aggregate.readsCounts ? aggregate.sliding?.(args, site) : undefined;
  if (!sliding && (!overlap || "merge" in create())) {
    return take(yield* aggregateByTree(create, args, spans, frames.starts.length), positions);
  }
  yield* sliding?.prepare?.() ?? [];
  const results = sliding
    ? slide(ids ? distinctly(sliding, ids) : sliding, [frames], site.returns)
    : replay(create, args, frames, twins, site.returns);
  return take(yield* results, positions);
}

/** Numbers the distinct rows from 0. */
function* numberRows(rows: Batch): Pausing<Int32Array> {
  const ids = heap.int32(rows.length);
  const arena = new Arena(PRIVATE_PAGES);
  try {
    const grouper = new Grouper(rows.columns.map(({ type }) => type), arena);
    for (let start = 0; start < rows.length; start += ROWS_BETWEEN_PAUSES) {
      const { columns, length } = sliceBatch(rows, start, Math.min(rows.length, start + ROWS_BETWEEN_PAUSES));
      withTemporaries(() => ids.set(grouper.assign(columns, length), start));
      yield;
    }
  } finally {
    arena.clear();
  }
  return ids;
}

/** For each row, the nearest earlier one with the same number, or -1. */
function earlierTwins(ids: Int32Array): Int32Array {
  const latest = new Int32Array(ids.length).fill(-1);
  return ids.map((id, row) => {
    const twin = latest[id];
    latest[id] = row;
    return twin;
  });
}
