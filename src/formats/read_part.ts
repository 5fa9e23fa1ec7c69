import { QuernError } from "../common/errors.ts";
import { type ByteRange, mergeRanges } from "../fs/byte_range.ts";
import type { ReadableFile } from "../fs/file_system.ts";
import { displayLocation } from "../fs/location.ts";
import type { Field } from "../types/data_type.ts";
import { scratch } from "../vector/allocator.ts";
import { nullsOf } from "../vector/take.ts";
import { constantVector, type LazyBatch, numberVector, type Vector } from "../vector/vector.ts";
import { type Adapter, adapter } from "./adapt_vector.ts";
import { type ColumnSource, countsRows, type FilePart } from "./file_scan.ts";
import type { ScanCounters } from "./format.ts";
import { loadFormat } from "./registry.ts";

/** Gives one column of a scan at `rows` of a file's batch, whose first row has the position `firstRow`. */
type ColumnReader = (batch: LazyBatch, rows: Int32Array | null, firstRow: number) => Vector;

/**
 * Reads one part of a file scan as the scan's `fields`, on any thread. A part that counts rows must have
 * a `wholeFileSplit` and no condition.
 */
export async function* readPart(
  open: () => Promise<ReadableFile>,
  part: FilePart,
  fields: readonly Field[],
  counters: ScanCounters,
  signal?: AbortSignal,
): AsyncGenerator<LazyBatch> {
  const format = await loadFormat(part.format);
  const path = displayLocation(part.file.path);
  const readers = part.sources.map((source, i) => columnReader(source, fields[i], path));
  const file = await open();
  try {
    let rowsRead = 0;
    for (const split of splitsOf(part)) {
      for await (const batch of format.read(file, split, part.request, counters)) {
        const firstRow = batch.firstRow ?? rowsRead;
        rowsRead += batch.length;
        const { length, heldBytes } = batch;
        yield { length, heldBytes, column: (index, rows) => readers[index](batch, rows, firstRow) };
        signal?.throwIfAborted();
      }
    }
  } catch (error) {
    throw error instanceof QuernError && error !== signal?.reason ? error.with({ file: path }) : error;
  } finally {
    await file.close();
  }
}

/** The bytes that reading a part will ask for, in order and apart. */
export async function rangesOfPart(file: ReadableFile, part: FilePart): Promise<ByteRange[]> {
  const format = await loadFormat(part.format);
  const ranges: (readonly ByteRange[])[] = [];
  for (const split of splitsOf(part)) ranges.push(await format.byteRanges(file, split, part.request));
  return mergeRanges(ranges.flat(), 0);
}

type Splits = readonly FilePart["split"][];

function splitsOf({ sources, split }: FilePart): Splits {
  return countsRows(sources) ? split.detail as Splits : [split];
}

/** One split that stands for all of a file's, in order. Counting rows needs it: most splits do not know their first. */
export function wholeFileSplit(splits: Splits): FilePart["split"] {
  return {
    rowCount: splits.reduce((sum, split) => sum + split.rowCount, 0),
    byteCount: splits.reduce((sum, split) => sum + split.byteCount, 0),
    detail: splits,
  };
}

function columnReader(source: ColumnSource, field: Field, path: string): ColumnReader {
  switch (source.kind) {
    case "constant":
      return (batch, rows) => constantVector(field.type, source.value, rows?.length ?? batch.length);
    case "rowIndex":
      return (batch, rows, firstRow) => positionsOf(field, batch, rows, source.first + firstRow);
    case "rowCount":
      return (batch, rows, firstRow) => positionsOf(field, batch, rows, firstRow);
    case "file":
      return fileColumnReader(source.index, field, path);
  }
}

function positionsOf({ type }: Field, { length }: LazyBatch, rows: Int32Array | null, first: number): Vector {
  const positions = scratch.float64(rows?.length ?? length);
  for (let i = 0; i < positions.length; i++) positions[i] = first + (rows === null ? i : rows[i]);
  return numberVector(type, positions, null, first + length);
}

function fileColumnReader(index: number, field: Field, path: string): ColumnReader {
  let adapt: Adapter | undefined;
  return (batch, rows) => {
    try {
      const stored = batch.column(index, rows);
      adapt ??= adapter(stored.type, field.type);
      const vector = adapt(stored);
      if (field.nullable || !nullsOf(vector)?.includes(1)) return vector;
      throw new QuernError("data", "The column is declared NOT NULL, but the file has a NULL in it");
    } catch (error) {
      if (!(error instanceof QuernError)) throw error;
      const isBadValue = error.kind === "execution" || error.kind === "plan";
      const fault = isBadValue ? new QuernError("data", error.reason, error.details) : error;
      throw fault.with({ file: path, column: field.name });
    }
  };
}
