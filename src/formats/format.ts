// What a file format offers. Each is loaded on first use.
import type { Settings } from "../common/settings.ts";
import type { ByteRange } from "../fs/byte_range.ts";
import type { ReadableFile } from "../fs/file_system.ts";
import type { ColumnBounds, Condition } from "../types/condition.ts";
import type { Field } from "../types/data_type.ts";
import type { Members } from "../types/members.ts";
import type { ExactColumn, TableStatistics } from "../types/statistics.ts";
import type { Batch, LazyBatch } from "../vector/vector.ts";
import type { ColumnNote } from "./column_note.ts";
import type { BatchSizes } from "./long_batches.ts";

/** The formats that Quern reads. It writes all but `excel`. */
export type FormatName = "csv" | "json" | "parquet" | "avro" | "arrow" | "excel";

/** Options as a user gave them: camelCase from code, or snake_case text from SQL with any `format.` prefix removed. */
export type RawOptions = Readonly<Record<string, unknown>>;

/** What inspecting a file found. It stays on the calling thread, and is cached while the file's version lasts. */
export interface FileSummary<Layout = unknown> {
  readonly fields: readonly Field[];
  /** For each field. */
  readonly notes?: readonly (ColumnNote | undefined)[];
  readonly statistics: TableStatistics;
  /** Whatever else the format needs to split the file: a footer, a detected dialect. */
  readonly layout: Layout;
}

/** What the files of a table have settled among them. */
export interface Agreement<Layout = unknown> {
  /** The summary of any file as that table reads it. */
  conform(summary: FileSummary<Layout>): FileSummary<Layout>;
}

/** What a scan wants of one file. Plain data. */
export interface ReadRequest extends BatchSizes {
  /** Positions in the summary's fields. Column `i` of each batch is `columns[i]`. */
  readonly columns: readonly number[];
  /**
   * The table's field for each column. A text format parses straight to that type; the others return the file's
   * own type, and the caller casts.
   */
  readonly fields: readonly Field[];
  /** For each column, whether the user gave its type, though the file's other types are inferred. */
  readonly isDeclared?: readonly boolean[];
  /** For each column, the members of its structs that are read. The others may be given as NULL. */
  readonly members?: readonly Members[];
  /** Over positions in `columns`. It names only columns whose type in the file is the table's. */
  readonly condition: Condition;
  /** If only so many of the file's first rows are wanted. Others may be left out. */
  readonly limit?: number;
  /** If only the rows at these positions in the file are wanted. They ascend. Others may be left out. */
  readonly rows?: readonly number[];
  /** The position in `columns` of one whose `bounds` are wanted for each split. */
  readonly boundedColumn?: number;
}

/** A piece of a file that one thread reads: a row group, a byte range. Small, plain data that needs no summary. */
export interface Split<Detail = unknown> {
  /** Exact or estimated. */
  readonly rowCount: number;
  /** The bytes that reading it will fetch. */
  readonly byteCount: number;
  /** What is certain of the request's `boundedColumn`. */
  readonly bounds?: ColumnBounds;
  readonly detail: Detail;
}

/** Counts that a format adds to, for `EXPLAIN ANALYZE` and progress. */
export interface ScanCounters {
  bytesRead: number;
  bytesPruned: number;
  rowsPruned: number;
}

/** Takes a file's bytes in order. The writer may reuse them once it resolves. */
export type ByteSink = (bytes: Uint8Array) => Promise<void>;

/** Consecutive rows in a file's form, wherever in it they go: a row group, some lines. It owns its bytes. */
export interface Segment<Detail = unknown> {
  /** The number of rows. */
  readonly length: number;
  readonly bytes: readonly Uint8Array[];
  /** Plain data for the file's metadata. */
  readonly detail: Detail;
}

/** Encodes rows on any thread. It keeps no reference to a batch. */
export interface SegmentEncoder<Detail = unknown> {
  /** Takes rows, and gives the segments that they complete. */
  add(batch: Batch): Iterable<Segment<Detail>> | AsyncIterable<Segment<Detail>>;
  /** Gives the rows that are in no segment yet. */
  flush?(): AsyncIterable<Segment<Detail>>;
}

/** Writes one file as a stream. */
export interface BatchWriter {
  /** The batch need last only until this resolves. */
  write(batch: Batch): Promise<void>;
  /** Writes a segment from one of the format's encoders, if it has any. */
  append?(segment: Segment): Promise<void>;
  /** Passes on the text that it is holding, for a reader who is waiting for it. */
  flush?(): Promise<void>;
  /** Writes what remains. A file with no rows is still valid. */
  finish(): Promise<void>;
}

/** A file format. `Options`, `Layout` and `Detail` are its own affair. */
export interface FileFormat<Options = unknown, Layout = unknown, Detail = unknown> {
  /** Whether its batches know their `firstRow`, and it can go straight to a request's `rows`. */
  readonly locatesRows?: boolean;
  /** Checks options for reading and writing, within `loadingAsNeeded`. A bad name or value is a `config` error. */
  options(raw: RawOptions, settings: Settings): Options;
  /** The ending of the files that it writes, such as `.csv.gz`. */
  extension(options: Options): string;
  /** Finds a file's fields. Where the table declares its own, a text format takes those instead of inferring. */
  inspect(file: ReadableFile, options: Options, declared?: readonly Field[]): Promise<FileSummary<Layout>>;
  /** Lets a table's files settle what each alone leaves open. */
  agree?(summaries: readonly FileSummary<Layout>[], options: Options): Agreement<Layout>;
  /** What inspecting a file detected, as the options of SQL that would pin it. */
  detectedOptions?(summary: FileSummary<Layout>): Readonly<Record<string, string>>;
  /** The options with a sample of the whole file. Undefined if they set its size themselves. */
  withWholeSample?(options: Options): Options | undefined;
  /** What is certain of the field at `position`. A format that has this gives an exact `rowCount` in its summary. */
  exactColumn?(summary: FileSummary<Layout>, position: number): ExactColumn;
  /** The pieces that may hold wanted rows, in file order. `open` opens the file, if needed; the caller closes it. */
  split(
    summary: FileSummary<Layout>,
    request: ReadRequest,
    open: () => Promise<ReadableFile>,
    counters: ScanCounters,
  ): Promise<Split<Detail>[]>;
  /** A piece's first `rowCount` rows and the rest, as two pieces; undefined if the rest is slow to reach. */
  cut?(split: Split<Detail>, rowCount: number): readonly [Split<Detail>, Split<Detail>] | undefined;
  /** The bytes that `read` will ask for, as far as can be told, so that a remote scan can fetch them beforehand. */
  byteRanges(
    file: ReadableFile,
    split: Split<Detail>,
    request: ReadRequest,
  ): readonly ByteRange[] | Promise<readonly ByteRange[]>;
  /** Reads a piece, on any thread. A batch, and the memory it points into, need last only until the next. */
  read(
    file: ReadableFile,
    split: Split<Detail>,
    request: ReadRequest,
    counters: ScanCounters,
  ): AsyncIterable<LazyBatch>;
  writer(sink: ByteSink, fields: readonly Field[], options: Options, signal?: AbortSignal): Promise<BatchWriter>;
  /** Lets other threads do most of a writer's work. */
  encoder?(fields: readonly Field[], options: Options, signal?: AbortSignal): Promise<SegmentEncoder>;
  /** The rows in a whole segment, if smaller ones make a worse file. */
  segmentRows?(options: Options): number;
}
