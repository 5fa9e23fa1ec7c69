// What a cell could be, as a set of bits. A column can be whatever all of its cells can.
import { Int64 } from "../../types/data_type.ts";
import { parseMoment, parseTime } from "../../types/temporal_text.ts";
import { exactRange } from "../../types/value.ts";
import { splitAmount } from "../text/amounts.ts";
import { isBeyondDoubles, isZeroPadded, MAX_SCALAR_LENGTH } from "../text/cell_value.ts";
import { usualClock } from "../text/loose_dates.ts";
import { type DateOrder, isoDateText, plainNumberText, usualIsoDateText } from "../text/spelling.ts";

export const BOOLEAN = 1 << 0;
/** With a decimal point, as in `1,234.5`. */
export const POINT_INTEGER = 1 << 1;
export const POINT_FLOAT = 1 << 2;
/** With a decimal comma, as in `1.234,5`. */
export const COMMA_INTEGER = 1 << 3;
export const COMMA_FLOAT = 1 << 4;
/** A date or a timestamp. One whose order is plain, such as `2024-03-04`, has all three readings. */
export const DAY_FIRST = 1 << 5;
export const MONTH_FIRST = 1 << 6;
export const YEAR_FIRST = 1 << 7;
export const TIME = 1 << 8;
/** No reading, but a mark beside them: the text is more than a bare number or a date in a usual form. */
export const LOOSE = 1 << 9;

export const POINT_NUMBER = POINT_INTEGER | POINT_FLOAT;
export const COMMA_NUMBER = COMMA_INTEGER | COMMA_FLOAT;
export const ANY_NUMBER = POINT_NUMBER | COMMA_NUMBER;
export const ANY_DATE = DAY_FIRST | MONTH_FIRST | YEAR_FIRST;
export const VALUE_READINGS = BOOLEAN | ANY_NUMBER | ANY_DATE | TIME;

const ORDER_READINGS: Readonly<Record<DateOrder, number>> = {
  dayFirst: DAY_FIRST,
  monthFirst: MONTH_FIRST,
  yearFirst: YEAR_FIRST,
};

const ORDERS = Object.keys(ORDER_READINGS) as DateOrder[];

const NO_ORDERS: readonly DateOrder[] = [];

export function ordersOf(readings: number): readonly DateOrder[] {
  if (!(readings & ANY_DATE)) return NO_ORDERS;
  return ORDERS.filter((order) => readings & ORDER_READINGS[order]);
}

/** The readings of text that is trimmed and not empty. Only those in `wanted` are tried. */
export function readingsOf(text: string, wanted: number = VALUE_READINGS): number {
  if (text.length > MAX_SCALAR_LENGTH) return 0;
  if (!/[\d０-９]/.test(text)) {
    if (/^(true|false)$/i.test(text)) return BOOLEAN;
    if (/^(NaN|nan|[+-]?(inf|Inf|Infinity))$/.test(text)) return POINT_FLOAT | COMMA_FLOAT;
    return text.includes("-") ? amountReadings(text, wanted) : 0;
  }
  return bareReadings(text, wanted) || dateReadings(text, wanted) || amountReadings(text, wanted) ||
    timeReadings(text, wanted);
}

function timeReadings(text: string, wanted: number): number {
  return wanted & TIME && /^\d/.test(text) && parseTime(usualClock(text)) !== undefined ? TIME | LOOSE : 0;
}

function bareReadings(text: string, wanted: number): number {
  return (wanted & POINT_NUMBER && numberReadings(text, false, POINT_INTEGER, POINT_FLOAT)) |
    (wanted & COMMA_NUMBER && numberReadings(text, true, COMMA_INTEGER, COMMA_FLOAT));
}

function amountReadings(text: string, wanted: number): number {
  const readings = wanted & ANY_NUMBER && bareReadings(splitAmount(text).number, wanted);
  return readings && readings | LOOSE;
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

function dateReadings(text: string, wanted: number): number {
  if (!(wanted & ANY_DATE) || !/\d\D+\d/.test(text)) return 0;
  const isUsual = usualIsoDateText(text, "dayFirst") !== undefined;
  const isoText = isUsual ? usualIsoDateText : isoDateText;
  let readings = 0;
  for (const order of ordersOf(wanted)) {
    if (parseMoment(isoText(text, order) ?? "") !== undefined) readings |= ORDER_READINGS[order];
  }
  return readings === 0 || isUsual ? readings : readings | LOOSE;
}
