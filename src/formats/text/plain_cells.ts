// Numbers, dates and booleans in their plain spellings, read from bytes with no string made. Each reader gives NaN for
// whatever else it meets, and leaves that to the general parser.
import { daysFromCivil, daysInMonth } from "../../types/calendar.ts";

const ZERO = 0x30;
const MINUS = 0x2d;
const COLON = 0x3a;
export const POINT = 0x2e;

/** Every power of ten that a double holds exactly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** Digits with an optional minus, below 2^53. A leading zero is left to the general parser, which may refuse it. */
export function plainInteger(data: Uint8Array, start: number, end: number): number {
  const first = data[start] === MINUS ? start + 1 : start;
  if (first >= end || (data[first] === ZERO && end - first > 1)) return NaN;
  let value = 0;
  for (let at = first; at < end; at++) {
    const digit = data[at] - ZERO;
    if (digit >>> 0 > 9) return NaN;
    value = 10 * value + digit;
  }
  if (value > Number.MAX_SAFE_INTEGER) return NaN;
  return first > start ? 0 - value : value;
}

/**
 * Digits with an optional minus and decimal mark, times ten to the power of `scale`. The digits and the power are both
 * exact, so the one division or multiplication rounds correctly.
 */
export function plainNumber(data: Uint8Array, start: number, end: number, mark: number, scale: number): number {
  const first = data[start] === MINUS ? start + 1 : start;
  let value = 0;
  let markAt = -1;
  for (let at = first; at < end; at++) {
    const digit = data[at] - ZERO;
    if (digit >>> 0 <= 9) value = 10 * value + digit;
    else if (data[at] === mark && markAt < 0) markAt = at;
    else return NaN;
  }
  const wholeDigits = (markAt < 0 ? end : markAt) - first;
  if (wholeDigits < 1 || (data[first] === ZERO && wholeDigits > 1) || value > Number.MAX_SAFE_INTEGER) return NaN;
  const power = scale - (markAt < 0 ? 0 : end - markAt - 1);
  if (power < -22 || power > 22) return NaN;
  const size = power < 0 ? value / POWERS_OF_TEN[-power] : value * POWERS_OF_TEN[power];
  return first > start ? -size : size;
}

/** The unscaled digits of a decimal that needs no rounding, below 2^53. */
export function plainDecimal(data: Uint8Array, start: number, end: number, mark: number, scale: number): number {
  for (let at = end - scale - 2; at >= start; at--) if (data[at] === mark) return NaN;
  const value = plainNumber(data, start, end, mark, scale);
  return scale >= 0 && Math.abs(value) <= Number.MAX_SAFE_INTEGER ? value + 0 : NaN;
}

/** The number in two digits; negative if they are not digits. */
function twoDigits(data: Uint8Array, at: number): number {
  const tens = data[at] - ZERO;
  const ones = data[at + 1] - ZERO;
  return tens >>> 0 > 9 || ones >>> 0 > 9 ? -1 : 10 * tens + ones;
}

/** The day on which each month begins from January 1900 on, filled in on first use. */
const MONTH_STARTS = new Int32Array(12 * 256 + 1);
const FIRST_TABLED_YEAR = 1900;

/** The days since 1970 of the ten bytes `2024-01-31`. */
export function plainDate(data: Uint8Array, start: number): number {
  const century = twoDigits(data, start);
  const years = twoDigits(data, start + 2);
  const month = twoDigits(data, start + 5);
  const day = twoDigits(data, start + 8);
  if ((century | years | (month - 1) | (day - 1)) < 0 || month > 12) return NaN;
  if (data[start + 4] !== MINUS || data[start + 7] !== MINUS) return NaN;
  const year = 100 * century + years;
  const slot = 12 * (year - FIRST_TABLED_YEAR) + month - 1;
  if (slot < 0 || slot >= MONTH_STARTS.length - 1) {
    return day <= daysInMonth(year, month) ? daysFromCivil(year, month, day) : NaN;
  }
  if (MONTH_STARTS[0] === 0) tableMonths();
  const days = MONTH_STARTS[slot] + day - 1;
  return days < MONTH_STARTS[slot + 1] ? days : NaN;
}

function tableMonths(): void {
  MONTH_STARTS.forEach((_, slot) => {
    MONTH_STARTS[slot] = daysFromCivil(FIRST_TABLED_YEAR + Math.floor(slot / 12), 1 + slot % 12, 1);
  });
}

/** The nanoseconds since midnight in `2024-01-31T13:05:00.25Z`, whose `T` may be a space and whose end is optional. */
export function plainClock(data: Uint8Array, start: number, end: number): number {
  if (data[end - 1] === 0x5a) end--;
  if (end - start < 19 || end - start === 20 || end - start > 29) return NaN;
  if (data[start + 10] !== 0x54 && data[start + 10] !== 0x20) return NaN;
  if (data[start + 13] !== COLON || data[start + 16] !== COLON) return NaN;
  const hour = twoDigits(data, start + 11);
  const minute = twoDigits(data, start + 14);
  const second = twoDigits(data, start + 17);
  if ((hour | minute | second) < 0 || hour > 23 || minute > 59 || second > 59) return NaN;
  const nanos = (3600 * hour + 60 * minute + second) * 1e9;
  if (end - start === 19) return nanos;
  if (data[start + 19] !== POINT) return NaN;
  let fraction = 0;
  for (let at = start + 20; at < end; at++) {
    const digit = data[at] - ZERO;
    if (digit >>> 0 > 9) return NaN;
    fraction = 10 * fraction + digit;
  }
  return nanos + fraction * POWERS_OF_TEN[start + 29 - end];
}

/** 1 for `true` and 0 for `false`, in any case. */
export function plainBoolean(data: Uint8Array, start: number, end: number): number {
  const word = end - start === 4 ? "true" : "false";
  if (end - start !== word.length) return NaN;
  for (let i = 0; i < word.length; i++) if ((data[start + i] | 0x20) !== word.charCodeAt(i)) return NaN;
  return 5 - word.length;
}
