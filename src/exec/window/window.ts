// Coordinates window calls: rows are hashed by their partition keys, so that each morsel holds whole partitions.
// Those that do not fit in memory are sorted on disk, and evaluated as their rows come back.
import { totalLength } from "../../vector/concat.ts";
import type { Batch } from "../../vector/vector.ts";
import { type Pipeline, type Pipelines, streamPipeline } from "../pipeline/pipeline.ts";
import { labelOf, type WindowNode } from "../plan/physical_plan.ts";
import { isRunningDistinct } from "../plan/running_distinct.ts";
import { takesWholePartition } from "../plan/streaming/window_reach.ts";
import type { Query, SinkKind } from "../query.ts";
import { uncounted } from "../query_thread.ts";
import { sortBlocks } from "../sort/sort.ts";
import { blocksPipeline } from "../store/blocks_source.ts";
import { hashShares, type PartitionSet } from "../store/partition_sets.ts";
import { type RowBlock, sliceBlocks, totalBytes } from "../store/row_block.ts";
import type { Store } from "../store/store.ts";
import type { CutoffSpec } from "./group_cutoffs.ts";
import { withFirstOccurrences } from "./streaming/first_occurrences.ts";
import { interleavedWindows } from "./streaming/interleaved_windows.ts";
import { sortedWindows } from "./streaming/sorted_windows.ts";
import { windowOrder, type WindowSpec } from "./window_source.ts";

const SHARE_ROWS = 2 ** 16;

/** A share with more rows than this is sorted by all threads, in steps that can be cancelled. */
const LARGE_SHARE_ROWS = 2 ** 20;

const SORTING_ROW_BYTES = 16;
const CALL_ROW_BYTES = 16;

export async function* windowPipelines(query: Query, node: WindowNode, input: Pipelines): Pipelines {
  const { thread } = query;
  const { partitionBy, orderBy, calls } = node;
  const label = labelOf(node);
  const passed = node.columns.slice(0, -calls.length);
  const cutoffs = cutoffsOf(node);
  const spec: WindowSpec = { input: node.input.columns, passed, partitionBy, orderBy, calls, cutoffs, isSorted: false };

  if (node.streaming) {
    const { runKeys, isUnbounded } = node.streaming;
    const rows = runKeys === null
      ? sortedWindows(query, label, { ...spec, isUnbounded }, query.stream(input))
      : interleavedWindows(thread, label, spec, node.streaming, query.stream(input));
    return yield streamPipeline(label, rows);
  }
  const canStream = !calls.some((call) => takesWholePartition(call, thread.functions));
  const keys = windowOrder(spec);
  const sorting = { label: uncounted(label), keys, firstNumber: null };

  /** Roughly what evaluating rows in memory takes: they are gathered and sorted, and each call has frames and results. */
  function workingBytes(rows: number, bytes: number): number {
    return 2 * bytes + rows * (SORTING_ROW_BYTES + CALL_ROW_BYTES * calls.length);
  }

  function pipeline(set: PartitionSet, isSorted: boolean): Pipeline {
    const source = { kind: "windows", label, set, window: { ...spec, isSorted } } as const;
    return {
      source,
      steps: [],
      morselCount: set.ranges.length,
      rowCount: totalLength(set.blocks),
      isLocal: query.callsUserCode(calls),
    };
  }

  function fromDisk(blocks: readonly RowBlock[], whole?: Store): AsyncGenerator<Batch> {
    if (calls.some((call) => isRunningDistinct(call, thread.functions))) {
      const numbered = sortBlocks(query, blocks, { ...sorting, firstNumber: 1 }, whole);
      const marked = withFirstOccurrences(query, sorting.label, spec, numbered, windowPipelines.bind(null, query));
      return sortedWindows(query, label, marked.spec, query.stream(marked.rows));
    }
    const inOrder = keys.length === 0
      ? [blocksPipeline(thread, sorting.label, blocks)]
      : sortBlocks(query, blocks, sorting, whole);
    return sortedWindows(query, label, spec, query.stream(inOrder));
  }

  async function* oneShare(blocks: readonly RowBlock[], whole?: Store): Pipelines {
    const ranges = [{ from: 0, to: 1 }];
    if (canStream && workingBytes(totalLength(blocks), totalBytes(blocks)) > thread.handle.memory.limit / 2) {
      return yield streamPipeline(label, fromDisk(blocks, whole));
    }
    if (keys.length === 0 || totalLength(blocks) <= LARGE_SHARE_ROWS) {
      return yield pipeline({ blocks, ranges }, keys.length === 0);
    }
    const sorted = await query.collect(sortBlocks(query, blocks, sorting, whole), label, { kind: "store" });
    try {
      yield pipeline({ blocks: sorted.blocks, ranges }, true);
    } finally {
      sorted.free();
    }
  }

  const store = await query.collect(input, label, sinkOf(spec));
  try {
    if (partitionBy.length === 0) return yield* oneShare(store.blocks, store);
    const size = { rows: SHARE_ROWS, bytes: thread.workBytes / 3 };
    for await (const { blocks, ranges } of hashShares(thread, store.blocks, { label, keys: [partitionBy], size })) {
      const large = ranges.filter(({ rows, bytes }) =>
        rows > LARGE_SHARE_ROWS || workingBytes(rows, bytes) > 3 * thread.fairBytes
      );
      yield pipeline({ blocks, ranges: ranges.filter((share) => !large.includes(share)) }, false);
      for (const share of large) yield* oneShare(sliceBlocks(blocks, share));
    }
  } finally {
    store.free();
  }
}

function cutoffsOf({ rankLimit, partitionBy, orderBy, input }: WindowNode): CutoffSpec | undefined {
  const partitionTypes = partitionBy.map((position) => input.columns[position].type);
  return rankLimit && { ...rankLimit, partitionBy, partitionTypes, key: orderBy[0] };
}

function sinkOf({ cutoffs, partitionBy }: WindowSpec): SinkKind {
  if (cutoffs) return { kind: "topPerGroup", cutoffs };
  return partitionBy.length === 0 ? { kind: "store" } : { kind: "hashPartition", keys: partitionBy, tag: 0 };
}
