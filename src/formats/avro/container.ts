// The object container: a header with the schema, then blocks that each end in the file's sync marker.
import { QuernError } from "../../common/errors.ts";
import { joinBytes, MAX_BLOCK_BYTES } from "../../compression/mod.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { Arena } from "../../vector/arena.ts";
import { PRIVATE_PAGES } from "../../vector/page_heap.ts";
import { compareBytes, decodeUtf8, encodeUtf8 } from "../../vector/utf8.ts";
import type { ScanCounters } from "../format.ts";
import { Cursor, damaged, encodeCount } from "./binary.ts";
import { type Codec, codecNamed, nameInFile } from "./codecs.ts";

/** About how many rows are written to a block. */
export const BLOCK_ROWS = 8192;

const MAGIC = "Obj\x01";
export const SYNC_BYTES = 16;
const MAX_HEADER_BYTES = 2 ** 26;
const FIRST_READ_BYTES = 2 ** 14;
/** Blocks are fetched this much at a time. */
const READ_BYTES = 2 ** 20;
/** Two longs at their longest. */
const BLOCK_HEADER_BYTES = 20;

/** Plain data. */
export interface Header {
  /** As JSON. */
  readonly schema: string;
  readonly codec: Codec;
  readonly sync: Uint8Array;
}

export interface Block {
  readonly rowCount: number;
  /** Still compressed. As read, they last only until the next block is asked for. */
  readonly bytes: Uint8Array;
}

/** The header, and where the first block starts. */
export async function readHeader(file: ReadableFile): Promise<{ header: Header; dataStart: number }> {
  for (let size = FIRST_READ_BYTES; size <= MAX_HEADER_BYTES; size *= 4) {
    const cursor = new Cursor(await file.read(0, Math.min(size, file.size)));
    if (decodeUtf8(cursor.bytes, 0, Math.min(file.size, MAGIC.length)) !== MAGIC) {
      throw new QuernError("data", "This is not an Avro container file");
    }
    const header = parseHeader(cursor);
    if (header) return { header, dataStart: cursor.position };
    if (size >= file.size) damaged("its header is cut short");
  }
  return damaged(`its header is beyond the limit of ${MAX_HEADER_BYTES} bytes`);
}

/** Undefined if the bytes end before the header does. */
function parseHeader(cursor: Cursor): Header | undefined {
  const bytes = (size: number): Uint8Array => {
    if (!(size >= 0)) damaged("its header has a negative length");
    return new Uint8Array(cursor.bytes.subarray(cursor.position, cursor.position += size));
  };
  const metadata = new Map<string, Uint8Array>();
  cursor.position = MAGIC.length;
  for (let count = cursor.readItemCount(); count > 0 && cursor.isValid(); count = cursor.readItemCount()) {
    while (count-- > 0 && cursor.isValid()) {
      metadata.set(decodeUtf8(bytes(cursor.readLong())), bytes(cursor.readLong()));
    }
  }
  const sync = bytes(SYNC_BYTES);
  if (!cursor.isValid()) return undefined;
  const schema = decodeUtf8(metadata.get("avro.schema") ?? damaged("its header has no schema"));
  return { schema, codec: codecNamed(decodeUtf8(metadata.get("avro.codec") ?? new Uint8Array(0)) || "null"), sync };
}

export function encodeHeader({ schema, codec, sync }: Header): Uint8Array {
  const metadata = ["avro.schema", schema, "avro.codec", nameInFile(codec)].map(encodeUtf8);
  const entries = metadata.flatMap((text) => [encodeCount(text.length), text]);
  return joinBytes([encodeUtf8(MAGIC), encodeCount(metadata.length / 2), ...entries, encodeCount(0), sync]);
}

export function encodeBlock({ rowCount, bytes }: Block, sync: Uint8Array): Uint8Array {
  return joinBytes([encodeCount(rowCount), encodeCount(bytes.length), bytes, sync]);
}

/** The blocks that begin from `start` up to `end`. The first is found by the marker just before it. */
export async function* readBlocks(
  file: ReadableFile,
  sync: Uint8Array,
  start: number,
  end: number,
  counters: ScanCounters,
): AsyncGenerator<Block> {
  const arena = new Arena(PRIVATE_PAGES);
  try {
    yield* readBlocksInto(arena, file, sync, start, end, counters);
  } finally {
    arena.clear();
  }
}

async function* readBlocksInto(
  arena: Arena,
  file: ReadableFile,
  sync: Uint8Array,
  start: number,
  end: number,
  counters: ScanCounters,
): AsyncGenerator<Block> {
  let window: Uint8Array = new Uint8Array(0);
  let windowStart = 0;

  /** At least `size` bytes from `offset`, or all that the file has. */
  async function bytesAt(offset: number, size: number): Promise<Uint8Array> {
    if (offset < windowStart || Math.min(offset + size, file.size) > windowStart + window.length) {
      const wanted = Math.max(size + BLOCK_HEADER_BYTES, Math.min(READ_BYTES, end - offset));
      const length = Math.min(wanted, file.size - offset);
      // What the window has already is not worth a round trip to a remote file.
      const kept = offset >= windowStart && !file.readSync ? window.slice(offset - windowStart) : new Uint8Array(0);
      arena.clear();
      window = arena.uint8(length);
      window.set(kept);
      windowStart = offset;
      await file.read(offset + kept.length, length - kept.length, window.subarray(kept.length));
      counters.bytesRead += length - kept.length;
    }
    return window.subarray(offset - windowStart);
  }

  let offset = start;
  for (let found = false; !found && offset < end;) {
    const bytes = await bytesAt(offset - SYNC_BYTES, SYNC_BYTES);
    const at = indexOfSync(bytes, sync);
    found = at >= 0;
    offset += found ? at : bytes.length - SYNC_BYTES + 1;
  }
  while (offset < end) {
    const cursor = new Cursor((await bytesAt(offset, BLOCK_HEADER_BYTES)).subarray(0, BLOCK_HEADER_BYTES));
    const [rowCount, size] = [cursor.readLong(), cursor.readLong()];
    offset += cursor.position;
    if (!(rowCount >= 0 && size >= 0 && offset + size + SYNC_BYTES <= file.size)) damaged("a block is cut short");
    if (size > MAX_BLOCK_BYTES) damaged(`a block is beyond the limit of ${MAX_BLOCK_BYTES} bytes`);
    const bytes = await bytesAt(offset, size + SYNC_BYTES);
    if (!isSyncAt(bytes, size, sync)) damaged("a block does not end in the sync marker");
    yield { rowCount, bytes: bytes.subarray(0, size) };
    offset += size + SYNC_BYTES;
  }
}

function isSyncAt(bytes: Uint8Array, at: number, sync: Uint8Array): boolean {
  return compareBytes(bytes, at, at + SYNC_BYTES, sync, 0, SYNC_BYTES) === 0;
}

function indexOfSync(bytes: Uint8Array, sync: Uint8Array): number {
  for (
    let at = bytes.indexOf(sync[0]);
    at >= 0 && at + SYNC_BYTES <= bytes.length;
    at = bytes.indexOf(sync[0], at + 1)
  ) {
    if (isSyncAt(bytes, at, sync)) return at;
  }
  return -1;
}
