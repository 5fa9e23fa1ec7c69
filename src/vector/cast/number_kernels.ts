// Casts among numbers, dates and times on typed arrays. A row that doubles cannot settle goes to the converter.
import { type DataType, isExact, type TypeOf } from "../../types/data_type.ts";
import { isTicked, type TickedType } from "../../types/moment.ts";
import type { Exact } from "../../types/value.ts";
import { scratch } from "../allocator.ts";
import { checkedExactVector, type ExactVector, limitsOf, safeDoublesOf } from "../checked_exact.ts";
import { changeMoments, clampMoments, joinMoments, splitMoments } from "../moments.ts";
import { valueAt } from "../values.ts";
import { type FlatVector, numberVector, wideVector } from "../vector.ts";
import { widen, wordsFor } from "../wide.ts";
import { callsForWords, scaledWordsOf, sizeOf } from "../wide_math.ts";
import type { CastOptions, CheckedConverter, FlatCast } from "./convert_value.ts";
import { shortDecimalsOf, toFloat, wholeNumbersOf } from "./float_kernels.ts";
import { RESCALE_DOUBLE } from "./numeric_forms.ts";
import { clockChange, type Rescaling, rescalingOf } from "./rescaling.ts";

/** The kernel for a cast between types that are stored as numbers, if this is one. */
export function numberCast(
  from: DataType,
  to: DataType,
  convert: CheckedConverter,
  options: CastOptions,
): FlatCast | undefined {
  if (from.kind !== "float" && from.kind !== "boolean" && !isExact(from)) return undefined;
  if (to.kind === "float") return toFloat(from, to, convert);
  if (!isExact(to)) return undefined;
  if (from.kind === "boolean") return (vector) => finish(vector, to, safeDoublesOf(vector), convert);
  if (from.kind === "float") {
    return (vector) =>
      shortFloatsInWords(vector, from, to) ?? finish(vector, to, wholeNumbersOf(vector, from, to), convert);
  }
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

/** Floats of few digits, such as prices, reach a decimal of many places by way of one with fewer. */
function shortFloatsInWords(vector: FlatVector, from: TypeOf<"float">, to: DataType): ExactVector | undefined {
  const short = to.kind === "decimal" ? shortDecimalsOf(vector, from, to.scale - 1) : undefined;
  return short && multipliedInWords(short, to, rescalingOf(short.type, to)!);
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
