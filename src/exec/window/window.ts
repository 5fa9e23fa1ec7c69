// Coordinates window calls: rows are hashed by their partition keys, so that each morsel holds whole partitions.
import { totalLength } from "../../vector/concat.ts";
import type { Pipeline, Pipelines } from "../pipeline/pipeline.ts";
import { labelOf, type WindowNode } from "../plan/physical_plan.ts";
import type { Query } from "../query.ts";
import { uncounted } from "../query_thread.ts";
import { sortRuns } from "../sort/sort.ts";
import { hashShares, type PartitionSet } from "../store/partition_sets.ts";
import { type Run, sliceRuns } from "../store/row_block.ts";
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
      rowCount: totalLength(set.runs),
      isLocal: query.callsUserCode(calls),
    };
  }

  async function* oneShare(runs: readonly Run[], whole?: Store): Pipelines {
    const ranges = [{ from: 0, to: 1 }];
    const keys = windowOrder(spec);
    if (keys.length === 0 || totalLength(runs) <= LARGE_SHARE_ROWS) {
      return yield pipeline({ runs, ranges }, keys.length === 0);
    }
    const sorted = await query.collect(
      sortRuns(query, runs, { label: uncounted(label), keys, firstNumber: null }, whole),
      label,
      { kind: "store" },
    );
    try {
      yield pipeline({ runs: sorted.runs, ranges }, true);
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
    if (partitionBy.length === 0) return yield* oneShare(store.runs, store);
    const size = { rows: SHARE_ROWS, bytes: thread.workBytes / 3 };
    for await (const { runs, ranges } of hashShares(thread, store.runs, { label, keys: [partitionBy], size })) {
      const large = ranges.filter(({ rows }) => rows > LARGE_SHARE_ROWS);
      yield pipeline({ runs, ranges: ranges.filter((share) => !large.includes(share)) }, false);
      for (const share of large) yield* oneShare(sliceRuns(runs, share));
    }
  } finally {
    store.free();
  }
}
