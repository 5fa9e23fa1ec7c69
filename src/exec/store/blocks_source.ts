// Reading stored rows back.
import type { Pausing } from "../../common/pausing.ts";
import type { Arena } from "../../vector/arena.ts";
import { pausingConcatBatches, totalLength } from "../../vector/concat.ts";
import { splitBatch } from "../../vector/take.ts";
import { pausingWithTemporaries } from "../../vector/temporaries.ts";
import type { Batch } from "../../vector/vector.ts";
import { pausingSource, type Source } from "../pipeline/operator.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import { isSpilled, readBlock, type RowBlock } from "./row_block.ts";

/** How many batches' worth of rows in memory make one morsel. */
export const BATCHES_PER_MORSEL = 8;

/** Neighbouring blocks, joined into morsels. */
export function morselsOfBlocks(blocks: readonly RowBlock[], batchSize: number): RowBlock[][] {
  const morsels: RowBlock[][] = [];
  let rows = Infinity;
  for (const block of blocks) {
    if (rows >= BATCHES_PER_MORSEL * batchSize) {
      morsels.push([]);
      rows = 0;
    }
    morsels[morsels.length - 1].push(block);
    rows += block.length;
  }
  return morsels;
}

/** A pipeline that gives the rows of some blocks in order; with `projection`, only those columns. */
export function blocksPipeline(
  thread: QueryThread,
  label: Label,
  blocks: readonly RowBlock[],
  projection?: readonly number[],
): Pipeline {
  const morsels = morselsOfBlocks(blocks, thread.batchSize);
  const source = { kind: "blocks", label, morsels, projection } as const;
  return { source, steps: [], morselCount: morsels.length, rowCount: totalLength(blocks), isLocal: false };
}

export function blocksSource(
  thread: QueryThread,
  label: Label,
  morsels: readonly (readonly RowBlock[])[],
  projection?: readonly number[],
): Source {
  return {
    *read(morsel) {
      for (const { length, columns } of batchesOfBlocks(thread, label, morsels[morsel])) {
        yield { length, columns: projection?.map((position) => columns[position]) ?? columns };
      }
    },
  };
}

/** The rows of some blocks, in batches that are each valid until the next. An empty one asks for a pause. */
export function* batchesOfBlocks(thread: QueryThread, label: Label, blocks: readonly RowBlock[]): Generator<Batch> {
  const arena = thread.arena(label);
  try {
    for (const block of blocks) {
      const batches = yield* pausingSource(readBlock(thread.spillFiles, block, arena));
      for (const batch of batches) yield* splitBatch(batch, thread.batchSize);
      arena.clear();
    }
  } finally {
    arena.clear();
  }
}

/** As `batchesOfBlocks`, outside a pipeline: it makes the pauses itself. */
export async function* streamBlocks(
  thread: QueryThread,
  label: Label,
  blocks: readonly RowBlock[],
): AsyncGenerator<Batch> {
  for (const batch of batchesOfBlocks(thread, label, blocks)) {
    await thread.checkpoint();
    if (batch.length > 0) yield batch;
  }
}

/** The rows of some blocks, of which there is at least one, as one batch in `arena` or in the blocks' own memory. */
export function* gatherBlocks(
  thread: QueryThread,
  label: Label,
  blocks: readonly RowBlock[],
  arena: Arena,
): Pausing<Batch> {
  if (blocks.length === 1 && !isSpilled(blocks[0])) return blocks[0].rows as Batch;
  const fromDisk = thread.arena(label);
  try {
    const batches: Batch[] = [];
    for (const reading of blocks.map((block) => readBlock(thread.spillFiles, block, fromDisk))) {
      batches.push(...yield* reading);
      yield;
    }
    return yield* pausingWithTemporaries(pausingConcatBatches(batches, arena));
  } finally {
    fromDisk.clear();
  }
}
