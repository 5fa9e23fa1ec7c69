// The first records of a file as strings, under some dialect: what its shape is judged by.
import { decodeUtf8 } from "../../vector/utf8.ts";
import { type Dialect, INCOMPLETE, SPACE, Tokenizer, unquote } from "./tokenizer.ts";

/** Enough records to see past a report's title. */
const MAX_RECORDS = 100;

/** Of wide records, fewer will do. */
function isEnough(records: number, bytes: number): boolean {
  return records >= MAX_RECORDS || (records >= 8 && bytes > 2 ** 16) || (records >= 4 && bytes > 2 ** 18);
}

/** No table has more columns than this, which keeps a file that is one endless line from filling memory. */
export const MAX_COLUMNS = 100_000;

export interface SampleRecord {
  /** Unquoted and trimmed. */
  readonly cells: readonly string[];
  readonly start: number;
  /** The position after its line end. */
  readonly end: number;
  /** Whether a line with no values comes before it. */
  readonly followsBlank: boolean;
}

/** Records that have values. */
export interface Sample {
  readonly dialect: Dialect;
  /** Where it was taken from. */
  readonly start: number;
  readonly records: readonly SampleRecord[];
  /** The records with a quote out of place, or one that is not closed. */
  readonly misquoted: number;
  readonly hasQuotedLineEnd: boolean;
  /** Whether a space follows every delimiter, from the first record on, but for those before a quote or a line end. */
  readonly isSpaced: boolean;
}

export function takeSample(text: Uint8Array, start: number, dialect: Dialect): Sample {
  const tokenizer = new Tokenizer(dialect);
  const records: SampleRecord[] = [];
  let misquoted = 0;
  let spaced = 0;
  let unspaced = 0;
  let isFirstSpaced = false;
  for (let at = start, previousEnd = start; !isEnough(records.length, at - start);) {
    at = tokenizer.skipToRecord(text, at, text.length);
    const end = tokenizer.record(text, at, text.length);
    if (tokenizer.strayQuote >= 0 || tokenizer.runawayQuote >= 0) misquoted++;
    if (end === INCOMPLETE) break;
    if (!tokenizer.isBlank(text)) {
      const { bounds } = tokenizer;
      const length = Math.min(tokenizer.fieldCount, MAX_COLUMNS + 1);
      const cells = Array.from({ length }, (_, i) => fieldText(text, bounds[i] + 1, bounds[i + 1], dialect));
      for (let i = 1; i < length; i++) {
        if (text[bounds[i] + 1] === SPACE) spaced++;
        else if (bounds[i] + 1 < end - 1 && text[bounds[i] + 1] !== dialect.quote) unspaced++;
      }
      if (records.length === 0) isFirstSpaced = spaced > 0 || length === 1;
      // The LF of a CRLF is not a blank line.
      const gap = at - previousEnd - Number(text[previousEnd - 1] === 0x0d && text[previousEnd] === 0x0a);
      records.push({ cells, start: at, end, followsBlank: gap > 0 });
      previousEnd = end;
    }
    at = end;
  }
  const isSpaced = isFirstSpaced && spaced > 0 && unspaced === 0;
  return { dialect, start, records, misquoted, hasQuotedLineEnd: tokenizer.sawQuotedLineEnd, isSpaced };
}

function fieldText(text: Uint8Array, start: number, end: number, dialect: Dialect): string {
  while (dialect.trimLeadingSpace && start < end && text[start] === SPACE) start++;
  if (text[start] !== dialect.quote) return decodeUtf8(text, start, end).trim();
  const unquoted = new Uint8Array(end - start);
  return decodeUtf8(unquoted, 0, unquote(text, start, end, dialect, unquoted, 0)).trim();
}
