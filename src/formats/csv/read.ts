// Reads a split of a CSV file. Records are indexed at once; a column is parsed only if, and where, it is wanted.
import { located, QuernError } from "../../common/errors.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { type Field, Utf8, valueType } from "../../types/data_type.ts";
import { describeValue } from "../../types/display.ts";
import { typeName } from "../../types/type_name.ts";
import type { LazyBatch, Vector } from "../../vector/vector.ts";
import type { ReadRequest, ScanCounters, Split } from "../format.ts";
import { type Cuts, splitRange } from "../text/byte_splits.ts";
import { cellText, isNested, parseCells } from "../text/cells.ts";
import { NOT_UTF8 } from "../text/encoding.ts";
import { LATE_VALUE } from "../text/storage.ts";
import { type Block, fieldCells, fieldStart, sliceBlock } from "./block.ts";
import { findBoundary } from "./boundary.ts";
import type { CsvLayout } from "./layout.ts";
import { regexEngine } from "./null_pattern.ts";
import { readBlocks } from "./read_blocks.ts";

/** Plain data. */
export interface CsvSplit extends Cuts {
  readonly layout: CsvLayout;
}

export async function* read(
  file: ReadableFile,
  { detail }: Split<CsvSplit>,
  { columns, fields, batchSize, isDeclared }: ReadRequest,
  counters: ScanCounters,
): AsyncGenerator<LazyBatch> {
  const { layout } = detail;
  const { storage, dataStart, dataEnd = Infinity, maxRecordBytes } = layout;
  if (file.chunks && dataEnd < Infinity) {
    throw new QuernError("config", "A footer cannot be skipped in a stream", {
      file: file.path,
      option: "skip_footer",
    });
  }
  if (layout.nullRegex !== undefined) await regexEngine.load();
  const range = await splitRange(file, storage, dataStart, detail, (probe) => findBoundary(probe, layout));
  if (range === undefined || range.start >= dataEnd) return;
  const end = Math.min(range.end, dataEnd);
  const parse = fields.some(({ type }) => isNested(valueType(type)))
    ? (await import("../json/embedded.ts")).parseCellsOrJson
    : parseCells;
  const reading = withDeclared(layout, columns.filter((_, i) => isDeclared?.[i]));
  try {
    for await (
      const block of readBlocks({ file, storage, start: range.start, end, maxRecordBytes, counters }, layout)
    ) {
      checkPadding(block, layout);
      // Batches of one size, rather than full ones and a scrap.
      const size = Math.ceil(block.length / Math.ceil(block.length / batchSize));
      for (let start = 0; start < block.length; start += size) {
        const batch = sliceBlock(block, start, Math.min(block.length, start + size));
        yield {
          length: batch.length,
          column: (i, rows) => readColumn(batch, columns[i], rows, fields[i], reading, parse),
        };
      }
    }
  } catch (error) {
    throw await located(error);
  }
}

/** A column whose type was given is read as a cast would, without the caution that a guessed type needs. */
function withDeclared(layout: CsvLayout, columns: readonly number[]): CsvLayout {
  const spellings = layout.spellings.map((spelling, column) =>
    columns.includes(column) ? { ...spelling, isInferred: false, hasMarkers: false } : spelling
  );
  return { ...layout, spellings };
}

function readColumn(
  block: Block,
  column: number,
  rows: Int32Array | null,
  field: Field,
  layout: CsvLayout,
  parse: typeof parseCells,
): Vector {
  const type = valueType(field.type);
  const cells = fieldCells(block, column, rows, layout);
  return parse(cells, type, layout.spellings[column], (row) => {
    const at = fieldStart(block, rows === null ? row : rows[row], column);
    if (type.kind === "string") return block.window.error(at, NOT_UTF8.reason, { ...NOT_UTF8, column: field.name });
    return badValue(block, at, cellText(cells, row), field, layout.spellings[column].isInferred);
  });
}

function badValue(block: Block, at: number, text: string, { name, type }: Field, isInferred: boolean): QuernError {
  const reason = `Cannot read ${describeValue(text, Utf8)} as ${typeName(type)}`;
  if (isInferred) return block.window.error(at, reason, { column: name, ...LATE_VALUE });
  const [option, purpose] = advice(text);
  return block.window.error(at, reason, { column: name, option, hint: `Set the option "${option}" ${purpose}.` });
}

function advice(text: string): [option: string, purpose: string] {
  if (/^\d+[-/.]\d+[-/.]\d/.test(text)) return ["date_order", 'or "date_format" to say how dates are written'];
  if (/^-?[\d.]+,\d+$/.test(text)) return ["decimal_comma", "to say whether a comma marks decimals"];
  return ["null_value", "if it stands for NULL"];
}

/** A value in a field that was taken for padding would otherwise be lost. */
function checkPadding(block: Block, layout: CsvLayout): void {
  for (let column = layout.spellings.length; column < layout.width; column++) {
    const cells = fieldCells(block, column, null, layout);
    const row = cells.starts.findIndex((start, i) => start < cells.ends[i] && cellText(cells, i).trim() !== "");
    if (row < 0) continue;
    throw block.window.error(fieldStart(block, row, column), "The row has a value after the table's last column", {
      column: column + 1,
      option: "schema_infer_max_rec",
      hint: 'Set the option "schema_infer_max_rec" to find the columns from more rows, or declare them all.',
    });
  }
}
