// Row blocks: the pieces in which operators keep rows, in shared memory or on disk.
import type { Pausing } from "../../common/pausing.ts";
import type { SpillFiles } from "../../runtime/spill_files.ts";
import type { DataType } from "../../types/data_type.ts";
import type { Allocator } from "../../vector/allocator.ts";
import { sliceBatch } from "../../vector/take.ts";
import type { Batch } from "../../vector/vector.ts";
import { decodeBatches } from "./batch_codec.ts";

/** Rows in a spill file. Partition `p` lies from `positions[p]` up to `positions[p + 1]`. */
export interface SpilledRows {
  readonly path: string;
  readonly types: readonly DataType[];
  readonly positions: readonly number[];
}

/** Some stored rows. Plain data, which any thread can read. */
export interface RowBlock {
  /** The morsel that its rows came from. Sorting blocks by it, stably, restores the order of the input. */
  readonly morsel: number;
  /** Tells apart rows of different shapes in one store, such as the two sides of a join. */
  readonly tag: number;
  readonly length: number;
  /** Its size in memory. */
  readonly bytes: number;
  /** Partition `p` is the rows from `offsets[p]` up to `offsets[p + 1]`; null if it is not partitioned. */
  readonly offsets: readonly number[] | null;
  readonly rows: Batch | SpilledRows;
}

/** The partitions from `from` up to `to`. */
export interface PartitionRange {
  readonly from: number;
  readonly to: number;
}

export function isSpilled(block: RowBlock): boolean {
  return "path" in block.rows;
}

export function totalBytes(blocks: readonly RowBlock[]): number {
  return blocks.reduce((sum, block) => sum + block.bytes, 0);
}

/** The size of some partitions of a partitioned block. In memory, its rows are taken to be alike. */
export function bytesOfPartitions({ offsets, length, bytes, rows }: RowBlock, from: number, to: number): number {
  return "path" in rows ? rows.positions[to] - rows.positions[from] : bytes * (offsets![to] - offsets![from]) / length;
}

/** The rows of some partitions, as blocks of their own. A block that is not partitioned is given whole. */
export function sliceBlocks(blocks: readonly RowBlock[], { from, to }: PartitionRange): RowBlock[] {
  return blocks.flatMap((block) => {
    const { offsets, rows } = block;
    if (offsets === null) return [block];
    const length = offsets[to] - offsets[from];
    if (length === 0) return [];
    const part = "path" in rows
      ? { ...rows, positions: [rows.positions[from], rows.positions[to]] }
      : sliceBatch(rows, offsets[from], offsets[to]);
    return [{ ...block, length, bytes: bytesOfPartitions(block, from, to), offsets: null, rows: part }];
  });
}

/** A block's rows. If they are on disk, the call starts to read them into memory from `allocator`. */
export function readBlock(files: SpillFiles, { rows }: Pick<RowBlock, "rows">, allocator: Allocator): Pausing<Batch[]> {
  if (!("path" in rows)) return after([], () => [rows]);
  const { path, types, positions } = rows;
  const bytes = allocator.uint8(positions[positions.length - 1] - positions[0]);
  return after(files.read(path, positions[0], bytes), () => [...decodeBatches(bytes, types)]);
}

function* after(pauses: Iterable<void>, batches: () => Batch[]): Pausing<Batch[]> {
  yield* pauses;
  return batches();
}
