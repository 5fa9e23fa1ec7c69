// A hash table whose slots hold short strings whole, so that a lookup misses the cache once, and not three times.
import { notInlined } from "../../common/not_inlined.ts";
import { scratch } from "../../vector/allocator.ts";
import type { Arena } from "../../vector/arena.ts";
import type { BytesVector } from "../../vector/vector.ts";

export const MAX_SHORT_LENGTH = 12;

/** A key is three words that cover a string's bytes, and then its length. In a slot, its number is above the length. */
const KEY_WORDS = 4;
const NULL_LENGTH = 13;
const LENGTH_BITS = 4;
const LENGTH_MASK = 15;

/** No key has this length, so it marks a slot as empty. */
const EMPTY = -1;

const GOLDEN = 0x9e3779b1 | 0;

/** The keys of some strings; undefined if one is too long. */
export function shortKeys(source: DataView, { starts, ends, nulls, length }: BytesVector): Int32Array | undefined {
  const keys = scratch.int32(KEY_WORDS * length);
  if (!packKeys(source, starts, ends, keys)) return undefined;
  if (nulls !== null) packNulls(nulls, keys);
  return keys;
}

function packKeys(source: DataView, starts: Int32Array, ends: Int32Array, keys: Int32Array): boolean {
  for (let row = 0, at = 0; row < starts.length; row++, at += KEY_WORDS) {
    const start = starts[row];
    const length = ends[row] - start | 0;
    if (length > MAX_SHORT_LENGTH) return false;
    if (length >= 4) {
      // The words overlap as far as they must.
      keys[at] = source.getInt32(start, true);
      keys[at + 1] = source.getInt32(start + ((length - 4) >> 1), true);
      keys[at + 2] = source.getInt32(start + length - 4, true);
    } else {
      let word = 0;
      for (let i = 0; i < length; i++) word = (word << 8) | source.getUint8(start + i);
      keys[at] = word;
      keys[at + 1] = keys[at + 2] = 0;
    }
    keys[at + 3] = length;
  }
  return true;
}

function packNulls(nulls: Uint8Array, keys: Int32Array): void {
  for (let row = 0, at = 0; row < nulls.length; row++, at += KEY_WORDS) {
    if (nulls[row] === 0) continue;
    keys[at] = keys[at + 1] = keys[at + 2] = 0;
    keys[at + 3] = NULL_LENGTH;
  }
}

/** Numbers distinct `shortKeys` in the order in which they first come. */
export class ShortStrings {
  readonly #arena: Arena;
  readonly #expectedSize: number;
  #slots: Int32Array = new Int32Array();
  #size: number = 0;

  constructor(arena: Arena, expectedSize: number) {
    this.#arena = arena;
    this.#expectedSize = expectedSize;
  }

  /** Stores each key's number. Returns the rows that are the first with theirs. */
  assign(keys: Int32Array, numbers: Int32Array): Int32Array {
    this.#makeRoom(this.#size + numbers.length);
    const rows = scratch.int32(numbers.length);
    findFirstSlots(this.#slots, keys, numbers);
    warmSlots(this.#slots, numbers, rows);
    const unsettled = rows.subarray(0, tryFirstSlots(this.#slots, keys, numbers, rows));
    const added = findOrAdd(this.#slots, keys, numbers, unsettled, this.#size);
    this.#size += added;
    return rows.subarray(0, added);
  }

  /** Gives its slots back to the arena. */
  free(): void {
    this.#arena.free(this.#slots);
  }

  /** Keeps at least half of the slots empty. */
  #makeRoom(count: number): void {
    const old = this.#slots;
    if (2 * KEY_WORDS * count <= old.length) return;
    const wanted = old.length === 0 ? count : Math.max(count, this.#expectedSize);
    this.#slots = this.#arena.int32(2 ** Math.ceil(Math.log2(2 * KEY_WORDS * wanted))).fill(EMPTY);
    moveSlots(old, this.#slots);
    this.#arena.free(old);
  }
}

/** Where the search for the key at `at` begins. It goes by the hash's top bits, so a table grows in order. */
function firstSlot(keys: Int32Array, at: number, mask: number): number {
  let hash = Math.imul(keys[at] + (keys[at + 3] & LENGTH_MASK) | 0, GOLDEN);
  hash = Math.imul((hash ^ (hash >>> 15)) + keys[at + 1] | 0, GOLDEN);
  hash = Math.imul((hash ^ (hash >>> 15)) + keys[at + 2] | 0, GOLDEN);
  return (Math.imul(hash ^ (hash >>> 15), GOLDEN) >>> Math.clz32(mask)) & mask;
}

/** 0 if the slot holds the key at `at`. */
function difference(slots: Int32Array, slot: number, keys: Int32Array, at: number): number {
  return (slots[slot] ^ keys[at]) | (slots[slot + 1] ^ keys[at + 1]) | (slots[slot + 2] ^ keys[at + 2]) |
    ((slots[slot + 3] & LENGTH_MASK) ^ keys[at + 3]);
}

function findFirstSlots(slots: Int32Array, keys: Int32Array, positions: Int32Array): void {
  const mask = slots.length - KEY_WORDS;
  for (let row = 0; row < positions.length; row++) positions[row] = firstSlot(keys, row << 2, mask);
}

/** Reading the slots in a short loop with no branch lets the cache misses of many rows overlap. */
const warmSlots = notInlined((slots: Int32Array, positions: Int32Array, sink: Int32Array): void => {
  for (let row = 0; row < positions.length; row++) sink[row] = slots[positions[row]];
});

/** Replaces each position in `numbers` with the number there. Lists the rows for which that is wrong, and counts them. */
function tryFirstSlots(slots: Int32Array, keys: Int32Array, numbers: Int32Array, unsettled: Int32Array): number {
  let count = 0;
  for (let row = 0; row < numbers.length; row++) {
    const slot = numbers[row];
    numbers[row] = slots[slot + 3] >> LENGTH_BITS;
    unsettled[count] = row;
    count = count + +(difference(slots, slot, keys, row << 2) !== 0) | 0;
  }
  return count;
}

/** Numbers the keys at `rows`, new ones from `size` up. Moves the rows of those to the front, and returns their count. */
function findOrAdd(slots: Int32Array, keys: Int32Array, numbers: Int32Array, rows: Int32Array, size: number): number {
  const mask = slots.length - KEY_WORDS;
  let added = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const at = row << 2;
    let slot = firstSlot(keys, at, mask);
    while (slots[slot + 3] !== EMPTY && difference(slots, slot, keys, at) !== 0) slot = (slot + KEY_WORDS) & mask;
    if (slots[slot + 3] === EMPTY) {
      copyKey(keys, at, slots, slot);
      slots[slot + 3] |= (size + added) << LENGTH_BITS;
      rows[added++] = row;
    }
    numbers[row] = slots[slot + 3] >> LENGTH_BITS;
  }
  return added;
}

function moveSlots(old: Int32Array, slots: Int32Array): void {
  const mask = slots.length - KEY_WORDS;
  for (let at = 0; at < old.length; at += KEY_WORDS) {
    if (old[at + 3] === EMPTY) continue;
    let slot = firstSlot(old, at, mask);
    while (slots[slot + 3] !== EMPTY) slot = (slot + KEY_WORDS) & mask;
    copyKey(old, at, slots, slot);
  }
}

function copyKey(keys: Int32Array, at: number, slots: Int32Array, slot: number): void {
  slots[slot] = keys[at];
  slots[slot + 1] = keys[at + 1];
  slots[slot + 2] = keys[at + 2];
  slots[slot + 3] = keys[at + 3];
}
