// Writes CSV that reads back as it was: NULL is an empty field and empty text is `""`. Nested values are JSON.
import { type Field, isNumeric, valueType } from "../../types/data_type.ts";
import { BytesBuilder } from "../../vector/bytes_builder.ts";
import { flatten } from "../../vector/take.ts";
import { compareBytes, encodeUtf8 } from "../../vector/utf8.ts";
import type { FlatVector } from "../../vector/vector.ts";
import type { BatchWriter, ByteSink } from "../format.ts";
import { jsonPrinter } from "../json/print.ts";
import { isNested } from "../text/cells.ts";
import { appendByte, type Printer, scalarPrinter } from "../text/print_cells.ts";
import { textWriter } from "../text/text_writer.ts";
import { CARRIAGE_RETURN, LINE_FEED } from "../text/text_window.ts";
import { BACKSLASH, COMMA, DOUBLE_QUOTE } from "./detect_dialect.ts";
import type { CsvConfig } from "./options.ts";
import { SPACE, TAB } from "./tokenizer.ts";

const APOSTROPHE = 0x27;
/** What a spreadsheet takes for the start of a formula. */
const FORMULA_STARTS = encodeUtf8("=+-@\t\r");

export function csvWriter(
  sink: ByteSink,
  fields: readonly Field[],
  options: CsvConfig,
  signal?: AbortSignal,
): Promise<BatchWriter> {
  const { delimiter = COMMA, terminator = LINE_FEED, hasHeader = true, nullValue = "" } = options;
  const lineEnd = terminator === "crlf" ? Uint8Array.of(CARRIAGE_RETURN, LINE_FEED) : Uint8Array.of(terminator);
  const quoter = new Quoter(options);
  const types = fields.map(({ type }) => valueType(type));
  const isText = types.map(({ kind }) => kind === "string");
  const isNumber = types.map(isNumeric);
  const printerOf = (vector: FlatVector, i: number): Printer =>
    isNested(types[i])
      ? jsonPrinter(vector, types[i], {})
      : scalarPrinter(vector, types[i], styleOf(options, fields[i]));

  return textWriter(sink, options, signal, {
    begin(out: BytesBuilder): void {
      if (options.bom) out.appendText("\ufeff");
      if (!hasHeader || fields.length === 0) return;
      fields.forEach(({ name }, i) => {
        if (i > 0) appendByte(out, delimiter);
        const start = out.size;
        out.appendText(options.columns?.[i] ?? name);
        quoter.finishField(out, start, true, false);
      });
      out.appendBytes(lineEnd);
    },
    rows(batch): Printer {
      const columns = batch.columns.map((column) => flatten(column));
      const masks = columns.map(({ nulls }) => nulls);
      const printers = columns.map(printerOf);
      return (out, row) => {
        const rowStart = out.size;
        for (let i = 0; i < columns.length; i++) {
          if (i > 0) appendByte(out, delimiter);
          const start = out.size;
          if (masks[i]?.[row]) {
            out.appendText(nullValue);
          } else {
            printers[i](out, row);
            quoter.finishField(out, start, isText[i], isNumber[i]);
          }
        }
        // Readers skip a row with nothing in it.
        if (out.size - rowStart === columns.length - 1) quoter.markEmptyRow(out);
        out.appendBytes(lineEnd);
      };
    },
  });
}

function styleOf(options: CsvConfig, field: Field): { pattern: string | undefined; decimalComma: boolean } {
  const type = valueType(field.type);
  let pattern = type.kind === "time" ? options.timeFormat : undefined;
  if (type.kind === "date") pattern = type.bits === 32 ? options.dateFormat : options.datetimeFormat;
  if (type.kind === "timestamp") pattern = type.zone === null ? options.timestampFormat : options.timestampTzFormat;
  return { pattern, decimalComma: options.decimalComma ?? false };
}

/** Trims, guards and quotes fields where they lie. */
class Quoter {
  readonly #options: CsvConfig;
  readonly #quote: number;
  /** What is written before a quote within quotes. */
  readonly #escape: number;
  readonly #style: NonNullable<CsvConfig["quoteStyle"]>;
  readonly #nullText: Uint8Array;
  readonly #isSpecial: Uint8Array = new Uint8Array(256);
  readonly #copy: BytesBuilder = new BytesBuilder(0);

  constructor(options: CsvConfig) {
    const { delimiter = COMMA, quote = DOUBLE_QUOTE, terminator, comment, doubleQuote = true } = options;
    this.#options = options;
    this.#quote = quote ?? DOUBLE_QUOTE;
    this.#escape = doubleQuote ? this.#quote : options.escape ?? BACKSLASH;
    this.#style = quote === null ? "never" : options.quoteStyle ?? "necessary";
    this.#nullText = encodeUtf8(options.nullValue ?? "");
    for (const byte of [delimiter, quote, terminator, comment, LINE_FEED, CARRIAGE_RETURN]) {
      if (typeof byte === "number") this.#isSpecial[byte] = 1;
    }
  }

  /** The field is the end of `out`, from `start` on. */
  finishField(out: BytesBuilder, start: number, isText: boolean, isNumber: boolean): void {
    if (isText) this.#prepareText(out, start);
    const style = this.#style;
    if (style === "never") return;
    if (style === "always" || (style === "nonNumeric" && !isNumber) || this.#needsQuotes(out, start)) {
      this.#addQuotes(out, start);
    }
  }

  /** Makes the last field `""`, which is NULL too. */
  markEmptyRow(out: BytesBuilder): void {
    if (this.#style !== "never") this.#addQuotes(out, out.size);
  }

  #prepareText(out: BytesBuilder, start: number): void {
    const { ignoreLeadingWhitespace, ignoreTrailingWhitespace, escapeFormulas } = this.#options;
    if (ignoreTrailingWhitespace) {
      while (out.size > start && isWhitespace(out.data[out.size - 1])) out.size--;
    }
    if (!ignoreLeadingWhitespace && !escapeFormulas) return;
    let first = start;
    while (first < out.size && isWhitespace(out.data[first])) first++;
    if (ignoreLeadingWhitespace) {
      out.data.copyWithin(start, first, out.size);
      out.size -= first - start;
      first = start;
    }
    if (escapeFormulas && [start, first].some((at) => at < out.size && FORMULA_STARTS.includes(out.data[at]))) {
      appendByte(out, 0);
      out.data.copyWithin(start + 1, start, out.size - 1)[start] = APOSTROPHE;
    }
  }

  #needsQuotes({ data, size }: BytesBuilder, start: number): boolean {
    if (start === size || data[start] === SPACE || data[start] === TAB) return true;
    const isSpecial = this.#isSpecial;
    for (let at = start; at < size; at++) if (isSpecial[data[at]] !== 0) return true;
    const nullText = this.#nullText;
    return size - start === nullText.length && compareBytes(data, start, size, nullText, 0, nullText.length) === 0;
  }

  #addQuotes(out: BytesBuilder, start: number): void {
    const copy = this.#copy;
    // A reader with the same options takes the escape character for one, even where quotes are doubled.
    const escape = this.#options.escape ?? this.#escape;
    copy.size = 0;
    copy.appendBytes(out.data, start, out.size);
    out.reserve(copy.size + 2);
    const { data } = out;
    let at = start;
    data[at++] = this.#quote;
    for (let i = 0; i < copy.size; i++) {
      const byte = copy.data[i];
      if (byte === this.#quote) data[at++] = this.#escape;
      else if (byte === escape) data[at++] = escape;
      data[at++] = byte;
    }
    data[at++] = this.#quote;
    out.size = at;
  }
}

function isWhitespace(byte: number): boolean {
  return byte === SPACE || (byte >= TAB && byte <= CARRIAGE_RETURN);
}
