// Reads the blocks in a range of a file.
import { QuernError } from "../../common/errors.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { Arena } from "../../vector/arena.ts";
import { PRIVATE_PAGES } from "../../vector/page_heap.ts";
import { take } from "../../vector/take.ts";
import type { LazyBatch } from "../../vector/vector.ts";
import type { ReadRequest, ScanCounters } from "../format.ts";
import { type Cursor, cursorOver, damaged } from "./binary.ts";
import { decompressBlock } from "./codecs.ts";
import { type Column, MAX_EMPTY_VALUES } from "./columns.ts";
import { type Block, type Header, readBlocks } from "./container.ts";
import { type Decoder, decodersFor } from "./decoders.ts";

/** Small blocks are decoded together, up to a batch of rows or this many bytes. */
const JOINED_BYTES = 4 * 2 ** 20;

/** The blocks that begin from `start` up to `end`. Plain data. */
export interface Range {
  readonly header: Header;
  readonly uuidAsBinary: boolean;
  readonly start: number;
  readonly end: number;
}

export async function* readRange(
  file: ReadableFile,
  { header, uuidAsBinary, start, end }: Range,
  request: ReadRequest,
  counters: ScanCounters,
): AsyncGenerator<LazyBatch> {
  const decoders = decodersFor(header.schema, uuidAsBinary);
  let blocks: Block[] = [];
  let rows = 0;
  let size = 0;
  const arena = new Arena(PRIVATE_PAGES);
  try {
    for await (const { rowCount, bytes: stored } of readBlocks(file, header.sync, start, end, counters)) {
      const bytes = await decompressBlock(header.codec, stored, arena, file.signal);
      if (rowCount > bytes.length + MAX_EMPTY_VALUES) damaged("a block has more rows than its size allows");
      blocks.push({ rowCount, bytes });
      rows += rowCount;
      size += bytes.length;
      if (rows < request.batchSize && size < JOINED_BYTES) continue;
      yield* decodeBlocks(blocks, decoders, request, arena);
      arena.clear();
      blocks = [];
      rows = size = 0;
    }
    yield* decodeBlocks(blocks, decoders, request, arena);
  } finally {
    arena.clear();
  }
}

/** Every column must be read to find the next, but only those that are asked for become vectors. */
function* decodeBlocks(
  blocks: readonly Block[],
  decoders: readonly Decoder[],
  request: ReadRequest,
  arena: Arena,
): Generator<LazyBatch> {
  const cursor = cursorOver(blocks.map((block) => block.bytes), arena);
  let columns = decoders.map((decoder) => decoder.column());
  let length = 0;

  function finishBatch(): LazyBatch {
    const filled = columns;
    const batch: LazyBatch = {
      length,
      column(i, rows) {
        const vector = filled[request.columns[i]].finish(cursor.bytes);
        return rows === null ? vector : take(vector, rows);
      },
    };
    columns = decoders.map((decoder) => decoder.column());
    length = 0;
    return batch;
  }

  for (const { rowCount, bytes } of blocks) {
    const end = cursor.position + bytes.length;
    for (let left = rowCount; left > 0;) {
      if (length === request.batchSize) yield finishBatch();
      const count = Math.min(left, request.batchSize - length);
      readRows(cursor, columns, count, decoders);
      length += count;
      left -= count;
      if (cursor.position > end) break;
    }
    if (cursor.position !== end) damaged("the rows of a block do not match its size");
  }
  if (length > 0) yield finishBatch();
}

function readRows(cursor: Cursor, columns: readonly Column[], count: number, fields: readonly Decoder[]): void {
  let i = 0;
  try {
    for (let row = 0; row < count; row++) for (i = 0; i < columns.length; i++) columns[i].read(cursor);
  } catch (error) {
    throw error instanceof QuernError ? error.with({ column: fields[i].name }) : error;
  }
}
