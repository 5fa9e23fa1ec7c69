// Finds the fields of CSV records, byte by byte. This defines the grammar; the SIMD scan is a short cut for tidy text.
import { CARRIAGE_RETURN, LINE_FEED } from "../text/text_window.ts";

export const SPACE = 0x20;
export const TAB = 0x09;

/** The characters that give a file its shape, as byte values. Plain data. */
export interface Dialect {
  readonly delimiter: number;
  readonly quote: number | null;
  /** Within quotes, makes the next character ordinary. A doubled quote is one too. */
  readonly escape: number | null;
  /** Null for any of LF, CRLF and CR. */
  readonly terminator: number | null;
  /** Marks a line to skip, as its first character. */
  readonly comment: number | null;
  readonly trimLeadingSpace: boolean;
  /** Whether a field keeps its quotes unless they enclose all of it, as in `"Low Tide" revisited`. */
  readonly keepsPartialQuotes: boolean;
  /**
   * Set for files whose writer may have quoted nothing: the fields in a row. A quote that is still open at its line's
   * end is then text, if that line and the next are whole rows without it.
   */
  readonly unquotedWidth: number | null;
}

/** What `Tokenizer.record` returns where the text ends before the record does. */
export const INCOMPLETE = -1;

const DELIMITER = 1;
const LINE_END = 2;
const QUOTE = 3;

/**
 * A quote opens a field only as its first character, so that the inch mark in `12" ruler` is ordinary text.
 */
export class Tokenizer {
  /** For the last record: the position before it, then the position after each field. Quotes are included. */
  bounds: Int32Array = new Int32Array(64);
  fieldCount: number = 0;
  /** The first quote of the last record that is not where RFC 4180 allows one; otherwise -1. */
  strayQuote: number = -1;
  /** The opening quote of a field that spans lines and has text after its closing quote, or has none; otherwise -1. */
  runawayQuote: number = -1;
  /** Whether any record so far has had a quoted field, and whether one has had a line end in it. */
  sawQuotes: boolean = false;
  sawQuotedLineEnd: boolean = false;
  readonly #dialect: Dialect;
  readonly #roles: Uint8Array = new Uint8Array(256);

  constructor(dialect: Dialect) {
    this.#dialect = dialect;
    const { delimiter, quote, terminator } = dialect;
    for (const byte of terminator === null ? [LINE_FEED, CARRIAGE_RETURN] : [terminator]) this.#roles[byte] = LINE_END;
    if (quote !== null) this.#roles[quote] = QUOTE;
    this.#roles[delimiter] = DELIMITER;
  }

  /** Where the next record begins: past empty lines and whole comments. */
  skipToRecord(bytes: Uint8Array, at: number, end: number): number {
    for (;; at++) {
      const lineEnd = at < end && bytes[at] === this.#dialect.comment ? this.lineEnd(bytes, at, end) : at;
      if (lineEnd >= end || this.#roles[bytes[lineEnd]] !== LINE_END) return at;
      at = lineEnd;
    }
  }

  /** The next line end, quoted or not; `end` if there is none. */
  lineEnd(bytes: Uint8Array, at: number, end: number): number {
    while (at < end && this.#roles[bytes[at]] !== LINE_END) at++;
    return at;
  }

  /** Reads the record at `at`, and returns the position after its line end. `inQuotes` starts within a quoted field. */
  record(bytes: Uint8Array, at: number, end: number, inQuotes: boolean = false): number {
    const roles = this.#roles;
    const { trimLeadingSpace, comment } = this.#dialect;
    this.strayQuote = this.runawayQuote = -1;
    if (bytes[at] === comment && !inQuotes) return INCOMPLETE;
    this.bounds[0] = at - 1;
    const lineStart = at;
    for (let count = 1;; count++, at++) {
      if (trimLeadingSpace) {
        while (at < end && bytes[at] === SPACE && roles[SPACE] === 0) at++;
      }
      if (inQuotes && count === 1) at = this.#skipQuoted(bytes, at - 1, end);
      else if (at < end && roles[bytes[at]] === QUOTE && !this.#isLoneQuote(bytes, lineStart, at, end)) {
        at = this.#skipQuoted(bytes, at, end);
      }
      let role = 0;
      for (; at < end; at++) {
        if ((role = roles[bytes[at]]) === 0) continue;
        if (role !== QUOTE) break;
        if (this.strayQuote < 0) this.strayQuote = at;
      }
      if (at >= end) return INCOMPLETE;
      if (count === this.bounds.length) this.bounds = grown(this.bounds, count + 1);
      this.bounds[count] = at;
      if (role === LINE_END) {
        this.fieldCount = count;
        return at + 1;
      }
    }
  }

  /** Whether the quote at `opening` is text by the rule of `unquotedWidth`. */
  #isLoneQuote(bytes: Uint8Array, lineStart: number, opening: number, end: number): boolean {
    const { unquotedWidth, delimiter } = this.#dialect;
    if (unquotedWidth === null) return false;
    const roles = this.#roles;
    let at = opening + 1;
    for (; at < end && roles[bytes[at]] !== LINE_END; at++) {
      if (roles[bytes[at]] === QUOTE && roles[bytes[++at]] !== QUOTE) return false;
    }
    const isWholeRow = (from: number, to: number): boolean =>
      to < end && bytes.subarray(from, to).filter((byte) => byte === delimiter).length === unquotedWidth - 1;
    const next = at + 1 + Number(bytes[at] === CARRIAGE_RETURN && bytes[at + 1] === LINE_FEED);
    return this.lineEnd(bytes, lineStart, at) === at && isWholeRow(lineStart, at) &&
      isWholeRow(next, this.lineEnd(bytes, next, end));
  }

  /** The position after the quote that closes the one at `opening`. */
  #skipQuoted(bytes: Uint8Array, opening: number, end: number): number {
    const roles = this.#roles;
    const escape = this.#dialect.escape ?? -1;
    let spansLines = false;
    let at = opening + 1;
    this.sawQuotes = true;
    for (; at < end; at++) {
      const role = roles[bytes[at]];
      if (role === QUOTE && (at + 1 === end || roles[bytes[at + 1]] !== QUOTE)) break;
      if (role === QUOTE || bytes[at] === escape) at++;
      else if (role === LINE_END) spansLines = true;
    }
    this.sawQuotedLineEnd ||= spansLines;
    const isClosed = at < end;
    let next = at + 1;
    while (next < end && bytes[next] === SPACE && roles[SPACE] === 0) next++;
    const hasTextAfter = next < end && roles[bytes[next]] !== DELIMITER && roles[bytes[next]] !== LINE_END;
    if (hasTextAfter && this.strayQuote < 0) this.strayQuote = at;
    if ((!isClosed || (hasTextAfter && spansLines)) && this.runawayQuote < 0) this.runawayQuote = opening;
    return at + 1;
  }

  /** Whether the last record has nothing but delimiters, spaces and tabs. */
  isBlank(bytes: Uint8Array): boolean {
    return isBlank(bytes, this.bounds[0] + 1, this.bounds[this.fieldCount], this.#dialect.delimiter);
  }
}

/** Whether a range has nothing but delimiters, spaces and tabs. */
export function isBlank(bytes: Uint8Array, at: number, end: number, delimiter: number): boolean {
  while (at < end && (bytes[at] === delimiter || bytes[at] === SPACE || bytes[at] === TAB)) at++;
  return at >= end;
}

/** A copy with room for at least `length` numbers. */
export function grown(numbers: Int32Array, length: number): Int32Array {
  const larger = new Int32Array(Math.max(length, 2 * numbers.length));
  larger.set(numbers);
  return larger;
}

/** Copies a field to `target` without its quotes and escapes, and returns where the copy ends. */
export function unquote(
  bytes: Uint8Array,
  start: number,
  end: number,
  { quote, escape, keepsPartialQuotes }: Dialect,
  target: Uint8Array,
  size: number,
): number {
  const first = size;
  let at = start;
  if (at < end && bytes[at] === quote) {
    for (at++; at < end; at++) {
      if (bytes[at] === quote && (at + 1 === end || bytes[at + 1] !== quote)) break;
      if (bytes[at] === quote || bytes[at] === escape) at++;
      target[size++] = bytes[at];
    }
    at++;
    while (end > at && bytes[end - 1] === SPACE) end--;
    if (keepsPartialQuotes && at !== end) [at, size] = [start, first];
  }
  while (at < end) target[size++] = bytes[at++];
  return size;
}
