// What the footer and the page indexes say of a column chunk.
import { CODECS, ENCODINGS, PHYSICAL_TYPES } from "../constants.ts";
import type { EncodedChunk } from "./chunk_writer.ts";
import { Extremes } from "./extremes.ts";
import { encodeStruct, type Fields, long, struct } from "./thrift_writer.ts";

/** All that can be said of a chunk before its place in the file is known. Plain data. */
export interface ChunkSummary {
  /** The ColumnMetaData, but for its offsets. */
  readonly metadata: Fields;
  readonly columnIndex: Uint8Array | undefined;
  /** Its bytes, without the Bloom filter. */
  readonly size: number;
  /** 0 if it has none. */
  readonly dictionarySize: number;
  readonly bloomFilterSize: number | undefined;
  readonly pages: readonly { readonly size: number; readonly rowCount: number }[];
}

export function summarize(chunk: EncodedChunk): ChunkSummary {
  const dictionarySize = chunk.dictionary?.size ?? 0;
  return {
    metadata: columnMetadata(chunk),
    columnIndex: columnIndex(chunk),
    size: chunk.pages.reduce((sum, page) => sum + page.size, dictionarySize),
    dictionarySize,
    bloomFilterSize: chunk.bloomFilter?.length,
    pages: chunk.pages.map(({ size, rowCount }) => ({ size, rowCount })),
  };
}

/** The ColumnMetaData of a chunk that is written at `offset`, with any Bloom filter at `bloomOffset`. */
export function placedMetadata(chunk: ChunkSummary, offset: number, bloomOffset: number): Fields {
  return {
    ...chunk.metadata,
    7: long(chunk.size),
    9: long(offset + chunk.dictionarySize),
    11: chunk.dictionarySize === 0 ? undefined : long(offset),
    14: chunk.bloomFilterSize === undefined ? undefined : long(bloomOffset),
    15: chunk.bloomFilterSize,
  };
}

function columnMetadata(chunk: EncodedChunk): Fields {
  const { leaf, settings, dictionary, pages } = chunk;
  const allPages = dictionary ? [dictionary, ...pages] : pages;
  const encodings = new Set(["RLE", ...dictionary ? ["PLAIN"] : [], ...pages.map((page) => page.encoding)]);
  return {
    1: PHYSICAL_TYPES.indexOf(leaf.physical),
    2: ENCODINGS.flatMap((encoding, code) => encodings.has(encoding) ? [code] : []),
    3: settings.path,
    4: CODECS.indexOf(settings.compression.codec),
    5: long(pages.reduce((sum, page) => sum + page.entryCount, 0)),
    6: long(allPages.reduce((sum, page) => sum + page.uncompressedSize, 0)),
    12: settings.statistics === "none" ? undefined : struct(statistics(chunk)),
  };
}

function statistics({ leaf, settings, dictionary, pages }: EncodedChunk): Fields {
  const extremes = new Extremes(leaf);
  for (const page of pages) extremes.merge(page.extremes);
  const range = extremes.range(settings.statisticsLength);
  const isAllInDictionary = pages.every((page) => page.encoding === "RLE_DICTIONARY");
  return {
    3: long(extremes.nullCount),
    4: isAllInDictionary ? long(dictionary?.count) : undefined,
    5: range?.max,
    6: range?.min,
    7: range?.isMaxExact,
    8: range?.isMinExact,
    9: leaf.type.kind === "float" ? long(extremes.nanCount) : undefined,
  };
}

const UNORDERED = 0;

/** The ColumnIndex; undefined unless every page with values has a range. */
function columnIndex({ leaf, settings, pages }: EncodedChunk): Uint8Array | undefined {
  const ranges = pages.map((page) => page.extremes.range(settings.indexLength));
  const isAllNull = pages.map((page) => page.extremes.nullCount === page.entryCount);
  if (settings.statistics !== "page" || ranges.some((range, i) => !range && !isAllNull[i])) return undefined;
  return encodeStruct({
    1: isAllNull,
    2: ranges.map((range) => range?.min ?? ""),
    3: ranges.map((range) => range?.max ?? ""),
    4: UNORDERED,
    5: pages.map((page) => long(page.extremes.nullCount)),
    8: leaf.type.kind === "float" ? pages.map((page) => long(page.extremes.nanCount)) : undefined,
  });
}

/** The OffsetIndex of a chunk that is written at `offset`. */
export function offsetIndex({ dictionarySize, pages }: ChunkSummary, offset: number): Uint8Array {
  offset += dictionarySize;
  let row = 0;
  const locations = pages.map(({ size, rowCount }) => {
    const location = struct({ 1: long(offset), 2: size, 3: long(row) });
    offset += size;
    row += rowCount;
    return location;
  });
  return encodeStruct({ 1: locations });
}
