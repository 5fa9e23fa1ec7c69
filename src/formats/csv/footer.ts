// Where a table ends, if lines of totals or notes follow it.
import { QuernError } from "../../common/errors.ts";
import { isSeekable } from "../text/storage.ts";
import { CARRIAGE_RETURN, LINE_FEED, type TextRange, TextWindow, WINDOW_BYTES } from "../text/text_window.ts";

const MAX_FOOTER_BYTES = WINDOW_BYTES / 2;

/** The offset of the last `lines` of the file's text. Line ends after the last line that has text do not count. */
export async function footerStart(range: TextRange, lines: number, terminator: number | undefined): Promise<number> {
  const start = isSeekable(range.storage) ? Math.max(0, range.file.size - MAX_FOOTER_BYTES) : 0;
  const window = new TextWindow({ ...range, start, maxRecordBytes: Infinity });
  try {
    while (!window.atEnd) await window.advance(Math.max(0, window.size - MAX_FOOTER_BYTES));
    const { bytes, offset } = window;
    const isLineEnd = (at: number): boolean =>
      terminator === undefined ? bytes[at] === LINE_FEED || bytes[at] === CARRIAGE_RETURN : bytes[at] === terminator;
    let at = window.size - 1;
    while (at >= 0 && isLineEnd(at)) at--;
    for (let found = 0; at >= 0; at--) {
      const isHalfOfCrlf = terminator === undefined && bytes[at] === CARRIAGE_RETURN && bytes[at + 1] === LINE_FEED;
      if (isLineEnd(at) && !isHalfOfCrlf && ++found === lines) return offset + at + 1;
    }
    if (offset === 0) return 0;
    const reason = `The last ${lines} lines are longer than the limit of ${MAX_FOOTER_BYTES} bytes for a footer`;
    throw new QuernError("data", reason, { file: range.file.path, option: "skip_footer" });
  } finally {
    await window.close();
  }
}
