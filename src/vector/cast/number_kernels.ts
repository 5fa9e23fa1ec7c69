// Casts among numbers, dates and times on typed arrays. A row that doubles cannot settle goes to the converter.
import { type DataType, isExact, type TypeOf } from "../../types/data_type.ts";
import { roundHalfAway, scaleFactor } from "../../types/decimal.ts";
import { roundFloat } from "../../types/float.ts";
import { isTicked, type TickedType } from "../../types/moment.ts";
import type { Exact } from "../../types/value.ts";
import { scratch } from "../allocator.ts";
import { checkedExactVector, type ExactVector, limitsOf, safeDoublesOf } from "../checked_exact.ts";
import { changeMoments, clampMoments, joinMoments, splitMoments } from "../moments.ts";
import { valueAt } from "../values.ts";
import { type FlatVector, type Nulls, type NumberVector, numberVector, wideVector } from "../vector.ts";
import { approximateWide, widen, wordsFor } from "../wide.ts";
import { callsForWords, scaledWordsOf, sizeOf } from "../wide_math.ts";
import type { CastOptions, CheckedConverter, FlatCast } from "./convert_value.ts";
import { RESCALE_DOUBLE } from "./numeric_forms.ts";
import { clockChange, type Rescaling, rescalingOf, scaleOf } from "./rescaling.ts";

/** The kernel for a cast between types that are stored as numbers, if this is one. */
export function numberCast(
  from: DataType,
  to: DataType,
  convert: CheckedConverter,
  options: CastOptions,
): FlatCast | undefined {
  if (from.kind !== "float" && from.kind !== "boolean" && !isExact(from)) return undefined;
  if (to.kind === "float") return scaleOf(from) < 0 ? undefined : toFloat(from, to, convert);
  if (!isExact(to)) return undefined;
  if (from.kind === "boolean") return (vector) => finish(vector, to, safeDoublesOf(vector), convert);
  if (from.kind === "float") return (vector) => finish(vector, to, wholeNumbersOf(safeDoublesOf(vector), to), convert);
  const rescaling = rescalingOf(from, to);
  const hasTimestamp = from.kind === "timestamp" || to.kind === "timestamp";
  if (hasTimestamp && isTicked(from) && isTicked(to) && rescaling?.factor !== 1) {
    return throughMoments(from, to, convert, options);
  }
  return rescaling && ((vector) => {
    const unchanged = rescaling.factor === 1 ? relabel(vector as ExactVector, from, to) : undefined;
    return unchanged ?? multipliedInWords(vector, to, rescaling) ??
      finish(vector, to, rescaled(safeDoublesOf(vector), rescaling), convert);
  });
}

/** A vector of an exact type from tentative results, for a cast of `input`. */
export function finish(input: FlatVector, to: DataType, results: Float64Array, convert: CheckedConverter): ExactVector {
  return checkedExactVector(to, results, input.nulls, (row) => convert(valueAt(input, row)) as Exact | null);
}

/** The same arrays under another type, if all their values are known to lie in its range. */
function relabel(vector: ExactVector, from: DataType, to: DataType): ExactVector | undefined {
  const [source, target] = [limitsOf(from), limitsOf(to)];
  const bound = vector.kind === "number" ? vector.bound : Infinity;
  const fits = (source.min >= target.min || -bound >= target.min) && (source.max <= target.max || bound <= target.max);
  if (!fits) return undefined;
  if (vector.kind === "number") return numberVector(to, vector.values, vector.nulls, bound);
  const { words, values, nulls } = widen(vector, wordsFor(to));
  return wideVector(to, words, values, nulls);
}

function multipliedInWords(
  vector: FlatVector,
  to: DataType,
  { operation, factor }: Rescaling,
): ExactVector | undefined {
  if (operation !== "multiply" || limitsOf(to).min === 0) return undefined;
  if (!callsForWords(sizeOf(vector) * Number(factor), to)) return undefined;
  const words = wordsFor(to);
  return wideVector(to, words, scaledWordsOf(vector, factor, words), vector.nulls);
}

function rescaled(values: Float64Array, { operation, factor }: Rescaling): Float64Array {
  const apply = RESCALE_DOUBLE[operation];
  const safeFactor = typeof factor === "number" ? factor : NaN;
  const results = scratch.float64(values.length);
  for (let row = 0; row < values.length; row++) results[row] = apply(values[row], safeFactor);
  return results;
}

function wholeNumbersOf(floats: Float64Array, to: DataType): Float64Array {
  const results = scratch.float64(floats.length);
  const factor = scaleFactor(scaleOf(to));
  if (to.kind === "decimal") {
    for (let row = 0; row < floats.length; row++) results[row] = roundHalfAway(floats[row] * factor);
  } else {
    for (let row = 0; row < floats.length; row++) results[row] = Math.trunc(floats[row]) + 0;
  }
  return results;
}

function toFloat(from: DataType, to: TypeOf<"float">, convert: CheckedConverter): FlatCast {
  const factor = scaleFactor(scaleOf(from));
  return (vector) => {
    const floats = scratch.float64(vector.length);
    if (vector.kind === "wide") {
      for (let row = 0; row < floats.length; row++) {
        const value = approximateWide(vector.values, row * vector.words, vector.words);
        floats[row] = Number.isNaN(value) ? convert(valueAt(vector, row)) as number : value / factor;
      }
    } else {
      const values = safeDoublesOf(vector);
      for (let row = 0; row < floats.length; row++) floats[row] = values[row] / factor;
    }
    return roundedFloatVector(to, floats, vector.nulls);
  };
}

/** A vector of floats from doubles, which are rounded in place to the type's width. */
export function roundedFloatVector(type: TypeOf<"float">, values: Float64Array, nulls: Nulls): NumberVector {
  if (type.bits < 64) {
    for (let row = 0; row < values.length; row++) values[row] = roundFloat(values[row], type.bits);
  }
  return numberVector(type, values, nulls);
}

function throughMoments(from: TickedType, to: TickedType, convert: CheckedConverter, options: CastOptions): FlatCast {
  const change = clockChange(from, to);
  return (vector) => {
    const moments = splitMoments(vector, from);
    if (change !== undefined) changeMoments(moments, change);
    if (options.saturating) clampMoments(moments, to);
    // Converting a rejected row again raises its error, unless the cast is lenient.
    return joinMoments(moments, to, (row) => void convert(valueAt(vector, row)));
  };
}
