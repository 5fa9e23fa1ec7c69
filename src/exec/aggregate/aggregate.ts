// Coordinates an aggregation.
import { Int32 } from "../../types/data_type.ts";
import { totalLength } from "../../vector/concat.ts";
import { withTemporaries } from "../../vector/temporaries.ts";
import { vectorOf } from "../../vector/values.ts";
import { type Batch, constantVector } from "../../vector/vector.ts";
import { type Pipelines, streamPipeline } from "../pipeline/pipeline.ts";
import { type AggregateNode, labelOf } from "../plan/physical_plan.ts";
import type { Query } from "../query.ts";
import type { Label } from "../query_thread.ts";
import { batchesOfBlocks } from "../store/blocks_source.ts";
import { hashShares } from "../store/partition_sets.ts";
import { type RowBlock, totalBytes } from "../store/row_block.ts";
import { Store } from "../store/store.ts";
import { finishSink } from "../threads/participant.ts";
import { AggregateSink, MERGED_GROUPS, PARTIAL_GROUPS } from "./aggregate_sink.ts";
import { affordableGroups, type AggregateSpec, canMerge, keysOnly } from "./group_table.ts";

/** Partitions are joined into morsels of up to this many rows, whose groups then fit the cache. */
const SHARE_ROWS = 2 ** 16;

export async function* aggregatePipelines(query: Query, node: AggregateNode, input: Pipelines): Pipelines {
  const { thread } = query;
  const label = labelOf(node);
  const merges = node.calls.every((call) => canMerge(call, thread));
  const hasSets = node.input.kind === "expand";
  const aggregate: AggregateSpec = {
    input: node.input.columns,
    keyCount: node.keyCount,
    hasSets,
    calls: node.calls,
    merges,
    aggregatesFirstSetOnly: node.aggregatesFirstSetOnly ?? false,
    omitted: [],
  };
  const isLocal = query.callsUserCode(node.calls);
  const store = new Store(thread, label);
  const sink = new AggregateSink(thread, store.target, aggregate);
  try {
    const needsOneSink = isLocal || (!merges && node.keyCount === 0);
    await query.drain(
      needsOneSink ? query.onCallingThread(label, input) : input,
      { kind: "aggregate", target: store.target, aggregate },
      sink,
      store,
    );
    const isFew = !hasSets && store.blocks.every(({ tag }) => tag === PARTIAL_GROUPS) &&
      totalLength(store.blocks) <= MERGED_GROUPS && totalBytes(store.blocks) <= thread.workBytes / 2;
    const tables = store.blocks.length === 0 || isFew ? sink.wholeTables() : undefined;
    if (tables) {
      for (const batch of batchesOfBlocks(thread, label, store.blocks)) {
        thread.timed(label, () => withTemporaries(() => tables[0].merge(batch)));
      }
      store.free();
      if (tables[0].size === 0) tables[0].addGroups(emptySetKeys(node));
      for (const table of tables) await thread.timedWithPauses(label, table.prepare());
      return yield streamPipeline(label, tables.flatMap((table) => [...table.results(thread.batchSize)]));
    }
    for (const written of await finishSink(thread, sink, label)) store.add(written);
    const blocksByTag = (accepts: (tag: number) => boolean) => store.blocks.filter(({ tag }) => accepts(tag));
    yield* combinePartitions(query, label, blocksByTag((tag) => tag <= PARTIAL_GROUPS), aggregate);
    for (const keysTag of new Set(blocksByTag((tag) => tag > PARTIAL_GROUPS).map(({ tag }) => tag))) {
      const blocks = blocksByTag((tag) => tag === keysTag).map((block) => ({ ...block, tag: PARTIAL_GROUPS }));
      yield* combinePartitions(query, label, blocks, keysOnly(aggregate));
    }
  } finally {
    sink.close();
    store.free();
  }
}

/** The second phase, in which each morsel finishes the groups of some partitions. */
async function* combinePartitions(
  query: Query,
  label: Label,
  blocks: readonly RowBlock[],
  aggregate: AggregateSpec,
): Pipelines {
  const { thread } = query;
  const isLocal = query.callsUserCode(aggregate.calls);
  const keys = Array.from({ length: aggregate.keyCount }, (_, position) => position);
  const bytesPerRow = totalBytes(blocks) / Math.max(1, totalLength(blocks));
  const bytes = Math.min(thread.workBytes / 2, bytesPerRow * affordableGroups(thread, aggregate));
  const size = { rows: SHARE_ROWS, bytes };
  for await (const set of hashShares(thread, blocks, { label, keys: [keys, keys], size })) {
    const source = { kind: "groups", label, set, aggregate } as const;
    yield { source, steps: [], morselCount: set.ranges.length, rowCount: totalLength(set.blocks), isLocal };
  }
}

/** The keys of the rows that the empty grouping sets give when there is no input. */
function emptySetKeys({ columns, keyCount, emptySets }: AggregateNode): Batch {
  const { length } = emptySets;
  const keys = columns.slice(0, keyCount).map(({ type }) => constantVector(type, null, length));
  return { length, columns: length === 0 ? keys : [...keys.slice(0, -1), vectorOf(Int32, emptySets)] };
}
