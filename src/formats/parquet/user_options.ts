// Parquet's options as a program writes them. SQL has the same, in snake_case.

/** Options for reading Parquet. */
export interface ParquetReadOptions {
  /** Whether row groups are skipped by their statistics. Default true. */
  readonly pruning?: boolean;
  /** Whether pages are skipped by the page index. Default true. */
  readonly enablePageIndex?: boolean;
  /** Whether row groups are skipped by their Bloom filters. Default true. */
  readonly bloomFilterOnRead?: boolean;
  /** Whether pages that have a checksum are checked against it. Default true. */
  readonly verifyChecksums?: boolean;
  /** How much of a remote file's end is fetched in the hope that it holds the footer. Default 128 KiB. */
  readonly metadataSizeHint?: number;
  /** Whether binary columns are read as text. Default false. */
  readonly binaryAsString?: boolean;
  /** Whether UUID columns are read as their 16 bytes, not as text. Default false. */
  readonly uuidAsBinary?: boolean;
  /** Whether ENUM columns are read as bytes, not as text. Default false. */
  readonly enumAsBinary?: boolean;
  /** Whether text and binary columns are Utf8View and BinaryView. Default true. */
  readonly schemaForceViewTypes?: boolean;
  /** Whether the field metadata of an embedded Arrow schema is dropped. Default true. */
  readonly skipMetadata?: boolean;
  /** The unit in which INT96 timestamps are read. Default: the setting of the same name, or nanoseconds. */
  readonly coerceInt96?: "s" | "ms" | "us" | "ns";
  /** The time zone that they are given, with `coerceInt96`. */
  readonly coerceInt96Tz?: string;
}

/** The options for writing that one column may have for itself, under the key `option::column`. */
export interface ParquetColumnOptions {
  /** Default `snappy`. A level goes in brackets: `zstd(10)`. */
  readonly compression?:
    | "uncompressed"
    | "snappy"
    | "lz4"
    | "lz4_raw"
    | `${"gzip" | "brotli" | "zstd"}${"" | `(${number})`}`;
  /** For values outside a dictionary. A column that it does not suit is written `plain`. */
  readonly encoding?:
    | "plain"
    | "rle"
    | "delta_binary_packed"
    | "delta_length_byte_array"
    | "delta_byte_array"
    | "byte_stream_split";
  /** Default: where values repeat, and no `encoding` is given. */
  readonly dictionaryEnabled?: boolean;
  /** Default `page`. */
  readonly statisticsEnabled?: "none" | "chunk" | "page";
  /** Default: true if either of the next two is given. */
  readonly bloomFilterEnabled?: boolean;
  /** The rate of false positives. Default 0.05. */
  readonly bloomFilterFpp?: number;
  /** The distinct values to size a filter for. Default: as many as there are. */
  readonly bloomFilterNdv?: number;
}

/** Options for writing Parquet. */
export interface ParquetWriteOptions extends ParquetColumnOptions {
  readonly [columnOption: `${string}::${string}`]: string | number | boolean | undefined;
  /** In rows. Default 131,072. */
  readonly maxRowGroupSize?: number;
  /** Default 128 MiB. */
  readonly maxRowGroupBytes?: number;
  /** In bytes. Default 1 MiB. */
  readonly dataPagesizeLimit?: number;
  /** Default 32,768. */
  readonly dataPageRowCountLimit?: number;
  /** In bytes. Default 4 MiB. */
  readonly dictionaryPageSizeLimit?: number;
  /** The rows that are added between checks of the byte limits. Default 4,096. */
  readonly writeBatchSize?: number;
  /** `2.0` writes version 2 data pages. Default `1.0`. */
  readonly writerVersion?: "1.0" | "2.0";
  /** The bytes to which text is cut in a row group's statistics. Default 64. */
  readonly statisticsTruncateLength?: number;
  /** The same in the page index. Default 64. */
  readonly columnIndexTruncateLength?: number;
  /** The writer's name in the footer. Default `quern`. */
  readonly createdBy?: string;
  /** Whether to leave out the Arrow schema, which keeps the types that Parquet cannot state. Default false. */
  readonly skipArrowMetadata?: boolean;
  /** Keys and values for the footer. */
  readonly metadata?: Readonly<Record<string, string>>;
}
