// How a text file is stored, and reading it as plain UTF-8 whatever that is. Offsets count bytes of that UTF-8.
import { QuernError } from "../../common/errors.ts";
import { CODECS, FILE_CODECS, type FileCodecName } from "../../compression/codecs.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { encodeUtf8 } from "../../vector/utf8.ts";
import type { ScanCounters } from "../format.ts";
import { choiceOption, integerOption, type OptionValues, withAliases } from "../options.ts";
import { createDecoder, detectEncoding, encodingOption, UTF8 } from "./encoding.ts";

export type Compression = "uncompressed" | FileCodecName;

/** What compression adds to the name of a file. */
export function compressionEnding({ compression = "uncompressed" }: TextOptions): string {
  return compression === "uncompressed" ? "" : `.${CODECS[compression].endings![0]}`;
}

/** The options that CSV and JSON share. */
export const TEXT_OPTIONS = {
  compression: withAliases(
    choiceOption(["uncompressed", ...FILE_CODECS], {
      "": "uncompressed",
      none: "uncompressed",
      ...Object.fromEntries(FILE_CODECS.map((codec) => [CODECS[codec].endings![0], codec])),
    }),
    "fileCompressionType",
  ),
  compressionLevel: integerOption(0, 22),
  encoding: encodingOption,
  schemaInferMaxRecords: withAliases(integerOption(0), "schemaInferMaxRec"),
  maxRecordBytes: integerOption(1, 2 ** 29),
} as const;

export type TextOptions = OptionValues<typeof TEXT_OPTIONS>;

/** How much of a file's text decides its encoding and, unless an option says otherwise, its types. */
export const SAMPLE_BYTES = 2 ** 21;

/** The advice for a value after the sample that does not fit the type inferred from it. */
export const LATE_VALUE: { readonly option: string; readonly hint: string } = {
  option: "schema_infer_max_rec",
  hint: 'Set the option "schema_infer_max_rec" to infer the type from more rows, or declare the columns.',
};

/** The longest record, and so the longest field, unless an option says otherwise. */
export const MAX_RECORD_BYTES = 2 ** 26;

/** Plain data. */
export interface Storage {
  readonly compression: Compression;
  readonly encoding: string;
  /** The bytes of the byte order mark, which are no part of the text. */
  readonly markSize: number;
  /** As the file says of itself. */
  readonly isSequential?: boolean;
}

const SIGNATURES = FILE_CODECS.map((codec) => [codec, CODECS[codec].signature!] as const);

const BINARY_SIGNATURES: readonly (readonly [description: string, RegExp])[] = [
  ["a ZIP archive or an Excel workbook", /^504b0304/],
  ["an Excel workbook", /^d0cf11e0a1b11ae1/],
  ["a Parquet file", /^5041523115/],
  ["an Arrow file", /^4152524f573100/],
  ["an Avro file", /^4f626a01/],
];

/** Tells the compression by the file's first bytes, not by its name. */
export async function detectStorage(file: ReadableFile, options: TextOptions): Promise<Storage> {
  let head = await file.read(0, Math.min(file.size, SAMPLE_BYTES));
  const named = file.size > 0 ? options.compression : undefined;
  const compression = named ?? bySignature(SIGNATURES, head) ?? "uncompressed";
  if (compression !== "uncompressed") {
    const stream = chunkStream(storedChunks(file, compression), 0, Infinity);
    head = new Uint8Array(SAMPLE_BYTES);
    head = head.subarray(0, await stream.read(head).finally(stream.close));
  }
  const binary = bySignature(BINARY_SIGNATURES, head);
  if (binary) throw new QuernError("data", `The file is ${binary}, not text`, { file: file.path });
  return { compression, isSequential: file.isSequential, ...await detectEncoding(head, options.encoding) };
}

function bySignature<Name>(signatures: readonly (readonly [Name, RegExp])[], head: Uint8Array): Name | undefined {
  const hex = Array.from(head.subarray(0, 10), (byte) => byte.toString(16).padStart(2, "0")).join("");
  return signatures.find(([, signature]) => signature.test(hex))?.[0];
}

/** The same file, with its first bytes fetched once however often inspecting it reads them. */
export async function withHeadKept(file: ReadableFile): Promise<ReadableFile> {
  const head = await file.read(0, Math.min(file.size, SAMPLE_BYTES));
  const read = (offset: number, length: number, target?: Uint8Array): Promise<Uint8Array> => {
    if (offset + length > head.length) return file.read(offset, length, target);
    const bytes = head.subarray(offset, offset + length);
    target?.set(bytes);
    return Promise.resolve(target ?? bytes);
  };
  const { path, size, version, signal, isSequential } = file;
  return { path, size, version, signal, isSequential, read, close: () => file.close() };
}

/** Whether the text can be entered at any offset, as threads that share a file must. */
export function isSeekable({ compression, encoding, isSequential }: Storage): boolean {
  return compression === "uncompressed" && encoding === UTF8 && !isSequential;
}

/** A range of a file's text. */
export interface TextStream {
  /** Fills `target` and returns the count of bytes, which is less than its length only at the end or in a pipe. */
  read(target: Uint8Array): Promise<number>;
  close(): Promise<void>;
}

/** Opens the text from `start` up to `end`, which may be `Infinity`. */
export function openText(
  file: ReadableFile,
  storage: Storage,
  start: number,
  end: number,
  counters?: ScanCounters,
): TextStream {
  const { compression, encoding, markSize } = storage;
  if (isSeekable(storage) && !file.chunks) {
    const [from, to] = [start + markSize, Math.min(file.size, end + markSize)];
    if (!isDistant(file)) return rangeStream(file, from, to, counters);
    return chunkStream(fileChunks(file, from, to, counters), 0, Infinity);
  }
  const chunks = storedChunks(file, compression, counters);
  const isLive = file.chunks !== undefined;
  if (encoding === UTF8) return chunkStream(chunks, start + markSize, end + markSize, isLive);
  return chunkStream(transcode(chunks, storage), start, end, isLive);
}

function rangeStream(file: ReadableFile, offset: number, end: number, counters?: ScanCounters): TextStream {
  return {
    async read(target: Uint8Array): Promise<number> {
      const count = Math.max(0, Math.min(target.length, end - offset));
      if (count > 0) await file.read(offset, count, target.subarray(0, count));
      offset += count;
      if (counters) counters.bytesRead += count;
      return count;
    },
    close: (): Promise<void> => Promise.resolve(),
  };
}

/** If it `isLive`, a read waits only until it has some bytes. */
function chunkStream(
  chunks: AsyncGenerator<Uint8Array>,
  start: number,
  end: number,
  isLive: boolean = false,
): TextStream {
  let held: Uint8Array = new Uint8Array(0);
  let pulled = 0;
  return {
    async read(target: Uint8Array): Promise<number> {
      let size = 0;
      while (size < target.length) {
        if (held.length === 0) {
          if (isLive && size > 0) break;
          const next = pulled < end ? await chunks.next() : undefined;
          if (next === undefined || next.done) break;
          held = next.value.subarray(Math.max(0, start - pulled), end - pulled);
          pulled += next.value.length;
        }
        const count = Math.min(held.length, target.length - size);
        target.set(held.subarray(0, count), size);
        held = held.subarray(count);
        size += count;
      }
      return size;
    },
    close: async (): Promise<void> => void await chunks.return(undefined),
  };
}

const CHUNK_BYTES = 2 ** 20;
const DISTANT_CHUNK_BYTES = 2 ** 21;

/** Whether a request costs so much that a few large ones beat reading a window at a time. */
function isDistant(file: ReadableFile): boolean {
  return (file.mergeGap ?? 0) > CHUNK_BYTES / 8;
}

async function* fileChunks(
  file: ReadableFile,
  start: number,
  end: number,
  counters?: ScanCounters,
): AsyncGenerator<Uint8Array> {
  const size = isDistant(file) ? DISTANT_CHUNK_BYTES : CHUNK_BYTES;
  for (let offset = start; offset < end; offset += size) {
    const chunk = await file.read(offset, Math.min(size, end - offset));
    if (counters) counters.bytesRead += chunk.length;
    yield chunk;
  }
}

async function* storedChunks(
  file: ReadableFile,
  compression: Compression,
  counters?: ScanCounters,
): AsyncGenerator<Uint8Array> {
  const chunks = file.chunks ?? fileChunks(file, 0, file.size, counters);
  if (compression === "uncompressed") return yield* chunks;
  const { decompressStream } = await import("../../compression/mod.ts");
  yield* decompressStream(compression, chunks, file.signal);
}

async function* transcode(chunks: AsyncIterable<Uint8Array>, storage: Storage): AsyncGenerator<Uint8Array> {
  const decode = createDecoder(storage.encoding);
  let markLeft = storage.markSize;
  for await (const chunk of chunks) {
    yield encodeUtf8(decode(chunk.subarray(markLeft)));
    markLeft = Math.max(0, markLeft - chunk.length);
  }
  yield encodeUtf8(decode());
}

/** See `FileFormat.withWholeSample`. */
export function withWholeSample<Options extends TextOptions>(options: Options): Options | undefined {
  if (options.schemaInferMaxRecords !== undefined) return undefined;
  return { ...options, schemaInferMaxRecords: Number.MAX_SAFE_INTEGER };
}
