import type { Spelling } from "../text/spelling.ts";
import type { Storage } from "../text/storage.ts";
import type { Dialect } from "./tokenizer.ts";

/** How to find the fields of a file's records. Plain data. */
export interface CsvShape {
  readonly storage: Storage;
  readonly dialect: Dialect;
  /** The offset of the first record that is data. */
  readonly dataStart: number;
  /** The offset of the footer, if one is skipped. */
  readonly dataEnd?: number;
  /** The fields of each record. */
  readonly width: number;
  /** Whether a record may have fewer. */
  readonly truncatedRows: boolean;
  readonly lazyQuotes: boolean;
  /** Whether a row of nothing but delimiters is skipped, rather than read as NULLs. */
  readonly skipEmptyRows: boolean;
  readonly nullValue: string | undefined;
  readonly nullRegex: string | undefined;
  /** Whether `""` is NULL, as an empty field is. */
  readonly quotedNulls: boolean;
  readonly maxRecordBytes: number;
}

/** All that reading a file takes. Plain data. */
export interface CsvLayout extends CsvShape {
  /** One for each column. A record's fields beyond these are a spreadsheet's padding, and must be empty. */
  readonly spellings: readonly Spelling[];
  /** Whether quoted fields are known to hold line ends. */
  readonly newlinesInValues: boolean;
}
