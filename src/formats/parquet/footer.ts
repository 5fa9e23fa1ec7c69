// The metadata at the end of a file. Field numbers are those of parquet.thrift.
import { QuernError } from "../../common/errors.ts";
import type { ByteRange } from "../../fs/byte_range.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { decodeUtf8 } from "../../vector/utf8.ts";
import { type Codec, CODECS, MAGIC } from "./constants.ts";
import { damaged } from "./damaged.ts";
import { ThriftReader, type ThriftStruct } from "./thrift.ts";

/** One leaf column of one row group. */
export interface Chunk extends ByteRange {
  readonly physicalType: number | undefined;
  readonly codec: Codec;
  /** Counts NULLs, and the items of lists. */
  readonly valueCount: number;
  /** Its bytes once decompressed, as the writer says. Nothing checks it. */
  readonly rawLength: number;
  readonly statistics: ThriftStruct | undefined;
  readonly columnIndex: ByteRange | undefined;
  readonly offsetIndex: ByteRange | undefined;
  readonly bloomFilter: { readonly offset: number; readonly length: number | undefined } | undefined;
}

export interface RowGroup {
  /** The position of its first row in the file. */
  readonly firstRow: number;
  readonly rowCount: number;
  /** By leaf. */
  readonly chunks: readonly Chunk[];
}

export interface Footer {
  /** The tree of SchemaElements, depth first. */
  readonly schema: readonly ThriftStruct[];
  readonly rowGroups: readonly RowGroup[];
  readonly metadata: ReadonlyMap<string, string>;
  /** By leaf: the order that its statistics follow. */
  readonly columnOrders: readonly ThriftStruct[];
}

export const MAX_FOOTER_BYTES = 2 ** 28;

/** The footer's length, then the magic. */
const TRAILER_BYTES = 8;
const ENCRYPTED_MAGIC = "PARE";

/** Before 1.2.9, parquet-mr left the dictionary page's header, of at most this size, out of a chunk's length. */
const UNCOUNTED_HEADER_BYTES = 100;
const UNDERCOUNTING_WRITER = /^parquet-mr(?! version (?!1\.[01]\.|1\.2\.[0-8]\b))/;

/** The FileMetaData as it is in the file, unchecked, and where it lies. */
export interface StoredFooter extends ByteRange {
  readonly struct: ThriftStruct;
}

export async function readFooter(file: ReadableFile, sizeHint?: number): Promise<Footer> {
  const { struct, offset } = await readStoredFooter(file, sizeHint);
  return parseFooter(struct, offset);
}

/** Where a read is costly, it takes `sizeHint` bytes in the hope that one will do. */
export async function readStoredFooter(file: ReadableFile, sizeHint: number = 2 ** 17): Promise<StoredFooter> {
  if (file.size < MAGIC.length + TRAILER_BYTES) throw notParquet(`it has only ${file.size} bytes`);
  const tailLength = Math.min(file.size, Math.max(TRAILER_BYTES, file.readSync ? 0 : sizeHint));
  const tail = await file.read(file.size - tailLength, tailLength);
  const magic = decodeUtf8(tail, tailLength - MAGIC.length);
  if (magic === ENCRYPTED_MAGIC) throw encrypted();
  if (magic !== MAGIC) throw notParquet(`it does not end in ${MAGIC}`);

  const length = new DataView(tail.buffer, tail.byteOffset).getUint32(tailLength - TRAILER_BYTES, true);
  const start = file.size - TRAILER_BYTES - length;
  if (start < MAGIC.length) throw damaged("its footer is longer than the file");
  if (length > MAX_FOOTER_BYTES) {
    throw new QuernError("resources", `The Parquet footer is larger than the limit of ${MAX_FOOTER_BYTES} bytes`);
  }
  const isInTail = length + TRAILER_BYTES <= tailLength;
  const bytes = isInTail ? tail.slice(-TRAILER_BYTES - length, -TRAILER_BYTES) : await file.read(start, length);
  return { struct: new ThriftReader(bytes).struct(), offset: start, length };
}

function parseFooter(footer: ThriftStruct, dataEnd: number): Footer {
  if (footer.struct(8) !== undefined) throw encrypted();
  if (!Array.isArray(footer.fields[4])) throw damaged("its footer has no list of row groups");
  const slack = UNDERCOUNTING_WRITER.test(footer.text(6) ?? "") ? UNCOUNTED_HEADER_BYTES : 0;
  let rowsSoFar = 0;
  const rowGroups = footer.structs(4).map((group) => {
    const rowCount = group.count(3, "a row group's row count");
    rowsSoFar += rowCount;
    return {
      firstRow: rowsSoFar - rowCount,
      rowCount,
      chunks: rowCount === 0 ? [] : group.structs(1).map((chunk) => parseChunk(chunk, dataEnd, slack)),
    };
  });
  // Some writers leave the total at zero.
  const total = footer.count(3, "its row count");
  if (total > rowsSoFar) throw damaged("row groups are missing");
  return {
    schema: footer.structs(2),
    rowGroups: rowGroups.filter((group) => group.rowCount > 0),
    metadata: new Map(footer.structs(5).map((entry) => [entry.text(1) ?? "", entry.text(2) ?? ""])),
    columnOrders: footer.structs(7),
  };
}

function parseChunk(chunk: ThriftStruct, dataEnd: number, slack: number): Chunk {
  if (chunk.text(1)) throw new QuernError("not_implemented", "Parquet columns kept in other files are not supported");
  const metadata = chunk.struct(3);
  if (metadata === undefined) throw damaged("a column chunk has no metadata");
  const codec = CODECS[metadata.count(4, "a column chunk's codec")];
  if (codec === undefined) throw damaged("a column chunk has an unknown codec");
  // Writers use an offset of zero for a page that is not there.
  const offsets = [metadata.count(9, "a column chunk's offset"), metadata.number(11) ?? 0];
  const offset = Math.min(...offsets.filter((offset) => offset > 0));
  const length = metadata.count(7, "a column chunk's length");
  if (offset + length > dataEnd) throw damaged("a column chunk lies outside the file");
  const bloomOffset = metadata.number(14);
  return {
    offset,
    length: Math.min(length + slack, dataEnd - offset),
    physicalType: metadata.number(1),
    codec,
    valueCount: metadata.count(5, "a column chunk's value count"),
    rawLength: metadata.number(6) ?? length,
    statistics: metadata.struct(12),
    offsetIndex: byteRange(chunk.number(4), chunk.number(5)),
    columnIndex: byteRange(chunk.number(6), chunk.number(7)),
    bloomFilter: bloomOffset ? { offset: bloomOffset, length: metadata.number(15) } : undefined,
  };
}

function byteRange(offset: number | undefined, length: number | undefined): ByteRange | undefined {
  return offset && length ? { offset, length } : undefined;
}

function notParquet(reason: string): QuernError {
  return new QuernError("data", `The file is not Parquet, or is truncated: ${reason}`);
}

function encrypted(): QuernError {
  return new QuernError("not_implemented", "Encrypted Parquet files are not supported");
}
