// The dictionary of a column chunk.
import { scratch } from "../../../vector/allocator.ts";
import { hashBytes } from "../../../vector/hash.ts";
import type { DictionaryVector, FlatVector } from "../../../vector/vector.ts";
import type { Leaf } from "../column_tree.ts";
import { StoredValues } from "./stored_values.ts";

/** A slot has the two words of a key, and then one more than its code, which is 0 while it is empty. */
const SLOT_WORDS = 3;
const FIRST_SLOT_BITS = 9;
const GOLDEN = 0x9e3779b1 | 0;
const MIXER = 0x21f0aaad;

/** So many values are looked up at once, so that the later ones find the entries that the earlier ones added. */
const LOOKUP_COUNT = 2048;

const NO_SLOTS = new Int32Array(0);

/**
 * Gives each distinct value a code, by open addressing. A value of four or eight bytes is its own key; any other has
 * its hash for one.
 */
export class DictionaryBuilder {
  readonly entries: StoredValues;
  readonly #spareTables: Int32Array[];
  #slotBits: number = 0;
  #slots: Int32Array = NO_SLOTS;

  /** The builders of a file share `spareTables`, so that a wide one need not have a table for each column at once. */
  constructor(leaf: Leaf, spareTables: Int32Array[]) {
    this.entries = new StoredValues(leaf);
    this.#spareTables = spareTables;
  }

  /** Ends its use. */
  release(): void {
    this.entries.release();
    if (this.#slots !== NO_SLOTS) this.#spareTables.push(this.#slots);
  }

  /** Writes the code of each value. */
  encode(values: StoredValues, codes: Int32Array): void {
    if (this.#slots === NO_SLOTS) {
      this.#slots = this.#spareTables.pop()?.fill(0) ?? new Int32Array(SLOT_WORDS << FIRST_SLOT_BITS);
      this.#slotBits = 31 - Math.clz32(this.#slots.length / SLOT_WORDS);
    }
    const isOwnKey = values.width === 4 || values.width === 8;
    const keys = isOwnKey ? new Int32Array(values.data.buffer, 0, values.size / 4) : hashesOf(values);
    const keyWords = values.width === 8 ? 2 : 1;
    for (let start = 0; start < codes.length; start += LOOKUP_COUNT) {
      const end = Math.min(codes.length, start + LOOKUP_COUNT);
      const someKeys = keys.subarray(keyWords * start);
      const signs = lookInFirstSlots(this.#slots, this.#slotBits, someKeys, keyWords, codes.subarray(start, end));
      if (signs >= 0 && isOwnKey) continue;
      for (let i = start; i < end; i++) {
        if (codes[i] >= 0 && (isOwnKey || this.entries.equals(codes[i], values, i))) continue;
        codes[i] = this.#codeOf(values, i, keys[keyWords * i], keyWords === 2 ? keys[2 * i + 1] : 0);
      }
    }
  }

  /** Adds the value if it is new. */
  #codeOf(values: StoredValues, index: number, low: number, high: number): number {
    const { entries } = this;
    const slots = this.#slots;
    let slot = firstSlot(low, high, this.#slotBits);
    for (; slots[slot + 2] !== 0; slot = nextSlot(slot, slots)) {
      const code = slots[slot + 2] - 1;
      if (slots[slot] === low && slots[slot + 1] === high && entries.equals(code, values, index)) return code;
    }
    fillSlot(slots, slot, low, high, entries.count);
    entries.push(values, index);
    if (entries.count >> (this.#slotBits - 1) > 0) this.#grow();
    return entries.count - 1;
  }

  #grow(): void {
    const old = this.#slots;
    const slotBits = this.#slotBits += 2;
    const slots = this.#slots = new Int32Array(SLOT_WORDS << slotBits);
    for (let from = 0; from < old.length; from += SLOT_WORDS) {
      if (old[from + 2] === 0) continue;
      let slot = firstSlot(old[from], old[from + 1], slotBits);
      while (slots[slot + 2] !== 0) slot = nextSlot(slot, slots);
      fillSlot(slots, slot, old[from], old[from + 1], old[from + 2] - 1);
    }
  }
}

/**
 * Writes the code that each key has in its first slot, or -1. The result is negative if any is. With no
 * branch on the outcome, the processor overlaps many lookups.
 */
function lookInFirstSlots(
  slots: Int32Array,
  slotBits: number,
  keys: Int32Array,
  keyWords: number,
  codes: Int32Array,
): number {
  let signs = 0;
  for (let i = 0, at = 0; i < codes.length; i++, at += keyWords) {
    const low = keys[at];
    const high = keys[at + keyWords - 1] & (1 - keyWords);
    const slot = firstSlot(low, high, slotBits);
    const difference = (slots[slot] ^ low) | (slots[slot + 1] ^ high);
    signs |= codes[i] = (slots[slot + 2] - 1) | ((difference | ((0 - difference) | 0)) >> 31);
  }
  return signs;
}

/** Fibonacci hashing, under which evenly spaced keys seldom collide. */
function firstSlot(low: number, high: number, slotBits: number): number {
  const hash = Math.imul(low ^ Math.imul(high ^ (high >>> 15), MIXER), GOLDEN);
  return Math.imul(SLOT_WORDS, hash >>> (32 - slotBits));
}

function nextSlot(slot: number, slots: Int32Array): number {
  return slot + SLOT_WORDS === slots.length ? 0 : slot + SLOT_WORDS;
}

function fillSlot(slots: Int32Array, slot: number, low: number, high: number, code: number): void {
  slots[slot] = low;
  slots[slot + 1] = high;
  slots[slot + 2] = code + 1;
}

function hashesOf(values: StoredValues): Int32Array {
  const { view, count } = values;
  const hashes = scratch.int32(count);
  for (let i = 0, start = 0; i < count; i++) hashes[i] = hashBytes(view, start, start = values.offsetOf(i + 1));
  return hashes;
}

const UNSEEN = -1;

/** Turns the codes of dictionary vectors into a chunk's own, so that each entry is looked up once and not each row. */
export class Recoder {
  #entries: FlatVector | undefined;
  /** By entry, the chunk's code. */
  #known: Int32Array = new Int32Array(0);

  /** Has every entry count as unseen again. */
  forget(): void {
    this.#entries = undefined;
  }

  /** Writes the code of each row. `encode` gives the codes of the entries that are seen for the first time. */
  recode({ entries, codes }: DictionaryVector, recoded: Int32Array, encode: (unseen: Int32Array) => Int32Array): void {
    if (entries !== this.#entries) {
      if (this.#known.length < entries.length) this.#known = new Int32Array(entries.length);
      this.#known.fill(UNSEEN, 0, entries.length);
      this.#entries = entries;
    }
    const known = this.#known;
    if (lookUp(known, codes, recoded)) return;
    const unseen = takeUnseen(known, codes);
    const found = encode(unseen);
    for (let i = 0; i < unseen.length; i++) known[unseen[i]] = found[i];
    lookUp(known, codes, recoded);
  }
}

/** Whether all were known. */
function lookUp(known: Int32Array, codes: Int32Array, recoded: Int32Array): boolean {
  for (let row = 0; row < codes.length; row++) {
    if ((recoded[row] = known[codes[row]]) === UNSEEN) return false;
  }
  return true;
}

/** The unseen entries, each once. They are marked as seen. */
function takeUnseen(known: Int32Array, codes: Int32Array): Int32Array {
  const unseen = scratch.int32(codes.length);
  let count = 0;
  for (let row = 0; row < codes.length; row++) {
    if (known[codes[row]] !== UNSEEN) continue;
    known[codes[row]] = 0;
    unseen[count++] = codes[row];
  }
  return unseen.subarray(0, count);
}
