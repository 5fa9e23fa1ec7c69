// Finds a CSV file's dialect, header and types from its beginning.
import { located, QuernError } from "../../common/errors.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { displayLocation } from "../../fs/location.ts";
import type { Field } from "../../types/data_type.ts";
import { heap, withScratch } from "../../vector/allocator.ts";
import { distinctNames } from "../column_names.ts";
import type { Agreement, FileSummary } from "../format.ts";
import { estimateRows } from "../text/byte_splits.ts";
import { isUtf8, NOT_UTF8 } from "../text/encoding.ts";
import { detectStorage, MAX_RECORD_BYTES, SAMPLE_BYTES, withHeadKept } from "../text/storage.ts";
import { countLineEnds, LINE_FEED, LineCounter, type TextRange, TextWindow } from "../text/text_window.ts";
import { type Block, fieldCells, fieldStart, sliceBlock } from "./block.ts";
import { TableConventions } from "./conventions.ts";
import { detectDialect } from "./detect_dialect.ts";
import { ColumnEvidence } from "./evidence.ts";
import { belowTitle, startsWithHeader, usedWidth, usualWidth } from "./find_table.ts";
import { footerStart } from "./footer.ts";
import { type FileEvidence, inferColumns } from "./infer_types.ts";
import type { CsvLayout, CsvShape } from "./layout.ts";
import type { CsvConfig } from "./options.ts";
import { readBlocks } from "./read_blocks.ts";
import { MAX_COLUMNS, type Sample, type SampleRecord } from "./sample.ts";

/** What is kept of a file between queries. */
export interface CsvFile {
  readonly layout: CsvLayout;
  readonly size: number;
  readonly evidence: FileEvidence;
  readonly hasHeader: boolean;
  /** The lines above the table. */
  readonly skipRows: number;
}

export async function inspect(
  source: ReadableFile,
  options: CsvConfig,
  declared?: readonly Field[],
): Promise<FileSummary<CsvFile>> {
  const file = await withHeadKept(source);
  const storage = await detectStorage(file, options);
  const { skipFooter, terminator, maxRecordBytes = MAX_RECORD_BYTES } = options;
  const range = { file, storage, start: 0, end: Infinity, maxRecordBytes };
  if (skipFooter) {
    range.end = await footerStart(range, skipFooter, typeof terminator === "number" ? terminator : undefined);
  }
  const { shape, headings, hasQuotedLineEnd, hasHeader, skipRows, dataLine } = await findShape(
    range,
    options,
    declared,
  );
  const { columns, rowCount, isWhole } = await sampleColumns(range, shape, options, dataLine);

  let count = declared?.length ?? shape.width;
  const isPadding = (i: number): boolean => headings !== undefined && !headings[i] && !columns[i].hasValues;
  while (!declared && options.detect !== false && count > 1 && isPadding(count - 1)) count--;
  const names = declared?.map(({ name }) => name) ?? distinctNames(headings ?? [], count);
  const { delimiter } = shape.dialect;
  const evidence = { file: displayLocation(file.path), names, columns, declared, delimiter, isWhole };
  const layout = { ...shape, spellings: [], newlinesInValues: options.newlinesInValues === true || hasQuotedLineEnd };
  return summarize({ layout, size: file.size, evidence, hasHeader, skipRows }, { rowCount }, options);
}

/** The files of a table share a decimal mark, a date order and a currency. */
export function agree(
  summaries: readonly FileSummary<CsvFile>[],
  options: CsvConfig,
): Agreement<CsvFile> {
  const table = new TableConventions();
  for (const { layout: { evidence: { file, names, columns } } } of summaries) {
    names.forEach((name, i) => table.add(name, columns[i], file));
  }
  return { conform: ({ layout, statistics }) => summarize(layout, statistics, options, table) };
}

function summarize(
  file: CsvFile,
  statistics: FileSummary["statistics"],
  options: CsvConfig,
  table?: TableConventions,
): FileSummary<CsvFile> {
  const inferred = inferColumns(file.evidence, options, table);
  return {
    fields: inferred.map(({ field }) => field),
    notes: inferred.map(({ note }) => note),
    statistics,
    layout: { ...file, layout: { ...file.layout, spellings: inferred.map(({ spelling }) => spelling) } },
  };
}

interface Findings extends Pick<CsvFile, "hasHeader" | "skipRows"> {
  readonly shape: CsvShape;
  readonly headings: readonly string[] | undefined;
  readonly hasQuotedLineEnd: boolean;
  /** The line that `dataStart` is on. */
  readonly dataLine: number;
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
      dataEnd: options.skipFooter ? range.end : undefined,
      width,
      truncatedRows: options.truncatedRows ?? options.fieldsPerRecord === -1,
      lazyQuotes: options.lazyQuotes ?? true,
      skipEmptyRows: options.skipEmptyRows ?? (width === 0 || (detects && !declared && width > 1)),
      nullValue: options.nullValue,
      nullRegex: options.nullRegex,
      quotedNulls: options.quotedNulls ?? true,
      maxRecordBytes: range.maxRecordBytes,
    };
    const linesBefore = (at: number): number => countLineEnds(window.bytes.subarray(0, at), 0);
    return {
      shape,
      headings: options.columns ?? header?.cells,
      hasQuotedLineEnd: sample.hasQuotedLineEnd,
      hasHeader,
      skipRows: linesBefore(header?.start ?? shape.dataStart),
      dataLine: 1 + linesBefore(shape.dataStart),
    };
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
async function sampleColumns(
  range: TextRange,
  shape: CsvShape,
  options: CsvConfig,
  dataLine: number,
): Promise<ColumnSample> {
  const columns = ColumnEvidence.forColumns(shape.width, options);
  const maxRows = options.schemaInferMaxRecords || Infinity;
  let rows = 0;
  let bytes = 0;
  let seen = 0;
  const lines = new LineCounter(shape.dataStart, dataLine);
  try {
    for await (const block of readBlocks({ ...range, start: shape.dataStart }, shape)) {
      const sampled = sliceBlock(block, 0, Math.min(block.length, maxRows - rows));
      addBlock(columns, sampled, shape, lines);
      rows += sampled.length;
      seen += block.length;
      bytes = block.window.offset + block.end;
      const isEnough = maxRows === Infinity ? bytes > 0.9 * SAMPLE_BYTES && !block.window.atEnd : seen > maxRows;
      if (isEnough) return { columns, rowCount: estimateRows(range.file, range.storage, seen, bytes), isWhole: false };
      if (!block.window.atEnd) lines.lineAt(block.window, block.end);
    }
    return { columns, rowCount: rows, isWhole: true };
  } catch (error) {
    if (!(error instanceof QuernError && error.kind === "data")) throw await located(error);
    return { columns, rowCount: estimateRows(range.file, range.storage, seen, bytes), isWhole: false };
  }
}

function addBlock(columns: readonly ColumnEvidence[], block: Block, shape: CsvShape, lines: LineCounter): void {
  const strays: { stray: NonNullable<ColumnEvidence["stray"]>; at: number }[] = [];
  withScratch(heap, () =>
    columns.forEach((column, i) => {
      const row = column.readings === 0 ? undefined : column.add(fieldCells(block, i, null, shape));
      if (row !== undefined) strays.push({ stray: column.stray!, at: fieldStart(block, row, i) });
    }));
  for (const { stray, at } of strays.sort((a, b) => a.at - b.at)) stray.line = lines.lineAt(block.window, at);
}
