// One window call over sorted partitions.
import type { WindowShortcuts } from "../../functions/define_aggregate.ts";
import { type Frames, framesAmong } from "../../functions/frames.ts";
import type { Accumulator, AggregateFunction, AggregateSite } from "../../functions/function.ts";
import type { WindowExpr } from "../../plan/expr.ts";
import { type ValueKey, valueKey } from "../../types/value.ts";
import { heap, withScratch } from "../../vector/allocator.ts";
import { flatten, rowsWhere, take, takeBatch } from "../../vector/take.ts";
import { valueAt, vectorOf } from "../../vector/values.ts";
import type { Batch, BooleanVector, Vector } from "../../vector/vector.ts";
import { callSite } from "../expr/compile.ts";
import type { ExprContext } from "../expr/evaluator.ts";
import { distinctly, replay, slide } from "./frame_walk.ts";
import { computeFrames, type SortedPartitions } from "./frames.ts";
import { aggregateByTree } from "./segment_tree.ts";
import { distinctFrames, spansOf } from "./spans.ts";

/** The rows of whole partitions, with a call's arguments and `FILTER` evaluated for each. */
export interface WindowInput extends SortedPartitions {
  readonly args: readonly Vector[];
  readonly filter: Vector | null;
}

/** The call's value for each row. It is on the heap, but may point into the arguments. */
export function evaluateWindowCall(call: WindowExpr, input: WindowInput, context: ExprContext): Vector {
  const { length, args, partitions } = input;
  if (length === 0) return vectorOf(call.type, []);
  const site: AggregateSite = { ...callSite(call, context), ignoreNulls: call.ignoreNulls, descending: false };
  return withScratch(heap, () => {
    const frames = (): Frames => computeFrames(call, input);
    if (call.of === "window") {
      const rows = { length, args, partitions, peers: () => input.peers(), frames };
      return context.functions.get("window", call.name).evaluate(rows, site);
    }
    const aggregate = context.functions.get("aggregate", call.name);
    const rows = { length, columns: args };
    if (input.filter === null) return aggregateFrames(aggregate, site, rows, frames(), call.distinct);
    const { values, nulls } = flatten(input.filter) as BooleanVector;
    const kept = nulls === null ? values : values.map((value, row) => value & ~nulls[row]);
    const keptRows = takeBatch(rows, rowsWhere(kept, 1));
    return aggregateFrames(aggregate, site, keptRows, framesAmong(frames(), kept, 1), call.distinct);
  });
}

/** Takes the cheapest way that the aggregate allows. */
function aggregateFrames(
  aggregate: AggregateFunction & WindowShortcuts,
  site: AggregateSite,
  rows: Batch,
  allFrames: Frames,
  distinct: boolean,
): Vector {
  const args = rows.columns;
  const shortcut = distinct ? undefined : aggregate.overFrames?.(args, allFrames, site);
  if (shortcut) return shortcut;
  const { frames, positions } = distinctFrames(allFrames);
  const ids = distinct ? numberRows(rows) : null;
  const twins = ids && earlierTwins(ids);
  const spans = spansOf(frames, rows.length, twins);
  const create = (): Accumulator => aggregate.accumulator(site);
  const overlap = spans.longest > 1;
  const sliding = overlap ? aggregate.sliding?.(args, site) : undefined;
  let results: Vector;
  if (sliding) results = vectorOf(site.returns, slide(ids ? distinctly(sliding, ids) : sliding, frames));
  else if (!overlap || "merge" in create()) results = aggregateByTree(create, args, spans, frames.starts.length);
  else results = vectorOf(site.returns, replay(create, args, frames, twins));
  return take(results, positions);
}

/** Numbers the distinct rows from 0. */
function numberRows({ length, columns }: Batch): Int32Array {
  const numbers = new Map<ValueKey, number>();
  return Int32Array.from({ length }, (_, row) => {
    const key = valueKey(columns.length === 1 ? valueAt(columns[0], row) : columns.map((arg) => valueAt(arg, row)));
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    return numbers.get(key)!;
  });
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
