// Frames whose values do not fit in memory, for aggregates that read only which values there are and how often.
import type { WindowShortcuts } from "../../../functions/define_aggregate.ts";
import type { AggregateFunction, MergingAccumulator } from "../../../functions/function.ts";
import type { WindowExpr } from "../../../plan/expr.ts";
import type { Vector } from "../../../vector/vector.ts";
import { countsDistinct } from "../../plan/running_distinct.ts";
import { hasSmallStates, windowAccumulator, windowSite } from "../evaluate.ts";
import type { Pieces } from "./frame_finder.ts";
import { mergeSpans } from "./merged_spans.ts";
import type { Partition } from "./partition.ts";
import { rankSpans } from "./ranked_spans.ts";
import { type ValueSpans, withValueSpans } from "./value_spans.ts";

/** Takes the frames of consecutive rows, and then gives their results, which are on the heap. */
export type SpilledFrames = (frames: AsyncIterable<Pieces>) => AsyncGenerator<Vector>;

/** Undefined for an aggregate that needs its rows in order, or cannot merge. */
export function spilledFrames(partition: Partition, call: WindowExpr): SpilledFrames | undefined {
  const { thread } = partition;
  if (countsDistinct(call, thread.functions)) {
    return spilledFrames(partition, { ...call, name: "count", distinct: true });
  }
  const aggregate: AggregateFunction & WindowShortcuts = thread.functions.get("aggregate", call.name);
  const create = (): MergingAccumulator => windowAccumulator(call, thread) as MergingAccumulator;
  const ofRanks = aggregate.ofRanks?.(windowSite(call, thread));
  const readsOneValue = ofRanks !== undefined || aggregate.readsCounts === true;
  if (!readsOneValue && !(call.distinct && hasSmallStates(call, thread))) return undefined;

  const reduce = (spans: ValueSpans): AsyncGenerator<Vector> =>
    ofRanks ? rankSpans(partition, spans, ofRanks, call.type) : mergeSpans(partition, spans, create, readsOneValue);
  const counted = readsOneValue ? { ...call, args: call.args.slice(0, 1), ignoreNulls: true } : call;
  return (frames) => withValueSpans(partition, counted, frames, reduce);
}
