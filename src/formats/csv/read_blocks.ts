// Slides a window over a range of a file and indexes the records in it. A record that is not sound is an error.
import type { QuernError } from "../../common/errors.ts";
import { Utf8 } from "../../types/data_type.ts";
import { describeValue } from "../../types/display.ts";
import { decodeUtf8 } from "../../vector/utf8.ts";
import { Pool } from "../pool.ts";
import { LINE_FEED, type TextRange, TextWindow } from "../text/text_window.ts";
import type { Block } from "./block.ts";
import type { CsvShape } from "./layout.ts";
import { SimdIndexer } from "./simd_indexer.ts";
import { grown, INCOMPLETE, Tokenizer } from "./tokenizer.ts";

/** A block ends early rather than index more fields than this, as short rows of a wide table would make it. */
const MAX_BLOCK_FIELDS = 2 ** 21;

const spareBounds = new Pool<Int32Array>();

/** The records of a range. Each block lasts until the next is asked for. */
export async function* readBlocks(range: TextRange, shape: CsvShape): AsyncGenerator<Block> {
  const simd = SimdIndexer.acquire(range, shape);
  // From the very start of the file, lines are counted without reading it again.
  const start = range.start < 4096 && range.start === shape.dataStart ? 0 : range.start;
  const window = new TextWindow({ ...range, start }, simd?.text);
  const general = new GeneralIndexer(window, shape);
  try {
    await window.advance(0);
    for (let at = range.start - start;;) {
      const end = window.endWithLineEnd(shape.dialect.terminator ?? LINE_FEED);
      at = general.tokenizer.skipToRecord(window.bytes, at, end);
      const block = simd?.index(window, at, end) ?? general.index(at, end);
      if (block.length > 0) yield block;
      if (block.end >= window.size && window.atEnd) return;
      if (window.atEnd && block.end === at) {
        throw unclosedQuote(window, general.tokenizer, range.end === (shape.dataEnd ?? Infinity));
      }
      const needsText = !general.stoppedEarly && !window.atEnd;
      general.stoppedEarly = false;
      if (needsText) await window.advance(block.end);
      at = needsText ? 0 : block.end;
    }
  } finally {
    await window.close();
    general.release();
    simd?.release();
  }
}

function unclosedQuote(window: TextWindow, tokenizer: Tokenizer, isTableEnd: boolean): QuernError {
  if (isTableEnd) return window.error(tokenizer.runawayQuote, "A quote is never closed", QUOTE_ADVICE);
  return window.error(tokenizer.runawayQuote, "A quote is never closed, or holds many lines that look like records", {
    option: "newlines_in_values",
    hint: 'If the value is meant to be that long, set the option "newlines_in_values" to true.',
  });
}

const SHORT_ROW_ADVICE = {
  option: "truncated_rows",
  hint:
    'Set the option "truncated_rows" to true to read missing fields as NULL, or "skip_footer" to leave out notes below the table.',
};

const QUOTE_ADVICE = {
  option: "quote",
  hint: 'If quotes are ordinary text in this file, set the option "quote" to empty. If they are escaped, set "escape".',
};

/** Indexes any text in any dialect, and says what is wrong with a record that is not sound. */
class GeneralIndexer {
  readonly tokenizer: Tokenizer;
  /** Whether the last block ended before the window's whole records did. */
  stoppedEarly: boolean = false;
  readonly #window: TextWindow;
  readonly #shape: CsvShape;
  #bounds: Int32Array = spareBounds.take() ?? new Int32Array(1024);

  constructor(window: TextWindow, shape: CsvShape) {
    this.tokenizer = new Tokenizer(shape.dialect);
    this.#window = window;
    this.#shape = shape;
  }

  /** Indexes the whole records from `at` on. A block ends before a bad one, so that faults come in order. */
  index(at: number, end: number): Block {
    const { tokenizer } = this;
    const window = this.#window;
    const stride = this.#shape.width + 1;
    let length = 0;
    tokenizer.sawQuotes = false;
    while (!this.stoppedEarly && (at = tokenizer.skipToRecord(window.bytes, at, end)) < end) {
      const next = tokenizer.record(window.bytes, at, end);
      if (next === INCOMPLETE) break;
      window.checkRecordSize(at, next - 1);
      if (!this.#isEmptyRow()) {
        const fault = this.#fault();
        if (fault && length === 0) throw fault;
        if (!fault) this.#keep(stride * length++);
        this.stoppedEarly = fault !== undefined || stride * length >= MAX_BLOCK_FIELDS;
        if (fault) break;
      }
      at = next;
    }
    return { window, bounds: this.#bounds, stride, length, end: at, hasQuotes: tokenizer.sawQuotes, isAscii: false };
  }

  release(): void {
    spareBounds.give(this.#bounds);
  }

  /** A line of spaces is no row of a table of several columns. */
  #isEmptyRow(): boolean {
    const { width, skipEmptyRows } = this.#shape;
    const mayBe = skipEmptyRows || (width > 1 && this.tokenizer.fieldCount === 1);
    return mayBe && this.tokenizer.isBlank(this.#window.bytes);
  }

  #fault(): QuernError | undefined {
    const { fieldCount, bounds, runawayQuote, strayQuote } = this.tokenizer;
    const { width, truncatedRows, lazyQuotes } = this.#shape;
    const window = this.#window;
    if (runawayQuote >= 0) {
      return window.error(runawayQuote, "A quote is not closed before another opens on a later line", QUOTE_ADVICE);
    }
    if (strayQuote >= 0 && !lazyQuotes) {
      const hint = 'Set the option "lazy_quotes" to true to keep it as text.';
      return window.error(strayQuote, "A quote is in the middle of a field", { option: "lazy_quotes", hint });
    }
    if (fieldCount === width || (fieldCount < width && truncatedRows)) return undefined;
    const advice = fieldCount < width
      ? SHORT_ROW_ADVICE
      : { option: "delimiter", hint: 'Quote values that hold the delimiter, or check "delimiter" and "skip_rows".' };
    const row = describeValue(decodeUtf8(window.bytes, bounds[0] + 1, bounds[fieldCount]), Utf8);
    const reason = `The row ${row} has ${fieldCount} field${fieldCount === 1 ? "" : "s"}, but the table has ${width}`;
    return window.error(bounds[0] + 1, reason, advice);
  }

  #keep(at: number): void {
    const { width } = this.#shape;
    const { bounds, fieldCount } = this.tokenizer;
    if (at + width >= this.#bounds.length) this.#bounds = grown(this.#bounds, at + width + 1);
    const kept = this.#bounds;
    for (let field = 0; field <= fieldCount; field++) kept[at + field] = bounds[field];
    // A field that ends before it begins counts as empty.
    for (let field = fieldCount + 1; field <= width; field++) kept[at + field] = bounds[fieldCount];
  }
}
