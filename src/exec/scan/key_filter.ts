// What a join learns from its build side, sent down to the scans of the other so that they drop rows early.
import { notInlined } from "../../common/not_inlined.ts";
import type { ColumnId } from "../../plan/expr.ts";
import type { Condition } from "../../types/condition.ts";
import { type Allocator, scratch } from "../../vector/allocator.ts";
import { hashVector } from "../../vector/hash.ts";
import { gatherInt32, gatherUint8, nullsOf, rowsWhere } from "../../vector/take.ts";
import { valuesOf } from "../../vector/values.ts";
import type { Nulls, Vector } from "../../vector/vector.ts";
import { type Range, smallIntegerRange, smallIntegers } from "../keys/row_index.ts";

/** A set that holds every key of a join's build side, and perhaps a few other values. Plain data. */
export interface KeySet {
  /** If so, each key sets the bit at its own position, wrapped around. If not, `bits` is a Bloom filter of hashes. */
  readonly isBitmap: boolean;
  readonly bits: Int32Array;
  /** What statistics can test: the keys' range, or the keys themselves if they are few. Its column is 0. */
  readonly conditions: readonly Condition[];
}

/** A promise from an operator above: rows whose `column` is NULL or not in `keys` will be dropped, so may be now. */
export interface KeyFilter {
  readonly column: ColumnId;
  readonly keys: KeySet;
  /** The keys themselves, for a table that can look them up. They are not posted to workers. */
  readonly vector?: Vector;
}

/** A bitmap as wide as the keys' range is used while it takes at most this many bits a key, or is small anyway. */
const BITMAP_BITS_PER_KEY = 256;
const SMALL_BITMAP_BITS = 2 ** 23;
const BLOOM_BITS_PER_KEY = 16;

/** A small bitmap is widened to this, so that values outside the keys' range seldom wrap onto a key. */
const SPARSE_BITS_PER_KEY = 64;

/** So few keys are listed for the scan, which can test each against its statistics. */
const MAX_LISTED_KEYS = 16;

/** The set of the values of a key column. */
export function keySetOf(key: Vector, allocator: Allocator): KeySet {
  const range = smallIntegerRange(key);
  const conditions = conditionsOf(key, range);
  const span = range ? range.max - range.min + 1 : Infinity;
  const affordable = Math.max(BITMAP_BITS_PER_KEY * key.length, Math.min(SMALL_BITMAP_BITS, 2 ** 17 * key.length));
  if (range && span <= Math.min(affordable, 2 ** 30)) {
    const bits = emptyBits(Math.max(span, Math.min(SMALL_BITMAP_BITS, SPARSE_BITS_PER_KEY * key.length)), allocator);
    setBits(bits, smallIntegers(key).codes, nullsOf(key));
    return { isBitmap: true, bits, conditions };
  }
  const bits = emptyBits(key.length * BLOOM_BITS_PER_KEY, allocator);
  addToBloom(bits, hashVector(key));
  return { isBitmap: false, bits, conditions };
}

/** At least `count` bits, in a power of two of words. */
export function emptyBits(count: number, allocator: Allocator): Int32Array {
  return allocator.int32(2 ** Math.ceil(Math.log2(Math.max(2, count / 32)))).fill(0);
}

function conditionsOf(key: Vector, range: Range | null): Condition[] {
  if (key.length <= MAX_LISTED_KEYS) {
    return [{ kind: "oneOf", column: 0, values: valuesOf(key).filter((value) => value !== null) }];
  }
  if (range === null) return [];
  return [{ kind: "compare", column: 0, op: ">=", value: range.min }, {
    kind: "compare",
    column: 0,
    op: "<=",
    value: range.max,
  }];
}

function setBits(bits: Int32Array, keys: Int32Array, nulls: Nulls): void {
  const mask = bits.length - 1;
  for (let row = 0; row < keys.length; row++) {
    if (nulls === null || nulls[row] === 0) bits[(keys[row] >>> 5) & mask] |= 1 << keys[row];
  }
}

/** Three bits of one word, so that a test touches one cache line. */
function bloomMask(hash: number): number {
  return (1 << hash) | (1 << (hash >>> 5)) | (1 << (hash >>> 10));
}

export function addToBloom(bits: Int32Array, hashes: Int32Array): void {
  const shift = Math.clz32(bits.length - 1);
  for (let row = 0; row < hashes.length; row++) bits[hashes[row] >>> shift] |= bloomMask(hashes[row]);
}

/** The rows whose value may be in the set. */
export function rowsInKeySet({ isBitmap, bits }: KeySet, vector: Vector): Int32Array {
  const rows = scratch.int32(vector.length);
  if (!isBitmap) return rows.subarray(0, testBloom(bits, hashVector(vector), rows));
  const { codes, unfit } = smallIntegers(vector);
  const found = rows.subarray(0, testBitmap(bits, codes, rows));
  return unfit === null ? found : gatherInt32(found, rowsWhere(gatherUint8(unfit, found), 0));
}

const testBitmap = notInlined((bits: Int32Array, keys: Int32Array, rows: Int32Array): number => {
  const mask = bits.length - 1;
  let count = 0;
  for (let row = 0; row < keys.length; row++) {
    const key = keys[row];
    rows[count] = row;
    count = count + ((bits[(key >>> 5) & mask] >> key) & 1) | 0;
  }
  return count;
});

/** Stores in `rows` those whose hash may be in the filter, and returns their count. */
export function testBloom(bits: Int32Array, hashes: Int32Array, rows: Int32Array): number {
  const shift = Math.clz32(bits.length - 1);
  let count = 0;
  for (let row = 0; row < hashes.length; row++) {
    const mask = bloomMask(hashes[row]);
    rows[count] = row;
    count += +((bits[hashes[row] >>> shift] & mask) === mask);
  }
  return count;
}
