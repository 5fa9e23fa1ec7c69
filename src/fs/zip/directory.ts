// The central directory of a ZIP archive, which says what it holds and where (PKWARE's APPNOTE, section 4.3).
import { QuernError } from "../../common/errors.ts";
import { viewOf } from "../../vector/utf8.ts";
import { checkRange } from "../errors.ts";
import type { ReadableFile } from "../file_system.ts";

/** One file of an archive. Plain data. */
export interface ZipEntry {
  /** With `/` between its folders. */
  readonly name: string;
  /** Where its local header is. */
  readonly offset: number;
  readonly method: number;
  readonly isEncrypted: boolean;
  readonly crc: number;
  readonly storedSize: number;
  readonly size: number;
}

/** An archive may expand to this many bytes, or to `MAX_EXPANSION` times its size if that is more. */
const ALLOWED_BYTES = 2 ** 29;
const MAX_EXPANSION = 200;

const MAX_DIRECTORY_BYTES = 2 ** 26;

const END_SIGNATURE = 0x06054b50;
const END_BYTES = 22;
const MAX_COMMENT_BYTES = 0xffff;
const LOCATOR_SIGNATURE = 0x07064b50;
const LOCATOR_BYTES = 20;
const LONG_END_BYTES = 56;
const ENTRY_SIGNATURE = 0x02014b50;
const ENTRY_BYTES = 46;

/** A size or offset that stands in the ZIP64 extra field instead. */
const IN_EXTRA_FIELD = 0xffffffff;
const ZIP64_FIELD = 1;

const ENCRYPTED_FLAG = 1;

export function damagedArchive(how: string): QuernError {
  return new QuernError("data", `The ZIP archive is damaged: ${how}`);
}

/** The files of an archive, in stored order. Folders are left out. */
export async function readDirectory(file: ReadableFile): Promise<ZipEntry[]> {
  const { offset, length } = await findDirectory(file);
  if (length > MAX_DIRECTORY_BYTES) {
    throw new QuernError("resources", `The list of the archive's files is larger than ${MAX_DIRECTORY_BYTES} bytes`);
  }
  checkRange(file, offset, length);
  const entries = [...entriesIn(await file.read(offset, length))].filter(({ name }) => !name.endsWith("/"));
  const size = entries.reduce((sum, entry) => sum + entry.size, 0);
  const limit = Math.max(ALLOWED_BYTES, MAX_EXPANSION * file.size);
  if (size <= limit) return entries;
  throw new QuernError("resources", `The archive expands to ${size} bytes, and the limit for its size is ${limit}`, {
    hint: "If you trust it, unzip it first.",
  });
}

async function findDirectory(file: ReadableFile): Promise<{ offset: number; length: number }> {
  const tailLength = Math.min(file.size, LOCATOR_BYTES + END_BYTES + MAX_COMMENT_BYTES);
  const tail = viewOf(await file.read(file.size - tailLength, tailLength));
  let end = tailLength - END_BYTES;
  while (end >= 0 && tail.getUint32(end, true) !== END_SIGNATURE) end--;
  if (end < 0) throw new QuernError("data", "The file is no ZIP archive, or its end is missing");
  const locator = end - LOCATOR_BYTES;
  if (locator < 0 || tail.getUint32(locator, true) !== LOCATOR_SIGNATURE) {
    return { length: tail.getUint32(end + 12, true), offset: tail.getUint32(end + 16, true) };
  }
  const longEndOffset = longAt(tail, locator + 8);
  checkRange(file, longEndOffset, LONG_END_BYTES);
  const longEnd = viewOf(await file.read(longEndOffset, LONG_END_BYTES));
  return { length: longAt(longEnd, 40), offset: longAt(longEnd, 48) };
}

function* entriesIn(directory: Uint8Array): Generator<ZipEntry> {
  const view = viewOf(directory);
  for (let at = 0; at < directory.length;) {
    if (at + ENTRY_BYTES > directory.length || view.getUint32(at, true) !== ENTRY_SIGNATURE) {
      throw damagedArchive("its list of files has an invalid entry");
    }
    const nameEnd = at + ENTRY_BYTES + view.getUint16(at + 28, true);
    const extraEnd = nameEnd + view.getUint16(at + 30, true);
    if (extraEnd > directory.length) throw damagedArchive("its list of files is cut short");
    const longs = longValuesIn(directory.subarray(nameEnd, extraEnd));
    const [size, storedSize, offset] = [24, 20, 42].map((field) => {
      const value = view.getUint32(at + field, true);
      return value === IN_EXTRA_FIELD ? longs.shift() ?? value : value;
    });
    yield {
      name: nameOf(directory.subarray(at + ENTRY_BYTES, nameEnd)),
      offset,
      method: view.getUint16(at + 10, true),
      isEncrypted: (view.getUint16(at + 8, true) & ENCRYPTED_FLAG) !== 0,
      crc: view.getUint32(at + 16, true),
      storedSize,
      size,
    };
    at = extraEnd + view.getUint16(at + 32, true);
  }
}

/** The numbers of the ZIP64 field among an entry's extra fields. */
function longValuesIn(extra: Uint8Array): number[] {
  const view = viewOf(extra);
  for (let at = 0; at + 4 <= extra.length; at += 4 + view.getUint16(at + 2, true)) {
    if (view.getUint16(at, true) !== ZIP64_FIELD) continue;
    const length = Math.min(view.getUint16(at + 2, true), extra.length - at - 4);
    return Array.from({ length: length >> 3 }, (_, i) => longAt(view, at + 4 + 8 * i));
  }
  return [];
}

function longAt(view: DataView, at: number): number {
  return Number(view.getBigUint64(at, true));
}

/** Many tools write UTF-8 without its flag. A name in some other code page is read as Latin-1, to keep it distinct. */
function nameOf(bytes: Uint8Array): string {
  const text = new TextDecoder().decode(bytes);
  const name = text.includes("\ufffd") ? Array.from(bytes, (byte) => String.fromCharCode(byte)).join("") : text;
  return name.replaceAll("\\", "/").replace(/^(\.?\/)+/, "") || "/";
}
