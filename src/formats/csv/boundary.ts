// Where a record begins, for a reader that starts in the middle of a file.
import type { CsvLayout } from "./layout.ts";
import { INCOMPLETE, Tokenizer } from "./tokenizer.ts";

/** How many records of the right width make a line end that no quote is near a likely boundary. */
const CONVINCING_RECORDS = 32;

/**
 * After a line end, the text is either at a record or within quotes. Both readings are followed, and a position at
 * which both end a record is a boundary for certain.
 *
 * Text with no quotes never settles it, though only a quoted value longer than the probe, whose lines all look like
 * records, could be the second reading. The first is then taken, but not on trust: the split before, which knows, must
 * end a record exactly there, and reports an error if it does not.
 */
export function findBoundary(probe: Uint8Array, layout: CsvLayout): number | undefined {
  const tokenizer = new Tokenizer(layout.dialect);
  const recordAfter = (at: number): number =>
    tokenizer.record(probe, tokenizer.skipToRecord(probe, at, probe.length), probe.length);
  const lineStart = tokenizer.lineEnd(probe, 0, probe.length) + 1;
  if (lineStart >= probe.length) return undefined;
  if (layout.dialect.quote === null) return lineStart;

  let outside = lineStart;
  let inside = probe.includes(layout.dialect.quote)
    ? tokenizer.record(probe, lineStart, probe.length, true)
    : INCOMPLETE;
  const neverCloses = inside === INCOMPLETE;
  while (inside !== INCOMPLETE && outside !== INCOMPLETE) {
    if (inside === outside) return inside;
    if (inside < outside) inside = recordAfter(inside);
    else outside = recordAfter(outside);
  }
  if (layout.newlinesInValues || !neverCloses) return undefined;

  for (let count = 0, at = lineStart; count < CONVINCING_RECORDS; count++) {
    if ((at = recordAfter(at)) === INCOMPLETE) return count > 1 ? lineStart : undefined;
    if (tokenizer.fieldCount !== layout.width && !layout.truncatedRows) return undefined;
  }
  return lineStart;
}
