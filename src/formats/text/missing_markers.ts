// The words and signs that people write for a missing value.

/** In lower case. */
const MARKERS: ReadonlySet<string> = new Set([
  ...[
    "na",
    "n/a",
    "n.a.",
    "n.a",
    "n.d.",
    "n/d",
    "#null!",
    "<null>",
    "#n/a",
    "#na",
    "<na>",
    "nan",
    "nat",
    "null",
    "(null)",
    "\\n",
    "nil",
    "none",
    "missing",
  ],
  ...["-", "--", "---", "–", "—", ".", "..", "...", "…", "?", "??", ":", "−"],
]);

/** Whether text in a column of numbers, dates or booleans stands for NULL. Among other text it is only text. */
export function isMissingMarker(text: string): boolean {
  return MARKERS.has(text.trim().toLowerCase());
}
