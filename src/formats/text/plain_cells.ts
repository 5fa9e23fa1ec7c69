// Numbers, dates and booleans in their plain spellings, read from bytes with no string made. Each reader gives NaN for
// whatever else it meets, and leaves that to the general parser.
import { daysFromCivil, daysInMonth } from "../../types/calendar.ts";
import { fullYear } from "../../types/strptime.ts";

export const ZERO = 0x30;
const MINUS = 0x2d;
const PLUS = 0x2b;
export const SLASH = 0x2f;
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

/** So many digits always fit 32 bits, in which they add up faster than in a double. */
const SHORT_DIGITS = 9;

/**
 * Digits with an optional minus, decimal mark and exponent, times ten to the power of `scale`, correctly rounded.
 * Where the digits and the power are both exact doubles, one division or multiplication does that.
 */
export function plainNumber(data: Uint8Array, start: number, end: number, mark: number, scale: number): number {
  const first = data[start] === MINUS ? start + 1 : start;
  let digits = 0;
  let at = first;
  for (let digit; at < end && (digit = data[at] - ZERO) >>> 0 <= 9; at++) digits = (Math.imul(digits, 10) + digit) | 0;
  if (at === first || (at - first > 1 && data[first] === ZERO)) return NaN;
  if (at < end && data[at] === mark) at++;
  const fractionStart = at;
  for (let digit; at < end && (digit = data[at] - ZERO) >>> 0 <= 9; at++) digits = (Math.imul(digits, 10) + digit) | 0;
  const isShort = at === end && end - first <= SHORT_DIGITS && scale === 0;
  const size = isShort
    ? digits / POWERS_OF_TEN[end - fractionStart]
    : longNumber(data, first, at, end, scale - (at - fractionStart));
  return first > start ? -size : size;
}

/** So many digits are always an exact double. */
const EXACT_DIGITS = 15;

/** The digits up to `digitsEnd`, whatever mark is among them, times ten to the power of `power` and any exponent. */
function longNumber(data: Uint8Array, start: number, digitsEnd: number, end: number, power: number): number {
  if (digitsEnd < end) power += exponent(data, digitsEnd, end);
  let head = 0;
  let tail = 0;
  let tailDigits = 0;
  for (let at = start; at < digitsEnd; at++) {
    const digit = data[at] - ZERO;
    if (digit < 0) continue;
    if (head < POWERS_OF_TEN[EXACT_DIGITS - 1]) {
      head = 10 * head + digit;
    } else {
      tail = 10 * tail + digit;
      tailDigits++;
    }
  }
  if (!(Math.abs(power) < POWERS_OF_TEN.length) || tailDigits > EXACT_DIGITS) return NaN;
  if (tailDigits === 0) return power < 0 ? head / POWERS_OF_TEN[-power] : head * POWERS_OF_TEN[power];
  return power < 0 ? roundedQuotient(head, POWERS_OF_TEN[tailDigits], tail, POWERS_OF_TEN[-power]) : NaN;
}

/** The number in `e-7`. */
function exponent(data: Uint8Array, start: number, end: number): number {
  const sign = data[start + 1];
  const first = sign === MINUS || sign === PLUS ? start + 2 : start + 1;
  const size = shortDigits(data, first, end);
  if ((data[start] | 0x20) !== 0x65 || size < 0) return NaN;
  return sign === MINUS ? -size : size;
}

/**
 * `(head * shift + tail) / divisor`, worked out to about 100 bits as a quotient and a correction. That rounds the
 * right way unless it is all but halfway between two doubles, and then the answer is NaN.
 */
function roundedQuotient(head: number, shift: number, tail: number, divisor: number): number {
  const upper = head * shift;
  const quotient = (upper + tail) / divisor;
  const product = quotient * divisor;
  const remainder = upper - product + tail +
    (productError(head, shift, upper) - productError(quotient, divisor, product));
  const correction = remainder / divisor;
  const doubt = quotient * 2 ** -90;
  const rounded = quotient + (correction + doubt);
  return rounded === quotient + (correction - doubt) ? rounded : NaN;
}

/** Exactly what `a * b` lost in being rounded to `product`, by Dekker's splitting of each into halves. */
function productError(a: number, b: number, product: number): number {
  const aUpper = upperHalf(a);
  const bUpper = upperHalf(b);
  const aLower = a - aUpper;
  const bLower = b - bUpper;
  return aUpper * bUpper - product + aUpper * bLower + aLower * bUpper + aLower * bLower;
}

function upperHalf(value: number): number {
  const scaled = value * (2 ** 27 + 1);
  return scaled - (scaled - value);
}

/** Stores digits with an optional minus as two words at `at`. False if they are anything else, or need more. */
export function plainInt64(data: Uint8Array, start: number, end: number, words: Int32Array, at: number): boolean {
  const first = data[start] === MINUS ? start + 1 : start;
  if (first >= end || end - first > 19 || data[first] === ZERO) return false;
  let low = 0;
  let high = 0;
  for (let i = first; i < end; i++) {
    const digit = data[i] - ZERO;
    if (digit >>> 0 > 9) return false;
    const sum = 10 * (low >>> 0) + digit;
    low = sum | 0;
    high = 10 * high + Math.floor(sum / 2 ** 32);
  }
  words[at] = first > start ? -low : low;
  words[at + 1] = first > start ? -high - Number(low !== 0) : high;
  return high < 2 ** 31;
}

/** The unscaled digits of a decimal that needs no rounding, below 2^53. */
export function plainDecimal(data: Uint8Array, start: number, end: number, mark: number, scale: number): number {
  for (let at = start; at < end; at++) {
    if (data[at] > ZERO + 9 || (data[at] === mark && end - at - 1 > scale)) return NaN;
  }
  const value = plainNumber(data, start, end, mark, scale);
  return scale >= 0 && Math.abs(value) <= Number.MAX_SAFE_INTEGER ? value + 0 : NaN;
}

/** The number in two digits; negative if they are not digits. */
function twoDigits(data: Uint8Array, at: number): number {
  const tens = data[at] - ZERO;
  const ones = data[at + 1] - ZERO;
  return tens >>> 0 > 9 || ones >>> 0 > 9 ? -1 : 10 * tens + ones;
}

/** The number in one digit or two; negative if the range is anything else. */
function shortDigits(data: Uint8Array, start: number, end: number): number {
  if (end - start === 2) return twoDigits(data, start);
  return end - start === 1 && (data[start] - ZERO) >>> 0 <= 9 ? data[start] - ZERO : -1;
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
  if ((century | years) < 0 || data[start + 4] !== MINUS || data[start + 7] !== MINUS) return NaN;
  return dayNumber(100 * century + years, month, day);
}

/** The days since 1970 of `31.01.2024`, `1/31/2024` or `1/31/24`, in which the day is first or second. */
export function orderedDate(data: Uint8Array, start: number, end: number, isDayFirst: boolean): number {
  if (end - start < 6 || end - start > 10) return NaN;
  const isShort = data[end - 3] === SLASH;
  const lastMarkAt = isShort ? end - 3 : end - 5;
  const mark = data[lastMarkAt];
  const markAt = data[start + 1] === mark ? start + 1 : start + 2;
  const century = isShort ? 0 : twoDigits(data, end - 4);
  const years = twoDigits(data, end - 2);
  if (mark < MINUS || mark > SLASH || data[markAt] !== mark || (century | years) < 0) return NaN;
  const first = shortDigits(data, start, markAt);
  const second = shortDigits(data, markAt + 1, lastMarkAt);
  const year = fullYear(years, isShort ? undefined : century)!;
  return dayNumber(year, isDayFirst ? second : first, isDayFirst ? first : second);
}

function dayNumber(year: number, month: number, day: number): number {
  if (month < 1 || month > 12 || day < 1) return NaN;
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

/** Where a timestamp's `Z`, `+01` or `+01:00` begins; `end` if it has none. */
export function zoneStart(data: Uint8Array, start: number, end: number): number {
  if (end - start < 20) return end;
  if (data[end - 1] === 0x5a) return end - 1;
  const at = data[end - 3] === COLON ? end - 6 : end - 3;
  return data[at] === PLUS || data[at] === MINUS ? at : end;
}

/** The nanoseconds in what `zoneStart` found. */
export function plainOffset(data: Uint8Array, start: number, end: number): number {
  if (end - start < 3) return 0;
  const hours = twoDigits(data, start + 1);
  const minutes = end - start > 3 ? twoDigits(data, start + 4) : 0;
  if ((hours | minutes) < 0 || hours > 23 || minutes > 59) return NaN;
  return (data[start] === MINUS ? -60e9 : 60e9) * (60 * hours + minutes);
}

/** The nanoseconds since midnight in `2024-01-31T13:05:00.25`, whose `T` may be a space and fraction left out. */
export function plainClock(data: Uint8Array, start: number, end: number): number {
  if (end - start < 19 || end - start === 20 || end - start > 29) return NaN;
  if (data[start + 10] !== 0x54 && data[start + 10] !== 0x20) return NaN;
  if (data[start + 13] !== COLON || data[start + 16] !== COLON) return NaN;
  const nanos = 1e9 *
    secondOfDay(twoDigits(data, start + 11), twoDigits(data, start + 14), twoDigits(data, start + 17));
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

/** The seconds since midnight in `13:05` or `13:05:00`. */
export function plainTime(data: Uint8Array, start: number, end: number): number {
  const hasSeconds = end - start === 8 && data[start + 5] === COLON;
  if ((end - start !== 5 && !hasSeconds) || data[start + 2] !== COLON) return NaN;
  return secondOfDay(twoDigits(data, start), twoDigits(data, start + 3), hasSeconds ? twoDigits(data, start + 6) : 0);
}

function secondOfDay(hour: number, minute: number, second: number): number {
  if ((hour | minute | second) < 0 || hour > 23 || minute > 59 || second > 59) return NaN;
  return 3600 * hour + 60 * minute + second;
}

/** 1 for `true` and 0 for `false`, in any case. */
export function plainBoolean(data: Uint8Array, start: number, end: number): number {
  const word = end - start === 4 ? "true" : "false";
  if (end - start !== word.length) return NaN;
  for (let i = 0; i < word.length; i++) if ((data[start + i] | 0x20) !== word.charCodeAt(i)) return NaN;
  return 5 - word.length;
}
