// Reads a split of a JSON file. Records are checked and indexed at once; a column is parsed only where it is wanted.
import { located } from "../../common/errors.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { gatherInt32 } from "../../vector/take.ts";
import type { LazyBatch, Vector } from "../../vector/vector.ts";
import type { ReadRequest, ScanCounters, Split } from "../format.ts";
import { type Cuts, splitRange } from "../text/byte_splits.ts";
import { TextWindow } from "../text/text_window.ts";
import { leafCount, nestingOf, parseValues } from "./columns.ts";
import type { JsonLayout } from "./inspect.ts";
import { MemberIndexer } from "./members.ts";
import { findBoundary, RecordWalker } from "./records.ts";
import { JsonFault } from "./scanner.ts";
import { SimdTape } from "./simd_tape.ts";
import { MISSING, Tape } from "./tape.ts";

/** Plain data. */
export interface JsonSplit extends Cuts {
  readonly layout: JsonLayout;
}

/** Batches of a wide table are short, so that they stay within this many cells. */
const MAX_BATCH_CELLS = 2 ** 19;

export async function* read(
  file: ReadableFile,
  { detail }: Split<JsonSplit>,
  { columns, fields, members, batchSize }: ReadRequest,
  counters: ScanCounters,
): AsyncGenerator<LazyBatch> {
  const { layout } = detail;
  const { storage, names, maxRecordBytes } = layout;
  const range = await splitRange(file, storage, 0, detail, findBoundary);
  if (range === undefined) return;
  const wanted = [...new Set(columns)];
  const slots = new Map(wanted.map((column, slot) => [column, slot]));
  const indexer = new MemberIndexer(wanted.map((i) => names[i]), layout.ignoreUnknownFields ? undefined : names);
  const cellsPerRow = fields.reduce((count, { type }) => count + leafCount(type), 0);
  const maxRows = Math.min(batchSize, Math.ceil(MAX_BATCH_CELLS / cellsPerRow));
  const index = new Int32Array(maxRows * wanted.length);
  const levels = fields.reduce((most, { type }) => Math.max(most, 1 + nestingOf(type)), 1);
  const simd = SimdTape.acquire(levels);
  const window = new TextWindow({ file, storage, ...range, maxRecordBytes, counters }, simd?.bytes);
  const tape = simd ?? new Tape(window.bytes, levels);
  const walker = new RecordWalker(window, layout.isArray, layout.root);
  const visitor = (bytes: Uint8Array, at: number, row: number): number => {
    if (row === 0) tape.reset(bytes);
    const record = tape.size;
    const end = tape.add(at);
    indexer.index(tape, record, index, maxRows, row);
    return end;
  };
  const readColumn = (i: number, length: number, rows: Int32Array | null): Vector => {
    const first = slots.get(columns[i])! * maxRows;
    const all = index.subarray(first, first + length);
    const nodes = rows === null ? all : gatherInt32(all, rows);
    try {
      return parseValues(tape, nodes, fields[i].type, layout, members?.[i]);
    } catch (error) {
      if (!(error instanceof JsonFault)) throw error;
      throw window.error(error.at, error.message, { ...error.details, column: fields[i].name });
    }
  };
  try {
    for (;;) {
      index.fill(MISSING);
      const length = await walker.visit(visitor, maxRows);
      if (length === 0) return;
      yield { length, column: (i, rows) => readColumn(i, length, rows) };
    }
  } catch (error) {
    throw await located(error);
  } finally {
    await window.close();
    simd?.release();
  }
}
