// Coordinates an aggregation.
import { Int32 } from "../../types/data_type.ts";
import { totalLength } from "../../vector/concat.ts";
import { expandedSize } from "../../vector/expanded_size.ts";
import { withTemporaries } from "../../vector/temporaries.ts";
import { vectorOf } from "../../vector/values.ts";
import { type Batch, constantVector } from "../../vector/vector.ts";
import { type Pipeline, type Pipelines, streamPipeline } from "../pipeline/pipeline.ts";
import { type AggregateNode, labelOf } from "../plan/physical_plan.ts";
import type { Query } from "../query.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import { streamBlocks } from "../store/blocks_source.ts";
import { hashShares } from "../store/partition_sets.ts";
import { type RowBlock, sliceBlocks, totalBytes } from "../store/row_block.ts";
import { Store } from "../store/store.ts";
import { finishSink } from "../threads/participant.ts";
import { AggregateSink, INPUT_ROWS, MERGED_GROUPS, PARTIAL_GROUPS } from "./aggregate_sink.ts";
import { canMerge, holderCount, shouldMergeInOrder } from "./call_accumulator.ts";
import { affordableGroups, type AggregateSpec, GroupTable, keysOnly } from "./group_table.ts";

/** Partitions are joined into morsels of up to this many rows, whose groups then fit the cache. */
const SHARE_ROWS = 2 ** 16;

/** Roughly what it takes to hold a row back, beyond three copies of it. */
const HELD_ROW_BYTES = 16;

export async function* aggregatePipelines(query: Query, node: AggregateNode, input: Pipelines): Pipelines {
  const { thread } = query;
  const label = labelOf(node);
  const isLocal = query.callsUserCode(node.calls);
  const allMerge = node.calls.every((call) => canMerge(call, thread));
  const mergesInOrder = !allMerge && node.keyCount === 0 && !isLocal && query.threadCount > 1 &&
    shouldMergeInOrder(node.calls, thread);
  const merges = allMerge || mergesInOrder;
  const hasSets = node.input.kind === "expand";
  const aggregate: AggregateSpec = {
    input: node.input.columns,
    keyCount: node.keyCount,
    hasSets,
    calls: node.calls,
    merges,
    mergesInOrder,
    aggregatesFirstSetOnly: node.aggregatesFirstSetOnly ?? false,
    omitted: [],
  };
  const store = new Store(thread, label);
  const sink = new AggregateSink(thread, store.target, aggregate, query);
  try {
    const needsOneSink = isLocal || (!merges && node.keyCount === 0);
    await query.drain(
      needsOneSink ? query.onCallingThread(label, input) : input,
      { kind: "aggregate", target: store.target, aggregate },
      sink,
      store,
    );
    const isFew = !hasSets && !mergesInOrder && store.blocks.every(({ tag }) => tag === PARTIAL_GROUPS) &&
      totalLength(store.blocks) <= MERGED_GROUPS && totalBytes(store.blocks) <= thread.workBytes / 2;
    const tables = store.blocks.length === 0 || isFew ? sink.wholeTables() : undefined;
    if (tables) {
      for await (const batch of streamBlocks(thread, label, store.blocks)) {
        thread.timed(label, () => withTemporaries(() => tables[0].merge(batch)));
      }
      store.free();
      if (tables[0].size === 0) tables[0].addGroups(emptySetKeys(node));
      return yield await resultsOf(thread, label, tables);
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
  if (aggregate.keyCount === 0) return yield* combineWithSpilling(query, label, blocks, aggregate);
  const isLocal = query.callsUserCode(aggregate.calls);
  const keys = Array.from({ length: aggregate.keyCount }, (_, position) => position);
  const bytesPerRow = totalBytes(blocks) / Math.max(1, totalLength(blocks));
  const bytes = Math.min(thread.workBytes / 2, bytesPerRow * affordableGroups(thread, aggregate));
  const size = { rows: SHARE_ROWS, bytes };
  const holders = aggregate.calls.reduce((sum, call) => sum + holderCount(call, thread), 0);
  const isLarge = (some: readonly RowBlock[]): boolean =>
    holders > 0 && holders * some.reduce((sum, block) => sum + bytesToHold(block), 0) > 3 * thread.fairBytes;
  const mayBeLarge = isLarge(blocks);
  for await (const all of hashShares(thread, blocks, { label, keys: [keys, keys], size })) {
    const large = all.ranges.filter((share) => mayBeLarge && isLarge(sliceBlocks(all.blocks, share)));
    const set = { blocks: all.blocks, ranges: all.ranges.filter((share) => !large.includes(share)) };
    const source = { kind: "groups", label, set, aggregate } as const;
    yield { source, steps: [], morselCount: set.ranges.length, rowCount: totalLength(set.blocks), isLocal };
    for (const share of large) yield* combineWithSpilling(query, label, sliceBlocks(all.blocks, share), aggregate);
  }
}

/** Roughly what one call takes to hold a block's rows. One group's partial result may be most of a block. */
function bytesToHold({ tag, length, bytes, rows }: RowBlock): number {
  if (tag === PARTIAL_GROUPS && !("path" in rows)) return 1.5 * expandedSize(rows);
  return 3 * bytes + HELD_ROW_BYTES * length;
}

/** Finishes groups that hashing could not divide further. That takes the calling thread, where their state can spill. */
async function* combineWithSpilling(
  query: Query,
  label: Label,
  blocks: readonly RowBlock[],
  aggregate: AggregateSpec,
): Pipelines {
  const { thread } = query;
  const table = new GroupTable(thread, label, aggregate, { query });
  try {
    for (const block of blocks) {
      for await (const batch of streamBlocks(thread, label, [block])) {
        thread.timed(
          label,
          () => withTemporaries(() => block.tag === INPUT_ROWS ? table.update(batch) : table.merge(batch)),
        );
      }
    }
    yield await resultsOf(thread, label, [table]);
  } finally {
    table.free();
  }
}

/** The finished groups of some tables on the calling thread. */
async function resultsOf(thread: QueryThread, label: Label, tables: readonly GroupTable[]): Promise<Pipeline> {
  for (const table of tables) {
    await table.drain();
    await thread.timedWithPauses(label, table.prepare());
  }
  return streamPipeline(label, tables.flatMap((table) => [...table.results(thread.batchSize)]));
}

/** The keys of the rows that the empty grouping sets give when there is no input. */
function emptySetKeys({ columns, keyCount, emptySets }: AggregateNode): Batch {
  const { length } = emptySets;
  const keys = columns.slice(0, keyCount).map(({ type }) => constantVector(type, null, length));
  return { length, columns: length === 0 ? keys : [...keys.slice(0, -1), vectorOf(Int32, emptySets)] };
}
