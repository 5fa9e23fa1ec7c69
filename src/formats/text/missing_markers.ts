// The words and signs that people write for a missing value.

/** In lower case, without brackets. */
const WORDS: ReadonlySet<string> = new Set([
  ...["na", "n/a", "n\\a", "n.a.", "n.a", "n. a.", "not available", "not applicable", "no data", "missing", "blank"],
  // As other languages shorten those.
  ...["nd", "n.d.", "n/d", "s/d", "k.a.", "k. a.", "n.v.t.", "н/д"],
  // As programs and databases print it.
  ...["nan", "nat", "null", "nil", "none", "undefined", "\\n", "0000-00-00", "0000-00-00 00:00:00"],
  // A spreadsheet's errors, which are NULL in a workbook too.
  ...[
    "#n/a",
    "#na",
    "#n/a n/a",
    "#nv",
    "#n/b",
    "#n/d",
    "#н/д",
    "#null!",
    "#div/0!",
    "#value!",
    "#ref!",
    "#num!",
    "#name?",
  ],
]);

const SIGNS = /^(?:[-–—−]+|\.+|\?+|[…:_])$/;
const BRACKETED = /^(?:\(.*\)|\[.*\]|<.*>)$/;

/** Whether text in a column of numbers, dates or booleans stands for NULL. Among other text it is only text. */
export function isMissingMarker(text: string): boolean {
  const marker = text.trim().toLowerCase();
  return WORDS.has(BRACKETED.test(marker) ? marker.slice(1, -1) : marker) || SIGNS.test(marker);
}
