// Avro object container files.
import type { ReadableFile } from "../../fs/file_system.ts";
import { compressionOption } from "../compression_option.ts";
import type { FileFormat, Split } from "../format.ts";
import { booleanOption, type OptionValues, parseOptions, withAliases } from "../options.ts";
import { CODECS } from "./codecs.ts";
import { BLOCK_ROWS, readBlocks, readHeader, SYNC_BYTES } from "./container.ts";
import { decodersFor, fieldOf } from "./decoders.ts";
import { type Range, readRange } from "./read.ts";

const SPLIT_BYTES = 4 * 2 ** 20;

/** A split's last block runs past its end. Writers seldom make a block larger than this. */
const USUAL_BLOCK_BYTES = 2 ** 17;

const DEFAULT_COMPRESSION = { codec: "snappy" } as const;

const OPTIONS = {
  compression: withAliases(compressionOption(CODECS, { null: "uncompressed", zstandard: "zstd" }), "codec"),
  uuidAsBinary: booleanOption,
};

/** All of a file's blocks. */
interface Layout extends Range {
  readonly rowsPerByte: number;
}

/** Judged by the first block, since no count is stored for the file. */
async function rowsPerByte(file: ReadableFile, { header, start }: Range): Promise<number> {
  const counters = { bytesRead: 0, bytesPruned: 0, rowsPruned: 0 };
  for await (const block of readBlocks(file, header.sync, start, Math.min(file.size, start + 1), counters)) {
    return block.rowCount / (block.bytes.length + SYNC_BYTES);
  }
  return 0;
}

function splitsOf({ start, end, rowsPerByte, ...reading }: Layout): Split<Range>[] {
  return Array.from({ length: Math.ceil((end - start) / SPLIT_BYTES) }, (_, i) => {
    const detail = { ...reading, start: start + i * SPLIT_BYTES, end: Math.min(end, start + (i + 1) * SPLIT_BYTES) };
    const byteCount = detail.end - detail.start;
    return { rowCount: Math.round(byteCount * rowsPerByte), byteCount, detail };
  });
}

export const format: FileFormat<OptionValues<typeof OPTIONS>, Layout, Range> = {
  options: (raw) => parseOptions("Avro", OPTIONS, raw),
  extension: () => ".avro",
  async inspect(file, { uuidAsBinary = false }) {
    const { header, dataStart } = await readHeader(file);
    const fields = decodersFor(header.schema, uuidAsBinary).map(fieldOf);
    const range = { header, uuidAsBinary, start: dataStart, end: file.size };
    const layout = { ...range, rowsPerByte: await rowsPerByte(file, range) };
    return { fields, statistics: { rowCount: Math.round((file.size - dataStart) * layout.rowsPerByte) }, layout };
  },
  split: ({ layout }) => Promise.resolve(splitsOf(layout)),
  byteRanges: (_, { detail: { start, end } }) => [
    { offset: start - SYNC_BYTES, length: SYNC_BYTES + end - start + USUAL_BLOCK_BYTES },
  ],
  read: (file, { detail }, request, counters) => readRange(file, detail, request, counters),
  async writer(sink, fields, { compression = DEFAULT_COMPRESSION }, signal) {
    return (await import("./write.ts")).avroWriter(sink, fields, compression, signal);
  },
  async encoder(fields, { compression = DEFAULT_COMPRESSION }, signal) {
    return (await import("./write.ts")).blockEncoder(fields, compression, signal);
  },
  segmentRows: () => BLOCK_ROWS,
};
