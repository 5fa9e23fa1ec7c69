// Finding the rows of a table that have a given key. It serves hash joins and IN lists.
import { isExact } from "../../types/data_type.ts";
import { type Allocator, scratch } from "../../vector/allocator.ts";
import { hashRows } from "../../vector/hash.ts";
import { flatten, gatherInt32, nullsOf, rowsWhere, unionNulls } from "../../vector/take.ts";
import type { Nulls, NumberVector, Vector, WideVector } from "../../vector/vector.ts";
import { approximateWide } from "../../vector/wide.ts";

/** Ends a chain, and stands for a key that is absent. */
export const NO_ROW = -1;

/** Keys index an array directly while it has at most this many slots a row, or is small anyway. */
const DIRECT_SLOTS_PER_ROW = 12;
const SMALL_RANGE = 2 ** 18;

const GOLDEN = 0x9e3779b1 | 0;

/** The least and the greatest of some numbers. `max < min` when there are none. */
export interface Range {
  readonly min: number;
  readonly max: number;
}

/**
 * Rows chained by a 32-bit code of their key. Plain data, which other threads may read. The code is the key itself
 * where that is one small integer; otherwise it is a hash, and the rows found must be compared with the key.
 */
export interface RowIndex {
  /** The keys' range, where codes are the keys themselves. */
  readonly range: Range | null;
  /** If so, `slots[code - min]` is the first row. If not, `slots` is a hash table of (code, first row) pairs. */
  readonly direct: boolean;
  readonly slots: Int32Array;
  /** The next row with the same code, in row order; null if no two rows share one. */
  next: Int32Array | null;
  readonly length: number;
}

/** The range of the values that are not NULL. */
export function rangeOf(values: Int32Array, nulls: Nulls = null): Range {
  const present = nulls === null ? values : gatherInt32(values, rowsWhere(nulls, 0));
  if (present.length === 0) return { min: 2 ** 31 - 1, max: -(2 ** 31) };
  // Starting from a value, not from the limits, lets the engine keep both as integers.
  let min = present[0];
  let max = min;
  for (let row = 1; row < present.length; row++) {
    const value = present[row];
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return { min, max };
}

/** The range of a key column, if its values are all 32-bit integers. */
export function smallIntegerRange(key: Vector): Range | null {
  if (!isExact(key.type)) return null;
  const { codes, unfit } = smallIntegers(key);
  const nulls = nullsOf(key);
  if (unfit !== null && unfit.some((flag, row) => flag !== 0 && !nulls?.[row])) return null;
  return rangeOf(codes, nulls);
}

/** An exact column as 32-bit integers, and a mask of the rows that are NULL or do not fit. */
export function smallIntegers(key: Vector): { codes: Int32Array; unfit: Nulls } {
  const flat = flatten(key) as NumberVector | WideVector;
  if (flat.kind === "number" && flat.values instanceof Int32Array) return { codes: flat.values, unfit: flat.nulls };
  const codes = scratch.int32(flat.length);
  const unfit = scratch.uint8(flat.length);
  for (let row = 0; row < flat.length; row++) {
    const value = flat.kind === "wide" ? approximateWide(flat.values, row * flat.words, flat.words) : flat.values[row];
    codes[row] = value;
    unfit[row] = +(codes[row] !== value);
  }
  return { codes, unfit: unionNulls(unfit, flat.nulls) };
}

/** The memory that an index of so many rows may need. */
export function indexBytes(length: number): number {
  return 36 * length;
}

/** An empty index for `length` rows. `range` is that of the key, if it is one small integer. */
export function emptyIndex(length: number, range: Range | null, allocator: Allocator): RowIndex {
  const span = range ? Math.max(0, range.max - range.min + 1) : Infinity;
  const direct = span <= Math.max(DIRECT_SLOTS_PER_ROW * length, Math.min(SMALL_RANGE, 1024 * length));
  const slotCount = direct ? span : 2 * 2 ** Math.ceil(Math.log2(1.6 * length + 2));
  return { range, direct, slots: allocator.int32(slotCount).fill(NO_ROW), next: null, length };
}

/**
 * Adds the rows that begin at `firstRow`, but for those in `skipped`. Pieces must be added from the last to the
 * first, so that chains come out in row order.
 */
export function addRows(
  index: RowIndex,
  keys: readonly Vector[],
  length: number,
  firstRow: number,
  skipped: Nulls,
  allocator: Allocator,
): void {
  const codes = index.range ? smallIntegers(keys[0]).codes : hashRows(keys, length);
  const displaced = scratch.int32(length);
  const anyShared = index.direct
    ? addDirect(index.slots, index.range!.min, codes, skipped, firstRow, displaced)
    : addHashed(index.slots, codes, skipped, firstRow, displaced);
  if (skipped !== null) {
    for (let row = 0; row < length; row++) displaced[row] |= -skipped[row];
  }
  if (anyShared) (index.next ??= allocator.int32(index.length).fill(NO_ROW)).set(displaced, firstRow);
}

function addDirect(
  slots: Int32Array,
  min: number,
  codes: Int32Array,
  skipped: Nulls,
  firstRow: number,
  displaced: Int32Array,
): boolean {
  let all = NO_ROW;
  for (let row = codes.length - 1; row >= 0; row--) {
    if (skipped !== null && skipped[row] !== 0) continue;
    const slot = codes[row] - min | 0;
    all &= displaced[row] = slots[slot];
    slots[slot] = firstRow + row;
  }
  return all !== NO_ROW;
}

function addHashed(
  slots: Int32Array,
  codes: Int32Array,
  skipped: Nulls,
  firstRow: number,
  displaced: Int32Array,
): boolean {
  const mask = slots.length - 2;
  const shift = Math.clz32(mask);
  // Reading the slots first, with no branch, lets the cache misses overlap.
  for (let row = 0; row < codes.length; row++) {
    displaced[row] = slots[(Math.imul(codes[row], GOLDEN) >>> shift) & mask];
  }
  let all = NO_ROW;
  for (let row = codes.length - 1; row >= 0; row--) {
    if (skipped !== null && skipped[row] !== 0) continue;
    const code = codes[row];
    let slot = (Math.imul(code, GOLDEN) >>> shift) & mask;
    while (slots[slot + 1] !== NO_ROW && slots[slot] !== code) slot = (slot + 2) & mask;
    all &= displaced[row] = slots[slot + 1];
    slots[slot] = code;
    slots[slot + 1] = firstRow + row;
  }
  return all !== NO_ROW;
}

/** For each row of `keys`, the first indexed row with the same code, or `NO_ROW`. */
export function firstRows(index: RowIndex, keys: readonly Vector[], length: number): Int32Array {
  const { codes, unfit } = index.range ? smallIntegers(keys[0]) : { codes: hashRows(keys, length), unfit: null };
  const found = scratch.int32(length);
  if (index.direct) findDirect(index.slots, index.range!.min, codes, found);
  else findHashed(index.slots, codes, found);
  if (unfit !== null) {
    for (let row = 0; row < length; row++) found[row] |= -unfit[row];
  }
  return found;
}

function findDirect(slots: Int32Array, min: number, codes: Int32Array, found: Int32Array): void {
  const span = slots.length;
  for (let row = 0; row < codes.length; row++) {
    const slot = codes[row] - min | 0;
    found[row] = slot >= 0 && slot < span ? slots[slot] : NO_ROW;
  }
}

/** The first slot settles most rows. Looking at it with no branch lets the cache misses of many rows overlap. */
function findHashed(slots: Int32Array, codes: Int32Array, found: Int32Array): void {
  const mask = slots.length - 2;
  const shift = Math.clz32(mask);
  const unsettled = scratch.int32(codes.length);
  let count = 0;
  for (let row = 0; row < codes.length; row++) {
    const slot = (Math.imul(codes[row], GOLDEN) >>> shift) & mask;
    const first = found[row] = slots[slot + 1];
    unsettled[count] = row;
    count += +(slots[slot] !== codes[row]) & (~first >>> 31);
  }
  for (let i = 0; i < count; i++) {
    const code = codes[unsettled[i]];
    let slot = (Math.imul(code, GOLDEN) >>> shift) & mask;
    while (slots[slot] !== code && slots[slot + 1] !== NO_ROW) slot = (slot + 2) & mask;
    found[unsettled[i]] = slots[slot + 1];
  }
}
