// Coordinates window calls: rows are hashed by their partition keys, so that each morsel holds whole partitions.
import { totalLength } from "../../vector/concat.ts";
import type { Pipeline, Pipelines } from "../pipeline/pipeline.ts";
import { labelOf, type WindowNode } from "../plan/physical_plan.ts";
import type { Query } from "../query.ts";
import { uncounted } from "../query_thread.ts";
import { sortBlocks } from "../sort/sort.ts";
import { hashShares, type PartitionSet } from "../store/partition_sets.ts";
import { type RowBlock, sliceBlocks } from "../store/row_block.ts";
import type { Store } from "../store/store.ts";
import { windowOrder, type WindowSpec } from "./window_source.ts";

const SHARE_ROWS = 2 ** 16;

/** A share with more rows than this is sorted by all threads, in steps that can be cancelled. */
const LARGE_SHARE_ROWS = 2 ** 20;

export async function* windowPipelines(query: Query, node: WindowNode, input: Pipelines): Pipelines {
  const { thread } = query;
  const { partitionBy, orderBy, calls } = node;
  const label = labelOf(node);
  const passed = node.columns.slice(0, -calls.length);
  const spec: WindowSpec = { input: node.input.columns, passed, partitionBy, orderBy, calls, isSorted: false };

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

  async function* oneShare(blocks: readonly RowBlock[], whole?: Store): Pipelines {
    const ranges = [{ from: 0, to: 1 }];
    const keys = windowOrder(spec);
    if (keys.length === 0 || totalLength(blocks) <= LARGE_SHARE_ROWS) {
      return yield pipeline({ blocks, ranges }, keys.length === 0);
    }
    const sorted = await query.collect(
      sortBlocks(query, blocks, { label: uncounted(label), keys, firstNumber: null }, whole),
      label,
      { kind: "store" },
    );
    try {
      yield pipeline({ blocks: sorted.blocks, ranges }, true);
    } finally {
      sorted.free();
    }
  }

  const store = await query.collect(
    input,
    label,
    partitionBy.length === 0 ? { kind: "store" } : { kind: "hashPartition", keys: partitionBy, tag: 0 },
  );
  try {
    if (partitionBy.length === 0) return yield* oneShare(store.blocks, store);
    const size = { rows: SHARE_ROWS, bytes: thread.workBytes / 3 };
    for await (const { blocks, ranges } of hashShares(thread, store.blocks, { label, keys: [partitionBy], size })) {
      const large = ranges.filter(({ rows }) => rows > LARGE_SHARE_ROWS);
      yield pipeline({ blocks, ranges: ranges.filter((share) => !large.includes(share)) }, false);
      for (const share of large) yield* oneShare(sliceBlocks(blocks, share));
    }
  } finally {
    store.free();
  }
}
