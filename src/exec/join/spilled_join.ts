// Joins whose build side does not fit in memory.
import { isAsof } from "../../plan/walk_plan.ts";
import { Arena } from "../../vector/arena.ts";
import { SHARED_PAGES } from "../../vector/page_heap.ts";
import type { Pipelines } from "../pipeline/pipeline.ts";
import { uncounted } from "../query_thread.ts";
import { sortBlocks } from "../sort/sort.ts";
import { hashShares } from "../store/partition_sets.ts";
import { type RowBlock, sliceBlocks, totalBytes } from "../store/row_block.ts";
import type { Store } from "../store/store.ts";
import { rolesOf } from "./join_spec.ts";
import { tableBytes } from "./join_table.ts";
import { MemoryJoin } from "./memory_join.ts";

/** The tags of the two sides' blocks when they are partitioned. */
const BUILD = 0;
const PROBE = 1;

/** Each chunk costs a pass over the other side, so its table may take this share of the memory limit. */
const CHUNK_SHARE = 1 / 6;

type Blocks = readonly RowBlock[];

/**
 * Partitions both sides by key, which spills them, and joins the partitions a few at a time. If `blocks` are the whole
 * of a store, it is freed once they are copied.
 */
export async function* joinByPartitions(join: MemoryJoin, blocks: Blocks, probe: Pipelines, whole?: Store): Pipelines {
  const { query, label, spec } = join;
  const { thread } = query;
  const keys = [spec.build.keys, spec.probe.keys];
  const stores: Store[] = [];
  try {
    if (spec.nullsEqual.length === 0) {
      stores.push(await join.store(probe));
      return yield* joinInChunks(join, blocks, stores[0].blocks);
    }
    const bytes = 2 * thread.workBytes * totalBytes(blocks) / tableBytes(spec, blocks);
    stores.push(
      await query.collect(join.read(blocks), label, { kind: "hashPartition", keys: keys[BUILD], tag: BUILD }),
    );
    whole?.free();
    stores.push(await query.collect(probe, label, { kind: "hashPartition", keys: keys[PROBE], tag: PROBE }));
    const size = { rows: Infinity, bytes, tag: BUILD };
    for await (const set of hashShares(thread, stores.flatMap((store) => store.blocks), { label, keys, size })) {
      for (const range of set.ranges) {
        const share = sliceBlocks(set.blocks, range);
        yield* joinInChunks(join, share.filter(({ tag }) => tag === BUILD), share.filter(({ tag }) => tag === PROBE));
      }
    }
  } finally {
    for (const store of stores) store.free();
  }
}

/** Joins rows that keys do not divide: one side is built a chunk at a time, and all of the other is read for each. */
export async function* joinInChunks(join: MemoryJoin, build: Blocks, probe: Blocks): Pipelines {
  const chunkCount = chunksOf(join, build).length;
  if (chunkCount <= 1) return yield* join.run(build, () => join.read(probe));
  const { type, buildIsLeft } = join.spec;
  if (isAsof(type)) return yield* joinAsofInChunks(join, build, probe);
  const swapped = join.swapped();
  const swappedCount = chunksOf(swapped, probe).length;
  if (swappedCount <= 1) return yield* swapped.run(probe, () => join.read(build));

  // Only the side that is built can tell which of its rows have no match in any chunk.
  if (type === "full") {
    yield* chunkByChunk(join.with({ type: buildIsLeft ? "left" : "right" }), build, probe);
    return yield* chunkByChunk(swapped.with({ type: "anti", buildIsLeft: true }), probe, build);
  }
  const swaps = type === "inner" ? swappedCount < chunkCount : rolesOf(join.spec).probe !== "nothing";
  yield* swaps ? chunkByChunk(swapped, probe, build) : chunkByChunk(join, build, probe);
}

async function* chunkByChunk(join: MemoryJoin, build: Blocks, probe: Blocks): Pipelines {
  for (const chunk of chunksOf(join, build)) yield* join.run(chunk, () => join.read(probe));
}

/** The chunks come in the join's order, and each gets only the probe rows that found no match in those before. */
async function* joinAsofInChunks(join: MemoryJoin, build: Blocks, probe: Blocks): Pipelines {
  const { query, label, spec } = join;
  const matching = join.with({ type: "asof" });
  const missing = new MemoryJoin(query, uncounted(label), { ...spec, type: "anti", output: spec.probe.columns });
  const sorting = { label: uncounted(label), keys: spec.order, firstNumber: null };
  const sorted = await join.store(sortBlocks(query, build, sorting));
  const arena = new Arena(SHARED_PAGES, query.thread.reservation(label));
  let unmatched: Store | undefined;
  try {
    for (const chunk of chunksOf(join, sorted.blocks)) {
      if (probe.length === 0) return;
      const { table } = await join.build(chunk, arena);
      yield* matching.probe(table, join.read(probe));
      const rest = await join.store(missing.probe(table, join.read(probe)));
      arena.clear();
      unmatched?.free();
      unmatched = rest;
      probe = rest.blocks;
    }
    yield* join.run([], () => join.read(probe));
  } finally {
    arena.clear();
    unmatched?.free();
    sorted.free();
  }
}

function chunksOf({ query: { thread }, spec }: MemoryJoin, blocks: Blocks): Blocks[] {
  const mostBytes = Math.max(2 * thread.workBytes, CHUNK_SHARE * thread.handle.memory.limit);
  const chunks: RowBlock[][] = [];
  let bytes = Infinity;
  for (const block of blocks) {
    const blockBytes = tableBytes(spec, [block]);
    if (bytes + blockBytes > mostBytes) {
      chunks.push([]);
      bytes = 0;
    }
    chunks[chunks.length - 1].push(block);
    bytes += blockBytes;
  }
  return chunks;
}
