// The dictionary of a column chunk.
import { scratch } from "../../../vector/allocator.ts";
import { hashBytes, mix } from "../../../vector/hash.ts";
import type { DictionaryVector, FlatVector } from "../../../vector/vector.ts";
import type { Leaf } from "../column_tree.ts";
import { StoredValues } from "./stored_values.ts";

/** Gives each distinct value a code, by open addressing. */
export class DictionaryBuilder {
  readonly entries: StoredValues;
  /** Pairs of a hash and one more than its code. That is 0 where the slot is empty. */
  #slots: Int32Array = new Int32Array(2 * 64);

  constructor(leaf: Leaf) {
    this.entries = new StoredValues(leaf);
  }

  clear(): void {
    this.entries.clear();
    this.#slots.fill(0);
  }

  /** Writes the code of each value. */
  encode(values: StoredValues, codes: Int32Array): void {
    const { entries } = this;
    const hashes = hashesOf(values);
    // No two words have the same hash.
    const isHashEnough = values.width === 4;
    let slots = this.#slots;
    for (let i = 0; i < codes.length; i++) {
      const hash = hashes[i];
      let slot = (hash << 1) & (slots.length - 1);
      let code = slots[slot + 1] - 1;
      while (code >= 0 && !(slots[slot] === hash && (isHashEnough || entries.equals(code, values, i)))) {
        slot = (slot + 2) & (slots.length - 1);
        code = slots[slot + 1] - 1;
      }
      if (code < 0) {
        code = entries.count;
        entries.push(values, i);
        slots[slot] = hash;
        slots[slot + 1] = code + 1;
        if (4 * entries.count > slots.length) slots = this.#slots = grown(slots);
      }
      codes[i] = code;
    }
  }
}

function hashesOf(values: StoredValues): Int32Array {
  const { view, width, count } = values;
  const hashes = scratch.int32(count);
  if (width === 4) {
    for (let i = 0; i < count; i++) hashes[i] = mix(view.getInt32(4 * i, true));
  } else {
    for (let i = 0; i < count; i++) hashes[i] = hashBytes(view, values.offsetOf(i), values.offsetOf(i + 1));
  }
  return hashes;
}

function grown(old: Int32Array): Int32Array {
  const slots = new Int32Array(4 * old.length);
  for (let from = 0; from < old.length; from += 2) {
    if (old[from + 1] === 0) continue;
    let slot = (old[from] << 1) & (slots.length - 1);
    while (slots[slot + 1] !== 0) slot = (slot + 2) & (slots.length - 1);
    slots[slot] = old[from];
    slots[slot + 1] = old[from + 1];
  }
  return slots;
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
    const entry = unseen[count] = codes[row];
    const isUnseen = known[entry] >>> 31;
    count += isUnseen;
    known[entry] += isUnseen;
  }
  return unseen.subarray(0, count);
}
