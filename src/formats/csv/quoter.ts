// Trims, guards and quotes the fields that are written.
import { type DataType, isNumeric } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { compareBytes, encodeUtf8 } from "../../vector/utf8.ts";
import { type Cells, joinParts, onlyWhere, type Part } from "../row_parts.ts";
import { ByteSet, Escaper } from "../text/byte_set.ts";
import { CARRIAGE_RETURN, LINE_FEED } from "../text/text_window.ts";
import { BACKSLASH, COMMA, DOUBLE_QUOTE } from "./detect_dialect.ts";
import type { CsvConfig } from "./options.ts";
import { SPACE, TAB } from "./tokenizer.ts";

const APOSTROPHE = encodeUtf8("'");
/** What a spreadsheet takes for the start of a formula. */
const FORMULA_STARTS = encodeUtf8("=+-@\t\r");
/** All that the text of a number may hold, but for a decimal comma. */
const NUMBER_BYTES = encodeUtf8("0123456789-.einfNa");

export class Quoter {
  /** A field that is empty but can be seen. */
  readonly emptyField: Uint8Array;
  readonly #options: CsvConfig;
  readonly #quote: Uint8Array;
  readonly #style: NonNullable<CsvConfig["quoteStyle"]>;
  readonly #nullText: Uint8Array;
  readonly #special: ByteSet;
  readonly #escaper: Escaper;
  /** Whether numbers need not be searched for a reason to quote them. */
  readonly #areNumbersSafe: boolean;

  constructor(options: CsvConfig) {
    const { delimiter = COMMA, terminator, comment, doubleQuote = true } = options;
    const quote = options.quote ?? DOUBLE_QUOTE;
    this.#options = options;
    this.#quote = Uint8Array.of(quote);
    this.#style = options.quote === null ? "never" : options.quoteStyle ?? "necessary";
    this.emptyField = this.#style === "never" ? Uint8Array.of() : Uint8Array.of(quote, quote);
    this.#nullText = encodeUtf8(options.nullValue ?? "");
    const special = [delimiter, quote, terminator, comment, LINE_FEED, CARRIAGE_RETURN]
      .filter((byte) => typeof byte === "number");
    this.#special = new ByteSet(special);
    this.#areNumbersSafe = this.#nullText.length === 0 && !options.decimalComma &&
      !special.some((byte) => NUMBER_BYTES.includes(byte));
    const beforeQuote = doubleQuote ? quote : options.escape ?? BACKSLASH;
    // A reader with the same options takes the escape character for one, even where quotes are doubled.
    const escape = options.escape ?? beforeQuote;
    this.#escaper = new Escaper(
      new Map([[escape, Uint8Array.of(escape, escape)], [quote, Uint8Array.of(beforeQuote, quote)]]),
    );
  }

  /** The fields for the text of some values. */
  fieldParts(text: Cells, type: DataType): Part[] {
    const cells = type.kind === "string" ? this.#guarded(this.#trimmed(text)) : text;
    const style = this.#style;
    if (style === "never") return [cells];
    if (style === "always" || (style === "nonNumeric" && !isNumeric(type))) {
      return [this.#quote, this.#escaper.escape(cells), this.#quote];
    }
    if (isNumeric(type) && this.#areNumbersSafe) return [cells];
    const isQuoted = this.#needQuotes(cells);
    if (!isQuoted.includes(1)) return [cells];
    const quote = onlyWhere(this.#quote, isQuoted, 1);
    const quoted = onlyWhere(cells, isQuoted, 1);
    const escaped = this.#escaper.escape(quoted);
    return escaped === quoted ? [quote, cells, quote] : [quote, escaped, quote, onlyWhere(cells, isQuoted, 0)];
  }

  #needQuotes(cells: Cells): Uint8Array {
    const { data, starts, ends } = cells;
    const nullText = this.#nullText;
    const mask = this.#special.findIn(cells);
    for (let row = 0; row < mask.length; row++) {
      const start = starts[row];
      const size = ends[row] - start;
      if (size === 0 || data[start] === SPACE || data[start] === TAB) mask[row] = 1;
      else if (size === nullText.length && compareBytes(data, start, ends[row], nullText, 0, size) === 0) mask[row] = 1;
    }
    return mask;
  }

  #trimmed(cells: Cells): Cells {
    const { ignoreLeadingWhitespace, ignoreTrailingWhitespace } = this.#options;
    if (!ignoreLeadingWhitespace && !ignoreTrailingWhitespace) return cells;
    const [data, starts, ends] = [cells.data, cells.starts.slice(), cells.ends.slice()];
    for (let row = 0; row < starts.length; row++) {
      while (ignoreTrailingWhitespace && ends[row] > starts[row] && isWhitespace(data[ends[row] - 1])) ends[row]--;
      if (ignoreLeadingWhitespace) starts[row] = skipWhitespace(data, starts[row], ends[row]);
    }
    return { data, starts, ends };
  }

  /** Puts an apostrophe before what would be taken for a formula. */
  #guarded(cells: Cells): Cells {
    if (!this.#options.escapeFormulas) return cells;
    const { data, starts, ends } = cells;
    const startsFormula = (at: number, end: number): boolean => at < end && FORMULA_STARTS.includes(data[at]);
    const isFormula = scratch.uint8(starts.length);
    for (let row = 0; row < starts.length; row++) {
      const first = skipWhitespace(data, starts[row], ends[row]);
      isFormula[row] = Number(startsFormula(starts[row], ends[row]) || startsFormula(first, ends[row]));
    }
    return joinParts([onlyWhere(APOSTROPHE, isFormula, 1), cells], starts.length);
  }
}

function skipWhitespace(data: Uint8Array, start: number, end: number): number {
  while (start < end && isWhitespace(data[start])) start++;
  return start;
}

function isWhitespace(byte: number): boolean {
  return byte === SPACE || (byte >= TAB && byte <= CARRIAGE_RETURN);
}
