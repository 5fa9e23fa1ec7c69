// One window call over sorted partitions.
import { QuernError } from "../../common/errors.ts";
import type { WindowShortcuts } from "../../functions/define_aggregate.ts";
import { type Frames, framesAmong } from "../../functions/frames.ts";
import type { Accumulator, AggregateFunction, AggregateSite } from "../../functions/function.ts";
import type { WindowExpr } from "../../plan/expr.ts";
import { orderingOf } from "../../types/ordering.ts";
import { type ValueKey, valueKey } from "../../types/value.ts";
import { heap, pausingWithScratch } from "../../vector/allocator.ts";
import { flatten, rowsWhere, take, takeBatch } from "../../vector/take.ts";
import { valueAt, vectorOf } from "../../vector/values.ts";
import type { Batch, BooleanVector, Vector } from "../../vector/vector.ts";
import { callSite } from "../expr/compile.ts";
import type { ExprContext } from "../expr/evaluator.ts";
import { distinctly, replay, slide } from "./frame_walk.ts";
import { computeFrames, type SortedPartitions } from "./frames.ts";
import { type Pausing, ROWS_BETWEEN_PAUSES } from "../../common/pausing.ts";
import { aggregateInRisingOrder } from "./rising_frames.ts";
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
  const site: AggregateSite = { ...callSite(call, context), ignoreNulls: call.ignoreNulls, descending: false };
  if (call.of === "window") {
    const rows = { length, args, partitions, peers: () => input.peers(), frames: () => computeFrames(call, input) };
    return yield* context.functions.get("window", call.name).evaluate(rows, site);
  }
  const aggregate = context.functions.get("aggregate", call.name);
  const rows = { length, columns: args };
  const frames = yield* computeFrames(call, input);
  const hasInterval = [call.frame.start, call.frame.end].some((bound) =>
    "offset" in bound && bound.offset.type.kind === "interval"
  );

  function over(rows: Batch, frames: Frames): Pausing<Vector> {
    const slideOver = (rising: Frames): Pausing<Vector> =>
      aggregateFrames(aggregate, site, rows, rising, call.distinct);
    return hasInterval ? aggregateInRisingOrder(frames, slideOver) : slideOver(frames);
  }

  if (input.filter === null) return yield* over(rows, frames);
  const { values, nulls } = flatten(input.filter) as BooleanVector;
  const kept = nulls === null ? values : values.map((value, row) => value & ~nulls[row]);
  const keptRows = takeBatch(rows, rowsWhere(kept, 1));
  return yield* over(keptRows, framesAmong(frames, kept, 1));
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
  const sliding = overlap ? aggregate.sliding?.(args, site) : undefined;
  if (!sliding && (!overlap || "merge" in create())) {
    return take(yield* aggregateByTree(create, args, spans, frames.starts.length), positions);
  }
  yield* sliding?.prepare?.() ?? [];
  const results = sliding
    ? slide(ids ? distinctly(sliding, ids) : sliding, frames, site.returns)
    : replay(create, args, frames, twins, site.returns);
  return take(yield* results, positions);
}

/** They are kept on the JavaScript heap. */
const MAX_DISTINCT_VALUES = 2 ** 23;

/** Numbers the distinct rows from 0. */
function* numberRows({ length, columns }: Batch): Pausing<Int32Array> {
  const numbers = new Map<ValueKey, number>();
  const ids = heap.int32(length);
  const keyers = columns.map(({ type }) => orderingOf(type).key);
  for (let row = 0; row < length; row++) {
    const key = columns.length === 1
      ? keyers[0](valueAt(columns[0], row))
      : valueKey(columns.map((arg, i) => keyers[i](valueAt(arg, row))));
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    if (numbers.size > MAX_DISTINCT_VALUES) {
      throw new QuernError("resources", `DISTINCT in a window has more than ${MAX_DISTINCT_VALUES} values`);
    }
    ids[row] = numbers.get(key)!;
    if (row % ROWS_BETWEEN_PAUSES === 0) yield;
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
