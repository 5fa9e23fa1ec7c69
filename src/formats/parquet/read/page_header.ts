import { type Encoding, ENCODINGS, PAGE_TYPES } from "../constants.ts";
import { damaged } from "../damaged.ts";
import { ThriftReader, type ThriftStruct } from "../thrift.ts";
import type { PageSource } from "./page_source.ts";

export interface PageHeader {
  readonly type: typeof PAGE_TYPES[number];
  /** Where the page's body is in the file. */
  readonly offset: number;
  readonly storedSize: number;
  readonly size: number;
  readonly checksum: number | undefined;
  /** Counts NULLs too. */
  readonly valueCount: number;
  readonly encoding: Encoding;
  /** Version 1 only. */
  readonly repetitionEncoding: Encoding;
  readonly definitionEncoding: Encoding;
  /** Version 2 only: the levels come first, and are never compressed. */
  readonly repetitionBytes: number;
  readonly definitionBytes: number;
  readonly isCompressed: boolean;
}

/** Enough for any header that has no long statistics. */
const usualBuffer = new Uint8Array(256);

/** Reads the header at `offset`. The page must end by `end`. */
export function readPageHeader(source: PageSource, offset: number, end: number): PageHeader {
  for (let buffer = usualBuffer;; buffer = new Uint8Array(Math.min(16 * buffer.length, end - offset))) {
    const bytes = buffer.subarray(0, end - offset);
    source(offset, bytes);
    const reader = new ThriftReader(bytes);
    try {
      const header = parseHeader(reader.struct(), offset + reader.position);
      if (header.offset + header.storedSize > end) throw damaged("a page runs past the end of its column");
      return header;
    } catch (error) {
      if (!reader.ranOut || offset + bytes.length === end) throw error;
    }
  }
}

/** The field of a PageHeader that holds the details of each type of page. */
const DETAIL_FIELDS = { DATA_PAGE: 5, INDEX_PAGE: 6, DICTIONARY_PAGE: 7, DATA_PAGE_V2: 8 } as const;

function parseHeader(header: ThriftStruct, offset: number): PageHeader {
  const type = PAGE_TYPES[header.count(1, "a page's type")];
  const details = type === "INDEX_PAGE" ? header : header.struct(DETAIL_FIELDS[type]);
  if (details === undefined) throw damaged("a page header is invalid");
  const isV1 = type === "DATA_PAGE";
  const isV2 = type === "DATA_PAGE_V2";
  return {
    type,
    offset,
    storedSize: header.count(3, "a page's size"),
    size: header.count(2, "a page's size"),
    checksum: header.number(4),
    valueCount: details.count(1, "a page's value count"),
    encoding: type === "INDEX_PAGE" ? "PLAIN" : encodingAt(details, isV2 ? 4 : 2),
    definitionEncoding: isV1 ? encodingAt(details, 3) : "RLE",
    repetitionEncoding: isV1 ? encodingAt(details, 4) : "RLE",
    definitionBytes: isV2 ? details.count(5, "the size of a page's levels") : 0,
    repetitionBytes: isV2 ? details.count(6, "the size of a page's levels") : 0,
    isCompressed: !isV2 || (details.boolean(7) ?? true),
  };
}

function encodingAt(details: ThriftStruct, id: number): Encoding {
  const encoding = ENCODINGS[details.count(id, "a page's encoding")];
  if (encoding === undefined) throw damaged(`a page has the unknown encoding ${details.number(id)}`);
  return encoding;
}
