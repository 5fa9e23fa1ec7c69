// Numbered rows that are added at one end and dropped at the other. What does not fit in memory goes to disk.
import type { Pausing } from "../../../common/pausing.ts";
import type { DataType } from "../../../types/data_type.ts";
import { heap, pausingWithScratch, scratch } from "../../../vector/allocator.ts";
import { byteSize } from "../../../vector/byte_size.ts";
import { concat, concatBatches } from "../../../vector/concat.ts";
import { slice, sliceBatch, take, takeOrNull } from "../../../vector/take.ts";
import { withTemporaries } from "../../../vector/temporaries.ts";
import { vectorOf } from "../../../vector/values.ts";
import { type Batch, constantVector, type Vector } from "../../../vector/vector.ts";
import { type Reservation, storageLeft } from "../../memory/pool.ts";
import type { Label, QueryThread } from "../../query_thread.ts";
import { encodeBatches } from "../../store/batch_codec.ts";
import { readBlock, type SpilledRows } from "../../store/row_block.ts";

interface Chunk {
  readonly start: number;
  readonly end: number;
  /** What it takes in memory. */
  readonly bytes: number;
  readonly rows: Batch | SpilledRows;
}

/** Batches are joined up to this size, so that rows that come one by one do not make as many chunks. */
const SMALL_CHUNK_BYTES = 2 ** 14;

/** A file is removed once its rows are dropped, so an endless input needs a new one now and then. */
const FILE_BYTES = 2 ** 26;

/** So many chunks from disk stay decoded: enough for the current rows and both ends of their frames. */
const DECODED_CHUNKS = 6;

export class RowBuffer {
  /** The number of rows ever added. */
  length: number = 0;
  /** Their size. */
  addedBytes: number = 0;
  readonly #thread: QueryThread;
  readonly #label: Label;
  readonly #assuredBytes: number;
  readonly #reservation: Reservation;
  readonly #chunks: Chunk[] = [];
  #bytes: number = 0;
  /** The least recently used comes first. */
  readonly #decoded: Map<Chunk, Batch> = new Map();
  /** The oldest comes first. `end` is the row after its last. */
  readonly #files: { readonly path: string; size: number; end: number }[] = [];

  /** It may hold `assuredBytes` in memory however full the pool is. */
  constructor(thread: QueryThread, label: Label, assuredBytes: number) {
    this.#assuredBytes = assuredBytes;
    this.#thread = thread;
    this.#label = label;
    this.#reservation = thread.reservation(label);
  }

  /** The first row that it still has. */
  get first(): number {
    return this.#chunks[0]?.start ?? this.length;
  }

  /** Adds rows that are on the heap. */
  append(batch: Batch): void {
    if (batch.length === 0) return;
    const end = this.length += batch.length;
    const addedBytes = byteSize(batch);
    this.addedBytes += addedBytes;
    const last = this.#chunks.at(-1);
    if (last && "columns" in last.rows && last.bytes + addedBytes <= SMALL_CHUNK_BYTES) {
      this.#bytes -= this.#chunks.pop()!.bytes;
      const parts = [last.rows, batch];
      batch = withTemporaries(() => concatBatches(parts, heap));
    }
    const bytes = byteSize(batch);
    const start = end - batch.length;
    const fits = this.#bytes + bytes <= this.#assuredBytes || bytes <= storageLeft(this.#thread.handle.memory);
    if (!fits && 2 * bytes > SMALL_CHUNK_BYTES) {
      this.#chunks.push({ start, end, bytes: 0, rows: this.#spill(batch) });
      return;
    }
    this.#chunks.push({ start, end, bytes, rows: batch });
    this.#reservation.resize(this.#bytes += bytes);
  }

  /** The rows from `from` up to `to`, as the work that reads each chunk's. */
  *slices(from: number, to: number): Generator<Pausing<Batch>> {
    for (let index = this.#indexOf(from); from < to; index++) {
      const chunk = this.#chunks[index];
      const end = Math.min(to, chunk.end);
      yield this.#sliceOf(chunk, from, end);
      from = end;
    }
  }

  /** One column of the rows from `from` up to `to`. */
  *column(position: number, type: DataType, from: number, to: number): Pausing<Vector> {
    const parts: Vector[] = [];
    for (let index = this.#indexOf(from); from < to; index++) {
      const chunk = this.#chunks[index];
      const end = Math.min(to, chunk.end);
      const part = slice((yield* this.#rowsOf(chunk)).columns[position], from - chunk.start, end - chunk.start);
      // A slice of a chunk from disk would keep all of its columns in memory.
      parts.push("path" in chunk.rows && parts.length > 1 ? concat([part]) : part);
      from = end;
    }
    if (parts.length === 0) return vectorOf(type, []);
    return parts.length === 1 ? parts[0] : concat(parts);
  }

  /** One column of any rows. A negative row gives NULL. */
  *gather(position: number, type: DataType, rows: Float64Array): Pausing<Vector> {
    const wanted = inRisingOrder(rows);
    const places = scratch.int32(rows.length).fill(-1);
    const offsets = scratch.int32(wanted.length);
    const parts: Vector[] = [];
    for (let next = 0; next < wanted.length;) {
      const chunk = this.#chunks[this.#indexOf(rows[wanted[next]])];
      const first = next;
      for (; next < wanted.length && rows[wanted[next]] < chunk.end; next++) {
        offsets[next] = rows[wanted[next]] - chunk.start;
        places[wanted[next]] = next;
      }
      parts.push(take((yield* this.#rowsOf(chunk)).columns[position], offsets.subarray(first, next)));
      yield;
    }
    if (parts.length === 0) return constantVector(type, null, rows.length);
    return takeOrNull(parts.length === 1 ? parts[0] : concat(parts), places);
  }

  /** Lets go of the chunks that end before `row`. */
  dropBefore(row: number): void {
    const count = row >= this.length ? this.#chunks.length : this.#indexOf(row);
    for (const chunk of this.#chunks.splice(0, count)) {
      this.#bytes -= chunk.bytes;
      this.#decoded.delete(chunk);
    }
    while (this.#files.length > 0 && this.#files[0].end <= this.first) {
      this.#thread.spillFiles.remove(this.#files.shift()!.path);
    }
    this.#reservation.resize(this.#bytes);
  }

  free(): void {
    this.dropBefore(Infinity);
  }

  #indexOf(row: number): number {
    let [low, high] = [0, this.#chunks.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#chunks[middle].end <= row) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  *#sliceOf(chunk: Chunk, from: number, to: number): Pausing<Batch> {
    return sliceBatch(yield* this.#rowsOf(chunk), from - chunk.start, to - chunk.start);
  }

  *#rowsOf(chunk: Chunk): Pausing<Batch> {
    if ("columns" in chunk.rows) return chunk.rows;
    const rows = this.#decoded.get(chunk) ??
      (yield* pausingWithScratch(heap, readBlock(this.#thread.spillFiles, chunk, heap)))[0];
    this.#decoded.delete(chunk);
    this.#decoded.set(chunk, rows);
    if (this.#decoded.size > DECODED_CHUNKS) this.#decoded.delete(this.#decoded.keys().next().value!);
    return rows;
  }

  #spill(batch: Batch): SpilledRows {
    if ((this.#files.at(-1)?.size ?? Infinity) >= FILE_BYTES) {
      this.#files.push({ path: `${this.#thread.spillFolder(this.#label)}/${crypto.randomUUID()}`, size: 0, end: 0 });
    }
    const file = this.#files.at(-1)!;
    const start = file.size;
    withTemporaries(() => {
      const { bytes } = encodeBatches([batch]);
      this.#thread.spillFiles.write(file.path, start, bytes);
      file.size += bytes.length;
    });
    file.end = this.length;
    this.#thread.profile.of(this.#label.id).spilledBytes += file.size - start;
    return { path: file.path, types: batch.columns.map(({ type }) => type), positions: [start, file.size] };
  }
}

/** The positions of the rows that are not negative, from the lowest row to the highest. */
function inRisingOrder(rows: Float64Array): Int32Array {
  const positions = scratch.int32(rows.length);
  let count = 0;
  let isRising = true;
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] < 0) continue;
    if (count > 0 && rows[i] < rows[positions[count - 1]]) isRising = false;
    positions[count++] = i;
  }
  const wanted = positions.subarray(0, count);
  return isRising ? wanted : wanted.sort((a, b) => rows[a] - rows[b]);
}
