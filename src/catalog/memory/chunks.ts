// A table's rows as a list of chunks. Nothing here changes a list or a chunk, so a running query keeps what it saw.
import { sharedHeap } from "../../vector/allocator.ts";
import { arraysOf, byteSize } from "../../vector/byte_size.ts";
import { concat, concatBatches, copyBatch, copyVector } from "../../vector/concat.ts";
import { flatten, rowRange, rowsWhere, splitBatch, take, takeBatch } from "../../vector/take.ts";
import type { Batch, NumberVector } from "../../vector/vector.ts";

/** The most rows in a chunk, which is the unit of parallel work and of pruning. */
export const CHUNK_ROWS = 98_304;

/** A chunk is closed early at this size, so that long strings stay far from the limit of a vector. */
const CHUNK_BYTES = 64 << 20;

/** Packs batches into chunks. */
export class ChunkBuilder {
  readonly #chunks: Batch[] = [];
  readonly #reserve: (byteCount: number) => void;
  #pending: Batch[] = [];
  #pendingRows: number = 0;
  #pendingBytes: number = 0;
  /** Slices of one vector, and batches with one dictionary, share arrays. Each counts once. */
  readonly #pendingArrays: Set<ArrayBufferView> = new Set();

  /** `reserve` is told the size of each chunk. */
  constructor(reserve: (byteCount: number) => void = () => {}) {
    this.#reserve = reserve;
  }

  add(batch: Batch): void {
    for (const piece of splitBatch(batch, CHUNK_ROWS)) {
      if (this.#pendingRows + piece.length > CHUNK_ROWS || this.#pendingBytes > CHUNK_BYTES) this.#close();
      this.#pending.push(piece);
      this.#pendingRows += piece.length;
      for (const array of piece.columns.flatMap(arraysOf)) {
        if (!this.#pendingArrays.has(array)) this.#pendingBytes += array.byteLength;
        this.#pendingArrays.add(array);
      }
    }
  }

  finish(): Batch[] {
    this.#close();
    return this.#chunks;
  }

  #close(): void {
    if (this.#pending.length === 0) return;
    const chunk = concatBatches(this.#pending, sharedHeap);
    this.#reserve(byteSize(chunk));
    this.#chunks.push(chunk);
    this.#pending = [];
    this.#pendingRows = this.#pendingBytes = 0;
    this.#pendingArrays.clear();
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
    byteSize(earlier) + byteSize(later) <= CHUNK_BYTES;
}

/** The number of each chunk's first row. */
export function firstRows(chunks: readonly Batch[]): number[] {
  let next = 0;
  return chunks.map(({ length }) => (next += length) - length);
}

/** The changes that fall in one chunk. */
interface ChunkChanges {
  /** The rows of the chunk, in the order of `values`. */
  readonly rows: Int32Array[];
  readonly values: Batch[];
}

/** A table after an edit, and how many of its rows that touched. */
export interface Edited {
  readonly chunks: Batch[];
  readonly rowCount: number;
}

/** Without the rows whose numbers are in the first column of `changes`. */
export function deleteRows(chunks: readonly Batch[], changes: readonly Batch[]): Edited {
  const byChunk = groupByChunk(chunks, changes);
  let rowCount = 0;
  const remaining = chunks.flatMap((chunk, i) => {
    if (!byChunk.has(i)) return [chunk];
    const deleted = new Uint8Array(chunk.length);
    for (const rows of byChunk.get(i)!.rows) for (const row of rows) deleted[row] = 1;
    const kept = rowsWhere(deleted, 0);
    rowCount += chunk.length - kept.length;
    return kept.length === 0 ? [] : [copyBatch(takeBatch(chunk, kept), sharedHeap)];
  });
  return { chunks: appendChunks([], remaining), rowCount };
}

/** With `fields` set to the later columns of `changes`, in the rows that its first numbers. The first change wins. */
export function updateRows(chunks: readonly Batch[], fields: readonly number[], changes: readonly Batch[]): Edited {
  const updated = [...chunks];
  let rowCount = 0;
  for (const [i, { rows, values }] of groupByChunk(chunks, changes)) {
    const { length, columns } = chunks[i];
    // Each row's place among the old values followed by the new.
    const sources = rowRange(0, length);
    let next = length;
    for (const run of rows) {
      for (const row of run) {
        if (sources[row] === row) [sources[row], rowCount] = [next, rowCount + 1];
        next++;
      }
    }
    const changed = [...columns];
    fields.forEach((field, k) => {
      const both = concat([columns[field], ...values.map((batch) => batch.columns[k])]);
      changed[field] = copyVector(take(both, sources), sharedHeap);
    });
    updated[i] = { length, columns: changed };
  }
  return { chunks: updated, rowCount };
}

function groupByChunk(chunks: readonly Batch[], changes: readonly Batch[]): Map<number, ChunkChanges> {
  const starts = firstRows(chunks);
  const byChunk = new Map<number, ChunkChanges>();
  for (const { length, columns: [numberColumn, ...columns] } of changes) {
    const numbers = (flatten(numberColumn) as NumberVector).values;
    for (const [chunk, list] of positionsByChunk(numbers, starts)) {
      const positions = Int32Array.from(list);
      if (!byChunk.has(chunk)) byChunk.set(chunk, { rows: [], values: [] });
      byChunk.get(chunk)!.rows.push(positions.map((position) => numbers[position] - starts[chunk]));
      byChunk.get(chunk)!.values.push(takeBatch({ length, columns }, positions));
    }
  }
  return byChunk;
}

/** For each chunk, the positions in `numbers` of the rows that lie in it. */
function positionsByChunk(numbers: ArrayLike<number>, starts: readonly number[]): Map<number, number[]> {
  const positions = new Map<number, number[]>();
  for (let i = 0; i < numbers.length; i++) {
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= numbers[i]) low = middle;
      else high = middle - 1;
    }
    if (!positions.has(low)) positions.set(low, []);
    positions.get(low)!.push(i);
  }
  return positions;
}
