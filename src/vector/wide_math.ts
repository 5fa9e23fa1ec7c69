// Arithmetic on wide values, such as nanosecond timestamps and long decimals, on their 32-bit words.
import type { DataType } from "../types/data_type.ts";
import type { Exact } from "../types/value.ts";
import { scratch } from "./allocator.ts";
import { type ExactVector, limitsOf } from "./checked_exact.ts";
import { flatten } from "./take.ts";
import type { Vector, WideVector } from "./vector.ts";
import { magnitude, widen, writeWide } from "./wide.ts";

type WordCount = WideVector["words"];

const WORD = 0x1_0000_0000;
const HALF_WORD = 0x1_0000;

/** The greatest divisor that `divideWords` takes. */
export const MAX_WORD_DIVISOR = WORD;

/** Covers the rounding in a size that was worked out in doubles. */
const SIZE_MARGIN = 1 + 1e-9;

/** Whether a vector may hold values that are no safe integers. */
export function isWide(vector: Vector): boolean {
  if (vector.kind === "constant") return typeof vector.value === "bigint";
  return (vector.kind === "dictionary" ? vector.entries : vector).kind === "wide";
}

/** The lowest `words` words of each row of an exact vector in any encoding. */
export function wordsOf(vector: Vector, words: WordCount): Int32Array {
  if (vector.kind === "constant") return repeatedWords((vector.value ?? 0) as Exact, vector.length, words);
  return widen(flatten(vector) as ExactVector, words).values;
}

function repeatedWords(value: Exact, length: number, words: WordCount): Int32Array {
  const values = scratch.int32(length * words);
  writeWide(values, 0, words, value);
  for (let filled = words; filled < values.length; filled *= 2) values.copyWithin(filled, 0, filled);
  return values;
}

/** As `wordsOf`, with each value multiplied by `factor`. */
export function scaledWordsOf(vector: Vector, factor: Exact, words: WordCount): Int32Array {
  const values = wordsOf(vector, words);
  return factor === 1 ? values : multiplyWords(repeatedWords(factor, vector.length, words), values, words);
}

/** A bound, but for rounding, on the magnitudes in an exact vector. */
export function sizeOf(vector: Vector): number {
  if (vector.kind === "constant") return Math.abs(Number(vector.value));
  const flat = (vector.kind === "dictionary" ? vector.entries : vector) as ExactVector;
  if (flat.kind === "number") return magnitude(flat.values);
  const { values, words } = flat;
  let size = 0;
  for (let at = 0; at < values.length; at += words) {
    let value = values[at + words - 1];
    for (let word = words - 2; word >= 0; word--) value = value * WORD + (values[at + word] >>> 0);
    if (Math.abs(value) > size) size = Math.abs(value);
  }
  return size;
}

/** Whether results of up to this size are too large for doubles, yet sure to fit a type. Words drop any overflow. */
export function callsForWords(size: number, type: DataType): boolean {
  return size > Number.MAX_SAFE_INTEGER && size * SIZE_MARGIN < Number(limitsOf(type).max);
}

/** The sums, or with a `sign` of -1 the differences. */
export function addWords(a: Int32Array, b: Int32Array, words: WordCount, sign: 1 | -1): Int32Array {
  const sums = scratch.int32(a.length);
  // In two's complement, subtracting is adding the inverted bits and one.
  const invert = sign >> 1;
  for (let start = 0; start < a.length; start += words) {
    let carry = invert & 1;
    for (let at = start; at < start + words; at++) {
      const x = a[at];
      const y = b[at] ^ invert;
      const sum = sums[at] = (x + y + carry) | 0;
      carry = ((x & y) | ((x | y) & ~sum)) >>> 31;
    }
  }
  return sums;
}

/** Long multiplication in digits of 16 bits, whose products and carries fit a word. It skips the 0s of `a`. */
export function multiplyWords(a: Int32Array, b: Int32Array, words: WordCount): Int32Array {
  const products = scratch.int32(a.length).fill(0);
  const [left, right, result] = [a, b, products].map(digitsOf);
  const count = 2 * words;
  for (let start = 0; start < result.length; start += count) {
    for (let i = 0; i < count; i++) {
      const digit = left[start + i];
      for (let at = start + i, carry = 0; digit !== 0 && at < start + count; at++) {
        const sum = (Math.imul(digit, right[at - i]) + result[at] + carry) | 0;
        result[at] = sum;
        carry = sum >>> 16;
      }
    }
  }
  return products;
}

function digitsOf({ buffer, byteOffset, length }: Int32Array): Uint16Array {
  return new Uint16Array(buffer, byteOffset, 2 * length);
}

/** Long division of 64-bit values by a positive word, in three steps that each fit a double. It rounds toward zero. */
export function divideWords(words: Int32Array, divisor: number): { quotients: Int32Array; remainders: Float64Array } {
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
