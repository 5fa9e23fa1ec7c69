// A set of rows that may outgrow memory. A Bloom filter settles most look-ups, and the rest read only their partitions.
import type { Pausing } from "../../common/pausing.ts";
import { scratch } from "../../vector/allocator.ts";
import type { Arena } from "../../vector/arena.ts";
import { sameRows } from "../../vector/equal.ts";
import { hashRows } from "../../vector/hash.ts";
import { rowsWhere, splitBatch, takeBatch } from "../../vector/take.ts";
import { withTemporaries } from "../../vector/temporaries.ts";
import type { Batch } from "../../vector/vector.ts";
import { firstRows, type RowIndex } from "../keys/row_index.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import { addToBloom, emptyBits, testBloom } from "../scan/key_filter.ts";
import { BlockWriter } from "../store/block_writer.ts";
import { batchesOfBlocks } from "../store/blocks_source.ts";
import { hashPartitioner, type Partitioner } from "../store/partitioner.ts";
import { sliceBlocks } from "../store/row_block.ts";
import { Store } from "../store/store.ts";
import { ChainCandidates } from "./candidates.ts";
import { indexKeys } from "./key_index.ts";

/** The filter takes about this share of the memory limit, and at most so many bytes. */
const BLOOM_SHARE = 1 / 16;
const MAX_BLOOM_BYTES = 2 ** 27;

export class RowArchive {
  readonly #thread: QueryThread;
  readonly #label: Label;
  readonly #store: Store;
  readonly #arena: Arena;
  #bloom: Int32Array | undefined;

  constructor(thread: QueryThread, label: Label) {
    this.#thread = thread;
    this.#label = label;
    this.#store = new Store(thread, label);
    this.#arena = thread.arena(label);
  }

  *add(rows: Batch): Pausing<void> {
    const { handle, batchSize } = this.#thread;
    const bloom = this.#bloom ??= emptyBits(
      8 * Math.min(BLOOM_SHARE * handle.memory.limit, MAX_BLOOM_BYTES),
      this.#arena,
    );
    const writer = new BlockWriter(this.#thread, this.#store.target, partitionerOf(rows));
    for (const batch of splitBatch(rows, batchSize)) {
      withTemporaries(() => {
        addToBloom(bloom, hashRows(batch.columns, batch.length));
        writer.add(batch, 0);
      });
      yield;
    }
    this.#store.add(writer.finish());
  }

  /** Which of some distinct rows it does not hold. Some must have been added. */
  *absentRows(rows: Batch): Pausing<Int32Array> {
    const passing = scratch.int32(rows.length);
    const suspectRows = passing.subarray(0, testBloom(this.#bloom!, hashRows(rows.columns, rows.length), passing));
    const isHeld = scratch.uint8(rows.length).fill(0);
    if (suspectRows.length > 0) {
      const found = yield* this.#find(takeBatch(rows, suspectRows));
      for (let i = 0; i < found.length; i++) isHeld[suspectRows[i]] = found[i];
    }
    return rowsWhere(isHeld, 0);
  }

  free(): void {
    this.#arena.clear();
    this.#store.free();
  }

  /** 1 for each row that it holds. */
  *#find(rows: Batch): Pausing<Uint8Array> {
    const index = yield* indexKeys(rows.columns, rows.columns.map(() => true), rows.length, scratch);
    const found = scratch.uint8(rows.length).fill(0);
    const partitioner = partitionerOf(rows);
    const partitions = partitioner.partitionOf(rows, 0);
    const isWanted = new Uint8Array(partitioner.count + 1);
    for (let row = 0; row < partitions.length; row++) isWanted[partitions[row]] = 1;
    for (let from = isWanted.indexOf(1), to = 0; from >= 0; from = isWanted.indexOf(1, to)) {
      to = isWanted.indexOf(0, from);
      for (const held of batchesOfBlocks(this.#thread, this.#label, sliceBlocks(this.#store.blocks, { from, to }))) {
        withTemporaries(() => flagMatches(held, rows, index, found));
        yield;
      }
    }
    return found;
  }
}

function partitionerOf({ columns }: Batch): Partitioner {
  return { ...hashPartitioner([...columns.keys()]), deferBelow: 0 };
}

function flagMatches(held: Batch, rows: Batch, index: RowIndex, found: Uint8Array): void {
  const candidates = new ChainCandidates(firstRows(index, held.columns, held.length), index.next, held.length);
  while (!candidates.passIsOver) {
    const { probeRows, buildRows } = candidates.nextBlock(rows.length + 1);
    if (probeRows.length === 0) continue;
    const same = sameRows(takeBatch(held, probeRows).columns, takeBatch(rows, buildRows).columns, probeRows.length);
    for (let i = 0; i < same.length; i++) found[buildRows[i]] |= same[i];
  }
}
