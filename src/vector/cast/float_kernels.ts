// Casts between floats and exact numbers on typed arrays. A row that doubles cannot settle goes to the converter.
import { type DataType, decimalType, type TypeOf } from "../../types/data_type.ts";
import { MAX_PRECISION, scaleFactor } from "../../types/decimal.ts";
import { dividesExactly, floatsAround, MAX_EXACT_POWER } from "../../types/decimal_float.ts";
import { roundFloat, shortestFloat32 } from "../../types/float.ts";
import { scratch } from "../allocator.ts";
import { safeDoublesOf } from "../checked_exact.ts";
import { valueAt } from "../values.ts";
import { type FlatVector, type Nulls, type NumberVector, numberVector, type WideVector } from "../vector.ts";
import { magnitude } from "../wide.ts";
import type { CheckedConverter, FlatCast } from "./convert_value.ts";
import { scaleOf } from "./rescaling.ts";

/** Multiplying by it splits a double into halves whose products are exact (Veltkamp). */
const SPLITTER = 2 ** 27 + 1;
/** More than the relative error of a quotient that is worked out in pairs of doubles. */
const PAIR_ERROR = 2 ** -95;
/** Below this, a count of units and a half has at most 15 digits, so the double nearest to it prints as it. */
const MAX_HALVED_COUNT = 1e14;

/** Floats as counts of the unit of an exact type, with NaN where doubles cannot tell. */
export function wholeNumbersOf(vector: FlatVector, from: TypeOf<"float">, to: DataType): Float64Array {
  const floats = safeDoublesOf(vector);
  const results = scratch.float64(floats.length);
  if (to.kind !== "decimal") {
    for (let row = 0; row < floats.length; row++) results[row] = Math.trunc(floats[row]) + 0;
    return results;
  }
  const factor = dividesExactly(to.scale, 64) ? scaleFactor(to.scale) : NaN;
  for (let row = 0; row < floats.length; row++) {
    const value = from.bits === 32 ? shortestFloat32(floats[row]) : floats[row];
    const size = Math.abs(value);
    const below = Math.floor(size * factor);
    const count = below + +(size >= (below + 0.5) / factor);
    results[row] = count < MAX_HALVED_COUNT ? Math.sign(value) * count + 0 : NaN;
  }
  return results;
}

/** Doubles as decimals with as many places as a safe count allows, if those hold them and are at most `mostPlaces`. */
export function shortDecimalsOf(
  vector: FlatVector,
  from: TypeOf<"float">,
  mostPlaces: number,
): NumberVector | undefined {
  const floats = safeDoublesOf(vector);
  const scale = Math.floor(Math.log10(MAX_HALVED_COUNT / Math.max(1, magnitude(floats))));
  if (from.bits !== 64 || !(scale >= 0 && scale <= mostPlaces)) return undefined;
  const type = decimalType(MAX_PRECISION[128], scale);
  const counts = wholeNumbersOf(vector, from, type);
  const factor = scaleFactor(scale);
  for (let row = 0; row < counts.length; row++) if (counts[row] / factor !== floats[row]) return undefined;
  return numberVector(type, counts, vector.nulls, magnitude(counts));
}

/** The kernel for a cast of a number to a float, unless its scale leaves every row to the converter. */
export function toFloat(from: DataType, to: TypeOf<"float">, convert: CheckedConverter): FlatCast | undefined {
  const scale = scaleOf(from);
  if (scale < 0 || scale > MAX_EXACT_POWER) return undefined;
  const factor = scaleFactor(scale);
  return (vector) => {
    const floats = vector.kind === "wide" ? wideQuotients(vector, factor) : quotients(safeDoublesOf(vector), factor);
    if (vector.kind === "wide" || !dividesExactly(scale, to.bits)) {
      for (let row = 0; row < floats.length; row++) {
        const isInDoubt = Number.isNaN(floats[row]) || (to.bits < 64 && isNearTie(floats[row], to));
        if (isInDoubt) floats[row] = convert(valueAt(vector, row)) as number;
      }
    }
    return roundedFloatVector(to, floats, vector.nulls);
  };
}

function isNearTie(double: number, { bits }: TypeOf<"float">): boolean {
  const [below, above] = floatsAround(double, bits);
  return below !== above;
}

function quotients(values: Float64Array, divisor: number): Float64Array {
  const results = scratch.float64(values.length);
  for (let row = 0; row < values.length; row++) results[row] = values[row] / divisor;
  return results;
}

/** The doubles nearest to the quotients, with NaN where one is too near a tie to tell. */
function wideQuotients({ values, words, length }: WideVector, divisor: number): Float64Array {
  const results = scratch.float64(length);
  for (let row = 0; row < length; row++) {
    // The value is the sum of `high` and `low`, which holds what `high` has rounded away.
    let high = values[(row + 1) * words - 1];
    let low = 0;
    for (let at = (row + 1) * words - 2; at >= row * words; at--) {
      const shifted = high * 2 ** 32;
      const word = values[at] >>> 0;
      high = shifted + word;
      low = low * 2 ** 32 + (word - (high - shifted));
    }
    const roundsOnce = low === 0 || (words === 2 && divisor === 1);
    results[row] = roundsOnce ? high / divisor : pairQuotient(high, low, divisor);
  }
  return results;
}

function pairQuotient(high: number, low: number, divisor: number): number {
  const quotient = high / divisor;
  const product = quotient * divisor;
  const correction = (high - product - productError(quotient, divisor, product) + low) / divisor;
  const margin = quotient * PAIR_ERROR;
  const result = quotient + (correction - margin);
  return result === quotient + (correction + margin) ? result : NaN;
}

/** What `product`, the rounded `a * b`, falls short of the exact one (Dekker). */
function productError(a: number, b: number, product: number): number {
  const aHigh = a * SPLITTER - (a * SPLITTER - a);
  const bHigh = b * SPLITTER - (b * SPLITTER - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** A vector of floats from doubles, which are rounded in place to the type's width. */
export function roundedFloatVector(type: TypeOf<"float">, values: Float64Array, nulls: Nulls): NumberVector {
  if (type.bits < 64) {
    for (let row = 0; row < values.length; row++) values[row] = roundFloat(values[row], type.bits);
  }
  return numberVector(type, values, nulls);
}
