// Coordinates a sort: the rows are stored, cut into ranges of the order, and each range is sorted as a morsel.
import { totalLength } from "../../vector/concat.ts";
import { mapPipelines, type Pipeline, type Pipelines, streamPipeline } from "../pipeline/pipeline.ts";
import { labelOf, type SortNode } from "../plan/physical_plan.ts";
import type { Query } from "../query.ts";
import { type Label, uncounted } from "../query_thread.ts";
import { blocksPipeline, gatherBlocks, morselsOfBlocks } from "../store/blocks_source.ts";
import { type PartitionSet, type Share, shares } from "../store/partition_sets.ts";
import { type RowBlock, sliceBlocks, totalBytes } from "../store/row_block.ts";
import type { Store } from "../store/store.ts";
import { chooseSplitters } from "./range_partitioner.ts";
import type { SortColumn } from "./sort_rows.ts";
import { batchesInOrder, sortInto } from "./sorted_source.ts";
import { withCutoff } from "./top_k.ts";

/** A range of about this many rows sorts within the cache. One that is much larger is cut again. */
const RANGE_ROWS = 2 ** 17;
const OVERSIZE = 2;
const MAX_RANGES = 256;

/** Each block is cut into a piece for each range. Rather than make the pieces smaller than this, ranges are cut twice. */
const MIN_PIECE_BYTES = 16 * 1024;

/** How stored rows are to be sorted. */
export interface Sorting {
  readonly label: Label;
  readonly keys: readonly SortColumn[];
  /** The number of the first row, if they are to be numbered. */
  readonly firstNumber: number | null;
}

export async function* sortPipelines(query: Query, node: SortNode, input: Pipelines): Pipelines {
  const label = labelOf(node);
  if (node.fetch !== null) return yield* topKPipelines(query, node, node.fetch, input);
  yield* sortInput(query, input, { label, keys: node.keys, firstNumber: node.numbered ? 1 : null });
}

/** The pipelines that give the rows of others in order. */
export async function* sortInput(query: Query, input: Pipelines | Pipeline[], sorting: Sorting): Pipelines {
  const store = await query.collect(input, sorting.label, { kind: "store" });
  try {
    yield* sortBlocks(query, store.blocks, sorting, store);
  } finally {
    store.free();
  }
}

/** The pipelines that give some blocks' rows in order. If they are the whole of a store, it is freed when it can be. */
export async function* sortBlocks(
  query: Query,
  blocks: readonly RowBlock[],
  sorting: Sorting,
  whole?: Store,
): Pipelines {
  const { thread } = query;
  const { label, keys } = sorting;
  const rows = totalLength(blocks);
  const size = { rows: RANGE_ROWS, bytes: 0.75 * thread.workBytes };
  const fill = (share: { rows: number; bytes: number }): number =>
    Math.max(share.rows / size.rows, share.bytes / size.bytes);
  const mostRanges = Math.min(MAX_RANGES, rows, Math.max(8, Math.floor(thread.workBytes / 2 / MIN_PIECE_BYTES)));
  const count = Math.min(mostRanges, Math.ceil(fill({ rows, bytes: totalBytes(blocks) })));
  if (count <= 1) return yield sortedPipeline(blocks, [{ from: 0, to: 1, rows, bytes: 0 }], sorting);

  const splitters = await chooseSplitters(thread, label, morselsOfBlocks(blocks, thread.batchSize), keys, count);
  const input = [blocksPipeline(thread, uncounted(label), blocks)];
  const ranges = await query.collect(input, label, { kind: "rangePartition", keys, splitters });
  try {
    whole?.free();
    let { firstNumber } = sorting;
    for (
      const group of groupShares(
        shares(ranges.blocks, count, size),
        (share) => fill(share) > OVERSIZE && share.rows < rows,
      )
    ) {
      const next = { label, keys, firstNumber };
      if (Array.isArray(group)) yield sortedPipeline(ranges.blocks, group, next);
      else yield* sortBlocks(query, sliceBlocks(ranges.blocks, group), next);
      if (firstNumber !== null) firstNumber += [group].flat().reduce((sum, share) => sum + share.rows, 0);
    }
  } finally {
    ranges.free();
  }
}

/** In order: lists of neighbouring shares that can be sorted as they are, and single ones that cannot. */
function groupShares(all: readonly Share[], isTooLarge: (share: Share) => boolean): (Share | Share[])[] {
  const groups: (Share | Share[])[] = [];
  for (const share of all) {
    const last = groups.at(-1);
    if (isTooLarge(share)) groups.push(share);
    else if (Array.isArray(last)) last.push(share);
    else groups.push([share]);
  }
  return groups;
}

function sortedPipeline(
  blocks: readonly RowBlock[],
  ranges: readonly Share[],
  { label, keys, firstNumber }: Sorting,
): Pipeline {
  const set: PartitionSet = { blocks, ranges };
  let rowCount = 0;
  const rowsBefore = ranges.map(({ rows }) => (rowCount += rows) - rows);
  const firstNumbers = firstNumber === null ? null : rowsBefore.map((rows) => firstNumber + rows);
  return {
    source: { kind: "sorted", label, set, keys, firstNumbers },
    steps: [],
    morselCount: ranges.length,
    rowCount,
    isLocal: false,
  };
}

async function* topKPipelines(query: Query, node: SortNode, fetch: number, input: Pipelines): Pipelines {
  const { thread } = query;
  const label = labelOf(node);
  const cutOff = mapPipelines(input, (pipeline) => withCutoff(pipeline, node.keys[0].position, node.id));
  const store = await query.collect(cutOff, label, { kind: "topK", input: node.columns, keys: node.keys, fetch });
  const arena = thread.arena(label);
  try {
    if (store.blocks.length === 0) return;
    const byMorsel = { position: node.columns.length, descending: false, nullsFirst: false };
    const candidates = await thread.timedWithPauses(label, gatherBlocks(thread, label, store.blocks, arena));
    const order = await thread.timedWithPauses(label, sortInto(arena, candidates, [...node.keys, byMorsel]));
    const rows = { length: candidates.length, columns: candidates.columns.slice(0, -1) };
    yield streamPipeline(label, batchesInOrder(rows, order.subarray(0, fetch), thread.batchSize));
  } finally {
    arena.clear();
    store.free();
  }
}
