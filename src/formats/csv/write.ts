// Writes CSV that reads back as it was: NULL is an empty field and empty text is `""`. Nested values are JSON.
import { QuernError } from "../../common/errors.ts";
import { type Field, Utf8, valueType } from "../../types/data_type.ts";
import { heap, scratch } from "../../vector/allocator.ts";
import { nullsOf } from "../../vector/take.ts";
import { withTemporaries } from "../../vector/temporaries.ts";
import { encodeUtf8 } from "../../vector/utf8.ts";
import { vectorOf } from "../../vector/values.ts";
import type { Batch, BytesVector, FlatVector, Nulls } from "../../vector/vector.ts";
import type { BatchWriter, ByteSink, SegmentEncoder } from "../format.ts";
import { jsonParts } from "../json/print.ts";
import { type Cells, joinParts, onlyWhere, orWhereNull, type Part } from "../row_parts.ts";
import { isNested } from "../text/cells.ts";
import { printByEntry, scalarCells, type Style } from "../text/print_cells.ts";
import { CARRIAGE_RETURN, LINE_FEED } from "../text/text_window.ts";
import { textEncoder, textWriter } from "../text/text_writer.ts";
import { COMMA } from "./detect_dialect.ts";
import type { CsvConfig } from "./options.ts";
import { Quoter } from "./quoter.ts";

export function csvEncoder(fields: readonly Field[], options: CsvConfig): SegmentEncoder {
  const printer = new CsvPrinter(fields, options);
  return textEncoder((batch) => printer.rowParts(batch));
}

export function csvWriter(
  sink: ByteSink,
  fields: readonly Field[],
  options: CsvConfig,
  signal?: AbortSignal,
): Promise<BatchWriter> {
  if (options.skipFooter) {
    throw new QuernError("config", "Cannot write rows that would be skipped as a footer", { option: "skip_footer" });
  }
  const printer = new CsvPrinter(fields, options);
  const start = withTemporaries(() => joinParts(printer.headerParts(), 1, heap).data);
  return textWriter(sink, options, signal, textEncoder((batch) => printer.rowParts(batch)), { start });
}

class CsvPrinter {
  readonly #fields: readonly Field[];
  readonly #options: CsvConfig;
  readonly #quoter: Quoter;
  readonly #delimiter: Uint8Array;
  readonly #lineEnd: Uint8Array;
  readonly #nullText: Uint8Array;

  constructor(fields: readonly Field[], options: CsvConfig) {
    const { delimiter = COMMA, terminator = LINE_FEED, nullValue = "" } = options;
    this.#fields = fields;
    this.#options = options;
    this.#quoter = new Quoter(options);
    this.#delimiter = Uint8Array.of(delimiter);
    this.#lineEnd = terminator === "crlf" ? Uint8Array.of(CARRIAGE_RETURN, LINE_FEED) : Uint8Array.of(terminator);
    this.#nullText = encodeUtf8(nullValue);
  }

  /** What comes before the rows, as one row. A reader with the same options must find lines to skip. */
  headerParts(): Part[] {
    const { bom, hasHeader = true, columns, skipRows = 0 } = this.#options;
    const opening = [encodeUtf8((bom ? "\ufeff" : "") + String.fromCharCode(...this.#lineEnd).repeat(skipRows))];
    if (!hasHeader || this.#fields.length === 0) return opening;
    const names = this.#fields.map(({ name }, i) => vectorOf(Utf8, [columns?.[i] ?? name]) as BytesVector);
    return [...opening, ...this.#delimited(names.map((name) => this.#quoter.fieldParts(name, Utf8))), this.#lineEnd];
  }

  rowParts({ columns, length }: Batch): Part[] {
    const masks = columns.map(nullsOf);
    const fields = columns.map((column, i) => {
      const type = valueType(this.#fields[i].type);
      const cells = printByEntry(column, (values) => this.#print(values, this.#fields[i]));
      return orWhereNull(this.#quoter.fieldParts(cells, type), masks[i], this.#nullText);
    });
    return [...this.#delimited(fields), ...this.#emptyRowParts(masks, length), this.#lineEnd];
  }

  #print(values: FlatVector, field: Field): Cells {
    const type = valueType(field.type);
    if (isNested(type)) return joinParts(jsonParts(values, type, {}), values.length);
    return scalarCells(values, type, styleOf(this.#options, field));
  }

  #delimited(fields: readonly Part[][]): Part[] {
    return fields.flatMap((parts, i) => i === 0 ? parts : [this.#delimiter, ...parts]);
  }

  /** Readers skip a row with nothing in it, so its last field is made `""`, which is NULL too. */
  #emptyRowParts(masks: readonly Nulls[], length: number): Part[] {
    const { emptyField } = this.#quoter;
    if (this.#nullText.length > 0 || masks.length === 0 || masks.includes(null)) return [];
    const isEmpty = scratch.uint8(length).fill(1);
    for (const nulls of masks) for (let row = 0; row < length; row++) isEmpty[row] &= nulls![row];
    return [onlyWhere(emptyField, isEmpty, 1)];
  }
}

function styleOf(options: CsvConfig, field: Field): Style {
  const type = valueType(field.type);
  let pattern = type.kind === "time" ? options.timeFormat : undefined;
  if (type.kind === "date") pattern = type.bits === 32 ? options.dateFormat : options.datetimeFormat;
  if (type.kind === "timestamp") pattern = type.zone === null ? options.timestampFormat : options.timestampTzFormat;
  return { pattern, decimalComma: options.decimalComma ?? false };
}
