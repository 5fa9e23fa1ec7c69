// The size of rows once each has its own copy of its values. A constant or a dictionary can be far smaller than that.
import { ITEM_BYTES } from "../common/meter.ts";
import type { Value } from "../types/value.ts";
import { sliceBatch, splitBatch } from "./take.ts";
import type { Batch, Vector } from "./vector.ts";

/** Converting or writing a piece of this size takes some tens of milliseconds at most. */
const PIECE_BYTES = 4 * 2 ** 20;

/** Some rows, and their `expandedSize`. */
export interface Piece {
  readonly batch: Batch;
  readonly bytes: number;
}

/** Roughly the bytes that a batch's rows take as separate values. */
export function expandedSize({ length, columns }: Batch): number {
  return columns.reduce((sum, column) => sum + sizeOfRows(column, 0, length), 0);
}

/** A batch's rows, in pieces that are modest once expanded, or else are a single row. */
export function* modestPieces(batch: Batch, pieceBytes: number = PIECE_BYTES): Generator<Piece> {
  const bytes = expandedSize(batch);
  if (bytes <= pieceBytes || batch.length <= 1) return yield { batch, bytes };
  const rows = Math.ceil(batch.length / Math.ceil(bytes / pieceBytes));
  for (let start = 0; start < batch.length; start += rows) {
    yield* modestPieces(sliceBatch(batch, start, Math.min(batch.length, start + rows)), pieceBytes);
  }
}

/** As `modestPieces`, with at most `rowCount` rows in each. */
export function* modestBatches(batch: Batch, rowCount: number, pieceBytes: number = PIECE_BYTES): Generator<Batch> {
  for (const rows of splitBatch(batch, rowCount)) for (const piece of modestPieces(rows, pieceBytes)) yield piece.batch;
}

function sizeOfRows(vector: Vector, start: number, end: number): number {
  if (vector.kind === "constant") return (end - start) * sizeOfValue(vector.value);
  let size = ITEM_BYTES * (end - start);
  if (vector.kind === "bytes") {
    const { starts, ends } = vector;
    for (let row = start; row < end; row++) size += ends[row] - starts[row];
  } else if (vector.kind === "list") {
    const { items, starts, ends } = vector;
    // Neighbouring lists mostly lie end to end, and are then measured together.
    for (let row = start, first = start; row < end; row++) {
      if (row + 1 < end && starts[row + 1] === ends[row]) continue;
      size += sizeOfRows(items, starts[first], ends[row]);
      first = row + 1;
    }
  } else if (vector.kind === "struct") {
    for (const member of vector.members) size += sizeOfRows(member, start, end);
  } else if (vector.kind === "dictionary") {
    const { codes, entries } = vector;
    if (entries.kind === "bytes") {
      for (let row = start; row < end; row++) size += entries.ends[codes[row]] - entries.starts[codes[row]];
    } else if (entries.kind === "list" || entries.kind === "struct") {
      for (let row = start; row < end; row++) size += sizeOfRows(entries, codes[row], codes[row] + 1) - ITEM_BYTES;
    }
  }
  return size;
}

/** Roughly the bytes that one value takes. */
export function sizeOfValue(value: Value): number {
  if (typeof value === "string" || value instanceof Uint8Array) return ITEM_BYTES + value.length;
  if (!Array.isArray(value)) return ITEM_BYTES;
  return value.reduce((sum: number, item: Value) => sum + sizeOfValue(item), ITEM_BYTES);
}
