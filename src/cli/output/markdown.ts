// Draws rows as a table of GitHub Flavored Markdown.
import { displayWidth, inertText } from "../../common/terminal_text.ts";
import { type Field, isNumeric, valueType } from "../../types/data_type.ts";
import { drawRow, type Grid, type TextRow } from "../../values/text_table.ts";
import type { Drawing } from "./table.ts";

/** What could end a cell or begin markup. An underscore within a word does neither. */
const MARKUP = /[\\|`*~<[&$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;

/** One long value does not pad all the others further than this. */
const MAX_PADDED_WIDTH = 60;

export class MarkdownDrawing implements Drawing {
  readonly hiddenColumns: number = 0;
  readonly cappedCells: number = 0;
  readonly #fields: readonly Field[];
  readonly #nullText: string;
  /** Sized for the first block of rows, since a table has one heading. */
  #grid: Grid | undefined;

  constructor(fields: readonly Field[], nullText: string) {
    this.#fields = fields;
    this.#nullText = nullText;
  }

  *rows(rows: readonly TextRow[]): Generator<string> {
    if (this.#fields.length === 0) return;
    const cells = rows.map((row) => row.map((cell) => escaped(cell ?? this.#nullText)));
    if (this.#grid === undefined) yield this.#heading(cells);
    for (const row of cells) yield this.#line(row);
  }

  /** A blank line ends the table, which would otherwise take in the next result. */
  end(): string {
    return `${[...this.rows([])].join("")}\n`;
  }

  #heading(cells: readonly (readonly string[])[]): string {
    const names = this.#fields.map(({ name }) => escaped(name));
    const alignsRight = this.#fields.map(({ type }) => isNumeric(valueType(type)));
    const widths = names.map((name, i) => {
      const widths = [name, ...cells.map((row) => row[i])].map(displayWidth);
      return Math.max("---".length, ...widths.filter((width) => width <= MAX_PADDED_WIDTH));
    });
    this.#grid = { widths, alignsRight };
    return this.#line(names) + this.#line(widths.map((width, i) => (alignsRight[i] ? ":" : "").padStart(width, "-")));
  }

  #line(cells: readonly string[]): string {
    return `${drawRow(this.#grid!, cells.map((cell) => [cell]))}\n`;
  }
}

function escaped(text: string): string {
  return text.split(/\r?\n/).map((line) => inertText(line).replace(MARKUP, "\\$&")).join("<br>");
}
