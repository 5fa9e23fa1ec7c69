// What a cell could be, as a set of bits. A column can be whatever all of its cells can.
import { Int64 } from "../../types/data_type.ts";
import { parseMoment } from "../../types/temporal_text.ts";
import { exactRange } from "../../types/value.ts";
import { isBeyondDoubles, isZeroPadded, MAX_SCALAR_LENGTH } from "../text/cell_value.ts";
import { type DateOrder, isoDateText, plainNumberText } from "../text/spelling.ts";

export const BOOLEAN = 1 << 0;
/** With a decimal point, as in `1,234.5`. */
export const POINT_INTEGER = 1 << 1;
export const POINT_FLOAT = 1 << 2;
/** With a decimal comma, as in `1.234,5`. */
export const COMMA_INTEGER = 1 << 3;
export const COMMA_FLOAT = 1 << 4;
/** A date or a timestamp. One whose order is plain, such as `2024-03-04`, has both readings. */
export const DAY_FIRST = 1 << 5;
export const MONTH_FIRST = 1 << 6;

export const POINT_NUMBER = POINT_INTEGER | POINT_FLOAT;
export const COMMA_NUMBER = COMMA_INTEGER | COMMA_FLOAT;
export const ANY_DATE = DAY_FIRST | MONTH_FIRST;
export const VALUE_READINGS = BOOLEAN | POINT_NUMBER | COMMA_NUMBER | ANY_DATE;

/** The readings of text that is trimmed and not empty. Only those in `wanted` are tried. */
export function readingsOf(text: string, wanted: number = VALUE_READINGS): number {
  if (text.length > MAX_SCALAR_LENGTH) return 0;
  if (!/\d/.test(text)) {
    if (/^(true|false)$/i.test(text)) return BOOLEAN;
    return /^(NaN|nan|[+-]?(inf|Inf|Infinity))$/.test(text) ? POINT_FLOAT | COMMA_FLOAT : 0;
  }
  let readings = 0;
  if (wanted & POINT_NUMBER) readings |= numberReadings(text, false, POINT_INTEGER, POINT_FLOAT);
  if (wanted & COMMA_NUMBER) readings |= numberReadings(text, true, COMMA_INTEGER, COMMA_FLOAT);
  if (readings !== 0 || text.length < 8) return readings;
  if (wanted & DAY_FIRST && isDate(text, "dayFirst")) readings |= DAY_FIRST;
  if (wanted & MONTH_FIRST && isDate(text, "monthFirst")) readings |= MONTH_FIRST;
  return readings;
}

function numberReadings(text: string, decimalComma: boolean, integer: number, float: number): number {
  const plain = plainNumberText(text, decimalComma);
  // Zeros in front mark a code, and a plus before many digits a telephone number.
  if (plain === undefined || isZeroPadded(plain) || /^\+\d{7,}$/.test(text)) return 0;
  if (/[.e]/i.test(plain)) return Number.isFinite(Number(plain)) ? float : 0;
  if (plain.length < 16) return integer | float;
  const [min, max] = exactRange(Int64);
  if (BigInt(plain) < min || BigInt(plain) > max) return 0;
  return isBeyondDoubles(plain) ? integer : integer | float;
}

function isDate(text: string, dateOrder: DateOrder): boolean {
  return parseMoment(isoDateText(text, dateOrder) ?? "") !== undefined;
}
