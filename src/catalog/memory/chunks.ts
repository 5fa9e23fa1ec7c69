// A table's rows as a list of chunks. Nothing here changes a list or a chunk, so a running query keeps what it saw.
import type { ChunkSize } from "../../plan/catalog.ts";
import { sharedHeap } from "../../vector/allocator.ts";
import { byteSize } from "../../vector/byte_size.ts";
import { concatBatches } from "../../vector/concat.ts";
import { expandedSize, modestPieces } from "../../vector/expanded_size.ts";
import { splitBatch } from "../../vector/take.ts";
import type { Batch } from "../../vector/vector.ts";

/** The most rows in a chunk, which is the unit of parallel work and of pruning. */
export const CHUNK_ROWS = 98_304;

/** A chunk is closed early at this expanded size, so that long strings stay far from the limit of a vector. */
const CHUNK_BYTES = 64 << 20;

export const CHUNK_SIZE: ChunkSize = { rows: CHUNK_ROWS, bytes: CHUNK_BYTES };

/** Counted for each chunk, so that an endless stream of constants, which take no room, is refused too. */
const CHUNK_OVERHEAD_BYTES = 1024;

/** Packs batches into chunks. */
export class ChunkBuilder {
  readonly #chunks: Batch[] = [];
  readonly #reserve: (byteCount: number) => void;
  #pending: Batch[] = [];
  #pendingRows: number = 0;
  #pendingBytes: number = 0;

  /** `reserve` is told the size of each chunk. */
  constructor(reserve: (byteCount: number) => void = () => {}) {
    this.#reserve = reserve;
  }

  add(batch: Batch): void {
    for (const rows of splitBatch(batch, CHUNK_ROWS)) {
      for (const { batch: piece, bytes } of modestPieces(rows, CHUNK_BYTES)) {
        if (this.#pendingRows + piece.length > CHUNK_ROWS || this.#pendingBytes + bytes > CHUNK_BYTES) this.#close();
        this.#pending.push(piece);
        this.#pendingRows += piece.length;
        this.#pendingBytes += bytes;
      }
    }
  }

  /** Takes a batch that is a chunk already, and that nothing else will change. */
  adopt(chunk: Batch): void {
    this.#close();
    this.#keep(chunk);
  }

  finish(): Batch[] {
    this.#close();
    return this.#chunks;
  }

  #close(): void {
    if (this.#pending.length === 0) return;
    this.#keep(concatBatches(this.#pending, sharedHeap));
    this.#pending = [];
    this.#pendingRows = this.#pendingBytes = 0;
  }

  #keep(chunk: Batch): void {
    this.#reserve(chunkBytes(chunk));
    this.#chunks.push(chunk);
  }
}

/**
 * The rows of `chunks`, then those of `added`. Small chunks at the end merge as the digits of a binary counter carry,
 * so that rows inserted one by one are copied a logarithmic number of times and lie in few chunks.
 */
export function appendChunks(chunks: readonly Batch[], added: readonly Batch[]): Batch[] {
  const all = [...chunks];
  for (let chunk of added) {
    while (all.length > 0 && shouldMerge(all.at(-1)!, chunk)) chunk = concatBatches([all.pop()!, chunk], sharedHeap);
    all.push(chunk);
  }
  return all;
}

function shouldMerge(earlier: Batch, later: Batch): boolean {
  return earlier.length <= 2 * later.length && earlier.length + later.length <= CHUNK_ROWS &&
    expandedSize(earlier) + expandedSize(later) <= CHUNK_BYTES;
}

/** The number of each chunk's first row. */
export function firstRows(chunks: readonly Batch[]): number[] {
  let next = 0;
  return chunks.map(({ length }) => (next += length) - length);
}

const knownSizes = new WeakMap<Batch, number>();

/** The memory that a chunk takes. */
export function chunkBytes(chunk: Batch): number {
  if (!knownSizes.has(chunk)) knownSizes.set(chunk, measure(chunk));
  return knownSizes.get(chunk)!;
}

function measure(chunk: Batch): number {
  const constants = chunk.columns.filter((column) => column.kind === "constant");
  return CHUNK_OVERHEAD_BYTES + byteSize(chunk) + expandedSize({ length: 1, columns: constants });
}
