// Arithmetic on wide 64-bit values, such as nanosecond timestamps and hashed ids, on their 32-bit words.
import type { DataType } from "../../types/data_type.ts";
import type { Exact } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import type { ExactVector } from "../../vector/checked_exact.ts";
import { flatten } from "../../vector/take.ts";
import { type Nulls, type Vector, type WideVector, wideVector } from "../../vector/vector.ts";
import { exactVector, narrow, widen, writeWide } from "../../vector/wide.ts";
import type { ArithmeticSymbol } from "./arithmetic_types.ts";

const WORD = 2 ** 32;
const HALF_WORD = 2 ** 16;

/** Whether a vector may hold values that are no safe integers. */
export function isWide(vector: Vector): boolean {
  if (vector.kind === "constant") return typeof vector.value === "bigint";
  return (vector.kind === "dictionary" ? vector.entries : vector).kind === "wide";
}

/** The words of each row of an exact vector in any encoding. `words` must be enough. */
export function wordsOf(vector: Vector, words: WideVector["words"]): Int32Array {
  if (vector.kind !== "constant") return widen(flatten(vector) as ExactVector, words).values;
  const values = scratch.int32(vector.length * words);
  writeWide(values, 0, words, (vector.value ?? 0) as Exact);
  for (let filled = words; filled < values.length; filled *= 2) values.copyWithin(filled, 0, filled);
  return values;
}

/** Undefined if no operand is wide, if the operation has no such kernel, or if some row overflows. */
export function wordArithmetic(
  symbol: ArithmeticSymbol,
  left: Vector,
  right: Vector,
  type: DataType,
  nulls: Nulls,
): ExactVector | undefined {
  if (!isWide(left) && !isWide(right)) return undefined;
  if (symbol === "+" || symbol === "-") {
    const sums = addWords(wordsOf(left, 2), wordsOf(right, 2), symbol === "+" ? 1 : -1);
    return sums && narrow(wideVector(type, 2, sums, nulls));
  }
  const divisor = right.kind === "constant" ? right.value : null;
  if (symbol === "*" || typeof divisor !== "number" || divisor < 1 || divisor > WORD) return undefined;
  const { quotients, remainders } = divideWords(wordsOf(left, 2), divisor);
  return symbol === "/" ? narrow(wideVector(type, 2, quotients, nulls)) : exactVector(type, remainders, nulls);
}

function addWords(a: Int32Array, b: Int32Array, sign: 1 | -1): Int32Array | undefined {
  const sums = scratch.int32(a.length);
  for (let at = 0; at < a.length; at += 2) {
    const low = (a[at] >>> 0) + sign * (b[at] >>> 0);
    const high = a[at + 1] + sign * b[at + 1] + Math.floor(low / WORD);
    if (high !== (high | 0)) return undefined;
    sums[at] = low;
    sums[at + 1] = high;
  }
  return sums;
}

/** Long division by a positive word, in three digits, so that each step fits a double. It rounds toward zero. */
function divideWords(words: Int32Array, divisor: number): { quotients: Int32Array; remainders: Float64Array } {
  const quotients = scratch.int32(words.length);
  const remainders = scratch.float64(words.length / 2);
  for (let at = 0; at < words.length; at += 2) {
    const high = Math.floor(words[at + 1] / divisor);
    const middleDividend = (words[at + 1] - high * divisor) * HALF_WORD + (words[at] >>> 16);
    const middle = Math.floor(middleDividend / divisor);
    const lowDividend = (middleDividend - middle * divisor) * HALF_WORD + (words[at] & 0xffff);
    const low = Math.floor(lowDividend / divisor);
    const rest = lowDividend - low * divisor;
    const roundUp = +(rest !== 0) & (words[at + 1] >>> 31);
    const lowWord = middle * HALF_WORD + low + roundUp;
    quotients[at] = lowWord;
    quotients[at + 1] = high + +(lowWord === WORD);
    remainders[at >> 1] = rest - roundUp * divisor;
  }
  return { quotients, remainders };
}
