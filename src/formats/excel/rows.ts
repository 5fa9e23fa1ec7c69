// The rows of a sheet, as it is parsed.
import type { ReadableFile } from "../../fs/file_system.ts";
import { type Area, columnOf, MAX_COLUMNS } from "./area.ts";
import { type Cell, formattedNumber, isoDate } from "./cells.ts";
import { readSharedStrings, RichText } from "./strings.ts";
import type { Sheet } from "./workbook.ts";
import { type Attributes, damagedWorkbook, parseInPieces, type XmlHandler } from "./xml.ts";

/** A row in which some cell is filled. */
export interface Row {
  /** As on the screen. */
  readonly number: number;
  /** The filled cells, by column. */
  readonly cells: ReadonlyMap<number, Cell>;
}

/** The rows of an area, some at a time. */
export async function* readRows(file: ReadableFile, sheet: Sheet, area: Area): AsyncGenerator<Row[]> {
  const builder = new RowBuilder(sheet, await readSharedStrings(file, sheet.sharedStrings), area);
  for await (const _ of parseInPieces(file, sheet.part, builder)) {
    yield builder.rows.splice(0);
    if (builder.rowNumber > area.lastRow) return;
  }
}

class RowBuilder implements XmlHandler {
  readonly rows: Row[] = [];
  rowNumber: number = 0;
  readonly #sheet: Sheet;
  readonly #strings: readonly string[];
  readonly #area: Area;
  readonly #content: RichText = new RichText();
  #cells: Map<number, Cell> = new Map();
  #column: number = -1;
  /** Of the cell that is open. */
  #attributes: Attributes | undefined;

  constructor(sheet: Sheet, strings: readonly string[], area: Area) {
    this.#sheet = sheet;
    this.#strings = strings;
    this.#area = area;
  }

  /** A row or a cell that does not give its place follows the one before. */
  open(name: string, attributes: () => Attributes): void {
    if (name === "c") {
      const { r: reference } = this.#attributes = attributes();
      this.#column = reference === undefined ? this.#column + 1 : columnOf(reference);
      if (this.#column < 0 || this.#column >= MAX_COLUMNS) throw this.#damaged("a cell outside the sheet");
    } else if (name === "row") {
      this.rowNumber = Number(attributes().r) || this.rowNumber + 1;
      this.#column = -1;
    } else if (this.#attributes) {
      this.#content.open(name);
    }
  }

  text(text: string): void {
    this.#content.add(text);
  }

  close(name: string): void {
    this.#content.close(name);
    if (name === "c") this.#endCell();
    if (name !== "row" || this.#cells.size === 0) return;
    this.rows.push({ number: this.rowNumber, cells: this.#cells });
    this.#cells = new Map();
  }

  #endCell(): void {
    const { firstColumn, lastColumn, firstRow, lastRow } = this.#area;
    const content = this.#content.take();
    const isWanted = this.#column >= firstColumn && this.#column <= lastColumn &&
      this.rowNumber >= firstRow && this.rowNumber <= lastRow;
    const cell = isWanted && content !== "" ? this.#cellOf(content, this.#attributes ?? {}) : "";
    if (cell !== "") this.#cells.set(this.#column, cell);
    this.#attributes = undefined;
  }

  /** Of a formula, this is the value that was saved with it. An error such as `#DIV/0!` counts as an empty cell. */
  #cellOf(content: string, { t: type = "n", s: style = "0" }: Attributes): Cell {
    switch (type) {
      case "n": {
        const number = Number(content);
        if (Number.isNaN(number)) return content;
        return formattedNumber(number, this.#sheet.styles[Number(style)] ?? "number", this.#sheet.isFrom1904);
      }
      case "s": {
        const text = this.#strings[Number(content)];
        if (text === undefined) throw this.#damaged("a text that is not among the shared strings");
        return text;
      }
      case "b":
        return content === "1" || content === "true";
      case "d":
        return isoDate(content);
      case "e":
        return "";
      default:
        return content;
    }
  }

  #damaged(what: string): Error {
    return damagedWorkbook(`row ${this.rowNumber} of the sheet "${this.#sheet.name}" has ${what}`);
  }
}
