// Batches as text: cells, and DataFusion's `+---+` table.
import { mapRows, type Pausing, withoutPauses } from "../common/pausing.ts";
import type { Field } from "../types/data_type.ts";
import { displayValue } from "../types/display.ts";
import { valueAt } from "./values.ts";
import type { Batch } from "./vector.ts";

/** The text of each cell of a row. SQL NULL is `null`. */
export type TextRow = (string | null)[];

/** Adds the rows of a batch to `rows`, as text. */
export function appendTextRows(rows: TextRow[], batch: Batch, fields: readonly Field[]): void {
  for (let row = 0; row < batch.length; row++) {
    rows.push(batch.columns.map((column, i) => {
      const value = valueAt(column, row);
      return value === null ? null : displayValue(value, fields[i].type);
    }));
  }
}

/** Draws a table. A cell with line breaks takes several lines; other control characters are shown, not obeyed. */
export function formatTable(headings: readonly string[], rows: readonly TextRow[], nullText: string = ""): string {
  return withoutPauses(formatLongTable(headings, rows, nullText));
}

/** As `formatTable`, with pauses. */
export function* formatLongTable(
  headings: readonly string[],
  rows: readonly TextRow[],
  nullText: string,
): Pausing<string> {
  if (headings.length === 0) return "++\n++";
  const widths = headings.map(() => 0);
  const cells = yield* mapRows([headings, ...rows], (row) =>
    row.map((cell, i) => {
      const lines = (cell ?? nullText).split("\n").map(inertText);
      for (const line of lines) widths[i] = Math.max(widths[i], displayWidth(line));
      return lines;
    }));
  const rule = `+${widths.map((width) => "-".repeat(width + 2)).join("+")}+`;
  const [heading, ...body] = yield* mapRows(cells, (row) => drawRow(row, widths));
  return [rule, heading, rule, ...body, rule].join("\n");
}

function drawRow(cells: readonly (readonly string[])[], widths: readonly number[]): string {
  const height = cells.reduce((most, lines) => Math.max(most, lines.length), 1);
  return Array.from({ length: height }, (_, line) => {
    const padded = cells.map((lines, i) => {
      const text = lines[line] ?? "";
      return text + " ".repeat(widths[i] - displayWidth(text));
    });
    return `| ${padded.join(" | ")} |`;
  }).join("\n");
}

/** Spells out the characters with which data could move a terminal's cursor or reorder its text. */
export function inertText(text: string): string {
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    const named = ["\\t", "\\n", "\\r"]["\t\n\r".indexOf(character)];
    return named ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}

/** ASCII and the Latin letters, which are all one cell wide. */
const PLAIN_TEXT = /^[ -~\u00a0-\u00ac\u00ae-\u02ff]*$/;
const ZERO_WIDTH = /^[\p{Mn}\p{Me}\p{Cf}]+$/u;
const EMOJI = /\p{Emoji_Presentation}|\ufe0f/u;
/** The blocks whose East Asian Width is Wide, and Fullwidth. */
const WIDE = /^[\u1100-\u115f\u2e80-\u303e\u3041-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\u{20000}-\u{3fffd}]/u;
const FULLWIDTH = /^[\uff01-\uff60\uffe0-\uffe6]/;

let segmenter: Intl.Segmenter | undefined;

/** The number of terminal cells that one line of text takes. */
export function displayWidth(text: string): number {
  if (PLAIN_TEXT.test(text)) return text.length;
  segmenter ??= new Intl.Segmenter("en");
  let width = 0;
  for (const { segment } of segmenter.segment(text)) {
    if (ZERO_WIDTH.test(segment)) continue;
    width += WIDE.test(segment) || FULLWIDTH.test(segment) || EMOJI.test(segment) ? 2 : 1;
  }
  return width;
}
