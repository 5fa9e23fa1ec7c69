// Gathers one thread's batches into blocks, partitioning them if asked, and spilling them when memory is short.
import { type Allocator, scratch } from "../../vector/allocator.ts";
import { Arena } from "../../vector/arena.ts";
import { byteSize } from "../../vector/byte_size.ts";
import { concatBatches, copyBatch, copyVector } from "../../vector/concat.ts";
import { SHARED_PAGES } from "../../vector/page_heap.ts";
import { sliceBatch, take, takeBatch } from "../../vector/take.ts";
import { withTemporaries } from "../../vector/temporaries.ts";
import type { Batch, Vector } from "../../vector/vector.ts";
import { type Reservation, storageLeft } from "../memory/pool.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import { encodeBatches } from "./batch_codec.ts";
import type { Partitioner } from "./partitioner.ts";
import type { RowBlock, SpilledRows } from "./row_block.ts";

/** Smaller batches wait to be joined into one block. A partitioned block needs enough rows for each partition. */
const PLAIN_BLOCK_ROWS = 4096;
const PARTITIONED_BLOCK_ROWS = 48 * 1024;

/** A store may hold this share of a thread's working memory however full the pool is, so small inputs never spill. */
const UNSPILLED_SHARE = 1 / 32;

/** Where a writer's blocks go. Plain data. */
export interface StoreTarget {
  /** Identifies the store, so that each thread can free its part. */
  readonly store: number;
  readonly label: Label;
}

/** What a thread wrote, and the reserved bytes that the store must give back. */
export interface Written {
  readonly blocks: readonly RowBlock[];
  readonly reservedBytes: number;
}

const writersByStore = new Map<number, BlockWriter[]>();

/** Frees the memory and files that this thread wrote for a store. */
export function freeStoreParts(store: number): void {
  for (const writer of writersByStore.get(store) ?? []) writer.free();
  writersByStore.delete(store);
}

export class BlockWriter {
  readonly #thread: QueryThread;
  readonly #label: Label;
  readonly #partitioner: Partitioner | undefined;
  readonly #tag: number;
  readonly #reservation: Reservation;
  readonly #kept: Arena;
  readonly #staging: Arena;
  /** This thread's writers for the same store, this one too. */
  readonly #fellows: BlockWriter[];
  #staged: Batch[] = [];
  #stagedRows: number = 0;
  #morsel: number = 0;
  readonly #blocks: RowBlock[] = [];
  #file: { readonly path: string; size: number } | undefined;

  constructor(thread: QueryThread, { store, label }: StoreTarget, partitioner?: Partitioner, tag: number = 0) {
    this.#thread = thread;
    this.#label = label;
    this.#partitioner = partitioner;
    this.#tag = tag;
    this.#reservation = thread.reservation(label);
    this.#kept = new Arena(SHARED_PAGES, this.#reservation);
    this.#staging = thread.arena(label);
    this.#fellows = writersByStore.get(store) ?? [];
    this.#fellows.push(this);
    writersByStore.set(store, this.#fellows);
  }

  /** Copies a batch. A block never spans morsels, so that the order of the input can be restored. */
  add(batch: Batch, morsel: number): void {
    if (morsel !== this.#morsel) this.#flush();
    this.#morsel = morsel;
    this.#stagedRows += batch.length;
    const wanted = this.#partitioner ? PARTITIONED_BLOCK_ROWS : PLAIN_BLOCK_ROWS;
    const stagedBytes = this.#fellows.reduce((sum, writer) => sum + writer.#staging.bytes, 0);
    const isFull = this.#stagedRows >= wanted || stagedBytes > this.#thread.workBytes / 2;
    this.#staged.push(isFull ? batch : copyBatch(batch, this.#staging));
    if (isFull) this.#flush();
  }

  /** Partitions a batch at once, however small, and returns its block. */
  partitionNow(batch: Batch, morsel: number): RowBlock {
    this.#morsel = morsel;
    return withTemporaries(() => this.#partitioned(batch));
  }

  /** Ends the writing. The blocks stay valid until the store is freed. */
  finish(): Written {
    this.#flush();
    return { blocks: this.#blocks, reservedBytes: this.#reservation.handOver() };
  }

  /** Lets go of what it has not yet written. What it has stays reserved until the query ends. */
  close(): void {
    this.#staging.clear();
    this.#reservation.handOver();
  }

  free(): void {
    this.#staging.clear();
    this.#kept.clear();
    if (this.#file) this.#thread.spillFiles.remove(this.#file.path);
  }

  #flush(): void {
    const staged = this.#staged;
    if (this.#stagedRows > 0) this.#blocks.push(withTemporaries(() => this.#runOf(staged)));
    this.#staged = [];
    this.#stagedRows = 0;
    this.#staging.clear();
  }

  #runOf(batches: readonly Batch[]): RowBlock {
    const mustSpill = this.#mustSpill(batches);
    const isDeferred = this.#stagedRows < (this.#partitioner?.deferBelow ?? 0) && !mustSpill;
    if (this.#partitioner && !isDeferred) {
      return this.#partitioned(batches.length === 1 ? batches[0] : concatBatches(batches));
    }
    return mustSpill
      ? this.#spill(concatBatches(batches), null)
      : this.#inMemory(concatBatches(batches, this.#kept), null);
  }

  #partitioned(batch: Batch): RowBlock {
    const partitioner = this.#partitioner!;
    const { order, offsets } = groupByPartition(partitioner.partitionOf(batch, this.#morsel), partitioner.count);
    if (this.#mustSpill([batch])) return this.#spill(takeBatch(batch, order), offsets);
    const columns = batch.columns.map((column) => copyRows(column, order, this.#kept));
    return this.#inMemory({ length: batch.length, columns }, offsets);
  }

  #mustSpill(batches: readonly Batch[]): boolean {
    if (storageLeft(this.#thread.handle.memory) > 0) return false;
    // A worker has a new writer for each pipeline, so they are counted together.
    const keptBytes = this.#fellows.reduce((sum, writer) => sum + writer.#kept.bytes, 0);
    return batches.reduce((sum, batch) => sum + byteSize(batch), keptBytes) >= this.#thread.workBytes * UNSPILLED_SHARE;
  }

  #inMemory(rows: Batch, offsets: readonly number[] | null): RowBlock {
    return { morsel: this.#morsel, tag: this.#tag, length: rows.length, bytes: byteSize(rows), offsets, rows };
  }

  #spill(batch: Batch, offsets: readonly number[] | null): RowBlock {
    const file = this.#file ??= { path: `${this.#thread.spillFolder(this.#label)}/${crypto.randomUUID()}`, size: 0 };
    const bounds = offsets ?? [0, batch.length];
    const encoded = encodeBatches(bounds.slice(1).map((end, i) => sliceBatch(batch, bounds[i], end)));
    this.#thread.spillFiles.write(file.path, file.size, encoded.bytes);
    const positions = encoded.offsets.map((offset) => file.size + offset);
    const bytes = encoded.bytes.length;
    file.size += bytes;
    this.#thread.profile.of(this.#label.id).spilledBytes += bytes;
    const rows: SpilledRows = { path: file.path, types: batch.columns.map(({ type }) => type), positions };
    return { morsel: this.#morsel, tag: this.#tag, length: batch.length, bytes, offsets, rows };
  }
}

function copyRows(vector: Vector, rows: Int32Array, allocator: Allocator): Vector {
  const holdsItsValues = vector.kind === "number" || vector.kind === "boolean" || vector.kind === "wide";
  return holdsItsValues ? take(vector, rows, allocator) : copyVector(take(vector, rows), allocator);
}

/** A stable counting sort of rows by their partition. */
function groupByPartition(partitions: Int32Array, count: number): { order: Int32Array; offsets: number[] } {
  const next = scratch.int32(count + 1).fill(0);
  for (let row = 0; row < partitions.length; row++) next[partitions[row] + 1]++;
  for (let partition = 1; partition <= count; partition++) next[partition] += next[partition - 1];
  const offsets = Array.from(next);
  const order = scratch.int32(partitions.length);
  for (let row = 0; row < partitions.length; row++) order[next[partitions[row]]++] = row;
  return { order, offsets };
}
