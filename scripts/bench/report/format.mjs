// How figures are written.

/** Whole milliseconds from 10 up, and two significant digits below. */
export const formatMs = (ms) => ms >= 10 ? Math.round(ms).toLocaleString("en") : Number(ms).toPrecision(2);

export const formatRatio = (ratio) => `${ratio.toFixed(ratio < 10 ? 2 : 1)}×`;

/** A Markdown table whose first `textColumns` are aligned left and the rest right, or nothing if it has no rows. */
export function table(headings, rows, textColumns = 1) {
  if (rows.length === 0) return "";
  const rule = headings.map((_, column) => column < textColumns ? "---" : "--:");
  return [headings, rule, ...rows].map((cells) => `| ${cells.join(" | ")} |`)
    .join("\n");
}
