import { heap } from "../../../vector/allocator.ts";
import { byteSize } from "../../../vector/byte_size.ts";
import { concatBatches, copyBatch } from "../../../vector/concat.ts";
import { takeBatch } from "../../../vector/take.ts";
import type { Batch } from "../../../vector/vector.ts";

/** Beyond so many chunks, the rows that are still parked are copied into one. */
const MAX_CHUNKS = 32;

/** What the three numbers of a partition take. */
const PARTITION_BYTES = 24;

/** The rows that partitions keep between the batches that concern them. A batch then costs only its own partitions. */
export class ParkedRows {
  #chunks: Batch[] = [];
  #chunkBytes: number = 0;
  #parkedCount: number = 0;
  #storedCount: number = 0;
  /** For each partition: which chunk has its rows, where they start and how many they are. */
  readonly #chunkOf: number[] = [];
  readonly #starts: number[] = [];
  readonly #counts: number[] = [];

  get bytes(): number {
    return this.#chunkBytes + PARTITION_BYTES * this.#counts.length;
  }

  /** Removes the rows of some partitions, which may be named more than once. Those of each stay in order. */
  take(partitions: Iterable<number>): Batch[] {
    const rowsByChunk = this.#chunks.map((): number[] => []);
    for (const partition of partitions) {
      const count = this.#counts[partition];
      if (!count) continue;
      for (let i = 0; i < count; i++) rowsByChunk[this.#chunkOf[partition]].push(this.#starts[partition] + i);
      this.#counts[partition] = 0;
      this.#parkedCount -= count;
    }
    return rowsByChunk.flatMap((rows, i) =>
      rows.length === 0 ? [] : [takeBatch(this.#chunks[i], Int32Array.from(rows))]
    );
  }

  /** Adds rows, of which those of one partition are together. `partitionsOf` gives the partition of each in a batch. */
  park(rows: Batch, partitionsOf: (rows: Batch) => ArrayLike<number>): void {
    if (this.#chunks.length >= MAX_CHUNKS || this.#storedCount > 2 * this.#parkedCount) {
      rows = concatBatches([...this.take(this.#counts.keys()), rows], heap);
      this.#chunks = [];
      this.#chunkBytes = this.#storedCount = 0;
    } else {
      rows = copyBatch(rows);
    }
    const partitions = partitionsOf(rows);
    for (let row = 0; row < rows.length; row++) {
      const partition = partitions[row];
      while (this.#counts.length <= partition) {
        for (const numbers of [this.#chunkOf, this.#starts, this.#counts]) numbers.push(0);
      }
      if (this.#counts[partition]++ > 0) continue;
      this.#chunkOf[partition] = this.#chunks.length;
      this.#starts[partition] = row;
    }
    this.#chunks.push(rows);
    this.#chunkBytes += byteSize(rows);
    this.#parkedCount += rows.length;
    this.#storedCount += rows.length;
  }
}
