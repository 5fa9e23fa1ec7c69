// Chooses among the usual dialects by how good a table each makes of a file's first records.
import type { Field } from "../../types/data_type.ts";
import { decodeUtf8 } from "../../vector/utf8.ts";
import { CARRIAGE_RETURN, LINE_FEED } from "../text/text_window.ts";
import { belowTitle, columnReadings, usedWidth, usualWidth } from "./find_table.ts";
import type { CsvConfig } from "./options.ts";
import { type Sample, takeSample } from "./sample.ts";
import { type Dialect, Tokenizer } from "./tokenizer.ts";

export const COMMA = 0x2c;
export const SEMICOLON = 0x3b;
export const DOUBLE_QUOTE = 0x22;
export const BACKSLASH = 0x5c;

/** Tab, semicolon and bar, then the unit separator and Hive's Control-A. */
const OTHER_DELIMITERS = [0x09, SEMICOLON, 0x7c, 0x1f, 0x01];

/** A sample of the text under its dialect, after `skipRows` and any `sep=` line. */
export function detectDialect(text: Uint8Array, options: CsvConfig, declared: readonly Field[] | undefined): Sample {
  const { quote = DOUBLE_QUOTE, escape = options.doubleQuote === false ? BACKSLASH : null, terminator } = options;
  const given: Dialect = {
    delimiter: options.delimiter ?? COMMA,
    quote,
    escape: escape === quote ? null : escape,
    terminator: typeof terminator === "number" ? terminator : null,
    comment: options.comment ?? null,
    trimLeadingSpace: options.trimLeadingSpace ?? false,
    keepsPartialQuotes: options.detect !== false && escape === null,
    unquotedWidth: null,
  };
  let start = skipLines(text, 0, options.skipRows ?? 0, given);
  if (options.detect === false) return takeSample(text, start, given);

  const hint = /^"?sep=([^\r\n\u0080-\uffff])"?\1*[\r\n]/i.exec(decodeUtf8(text.subarray(start, start + 256)));
  if (hint) start = skipLines(text, start, 1, given);
  const named = options.delimiter ?? hint?.[1].charCodeAt(0);
  const head = text.subarray(start, start + 2 ** 16);
  const others = OTHER_DELIMITERS.filter((byte) => byte !== quote && byte !== given.comment && head.includes(byte));
  const samples = (named === undefined ? [COMMA, ...others] : [named]).map((delimiter) =>
    refine(takeSample(text, start, { ...given, delimiter }), options, (dialect) => takeSample(text, start, dialect))
  );
  if (samples.length === 1) return samples[0];
  const scores = samples.map((sample) => score(sample, declared?.length ?? options.columns?.length));
  return samples[scores.indexOf(Math.max(...scores))];
}

function skipLines(text: Uint8Array, at: number, count: number, dialect: Dialect): number {
  const tokenizer = new Tokenizer(dialect);
  for (let line = 0; line < count && at < text.length; line++) {
    at = tokenizer.lineEnd(text, at, text.length) + 1;
    if (dialect.terminator === null && text[at - 1] === CARRIAGE_RETURN && text[at] === LINE_FEED) at++;
  }
  return Math.min(at, text.length);
}

/** Tries a space after each delimiter and backslash escapes, where the options leave them open. */
function refine(sample: Sample, options: CsvConfig, retake: (dialect: Dialect) => Sample): Sample {
  if (options.trimLeadingSpace === undefined && (sample.isSpaced || sample.misquoted > 0)) {
    const spaced = retake({ ...sample.dialect, trimLeadingSpace: true });
    if (spaced.isSpaced || (sample.misquoted > 0 && spaced.misquoted === 0)) sample = spaced;
  }
  if (options.escape === undefined && options.doubleQuote === undefined && sample.misquoted > 0) {
    const escaped = retake({ ...sample.dialect, escape: BACKSLASH });
    if (escaped.misquoted === 0) sample = escaped;
  }
  return options.lazyQuotes === false || options.newlinesInValues ? sample : withLoneQuotes(sample, retake);
}

/** Writers of tabs and bars often quote nothing, so that a value may begin with a quote which nothing closes. */
function withLoneQuotes(sample: Sample, retake: (dialect: Dialect) => Sample): Sample {
  const { delimiter, escape } = sample.dialect;
  const width = usualWidth(sample.records);
  if (delimiter === COMMA || delimiter === SEMICOLON || escape !== null || width < 2) return sample;
  const dialect = { ...sample.dialect, unquotedWidth: width };
  if (!sample.hasQuotedLineEnd) return { ...sample, dialect };
  const retaken = retake(dialect);
  const table = belowTitle(retaken.records);
  if (retaken.hasQuotedLineEnd || table.some(({ cells }) => cells.length !== width)) return sample;
  const isBetter = sample.misquoted > 0 || columnReadings(table.slice(1), width).some((readings) => readings !== 0);
  return isBetter ? retaken : sample;
}

/** Rows of one width count most, then sound quoting, then columns of numbers or dates. A tie goes to the comma. */
function score({ records, misquoted }: Sample, wantedWidth: number | undefined): number {
  const table = belowTitle(records);
  const width = usualWidth(table);
  if (table.length === 0) return 0;
  const fitsFirst = table[0].cells.length > 1 && usedWidth(table[0]) <= width;
  const evenness = table.filter(({ cells }) => cells.length === width).length / table.length;
  const isWanted = width === wantedWidth && evenness === 1;
  if (width === 1 || !fitsFirst) return (table[0].cells.length > 1 ? 50 : 1) + 1000 * Number(isWanted);
  const typed = columnReadings(table.slice(1), width).filter((readings) => readings !== 0).length / width;
  const skipped = 1 - table.length / records.length;
  const quality = 100 * evenness - 50 * misquoted / records.length - 20 * skipped + 10 * typed;
  return 1000 * Number(isWanted) + 100 + quality - 1 / width;
}
