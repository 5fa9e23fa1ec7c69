// Casts to and from text, on bytes. They know only the plainest spellings, and leave the rest to the converter.
import { checkedDaysFromCivil } from "../../types/calendar.ts";
import type { DataType, TypeOf } from "../../types/data_type.ts";
import { scaleFactor } from "../../types/decimal.ts";
import { keepsUtc, momentOf } from "../../types/moment.ts";
import { clockNanos } from "../../types/temporal_text.ts";
import type { Exact } from "../../types/value.ts";
import { scratch } from "../allocator.ts";
import { NullMask } from "../checked_exact.ts";
import { joinMoments } from "../moments.ts";
import { valueAt, valuesOf, vectorOf } from "../values.ts";
import { type BytesVector, bytesVector, type NumberVector, type Vector } from "../vector.ts";
import type { CheckedConverter, FlatCast } from "./convert_value.ts";
import { MINUS, POINT, scaledTexts, ZERO } from "./digits.ts";
import { roundedFloatVector } from "./float_kernels.ts";
import { finish } from "./number_kernels.ts";
import { scaleOf } from "./rescaling.ts";

const COLON = 0x3a;
const SPACE = 0x20;
const LETTER_T = 0x54;
const LETTER_Z = 0x5a;

const DATE_LENGTH = "yyyy-mm-dd".length;
const CLOCK_LENGTH = "Thh:mm:ss".length;
const FRACTION_DIGITS = 9;

/** This many digits always make a safe integer. */
const SAFE_DIGITS = 15;

const POWERS_OF_TEN = Float64Array.from({ length: SAFE_DIGITS + 1 }, (_, exponent) => scaleFactor(exponent));

/** The kernel for a cast to or from bytes, where there is one. */
export function textCast(from: DataType, to: DataType, convert: CheckedConverter): FlatCast | undefined {
  if (to.kind === "string" && (from.kind === "int" || (from.kind === "decimal" && from.scale >= 0))) {
    return (vector) =>
      vector.kind === "number" ? scaledTexts(vector, scaleOf(from), to) : vectorOf(to, valuesOf(vector).map(convert));
  }
  if (from.kind !== "string" && from.kind !== "binary" && from.kind !== "fixedBinary") return undefined;
  const kernel = bytesCast(to, convert);
  return kernel && ((vector) => kernel(vector as BytesVector));
}

function bytesCast(
  to: DataType,
  convert: CheckedConverter,
): ((bytes: BytesVector) => Vector) | undefined {
  switch (to.kind) {
    case "binary":
      return ({ data, starts, ends, nulls }) => bytesVector(to, data, starts, ends, nulls);
    case "string":
      return (bytes) => validatedText(bytes, to, convert);
    case "int":
    case "decimal":
      return (bytes) => finish(bytes, to, parseScaled(bytes, scaleOf(to), to.kind === "decimal"), convert);
    case "float":
      return (bytes) => parseFloats(bytes, to, convert);
    case "date":
      return to.bits === 32 ? (bytes) => finish(bytes, to, parseDates(bytes), convert) : undefined;
    case "timestamp":
      return keepsUtc(to) ? (bytes) => parseTimestamps(bytes, to, convert) : undefined;
    default:
      return undefined;
  }
}

function validatedText(bytes: BytesVector, to: DataType, convert: CheckedConverter): BytesVector {
  const { data, starts, length } = bytes;
  const ends = scratch.int32(length);
  const mask = new NullMask(length, bytes.nulls);
  for (let row = 0; row < length; row++) {
    let bits = 0;
    for (let at = starts[row]; at < bytes.ends[row]; at++) bits |= data[at];
    const isText = bits < 0x80 || convert(valueAt(bytes, row)) !== null;
    ends[row] = isText ? bytes.ends[row] : starts[row];
    if (!isText) mask.add(row);
  }
  return bytesVector(to, data, starts, ends, mask.nulls);
}

/** The digits of short texts such as `-12.5`, or NaN, and how many of them follow the point, or -1 without one. */
function scanNumbers({ data, starts, ends, length }: BytesVector): { digits: Float64Array; places: Int32Array } {
  const digits = scratch.float64(length);
  const places = scratch.int32(length);
  for (let row = 0; row < length; row++) {
    const end = ends[row];
    const negative = starts[row] < end && data[starts[row]] === MINUS;
    const start = starts[row] + +negative;
    let value = end > start && end - start <= SAFE_DIGITS ? 0 : NaN;
    let after = -1;
    for (let at = start; at < end && value >= 0; at++) {
      const digit = data[at] - ZERO;
      if (digit >= 0 && digit <= 9) value = value * 10 + digit;
      else if (data[at] === POINT && after < 0 && at > start) after = end - at - 1;
      else value = NaN;
    }
    digits[row] = negative ? -value : value;
    places[row] = after;
  }
  return { digits, places };
}

function parseScaled(bytes: BytesVector, scale: number, allowsPoint: boolean): Float64Array {
  const { digits, places } = scanNumbers(bytes);
  for (let row = 0; row < digits.length; row++) {
    const shift = scale - Math.max(places[row], 0);
    const isPlain = shift >= 0 && shift <= SAFE_DIGITS && (allowsPoint || places[row] < 0);
    digits[row] = isPlain ? digits[row] * POWERS_OF_TEN[shift] + 0 : NaN;
  }
  return digits;
}

function parseFloats(bytes: BytesVector, to: TypeOf<"float">, convert: CheckedConverter): NumberVector {
  const { digits, places } = scanNumbers(bytes);
  const mask = new NullMask(bytes.length, bytes.nulls);
  for (let row = 0; row < digits.length; row++) {
    // Both operands are exact, so the quotient is the correctly rounded value.
    digits[row] /= POWERS_OF_TEN[Math.max(places[row], 0)];
    if (!Number.isNaN(digits[row])) continue;
    const value = convert(valueAt(bytes, row)) as number | null;
    if (value === null) mask.add(row);
    digits[row] = value ?? 0;
  }
  return roundedFloatVector(to, digits, mask.nulls);
}

function parseDates({ data, starts, ends, length }: BytesVector): Float64Array {
  const days = scratch.float64(length);
  for (let row = 0; row < length; row++) {
    days[row] = ends[row] - starts[row] === DATE_LENGTH ? dateAt(data, starts[row]) : NaN;
  }
  return days;
}

function parseTimestamps(bytes: BytesVector, to: TypeOf<"timestamp">, convert: CheckedConverter): Vector {
  const { data, starts, ends, length } = bytes;
  const days = scratch.float64(length);
  const nanos = scratch.float64(length);
  const mask = new NullMask(length, bytes.nulls);
  for (let row = 0; row < length; row++) {
    days[row] = ends[row] - starts[row] >= DATE_LENGTH ? dateAt(data, starts[row]) : NaN;
    nanos[row] = clockAt(data, starts[row] + DATE_LENGTH, ends[row]);
    if (!Number.isNaN(days[row] + nanos[row])) continue;
    const ticks = convert(valueAt(bytes, row)) as Exact | null;
    if (ticks === null) mask.add(row);
    ({ days: days[row], nanos: nanos[row] } = momentOf(ticks ?? 0, to));
  }
  return joinMoments({ days, nanos, nulls: mask.nulls }, to, (row) => void convert(valueAt(bytes, row)));
}

/** The day of `yyyy-mm-dd`, or NaN. */
function dateAt(data: Uint8Array, at: number): number {
  if (data[at + 4] !== MINUS || data[at + 7] !== MINUS) return NaN;
  const year = digitsAt(data, at, 4);
  const month = digitsAt(data, at + 5, 2);
  const day = digitsAt(data, at + 8, 2);
  return (year | month | day) >= 0 ? checkedDaysFromCivil(year, month, day) ?? NaN : NaN;
}

/** The nanoseconds of what follows a date: nothing, or `Thh:mm:ss` with an optional fraction and `Z`. Otherwise NaN. */
function clockAt(data: Uint8Array, at: number, end: number): number {
  if (end - at < CLOCK_LENGTH) return end === at ? 0 : NaN;
  if ((data[at] !== LETTER_T && data[at] !== SPACE) || data[at + 3] !== COLON || data[at + 6] !== COLON) return NaN;
  const point = at + CLOCK_LENGTH;
  const places = end - +(data[end - 1] === LETTER_Z) - point - 1;
  if (places !== -1 && (places < 1 || places > FRACTION_DIGITS || data[point] !== POINT)) return NaN;
  const hour = digitsAt(data, at + 1, 2);
  const minute = digitsAt(data, at + 4, 2);
  const second = digitsAt(data, at + 7, 2);
  const fraction = digitsAt(data, point + 1, places);
  if ((hour | minute | second | fraction) < 0 || second > 59) return NaN;
  return clockNanos(hour, minute, second, fraction * POWERS_OF_TEN[FRACTION_DIGITS - places]) ?? NaN;
}

/** The number that `count` digits spell, or -1. */
function digitsAt(data: Uint8Array, start: number, count: number): number {
  let value = 0;
  for (let at = start; at < start + count; at++) {
    const digit = data[at] - ZERO;
    if (digit < 0 || digit > 9) return -1;
    value = value * 10 + digit;
  }
  return value;
}
