// The bytes of one file of a ZIP archive.
import { QuernError } from "../../common/errors.ts";
import { Crc } from "../../compression/crc.ts";
import { decompressStream } from "../../compression/mod.ts";
import { viewOf } from "../../vector/utf8.ts";
import { checkRange } from "../errors.ts";
import type { ReadableFile } from "../file_system.ts";
import { damagedArchive, type ZipEntry } from "./directory.ts";

const STORED = 0;
const DEFLATED = 8;

const HEADER_SIGNATURE = 0x04034b50;
const HEADER_BYTES = 30;

const CHUNK_BYTES = 2 ** 20;

/** The shortest header of a gzip stream. */
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, DEFLATED, 0, 0, 0, 0, 0, 0, 0xff);

/** An entry's bytes in order. The last are given only once the size and the checksum have proved right. */
export async function* entryChunks(archive: ReadableFile, entry: ZipEntry): AsyncGenerator<Uint8Array> {
  checkReadable(entry);
  const stored = storedChunks(archive, entry);
  const chunks = entry.method === STORED
    ? checked(stored, entry)
    : decompressStream("gzip", asGzip(stored, entry), archive.signal);
  let size = 0;
  let last: Uint8Array | undefined;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > entry.size) break;
    if (size < entry.size) yield chunk;
    else last ??= chunk.slice();
  }
  if (size !== entry.size) throw damagedArchive(`"${entry.name}" is not of the size that is listed`);
  if (last) yield last;
}

function checkReadable({ name, method, isEncrypted }: ZipEntry): void {
  if (!isEncrypted && (method === STORED || method === DEFLATED)) return;
  const how = isEncrypted ? "encrypted" : `compressed by method ${method}, not by deflate`;
  throw new QuernError("not_implemented", `"${name}" in the ZIP archive is ${how}`, { hint: "Unzip it first." });
}

async function* storedChunks(
  archive: ReadableFile,
  { name, offset, storedSize }: ZipEntry,
): AsyncGenerator<Uint8Array> {
  checkRange(archive, offset, HEADER_BYTES);
  const header = viewOf(await archive.read(offset, HEADER_BYTES));
  if (header.getUint32(0, true) !== HEADER_SIGNATURE) throw damagedArchive(`"${name}" is not where it is listed`);
  const start = offset + HEADER_BYTES + header.getUint16(26, true) + header.getUint16(28, true);
  checkRange(archive, start, storedSize);
  for (let done = 0; done < storedSize; done += CHUNK_BYTES) {
    yield await archive.read(start + done, Math.min(CHUNK_BYTES, storedSize - done));
  }
}

/** gzip is deflate followed by the same checksum, and every runtime verifies that natively. */
async function* asGzip(deflated: AsyncIterable<Uint8Array>, { crc, size }: ZipEntry): AsyncGenerator<Uint8Array> {
  yield GZIP_HEADER;
  yield* deflated;
  yield new Uint8Array(Uint32Array.of(crc, size).buffer);
}

async function* checked(chunks: AsyncIterable<Uint8Array>, { name, crc }: ZipEntry): AsyncGenerator<Uint8Array> {
  const sum = new Crc(32);
  for await (const chunk of chunks) {
    sum.update(chunk);
    yield chunk;
  }
  if (viewOf(sum.digest()).getUint32(0, true) !== crc) throw damagedArchive(`the checksum of "${name}" is wrong`);
}
