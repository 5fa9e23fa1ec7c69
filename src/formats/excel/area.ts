// Places on a sheet, such as `B3` and `B3:F20`.
import type { Option } from "../options.ts";

export const MAX_COLUMNS = 2 ** 14;

/** A rectangle of cells, with its last row and column. Columns count from 0 and rows, as on the screen, from 1. */
export interface Area {
  readonly firstColumn: number;
  readonly lastColumn: number;
  readonly firstRow: number;
  readonly lastRow: number;
}

export const WHOLE_SHEET: Area = { firstColumn: 0, lastColumn: MAX_COLUMNS - 1, firstRow: 1, lastRow: Infinity };

const LETTER_A = 65;
const LETTERS = 26;

/** The column that the leading capitals of a reference name; -1 if there are none. */
export function columnOf(reference: string): number {
  let number = 0;
  for (let i = 0; i < reference.length && reference.charCodeAt(i) >= LETTER_A; i++) {
    number = LETTERS * number + reference.charCodeAt(i) - LETTER_A + 1;
  }
  return number - 1;
}

/** `B3:F20`, `B:F`, `3:20`, `B3:F`, or `B3` for all that lies below it and to its right. */
export const areaOption: Option<Area> = {
  expected: "a range of cells such as B3:F20",
  parse(value) {
    const text = typeof value === "string" ? value.toUpperCase().replace(/[$ ]/g, "") : "";
    const match = /^(?=\w)([A-Z]{0,3})(\d*)(?::([A-Z]{0,3})(\d*))?$/.exec(text);
    if (!match) return undefined;
    const [, left, top, right, bottom] = match;
    const area = {
      firstColumn: left ? columnOf(left) : WHOLE_SHEET.firstColumn,
      lastColumn: right ? columnOf(right) : WHOLE_SHEET.lastColumn,
      firstRow: top ? Number(top) : WHOLE_SHEET.firstRow,
      lastRow: bottom ? Number(bottom) : WHOLE_SHEET.lastRow,
    };
    return area.firstRow >= 1 && area.firstRow <= area.lastRow && area.firstColumn <= area.lastColumn
      ? area
      : undefined;
  },
};
