// Batches as text: cells, and DataFusion's `+---+` table.
import { mapRows, type Pausing } from "../common/pausing.ts";
import { displayWidth, inertText, pad } from "../common/terminal_text.ts";
import type { Field } from "../types/data_type.ts";
import { type DisplayStyle, displayValue } from "../types/display.ts";
import { valueAt } from "../vector/values.ts";
import type { Batch } from "../vector/vector.ts";

/** The text of each cell of a row. SQL NULL is `null`. */
export type TextRow = (string | null)[];

/** Adds the rows of a batch to `rows`, as text. */
export function appendTextRows(rows: TextRow[], batch: Batch, fields: readonly Field[], style?: DisplayStyle): void {
  for (let row = 0; row < batch.length; row++) {
    rows.push(batch.columns.map((column, i) => {
      const value = valueAt(column, row);
      return value === null ? null : displayValue(value, fields[i].type, style);
    }));
  }
}

/** The columns of a table as they are drawn. */
export interface Grid {
  readonly widths: readonly number[];
  /** Whether each column is aligned right. By default none is. */
  readonly alignsRight?: readonly boolean[];
  /** Styles the rules and bars. */
  readonly paintFrame?: (text: string) => string;
}

/** The `+---+` line above and below the rows. */
export function drawRule({ widths, paintFrame = String }: Grid): string {
  return paintFrame(`+${widths.map((width) => "-".repeat(width + 2)).join("+")}+`);
}

/** One row, from the lines of each of its cells, which must fit their columns. */
export function drawRow(
  { widths, alignsRight = [], paintFrame = String }: Grid,
  cells: readonly (readonly string[])[],
  paintCell: (text: string, column: number) => string = String,
): string {
  const bar = paintFrame("|");
  const height = cells.reduce((most, lines) => Math.max(most, lines.length), 1);
  return Array.from({ length: height }, (_, line) => {
    const texts = cells.map((lines, i) => pad(lines[line] ?? "", widths[i], alignsRight[i] ? "start" : "end"));
    return `${bar} ${texts.map(paintCell).join(` ${bar} `)} ${bar}`;
  }).join("\n");
}

/** A whole table. A cell with line breaks takes several lines; other control characters are shown, not obeyed. */
export function* formatTable(
  headings: readonly string[],
  rows: readonly TextRow[],
  nullText: string = "",
): Pausing<string> {
  if (headings.length === 0) return "++\n++";
  const widths = headings.map(() => 0);
  const cells = yield* mapRows([headings, ...rows], (row) =>
    row.map((cell, i) => {
      const lines = (cell ?? nullText).split("\n").map(inertText);
      for (const line of lines) widths[i] = Math.max(widths[i], displayWidth(line));
      return lines;
    }));
  const rule = drawRule({ widths });
  const [heading, ...body] = yield* mapRows(cells, (row) => drawRow({ widths }, row));
  return [rule, heading, rule, ...body, rule].join("\n");
}
