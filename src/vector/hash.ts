// 32-bit hashes of values. Equal values hash alike whatever their encoding or layout, on every thread.
import { scratch } from "./allocator.ts";
import { usedItems } from "./concat.ts";
import { intervalLengths } from "./interval_lengths.ts";
import { flatten, gatherInt32, slice } from "./take.ts";
import { viewOf } from "./utf8.ts";
import type { BytesVector, FlatVector, ListVector, Vector, WideVector } from "./vector.ts";

const NULL_HASH = 0x2f6b1c35;
const GOLDEN = 0x9e3779b1 | 0;
const WORD = 2 ** 32;

/** Spreads the bits of a word over all 32. No two words give the same result. */
export function mix(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x21f0aaad);
  const twice = Math.imul(once ^ (once >>> 15), 0x735a2d97);
  return twice ^ (twice >>> 15);
}

/** The hash of each row of some columns. */
export function hashRows(columns: readonly Vector[], length: number): Int32Array {
  if (columns.length === 0) return scratch.int32(length).fill(0);
  const hashes = hashVector(columns[0]);
  for (let i = 1; i < columns.length; i++) combine(hashes, hashVector(columns[i]));
  return hashes;
}

function combine(hashes: Int32Array, more: Int32Array): void {
  for (let row = 0; row < hashes.length; row++) hashes[row] = Math.imul(hashes[row], GOLDEN) + more[row];
}

/** The hash of each value. */
export function hashVector(vector: Vector): Int32Array {
  if (vector.kind === "constant" && vector.length > 1) {
    return scratch.int32(vector.length).fill(hashVector(slice(vector, 0, 1))[0]);
  }
  if (vector.kind === "dictionary" && vector.entries.length < vector.length) {
    return gatherInt32(hashVector(vector.entries), vector.codes);
  }
  const flat = flatten(vector);
  const hashes = hashValues(flat);
  const { nulls } = flat;
  if (nulls !== null) {
    for (let row = 0; row < nulls.length; row++) if (nulls[row] !== 0) hashes[row] = NULL_HASH;
  }
  return hashes;
}

function hashValues(vector: FlatVector): Int32Array {
  if (vector.kind === "struct") {
    return hashRows(vector.type.kind === "interval" ? intervalLengths(vector) : vector.members, vector.length);
  }
  const hashes = scratch.int32(vector.length);
  if (vector.kind === "boolean") hashes.set(vector.values);
  else if (vector.kind === "wide") hashWide(vector, hashes);
  else if (vector.kind === "bytes") hashRanges(vector, hashes);
  else if (vector.kind === "list") hashLists(vector, hashes);
  else if (vector.values instanceof Int32Array) hashInt32(vector.values, hashes);
  else if (vector.type.kind === "float") hashPairs(floatWords(vector.values), hashes);
  else hashSafeIntegers(vector.values, hashes);
  return hashes;
}

function hashInt32(values: Int32Array, hashes: Int32Array): void {
  for (let row = 0; row < values.length; row++) hashes[row] = mix(values[row]);
}

/** A high word that only extends the sign adds nothing, so narrow and wide layouts agree. */
function hashInt64(low: number, high: number): number {
  return mix(low ^ Math.imul(high ^ (low >> 31), GOLDEN));
}

function hashSafeIntegers(values: Float64Array, hashes: Int32Array): void {
  for (let row = 0; row < values.length; row++) {
    hashes[row] = hashInt64(values[row] | 0, Math.floor(values[row] / WORD));
  }
}

function hashPairs(words: Int32Array, hashes: Int32Array): void {
  for (let row = 0; row < hashes.length; row++) hashes[row] = hashInt64(words[2 * row], words[2 * row + 1]);
}

function hashWide({ values, words }: WideVector, hashes: Int32Array): void {
  for (let row = 0, at = 0; row < hashes.length; row++, at += words) {
    const sign = values[at + 1] >> 31;
    let upper = 0;
    for (let word = words - 1; word >= 2; word--) upper = mix(upper ^ values[at + word] ^ sign);
    hashes[row] = hashInt64(values[at], values[at + 1]) ^ upper;
  }
}

/** The bits of each float, low word first, with one pattern for both zeros and one for every NaN. */
export function floatWords(values: Float64Array): Int32Array {
  const copy = scratch.float64(values.length);
  const words = new Int32Array(copy.buffer, copy.byteOffset, 2 * values.length);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    copy[row] = value + 0;
    if (value !== value) {
      words[2 * row] = 0;
      words[2 * row + 1] = 0x7ff80000;
    }
  }
  return words;
}

/** The hash of a byte range. */
export function hashBytes(view: DataView, start: number, end: number): number {
  let hash = end - start;
  if (hash < 4) {
    for (let at = start; at < end; at++) hash = (hash << 8) | view.getUint8(at);
    return mix(hash);
  }
  hash = Math.imul(hash, GOLDEN);
  let at = start;
  if (end - start > 16) {
    // Two chains of multiplications run side by side.
    let other = GOLDEN;
    for (; at < end - 8; at += 8) {
      hash = Math.imul(hash ^ view.getInt32(at, true), GOLDEN);
      other = Math.imul(other ^ view.getInt32(at + 4, true), GOLDEN);
      hash ^= hash >>> 15;
      other ^= other >>> 15;
    }
    hash = Math.imul(hash, GOLDEN) + other | 0;
  }
  for (; at < end - 4; at += 4) {
    hash = Math.imul(hash ^ view.getInt32(at, true), GOLDEN);
    hash ^= hash >>> 15;
  }
  // The last word overlaps the one before, which saves a loop over the tail.
  return mix(hash ^ view.getInt32(end - 4, true));
}

function hashRanges({ data, starts, ends }: BytesVector, hashes: Int32Array): void {
  const view = viewOf(data);
  for (let row = 0; row < hashes.length; row++) hashes[row] = hashBytes(view, starts[row], ends[row]);
}

function hashLists(list: ListVector, hashes: Int32Array): void {
  const items = hashVector(usedItems(list));
  for (let row = 0, at = 0; row < hashes.length; row++) {
    let hash = list.ends[row] - list.starts[row];
    for (const end = at + hash; at < end; at++) hash = Math.imul(hash, GOLDEN) + items[at] | 0;
    hashes[row] = mix(hash);
  }
}
