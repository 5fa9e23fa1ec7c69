// Open-addressing tables whose slots are pairs: a hash, then an entry that is 0 while the slot is empty.
import type { Arena } from "../../vector/arena.ts";

/** Whether a table would be too full with `count` entries. */
export function isCrowded(slots: Int32Array, count: number): boolean {
  return 3 * count > slots.length;
}

/** An empty table with room for `count` entries and some more. */
export function emptySlots(arena: Arena, count: number): Int32Array {
  return arena.int32(2 ** Math.ceil(Math.log2(4 * count))).fill(0);
}

/**
 * The same entries with room for `count`, or for as many as are `expected` if there are some already. Slots go by a
 * hash's top bits, so both tables are read in order.
 */
export function grownSlots(arena: Arena, old: Int32Array, count: number, expected: number): Int32Array {
  const slots = emptySlots(arena, old.length === 0 ? count : Math.max(count, expected));
  insertAll(slots, old, packEntries(old));
  arena.free(old);
  return slots;
}

/** Moves the full slots to the front, with no branch to mispredict. Returns where they end. */
function packEntries(slots: Int32Array): number {
  let end = 0;
  for (let slot = 0; slot < slots.length; slot += 2) {
    const entry = slots[slot + 1];
    slots[end] = slots[slot];
    slots[end + 1] = entry;
    end += +(entry !== 0) << 1;
  }
  return end;
}

function insertAll(slots: Int32Array, pairs: Int32Array, end: number): void {
  for (let at = 0; at < end; at += 2) insert(slots, pairs[at], pairs[at + 1]);
}

/** Adds an entry that is known to be new. */
export function insert(slots: Int32Array, hash: number, entry: number): void {
  const mask = slots.length - 2;
  let slot = (hash >>> Math.clz32(mask)) & mask;
  while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
  slots[slot] = hash;
  slots[slot + 1] = entry;
}

/** A smaller table stays in the processor's cache, and so do the slots in use of one with fewer entries. */
const CACHED_SLOTS = 2 ** 16;
const CACHED_ENTRIES = 2 ** 11;

/** So few rows' cache lines are all still there when the lookups come to them. */
const WARMED_ROWS = 256;

/**
 * Calls `lookUp` for slices of rows, with the entry that each row's hash leads to first. A lookup waits for each
 * cache miss in turn; reading the slots beforehand, in a loop with no branch, lets the misses overlap.
 */
export function inPrefetchedSlices(
  slots: Int32Array,
  entryCount: number,
  hashes: Int32Array,
  lookUp: (start: number, end: number, likelyEntries: Int32Array) => void,
): void {
  if (slots.length <= CACHED_SLOTS || entryCount <= CACHED_ENTRIES) return lookUp(0, hashes.length, NO_ENTRIES);
  for (let start = 0; start < hashes.length; start += WARMED_ROWS) {
    const end = Math.min(hashes.length, start + WARMED_ROWS);
    readFirstEntries(slots, hashes, start, end);
    lookUp(start, end, end - start === WARMED_ROWS ? likely : likely.subarray(0, end - start));
  }
}

const NO_ENTRIES = new Int32Array(0);
const likely = new Int32Array(WARMED_ROWS);

function readFirstEntries(slots: Int32Array, hashes: Int32Array, start: number, end: number): void {
  const mask = slots.length - 2;
  const shift = Math.clz32(mask);
  for (let row = start; row < end; row++) {
    const hash = hashes[row];
    const slot = (hash >>> shift) & mask;
    // If the first slot has another hash, the next is likelier.
    likely[row - start] = slots[((slot + (+(slots[slot] !== hash) << 1)) & mask) + 1];
  }
}
