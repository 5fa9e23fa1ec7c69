// The options of the text formats as users write them in code. In SQL the same names are in snake_case.

/** What CSV and JSON share. */
export interface TextFileOptions {
  /** When reading, it is told by the file's first bytes. */
  readonly compression?: "uncompressed" | "gzip" | "zstd" | "bzip2" | "xz";
  /** For writing gzip (0 to 9), zstd (1 to 22) or bzip2 (1 to 9). */
  readonly compressionLevel?: number;
  /** For reading: a label such as `windows-1251` or `shift_jis`. UTF-8, UTF-16 and Windows-1252 are detected. */
  readonly encoding?: string;
  /** How many records decide the types, instead of the first 2 MiB. For CSV, 0 makes every column text. */
  readonly schemaInferMaxRecords?: number;
  /** The longest record that is read. The default is 64 MiB. */
  readonly maxRecordBytes?: number;
}

/** Options for reading and writing CSV. Whatever is left out is detected when reading. */
export interface CsvOptions extends TextFileOptions {
  /** False turns detection off: commas, a header, and plain numbers and dates only. */
  readonly detect?: boolean;
  /** Whether the first row names the columns. */
  readonly hasHeader?: boolean;
  /** The name of `hasHeader` in @std/csv. */
  readonly skipFirstRow?: boolean;
  /** Names for the columns, in place of the header's. */
  readonly columns?: readonly string[];
  /** One ASCII character. */
  readonly delimiter?: string;
  /** The name of `delimiter` in @std/csv. */
  readonly separator?: string;
  /** The default is `"`. Empty text means that nothing is quoted. */
  readonly quote?: string;
  /** The character that makes the next one ordinary within quotes. */
  readonly escape?: string;
  /** False writes a quote within quotes after `escape`, instead of twice. */
  readonly doubleQuote?: boolean;
  /** One ASCII character, or `"\r\n"`. */
  readonly terminator?: string;
  /** Lines that begin with this character are skipped. */
  readonly comment?: string;
  /** True splits a file among threads only where quotes prove a record to begin. Quoted line ends are always read. */
  readonly newlinesInValues?: boolean;
  /** Whether a row may lack its last fields, which are then NULL. */
  readonly truncatedRows?: boolean;
  /** The fields in each row; -1 is the same as `truncatedRows`. */
  readonly fieldsPerRecord?: number;
  /** False makes a quote in the middle of a field an error. */
  readonly lazyQuotes?: boolean;
  /** Whether spaces after a delimiter are dropped. */
  readonly trimLeadingSpace?: boolean;
  /** The lines above the table. */
  readonly skipRows?: number;
  /** The lines below the table, such as totals and notes. */
  readonly skipFooter?: number;
  /** Whether a row of nothing but delimiters is skipped. It is, unless the columns are declared. */
  readonly skipEmptyRows?: boolean;
  /** The text of NULL. An empty field is NULL too. */
  readonly nullValue?: string;
  /** Fields that match are NULL. */
  readonly nullRegex?: string | RegExp;
  /** False reads `""` as empty text instead of NULL. */
  readonly quotedNulls?: boolean;
  /** Whether numbers are written as `12,5`. */
  readonly decimalComma?: boolean;
  /** How to read a date such as `03/04/2024` or `03/04/24`. */
  readonly dateOrder?: "dayFirst" | "monthFirst" | "yearFirst";
  /** A strftime pattern for dates. */
  readonly dateFormat?: string;
  /** A strftime pattern for Date64 values. */
  readonly datetimeFormat?: string;
  /** A strftime pattern for timestamps without a zone. */
  readonly timestampFormat?: string;
  /** A strftime pattern for timestamps with a zone. */
  readonly timestampTzFormat?: string;
  /** A strftime pattern for times of day. */
  readonly timeFormat?: string;
  /** Which fields are written in quotes. */
  readonly quoteStyle?: "necessary" | "always" | "nonNumeric" | "never";
  /** Whether text is written without the white space at its start. */
  readonly ignoreLeadingWhitespace?: boolean;
  /** Whether text is written without the white space at its end. */
  readonly ignoreTrailingWhitespace?: boolean;
  /** Whether text that a spreadsheet would run as a formula is written after an apostrophe. */
  readonly escapeFormulas?: boolean;
  /** Whether a byte order mark is written, by which Excel knows UTF-8. */
  readonly bom?: boolean;
}

/** Options for reading and writing JSON. */
export interface JsonOptions extends TextFileOptions {
  /** True for one object a line, false for one array of objects. When reading, it is detected. */
  readonly newlineDelimited?: boolean;
  /** Whether keys that are no column or member are skipped. They are only if the columns are declared. */
  readonly ignoreUnknownFields?: boolean;
  /** The keys that lead to the rows in a wrapping object, as `data` or `result.items`. A list may hold keys with dots. */
  readonly root?: string | readonly string[];
  /** Whether strings that are all ISO 8601 dates or timestamps are given those types. */
  readonly detectDates?: boolean;
  /** False leaves out the keys whose values are NULL when writing. */
  readonly explicitNulls?: boolean;
  /** Whether decimals are written as strings, for readers that would round a long number to a double. */
  readonly decimalsAsStrings?: boolean;
}
