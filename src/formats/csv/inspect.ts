// Finds a CSV file's dialect, header and types from its beginning.
import { located, QuernError } from "../../common/errors.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { type Field, field, Utf8 } from "../../types/data_type.ts";
import { heap, withScratch } from "../../vector/allocator.ts";
import { distinctNames } from "../column_names.ts";
import type { FileSummary } from "../format.ts";
import { estimateRows } from "../text/byte_splits.ts";
import { isUtf8, NOT_UTF8 } from "../text/encoding.ts";
import { detectStorage, MAX_RECORD_BYTES, SAMPLE_BYTES, withHeadKept } from "../text/storage.ts";
import { LINE_FEED, type TextRange, TextWindow } from "../text/text_window.ts";
import { fieldCells, sliceBlock } from "./block.ts";
import { detectDialect } from "./detect_dialect.ts";
import { belowTitle, startsWithHeader, usedWidth, usualWidth } from "./find_table.ts";
import { ColumnEvidence, inferColumns, timePatterns } from "./infer_types.ts";
import type { CsvLayout, CsvShape } from "./layout.ts";
import type { CsvConfig } from "./options.ts";
import { readBlocks } from "./read_blocks.ts";
import { MAX_COLUMNS, type Sample, type SampleRecord } from "./sample.ts";

/** What is kept of a file between queries. */
export interface CsvFile {
  readonly layout: CsvLayout;
  readonly size: number;
}

export async function inspect(
  source: ReadableFile,
  options: CsvConfig,
  declared?: readonly Field[],
): Promise<FileSummary<CsvFile>> {
  const file = await withHeadKept(source);
  const storage = await detectStorage(file, options);
  const range = { file, storage, start: 0, end: Infinity, maxRecordBytes: options.maxRecordBytes ?? MAX_RECORD_BYTES };
  const { shape, headings, hasQuotedLineEnd } = await findShape(range, options, declared);
  const { columns, rowCount, isWhole } = await sampleColumns(range, shape, options);
  const inferred = inferColumns(columns, options, shape.dialect.delimiter, isWhole);

  let count = declared?.length ?? shape.width;
  const isPadding = (i: number): boolean => headings !== undefined && !headings[i] && !columns[i].hasValues;
  while (!declared && options.detect !== false && count > 1 && isPadding(count - 1)) count--;
  const isAllText = options.schemaInferMaxRecords === 0;
  const fields = declared ??
    distinctNames(headings ?? [], count).map((name, i) => field(name, isAllText ? Utf8 : inferred[i].type));
  const patterns = timePatterns(options);
  const isInferred = !declared && options.detect !== false;
  const spellings = inferred.slice(0, count).map(({ decimalComma, dateOrder }) => (
    { decimalComma, dateOrder, patterns, isInferred }
  ));
  const layout = { ...shape, spellings, newlinesInValues: options.newlinesInValues === true || hasQuotedLineEnd };
  return { fields, statistics: { rowCount }, layout: { layout, size: file.size } };
}

interface Findings {
  readonly shape: CsvShape;
  readonly headings: readonly string[] | undefined;
  readonly hasQuotedLineEnd: boolean;
}

async function findShape(range: TextRange, options: CsvConfig, declared?: readonly Field[]): Promise<Findings> {
  const window = new TextWindow(range);
  try {
    let sample: Sample;
    do {
      await window.advance(0);
      const end = window.endWithLineEnd(typeof options.terminator === "number" ? options.terminator : LINE_FEED);
      sample = detectDialect(window.bytes.subarray(0, end), options, declared);
    } while (!window.atEnd && sample.records.length < (window.size > range.maxRecordBytes ? 1 : 2));
    const detects = options.detect !== false;
    const mayHaveTitle = detects && options.skipRows === undefined && options.hasHeader !== false;
    const records = mayHaveTitle ? belowTitle(sample.records) : sample.records;
    const hasHeader = options.hasHeader ?? (!options.columns && (!detects || startsWithHeader(records, declared)));
    const header = hasHeader ? records.at(0) : undefined;
    if (header && !declared && !isUtf8(window.bytes, header.start, header.end)) {
      throw window.error(header.start, NOT_UTF8.reason, NOT_UTF8);
    }
    if (records.length === 0 && sample.misquoted > 0) throw window.error(sample.start, "A quote is never closed");
    const width = findWidth(records, options, declared?.length ?? options.columns?.length);
    if (width > MAX_COLUMNS) throw window.error(sample.start, `A row has more than the limit of ${MAX_COLUMNS} fields`);
    const shape: CsvShape = {
      storage: range.storage,
      dialect: sample.dialect,
      dataStart: Math.min(header?.end ?? (records === sample.records ? sample.start : records[0].start), window.size),
      width,
      truncatedRows: options.truncatedRows ?? options.fieldsPerRecord === -1,
      lazyQuotes: options.lazyQuotes ?? true,
      skipEmptyRows: options.skipEmptyRows ?? (width === 0 || (detects && !declared && width > 1)),
      nullValue: options.nullValue,
      nullRegex: options.nullRegex,
      quotedNulls: options.quotedNulls ?? true,
      maxRecordBytes: range.maxRecordBytes,
    };
    return { shape, headings: options.columns ?? header?.cells, hasQuotedLineEnd: sample.hasQuotedLineEnd };
  } finally {
    await window.close();
  }
}

/** The fields of a record: as many as are named, unless the rows all have empty ones after those. */
function findWidth(records: readonly SampleRecord[], options: CsvConfig, named: number | undefined): number {
  const { fieldsPerRecord = 0, truncatedRows = fieldsPerRecord === -1 } = options;
  if (fieldsPerRecord > 0) return Math.max(fieldsPerRecord, named ?? 0);
  if (records.length === 0) return named ?? 0;
  if (truncatedRows) return named ?? Math.max(...records.map(({ cells }) => cells.length));
  const least = named ?? usedWidth(records[0]);
  const usual = usualWidth(records);
  const isPadded = options.detect !== false && usual >= least && records.every((record) => usedWidth(record) <= least);
  return isPadded ? usual : named ?? records[0].cells.length;
}

interface ColumnSample {
  readonly columns: readonly ColumnEvidence[];
  readonly rowCount: number;
  readonly isWhole: boolean;
}

/** Stops at a bad record, which a query reports if it gets that far. */
async function sampleColumns(range: TextRange, shape: CsvShape, options: CsvConfig): Promise<ColumnSample> {
  const columns = Array.from({ length: shape.width }, () => new ColumnEvidence(options));
  const maxRows = options.schemaInferMaxRecords || Infinity;
  let rows = 0;
  let bytes = 0;
  let seen = 0;
  try {
    for await (const block of readBlocks({ ...range, start: shape.dataStart }, shape)) {
      const sampled = sliceBlock(block, 0, Math.min(block.length, maxRows - rows));
      withScratch(heap, () => columns.forEach((column, i) => column.add(fieldCells(sampled, i, null, shape))));
      rows += sampled.length;
      seen += block.length;
      bytes = block.window.offset + block.end;
      const isEnough = maxRows === Infinity ? bytes > 0.9 * SAMPLE_BYTES && !block.window.atEnd : seen > maxRows;
      if (isEnough) return { columns, rowCount: estimateRows(range.file, range.storage, seen, bytes), isWhole: false };
    }
    return { columns, rowCount: rows, isWhole: true };
  } catch (error) {
    if (!(error instanceof QuernError && error.kind === "data")) throw await located(error);
    return { columns, rowCount: estimateRows(range.file, range.storage, seen, bytes), isWhole: false };
  }
}
