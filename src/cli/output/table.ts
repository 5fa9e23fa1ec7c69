// Draws rows for people: as DataFusion's `+---+` table, or as records of one field a line.
import { displayWidth, inertText, pad } from "../../common/terminal_text.ts";
import { type Field, isNumeric, valueType } from "../../types/data_type.ts";
import { typeName } from "../../types/type_name.ts";
import { drawRow, drawRule, type Grid, type TextRow } from "../../values/text_table.ts";
import type { Paint, Tone } from "./style.ts";
import { type ColumnNeed, layOut, type Slot } from "./table_layout.ts";
import { cut, widest, wrap } from "./text.ts";

/** How rows are to look. */
export interface Look {
  /** Of a line. Infinite where nothing may be cut. */
  readonly width: number;
  /** Of one cell. */
  readonly maxLines: number;
  /** Of the text of one cell. */
  readonly maxLength: number;
  readonly nullText: string;
  readonly alignsNumbers: boolean;
  readonly showsTypes: boolean;
  readonly paint: Paint;
}

/** What there has been no room for. */
export interface Omissions {
  readonly hiddenColumns: number;
  /** How many cells have more lines than were drawn. */
  readonly cappedCells: number;
}

/** Turns a result into text, a block of rows at a time. */
export interface Drawing extends Omissions {
  /** The text comes a row at a time, so that drawing can be stopped. */
  rows(rows: readonly TextRow[]): Iterable<string>;
  end(hasMoreRows: boolean): string;
}

/** Text is narrowed to no less than this. */
const LEAST_TEXT_WIDTH = 12;

/** A result of no more rows than this, such as a plan, has its long cells wrapped instead of cut. */
const MAX_WRAPPED_ROWS = 5;

/** The name of a nested type can be far longer than its values, and widens a column only this far. */
const MAX_TYPE_WIDTH = 24;

/** Values that would mislead if only their start were shown. */
const KEPT_WHOLE: ReadonlySet<string> = new Set(["int", "float", "decimal", "boolean", "date", "time", "timestamp"]);

export class TableDrawing implements Drawing {
  hiddenColumns: number = 0;
  cappedCells: number = 0;
  readonly #fields: readonly Field[];
  readonly #look: Look;
  readonly #headings: readonly string[];
  /** Empty where types are not shown. */
  readonly #types: readonly string[];
  /** Of the widest value so far in each column. */
  readonly #valueWidths: number[];
  /** Empty until the headings are drawn. */
  #slots: readonly Slot[] = [];

  constructor(fields: readonly Field[], look: Look) {
    this.#fields = fields;
    this.#look = look;
    this.#headings = fields.map(({ name }) => inertText(name));
    this.#types = look.showsTypes ? fields.map(({ type }) => cut(inertText(typeName(type)), MAX_TYPE_WIDTH)) : [];
    this.#valueWidths = fields.map(() => 0);
  }

  /** Where a block needs wider columns than those before it, the headings are drawn again. */
  *rows(rows: readonly TextRow[]): Generator<string> {
    if (this.#fields.length === 0) return;
    const isFirst = this.#slots.length === 0;
    const wraps = isFirst && rows.length <= MAX_WRAPPED_ROWS;
    const cells = rows.map((row) => row.map((cell) => linesOf(cell, this.#look, wraps)));
    const slots = layOut(this.#needs(cells), this.#look.width);
    if (JSON.stringify(slots) !== JSON.stringify(this.#slots)) {
      if (!isFirst) yield this.#rule();
      this.#slots = slots;
      this.hiddenColumns = this.#fields.length - slots.filter(({ position }) => position !== undefined).length;
      yield this.#rule() + this.#heading(this.#headings, "strong") + this.#heading(this.#types, "faint") + this.#rule();
    }
    for (const [i, lines] of cells.entries()) yield this.#row(lines, rows[i], wraps);
  }

  end(hasMoreRows: boolean): string {
    if (this.#fields.length === 0) return this.#rule().repeat(2);
    const top = this.#slots.length === 0 ? [...this.rows([])].join("") : "";
    const grid = { ...this.#grid(), alignsRight: [] };
    const dots = `${drawRow(grid, this.#slots.map(() => ["…"]), grid.paintFrame)}\n`;
    return top + (hasMoreRows ? dots : "") + this.#rule();
  }

  #needs(cells: readonly (readonly string[][])[]): ColumnNeed[] {
    return this.#fields.map(({ type }, i) => {
      const values = cells.reduce((most, row) => Math.max(most, widest(row[i])), this.#valueWidths[i]);
      this.#valueWidths[i] = values;
      const natural = Math.max(1, values, displayWidth(this.#headings[i]), displayWidth(this.#types[i] ?? ""));
      const least = Math.max(Math.min(natural, LEAST_TEXT_WIDTH), KEPT_WHOLE.has(valueType(type).kind) ? values : 0);
      return { natural, least };
    });
  }

  #grid(): Grid {
    const { alignsNumbers, paint } = this.#look;
    const isNumber = ({ position }: Slot): boolean =>
      position !== undefined && isNumeric(valueType(this.#fields[position].type));
    return {
      widths: this.#slots.map(({ width }) => width),
      alignsRight: alignsNumbers ? this.#slots.map(isNumber) : [],
      paintFrame: (text) => paint("faint", text),
    };
  }

  #rule(): string {
    return `${drawRule(this.#grid())}\n`;
  }

  #heading(texts: readonly string[], tone: Tone): string {
    if (texts.length === 0) return "";
    const cells = this.#slots.map(({ position, width }) => [
      position === undefined ? "…" : cut(texts[position], width),
    ]);
    return `${drawRow(this.#grid(), cells, (text) => this.#look.paint(tone, text))}\n`;
  }

  #row(cells: readonly string[][], values: TextRow, wraps: boolean): string {
    const { maxLines, paint } = this.#look;
    const fitted = this.#slots.map(({ position, width }) => {
      if (position === undefined) return ["…"];
      if (this.#valueWidths[position] <= width) return cells[position];
      return cells[position].flatMap((line) => wraps ? wrap(line, width) : cut(line, width));
    });
    this.cappedCells += fitted.filter(({ length }) => length > maxLines).length;
    const shown = fitted.map((lines, i) => capped(lines, maxLines, this.#slots[i].width));
    const hasValue = this.#slots.map(({ position }) => position !== undefined && values[position] !== null);
    return `${drawRow(this.#grid(), shown, (text, i) => paint(hasValue[i] ? undefined : "faint", text))}\n`;
  }
}

export class RecordDrawing implements Drawing {
  readonly hiddenColumns: number = 0;
  cappedCells: number = 0;
  readonly #look: Look;
  readonly #labels: readonly string[];
  readonly #labelWidth: number;
  #count: number = 0;

  constructor(fields: readonly Field[], look: Look) {
    const names = fields.map(({ name }) => inertText(name));
    this.#look = look;
    this.#labelWidth = Math.min(widest(names), Math.floor(look.width / 2));
    this.#labels = names.map((name) => look.paint("strong", pad(cut(name, this.#labelWidth), this.#labelWidth)));
  }

  *rows(rows: readonly TextRow[]): Generator<string> {
    for (const row of rows) {
      const title = this.#look.paint("faint", `-[ row ${++this.#count} ]`.padEnd(this.#labelWidth + 2, "-"));
      yield `${title}\n${row.map((cell, i) => this.#field(this.#labels[i], cell)).join("")}`;
    }
  }

  end(hasMoreRows: boolean): string {
    return hasMoreRows ? `${this.#look.paint("faint", "…")}\n` : "";
  }

  #field(label: string, cell: string | null): string {
    const { maxLines, paint, width } = this.#look;
    const room = width - this.#labelWidth - " | ".length;
    const lines = linesOf(cell, this.#look, true).flatMap((line) => room === Infinity ? line : wrap(line, room));
    if (lines.length > maxLines) this.cappedCells++;
    return capped(lines, maxLines, room).map((line, i) => {
      const margin = i === 0 ? label : " ".repeat(this.#labelWidth);
      return `${margin} ${paint("faint", "|")} ${paint(cell === null ? "faint" : undefined, line)}\n`;
    }).join("");
  }
}

/** The first lines of a cell, and a mark for any others. */
function capped(lines: readonly string[], maxLines: number, width: number): readonly string[] {
  return lines.length <= maxLines ? lines : [...lines.slice(0, maxLines), cut("… (more)", width)];
}

/** The inert lines of a cell. Text that could never be shown is dropped before it is measured. */
function linesOf(cell: string | null, { maxLength, nullText, width }: Look, wraps: boolean): string[] {
  const text = cell ?? nullText;
  if (width === Infinity) return text.split("\n").map(inertText);
  const lines = (text.length > maxLength ? `${text.slice(0, maxLength)}…` : text).split("\n");
  return lines.map(inertText).map((line) => wraps || line.length < width ? line : cut(line, width));
}
