// Exact values between their narrow and wide layouts.
import type { DataType } from "../types/data_type.ts";
import type { Exact } from "../types/value.ts";
import { type Allocator, scratch } from "./allocator.ts";
import { type Nulls, type NumberVector, numberVector, type WideVector, wideVector } from "./vector.ts";

const WORD = 2 ** 32;

/** The words that hold every value of an exact type. UInt64 needs a 65th bit for the sign. */
export function wordsFor(type: DataType): WideVector["words"] {
  if (type.kind === "decimal") return type.precision > 38 ? 8 : type.precision > 18 ? 4 : 2;
  return type.kind === "int" && !type.signed ? 4 : 2;
}

/** The value whose words begin at `at` as a double, which is exact where it is a safe integer; NaN past 64 bits. */
export function approximateWide(values: Int32Array, at: number, words: number): number {
  const sign = values[at + 1] >> 31;
  for (let word = 2; word < words; word++) if (values[at + word] !== sign) return NaN;
  return values[at + 1] * WORD + (values[at] >>> 0);
}

/** The value whose words begin at `at`. */
export function readWide(values: Int32Array, at: number, words: number): Exact {
  const approximate = approximateWide(values, at, words);
  if (Number.isSafeInteger(approximate)) return approximate;
  let value = BigInt(values[at + words - 1]);
  for (let word = words - 2; word >= 0; word--) value = (value << 32n) | BigInt(values[at + word] >>> 0);
  return value;
}

/** Stores a value in the words that begin at `at`. */
export function writeWide(values: Int32Array, at: number, words: number, value: Exact): void {
  if (typeof value === "number") {
    values[at] = value;
    values[at + 1] = Math.floor(value / WORD);
    for (let word = 2; word < words; word++) values[at + word] = value < 0 ? -1 : 0;
    return;
  }
  for (let word = 0; word < words; word++, value >>= 32n) values[at + word] = Number(BigInt.asIntN(32, value));
}

/** The same values with `words` words each, which must be enough. */
export function widen(
  vector: NumberVector | WideVector,
  words: WideVector["words"],
  allocator: Allocator = scratch,
): WideVector {
  if (vector.kind === "wide" && vector.words === words) return vector;
  const { length, values } = vector;
  const wide = allocator.int32(length * words);
  if (vector.kind === "number" && words === 2) {
    splitInPairs(values, wide);
  } else if (vector.kind === "number") {
    for (let row = 0; row < length; row++) writeWide(wide, row * words, words, values[row]);
  } else {
    const kept = Math.min(words, vector.words);
    for (let row = 0; row < length; row++) {
      const from = row * vector.words;
      const sign = values[from + kept - 1] >> 31;
      for (let word = 0; word < words; word++) wide[row * words + word] = word < kept ? values[from + word] : sign;
    }
  }
  return wideVector(vector.type, words, wide, vector.nulls);
}

function splitInPairs(values: Int32Array | Float64Array, pairs: Int32Array): void {
  for (let row = 0; row < values.length; row++) {
    pairs[2 * row] = values[row];
    pairs[2 * row + 1] = Math.floor(values[row] / WORD);
  }
}

/** The narrowest layout that holds a wide vector's values. */
export function narrow(vector: WideVector, allocator: Allocator = scratch): NumberVector | WideVector {
  const { length, values, words } = vector;
  const doubles = allocator.float64(length);
  for (let row = 0; row < length; row++) {
    const value = approximateWide(values, row * words, words);
    if (!(Math.abs(value) <= Number.MAX_SAFE_INTEGER)) return vector;
    doubles[row] = value;
  }
  return exactVector(vector.type, doubles, vector.nulls, allocator);
}

/** A vector of safe integers, with its bound measured, in an `Int32Array` if they fit one. */
export function exactVector(
  type: DataType,
  values: Float64Array,
  nulls: Nulls,
  allocator: Allocator = scratch,
): NumberVector {
  const bound = magnitude(values);
  if (bound >= 2 ** 31) return numberVector(type, values, nulls, bound);
  const small = allocator.int32(values.length);
  for (let row = 0; row < values.length; row++) small[row] = values[row];
  return numberVector(type, small, nulls, bound);
}

/** A copy, in scratch memory, of integers that fit 32 bits. */
export function asInt32(values: Uint8Array | Int32Array | Float64Array): Int32Array {
  const copy = scratch.int32(values.length);
  copy.set(values);
  return copy;
}

/** A tight bound on the magnitudes in an array: at most twice the greatest. */
export function magnitude(values: Int32Array | Float64Array): number {
  return values instanceof Int32Array ? int32Magnitude(values) : float64Magnitude(values);
}

function int32Magnitude(values: Int32Array): number {
  let bits = 0;
  for (let row = 0; row < values.length; row++) bits |= values[row] ^ (values[row] >> 31);
  return bits + 1;
}

function float64Magnitude(values: Float64Array): number {
  let greatest = 0;
  for (let row = 0; row < values.length; row++) {
    const size = Math.abs(values[row]);
    if (size > greatest) greatest = size;
  }
  return greatest;
}
