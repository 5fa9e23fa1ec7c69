// The binary form of a `numeric`: four fields of 16 bits, and then its digits in base 10,000.
import { QuernError } from "../../common/errors.ts";
import { decimalType, type TypeOf } from "../../types/data_type.ts";
import { scaleFactor } from "../../types/decimal.ts";
import { type Exact, exact } from "../../types/value.ts";
import { heap } from "../../vector/allocator.ts";
import { checkedExactVector, isWithin, limitsOf } from "../../vector/checked_exact.ts";
import { viewOf } from "../../vector/utf8.ts";
import type { BytesVector, Vector } from "../../vector/vector.ts";

/** After the count of digits come the power of the first, the sign, and the decimal places that are shown. */
const WEIGHT_AT = 2;
const SIGN_AT = 4;
const PLACES_AT = 6;
const DIGITS_AT = 8;

const BASE = 10_000;
const NEGATIVE = 0x4000;

const POWERS_OF_TEN = Float64Array.from({ length: 16 }, (_, exponent) => scaleFactor(exponent));

/** The values at the least scale that holds them all, where they are most likely to fit a double. */
export function decodeNumerics(cells: BytesVector, { precision, scale }: TypeOf<"decimal">): Vector {
  const { starts, nulls, length } = cells;
  const view = viewOf(cells.data);
  let places = 0;
  for (let row = 0; row < length; row++) {
    if (nulls === null || nulls[row] === 0) places = Math.max(places, view.getUint16(starts[row] + PLACES_AT));
  }
  places = Math.min(places, scale);
  const type = decimalType(Math.max(1, precision - scale + places), places);
  const values = heap.float64(length);
  for (let row = 0; row < length; row++) {
    if (nulls === null || nulls[row] === 0) values[row] = shortValue(view, starts[row], places);
  }
  return checkedExactVector(type, values, nulls, (row) => longValue(view, starts[row], type));
}

/** The power of ten that turns the digits, read as a whole number, into the value at this scale. */
function exponentOf(view: DataView, at: number, scale: number): number {
  return 4 * (view.getInt16(at + WEIGHT_AT) + 1 - view.getUint16(at)) + scale;
}

/** NaN where doubles cannot tell. */
function shortValue(view: DataView, at: number, scale: number): number {
  const end = at + DIGITS_AT + 2 * view.getUint16(at);
  let digits = 0;
  for (let next = at + DIGITS_AT; next < end; next += 2) digits = digits * BASE + view.getUint16(next);
  const exponent = exponentOf(view, at, scale);
  const sign = view.getUint16(at + SIGN_AT);
  if (digits > Number.MAX_SAFE_INTEGER || sign > NEGATIVE || Math.abs(exponent) >= POWERS_OF_TEN.length) return NaN;
  const factor = POWERS_OF_TEN[Math.abs(exponent)];
  const size = exponent >= 0 ? digits * factor : Math.floor(digits / factor);
  if (exponent < 0 && size * factor !== digits) return NaN;
  return sign === NEGATIVE ? 0 - size : size;
}

function longValue(view: DataView, at: number, type: TypeOf<"decimal">): Exact {
  const sign = view.getUint16(at + SIGN_AT);
  if (sign > NEGATIVE) throw new QuernError("data", "A number is NaN or infinite");
  const end = at + DIGITS_AT + 2 * view.getUint16(at);
  let digits = 0n;
  for (let next = at + DIGITS_AT; next < end; next += 2) digits = digits * BigInt(BASE) + BigInt(view.getUint16(next));
  const exponent = exponentOf(view, at, type.scale);
  const factor = 10n ** BigInt(Math.abs(exponent));
  if (exponent < 0 && digits % factor !== 0n) {
    throw new QuernError("data", `A number has more than ${type.scale} decimal places`);
  }
  const size = exponent >= 0 ? digits * factor : digits / factor;
  if (!isWithin(size, limitsOf(type))) throw new QuernError("data", "A number has too many digits");
  return exact(sign === NEGATIVE ? -size : size);
}
