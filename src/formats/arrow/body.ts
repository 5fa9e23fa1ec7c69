// The buffers of a record batch, found by its header and fetched for the wanted columns only.
import { type BlockDecompressor, loadDecompressor, MAX_BLOCK_BYTES } from "../../compression/mod.ts";
import type { ByteRange } from "../../fs/byte_range.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { valueType } from "../../types/data_type.ts";
import { type Allocator, heap } from "../../vector/allocator.ts";
import type { ScanCounters } from "../format.ts";
import { damaged } from "./damage.ts";
import type { StoredField } from "./decode_schema.ts";
import type { FlatTable } from "./flat_reader.ts";
import { type Block, BODY_CODECS, VERSION_5 } from "./message.ts";

/** The most rows of a record batch or items of a nested column. Runs and NULLs take no room, so bytes cannot cap it. */
export const MAX_ARRAY_LENGTH = 2 ** 28;
/** Columns this close are fetched together, unless the file says otherwise. */
const MERGE_GAP = 16 * 1024;
/** The size that marks a buffer which compression would not have shrunk. */
export const NOT_COMPRESSED = -1;

/** A range of a message's body. Its bytes are filled in if its column is wanted. */
interface Slot {
  readonly offset: number;
  readonly length: number;
  bytes?: Uint8Array;
}

/** One array of a record batch: a column, or a child of one. */
export interface StoredArray {
  readonly length: number;
  readonly nullCount: number;
  readonly slots: readonly Slot[];
  readonly children: readonly StoredArray[];
}

/** The wanted columns of a record batch, fetched but not yet decoded. */
export interface Body {
  readonly length: number;
  readonly columns: readonly StoredArray[];
  /** A buffer of one of their arrays, decompressed and aligned. */
  buffer(array: StoredArray, index: number): Uint8Array;
}

/** The header of a record batch, and where its message lies. */
export interface BatchMessage {
  readonly header: FlatTable;
  readonly version: number;
  readonly block: Block;
}

export async function readBody(
  file: ReadableFile,
  message: BatchMessage,
  fields: readonly StoredField[],
  wanted: readonly number[],
  counters: ScanCounters,
  allocator: Allocator = heap,
): Promise<Body> {
  const arrays = locateArrays(message, fields);
  const columns = wanted.map((position) => arrays[position]);
  const length = checkedLength(message.header.integer(0, 8));
  if (arrays.some((array) => array.length !== length)) damaged("the columns of a batch differ in length");
  const fetched = await fetchSlots(file, message.block, columns.flatMap(slotsOf), allocator);
  counters.bytesRead += fetched;
  counters.bytesPruned += Math.max(0, message.block.bodyLength - fetched);
  const decompress = await decompressorFor(message.header.table(3));
  return {
    length,
    columns,
    buffer(array, index) {
      const stored = array.slots[index].bytes ?? new Uint8Array(0);
      const bytes = decompress && stored.length > 0 ? expand(stored, decompress) : stored;
      return bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes);
    },
  };
}

/** Where in the file the buffers of the wanted columns lie. */
export function bufferRanges(
  message: BatchMessage,
  fields: readonly StoredField[],
  wanted: readonly number[],
): ByteRange[] {
  const arrays = locateArrays(message, fields);
  const bodyStart = message.block.offset + message.block.headerLength;
  return wanted.flatMap((position) => slotsOf(arrays[position]))
    .map(({ offset, length }) => ({ offset: bodyStart + offset, length }));
}

function checkedLength(length: number): number {
  if (length >= 0 && length <= MAX_ARRAY_LENGTH) return length;
  return damaged(`an array has ${length} values, and the limit is ${MAX_ARRAY_LENGTH}`);
}

/** The header lists nodes and buffers in the order of a walk over the fields. */
function locateArrays({ header, version, block }: BatchMessage, fields: readonly StoredField[]): StoredArray[] {
  const nodes = header.structs(1, [8, 8]).values();
  const buffers = header.structs(2, [8, 8]).values();
  const dataBufferCounts = header.structs(4, [8]).values();

  function next(list: Iterator<number[]>): number[] {
    return list.next().value ?? damaged("a batch does not match the schema");
  }

  function locate(field: StoredField): StoredArray {
    const [length, nullCount] = next(nodes);
    const isKeys = field.dictionaryId !== null;
    let count = isKeys ? 2 : bufferCount(field);
    if (!isKeys && (field.tag === "Utf8View" || field.tag === "BinaryView")) {
      count += Math.max(0, next(dataBufferCounts)[0]);
    }
    // Unions once had a validity buffer.
    if (!isKeys && field.tag === "Union" && version < VERSION_5) next(buffers);
    const slots: Slot[] = [];
    while (slots.length < count) {
      const [offset, size] = next(buffers);
      if (offset < 0 || size < 0 || offset + size > block.bodyLength) damaged("a buffer lies outside its message");
      slots.push({ offset, length: size });
    }
    return { length: checkedLength(length), nullCount, slots, children: isKeys ? [] : field.children.map(locate) };
  }

  return fields.map(locate);
}

function bufferCount({ tag, field }: StoredField): number {
  switch (tag) {
    case "Null":
    case "RunEndEncoded":
      return 0;
    case "Struct":
    case "FixedSizeList":
      return 1;
    case "Union": {
      const type = valueType(field.type);
      return type.kind === "union" && type.dense ? 2 : 1;
    }
    case "Utf8":
    case "LargeUtf8":
    case "Binary":
    case "LargeBinary":
    case "ListView":
    case "LargeListView":
      return 3;
    default:
      return 2;
  }
}

function slotsOf(array: StoredArray): Slot[] {
  return [...array.slots, ...array.children.flatMap(slotsOf)];
}

/** Reads the slots, near ones together. Returns the bytes that it read. */
async function fetchSlots(
  file: ReadableFile,
  block: Block,
  slots: readonly Slot[],
  allocator: Allocator,
): Promise<number> {
  const ranges: { start: number; end: number; slots: Slot[] }[] = [];
  for (const slot of slots.filter(({ length }) => length > 0).sort((a, b) => a.offset - b.offset)) {
    if (ranges.length === 0 || slot.offset > ranges.at(-1)!.end + (file.mergeGap ?? MERGE_GAP)) {
      ranges.push({ start: slot.offset, end: slot.offset, slots: [] });
    }
    const range = ranges.at(-1)!;
    range.end = Math.max(range.end, slot.offset + slot.length);
    range.slots.push(slot);
  }
  for (const { start, end, slots } of ranges) {
    const bytes = await file.read(block.offset + block.headerLength + start, end - start, allocator.uint8(end - start));
    for (const slot of slots) slot.bytes = bytes.subarray(slot.offset - start, slot.offset - start + slot.length);
  }
  return ranges.reduce((total, { start, end }) => total + end - start, 0);
}

async function decompressorFor(compression: FlatTable | undefined): Promise<BlockDecompressor | undefined> {
  if (compression === undefined) return undefined;
  const codec = BODY_CODECS[compression.integer(0, 1)] ?? damaged("a batch has an unknown codec");
  return await loadDecompressor(codec);
}

/** A compressed buffer begins with its full size. */
function expand(stored: Uint8Array, decompress: BlockDecompressor): Uint8Array {
  if (stored.length < 8) damaged("a compressed buffer is cut short");
  const size = Number(new DataView(stored.buffer, stored.byteOffset).getBigInt64(0, true));
  if (size === NOT_COMPRESSED) return stored.subarray(8);
  if (size < 0 || size > MAX_BLOCK_BYTES) {
    damaged(`a buffer of ${size} bytes is beyond the limit of ${MAX_BLOCK_BYTES}`);
  }
  return size === 0 ? new Uint8Array(0) : decompress(stored.subarray(8), size);
}
