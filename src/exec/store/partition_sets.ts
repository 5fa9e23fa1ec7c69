// Cuts partitioned blocks into shares that a thread can work on in memory.
import { totalLength } from "../../vector/concat.ts";
import { withTemporaries } from "../../vector/temporaries.ts";
import type { Batch } from "../../vector/vector.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import { BlockWriter } from "./block_writer.ts";
import { streamBlocks } from "./blocks_source.ts";
import { HASH_PARTITIONS, hashPartitioner } from "./partitioner.ts";
import { bytesOfPartitions, type PartitionRange, type RowBlock, sliceBlocks, totalBytes } from "./row_block.ts";
import { Store } from "./store.ts";

/** Partitioned blocks, and the ranges of partitions to work on, each as one morsel. Plain data. */
export interface PartitionSet {
  readonly blocks: readonly RowBlock[];
  readonly ranges: readonly PartitionRange[];
}

/** How large a share should be. */
export interface ShareSize {
  /** Neighbouring partitions are joined up to this many rows. */
  readonly rows: number;
  /** A partition with more bytes than this is too large. */
  readonly bytes: number;
  /** Where given, only blocks with this tag count toward the size. */
  readonly tag?: number;
}

/** A range of partitions, with its size. */
export interface Share extends PartitionRange {
  readonly rows: number;
  readonly bytes: number;
}

/** A set whose ranges' sizes are known. */
export interface ShareSet extends PartitionSet {
  readonly ranges: readonly Share[];
}

/** Hash partitioning stops at this depth, at which 64^4 partitions have been made. */
const MAX_LEVEL = 3;

/** Joins `count` partitions into ranges of about the wanted size, in order. */
export function shares(blocks: readonly RowBlock[], count: number, size: ShareSize): Share[] {
  const counted = blocks.filter((block) => size.tag === undefined || block.tag === size.tag);
  const result: Share[] = [];
  for (let partition = 0; partition < count; partition++) {
    let rows = 0;
    let bytes = 0;
    for (const block of counted) {
      rows += block.offsets![partition + 1] - block.offsets![partition];
      bytes += bytesOfPartitions(block, partition, partition + 1);
    }
    const last = result.at(-1);
    if (last && last.rows + rows <= size.rows && last.bytes + bytes <= size.bytes) {
      result[result.length - 1] = {
        from: last.from,
        to: partition + 1,
        rows: last.rows + rows,
        bytes: last.bytes + bytes,
      };
    } else {
      result.push({ from: partition, to: partition + 1, rows, bytes });
    }
  }
  return result;
}

/** How the rows of a store are hashed: the positions of the key columns, by tag. */
export interface Hashing {
  readonly label: Label;
  readonly keys: readonly (readonly number[])[];
  readonly size: ShareSize;
}

/**
 * The shares of hash-partitioned blocks. A partition that is too large is split again, unless that does not help, as
 * when its rows have one key. Each set is valid until the next is asked for.
 */
export async function* hashShares(
  thread: QueryThread,
  blocks: readonly RowBlock[],
  hashing: Hashing,
  level: number = 0,
): AsyncGenerator<ShareSet> {
  const { size } = hashing;
  const counted = blocks.filter((block) => size.tag === undefined || block.tag === size.tag);
  const bytes = totalBytes(counted);
  const rows = totalLength(counted);
  if (bytes <= size.bytes && rows <= size.rows) {
    return yield { blocks, ranges: [{ from: 0, to: HASH_PARTITIONS, rows, bytes }] };
  }
  const store = new Store(thread, hashing.label);
  try {
    const partitioned = partitionDeferred(thread, blocks, hashing, level, store);
    const all = shares(partitioned, HASH_PARTITIONS, size);
    const canSplit = (share: Share): boolean =>
      share.bytes > size.bytes && level < MAX_LEVEL && (level === 0 || share.bytes < 0.9 * bytes);
    yield { blocks: partitioned, ranges: all.filter((share) => !canSplit(share)) };
    for (const share of all.filter(canSplit)) {
      yield* splitAgain(thread, sliceBlocks(partitioned, share), hashing, level + 1);
    }
  } finally {
    store.free();
  }
}

function writersFor(thread: QueryThread, { keys }: Hashing, level: number, store: Store): BlockWriter[] {
  return keys.map((positions, tag) => new BlockWriter(thread, store.target, hashPartitioner(positions, level), tag));
}

function partitionDeferred(
  thread: QueryThread,
  blocks: readonly RowBlock[],
  hashing: Hashing,
  level: number,
  store: Store,
): RowBlock[] {
  const writers = writersFor(thread, hashing, level, store);
  const partitioned = blocks.map((block) =>
    block.offsets ? block : writers[block.tag].partitionNow(block.rows as Batch, block.morsel)
  );
  for (const writer of writers) store.add(writer.finish());
  return partitioned;
}

async function* splitAgain(
  thread: QueryThread,
  blocks: readonly RowBlock[],
  hashing: Hashing,
  level: number,
): AsyncGenerator<ShareSet> {
  const store = new Store(thread, hashing.label);
  try {
    const writers = writersFor(thread, hashing, level, store);
    for (const block of blocks) {
      for await (const batch of streamBlocks(thread, hashing.label, [block])) {
        withTemporaries(() => writers[block.tag].add(batch, 0));
      }
    }
    for (const writer of writers) store.add(writer.finish());
    yield* hashShares(thread, store.blocks, hashing, level);
  } finally {
    store.free();
  }
}
