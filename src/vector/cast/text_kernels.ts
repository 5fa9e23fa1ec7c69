// Casts to and from text that work on bytes. They know only the plainest spellings, and leave the rest to the converter.
import { checkedDaysFromCivil } from "../../types/calendar.ts";
import type { DataType, TypeOf } from "../../types/data_type.ts";
import { scaleFactor } from "../../types/decimal.ts";
import { scratch } from "../allocator.ts";
import { NullMask, safeDoublesOf } from "../checked_exact.ts";
import { valueAt, valuesOf, vectorOf } from "../values.ts";
import { type BytesVector, bytesVector, type NumberVector } from "../vector.ts";
import type { CheckedConverter, FlatCast } from "./convert_value.ts";
import { finish, roundedFloatVector } from "./number_kernels.ts";
import { scaleOf } from "./rescaling.ts";

const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;

/** This many digits always make a safe integer. */
const SAFE_DIGITS = 15;

const POWERS_OF_TEN = Float64Array.from({ length: SAFE_DIGITS + 1 }, (_, exponent) => scaleFactor(exponent));

/** The kernel for a cast to or from bytes, where there is one. */
export function textCast(from: DataType, to: DataType, convert: CheckedConverter): FlatCast | undefined {
  if (from.kind === "int" && to.kind === "string") {
    return (vector) =>
      vector.kind === "number" ? integerTexts(vector, to) : vectorOf(to, valuesOf(vector).map(convert));
  }
  if (from.kind !== "string" && from.kind !== "binary" && from.kind !== "fixedBinary") return undefined;
  const kernel = bytesCast(to, convert);
  return kernel && ((vector) => kernel(vector as BytesVector));
}

function bytesCast(
  to: DataType,
  convert: CheckedConverter,
): ((bytes: BytesVector) => ReturnType<FlatCast>) | undefined {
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
  const days = scratch.float64(length).fill(NaN);
  for (let row = 0; row < length; row++) {
    const at = starts[row];
    if (ends[row] - at !== "yyyy-mm-dd".length || data[at + 4] !== MINUS || data[at + 7] !== MINUS) continue;
    const year = digitsAt(data, at, 4);
    const month = digitsAt(data, at + 5, 2);
    const day = digitsAt(data, at + 8, 2);
    if ((year | month | day) >= 0) days[row] = checkedDaysFromCivil(year, month, day) ?? NaN;
  }
  return days;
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

/** Each row gets a slot of one width, and its digits are written from the slot's end. */
function integerTexts(vector: NumberVector, to: DataType): BytesVector {
  const values = safeDoublesOf(vector);
  const width = String(Math.ceil(Math.min(vector.bound, Number.MAX_SAFE_INTEGER))).length + 1;
  const data = scratch.uint8(values.length * width).fill(ZERO);
  const starts = scratch.int32(values.length);
  const ends = scratch.int32(values.length);
  for (let row = 0; row < values.length; row++) {
    let at = ends[row] = (row + 1) * width;
    let rest = Math.abs(values[row]);
    do {
      const tens = Math.floor(rest / 10);
      data[--at] = ZERO + (rest - tens * 10);
      rest = tens;
    } while (rest > 0);
    if (values[row] < 0) data[--at] = MINUS;
    starts[row] = at;
  }
  return bytesVector(to, data, starts, ends, vector.nulls);
}
