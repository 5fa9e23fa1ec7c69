// Packs rows for a table in memory on the thread that computed them, so that the calling thread has nothing to copy.
import type { ChunkSize } from "../../plan/catalog.ts";
import { heap, sharedHeap } from "../../vector/allocator.ts";
import { Arena } from "../../vector/arena.ts";
import { concatBatches, copyBatch } from "../../vector/concat.ts";
import { modestPieces } from "../../vector/expanded_size.ts";
import { PRIVATE_PAGES } from "../../vector/page_heap.ts";
import { splitBatch } from "../../vector/take.ts";
import { withTemporaries } from "../../vector/temporaries.ts";
import type { Batch } from "../../vector/vector.ts";
import { COPIES, type Packer, type Packing, runLengthFor } from "../pipeline/packer.ts";

/** Rows that fill less than this share of a chunk are left for the table to join to their neighbours. */
const LEAST_SHARE = 1 / 5;

/** Batches that are the reader's to keep. Those in shared memory are whole chunks. */
export function chunkPacking(size: ChunkSize): Packing<Batch> {
  return {
    alone: COPIES.alone,
    shared: (pipeline, threadCount) => ({
      kind: "chunks",
      size,
      runLength: runLengthFor(size.rows, pipeline, threadCount),
    }),
  };
}

export class ChunkPacker implements Packer<Batch> {
  readonly #size: ChunkSize;
  readonly #mostHeldBytes: number;
  readonly #arena: Arena = new Arena(PRIVATE_PAGES);
  readonly #held: Batch[] = [];
  #rowCount: number = 0;
  #byteCount: number = 0;

  constructor(size: ChunkSize, workBytes: number) {
    this.#size = size;
    this.#mostHeldBytes = Math.min(size.bytes, workBytes);
  }

  *add(batch: Batch): Generator<Batch> {
    for (const rows of splitBatch(batch, this.#size.rows)) {
      for (const { batch: piece, bytes } of modestPieces(rows, this.#mostHeldBytes)) {
        const isFull = this.#rowCount + piece.length > this.#size.rows || this.#byteCount + bytes > this.#mostHeldBytes;
        if (isFull) yield* this.endRun();
        this.#held.push(withTemporaries(() => copyBatch(piece, this.#arena)));
        this.#rowCount += piece.length;
        this.#byteCount += bytes;
      }
    }
  }

  endRun(): Batch[] {
    if (this.#held.length === 0) return [];
    const share = Math.max(this.#rowCount / this.#size.rows, this.#byteCount / this.#size.bytes);
    const chunk = withTemporaries(() => concatBatches(this.#held.splice(0), share < LEAST_SHARE ? heap : sharedHeap));
    this.#arena.clear();
    this.#rowCount = this.#byteCount = 0;
    return [chunk];
  }

  close(): void {
    this.#arena.clear();
  }
}
