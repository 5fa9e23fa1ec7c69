// The rows of a statement that writes files, on their way from the threads that compute them.
import type { Field } from "../types/data_type.ts";
import { compareValues, type Value } from "../types/value.ts";
import { sliceBatch } from "../vector/take.ts";
import { valueAt } from "../vector/values.ts";
import type { Batch, Vector } from "../vector/vector.ts";
import type { FormatName, Segment } from "./format.ts";

/** How rows become the bytes of files. Plain data. */
export interface FileEncoding {
  readonly format: FormatName;
  /** As the format's `options` gave them. */
  readonly options: unknown;
  readonly fields: readonly Field[];
  /** Positions in `fields`. The rows must come sorted by these, so that only one file is open at a time. */
  readonly partitionBy: readonly number[];
  readonly keepPartitionColumns: boolean;
  /** The table that the rows are for, if its fields' NOT NULL is to be enforced. */
  readonly table?: string;
}

/** Consecutive rows of one file, encoded or not. */
export interface FileRows<Rows = Batch | Segment> {
  /** The values of the partition columns. */
  readonly partition: readonly Value[];
  readonly rows: Rows;
}

/** Those of a row's fields or columns that go in the files. */
export function storedOf<Item>(items: readonly Item[], { partitionBy, keepPartitionColumns }: FileEncoding): Item[] {
  return items.filter((_, i) => keepPartitionColumns || !partitionBy.includes(i));
}

/** A batch's stored columns, cut where the partition changes. */
export function* splitByFile(batch: Batch, encoding: FileEncoding): Generator<FileRows<Batch>> {
  const { length, columns } = batch;
  const keys = encoding.partitionBy.map((i) => columns[i]);
  const stored = { length, columns: storedOf(columns, encoding) };
  for (let start = 0, end = 0; start < length; start = end) {
    const partition = partitionAt(keys, start);
    end = endOfPartition(keys, partition, start, length);
    yield { partition, rows: sliceBatch(stored, start, end) };
  }
}

export function isSamePartition(a: readonly Value[], b: readonly Value[]): boolean {
  return a.every((value, i) => compareValues(value, b[i]) === 0);
}

function partitionAt(keys: readonly Vector[], row: number): Value[] {
  // A binary value points into its batch, which the partition outlives.
  return keys.map((key) => valueAt(key, row)).map((value) => value instanceof Uint8Array ? value.slice() : value);
}

/** Where the sorted keys first differ from `partition`, which they hold at `start`. */
function endOfPartition(keys: readonly Vector[], partition: readonly Value[], start: number, length: number): number {
  let [low, high] = [start + 1, length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isSamePartition(partitionAt(keys, middle), partition)) low = middle + 1;
    else high = middle;
  }
  return low;
}
