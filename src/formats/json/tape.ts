// Checked JSON values as a tape: an entry for each, in the order of the text, so that columns are found without
// reading the text again. A value's node is the index of its entry, and the entries of its items follow that.
import { scratch } from "../../vector/allocator.ts";
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  firstItem,
  LETTER_F,
  LETTER_N,
  LETTER_T,
  MAX_DEPTH,
  nextItem,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  skipColon,
  skipKey,
  skipValue,
} from "./scanner.ts";

/** The words of an entry. Where its key begins, if it is a member of an object. */
export const KEY = 0;
/** Where the value begins and ends. */
export const START = 1;
export const END = 2;
/** The bytes that the entries of the value and its items take, plus its kind in the four bits that this leaves. */
const SIZE_AND_KIND = 3;
export const ENTRY_WORDS = 4;

/** The kinds of value. That of a string adds `HAS_ESCAPES` and `NOT_ASCII` where they hold. */
export const NULL = 0;
export const NUMBER = 1;
export const BOOLEAN = 2;
export const OBJECT = 3;
export const ARRAY = 4;
export const STRING = 8;
export const HAS_ESCAPES = 1;
export const NOT_ASCII = 2;

/** The node that stands for a value that is not there. Its entry is all zeros, which makes it a null. */
export const MISSING = 0;

export function kindAt(entries: Int32Array, node: number): number {
  return entries[node + SIZE_AND_KIND] & 15;
}

/** The node after a value and its items. */
export function nodeAfter(entries: Int32Array, node: number): number {
  return node + (entries[node + SIZE_AND_KIND] >>> 4) * ENTRY_WORDS;
}

/** The nodes of the items of arrays or objects, and where those of each begin among them. */
export function itemsOf({ entries }: Tape, parents: Int32Array): { offsets: Int32Array; items: Int32Array } {
  let words = 0;
  for (let row = 0; row < parents.length; row++) words += nodeAfter(entries, parents[row]) - parents[row];
  const items = scratch.int32(words / ENTRY_WORDS);
  const offsets = scratch.int32(parents.length + 1);
  let count = offsets[0] = 0;
  for (let row = 0; row < parents.length; row++) {
    const end = nodeAfter(entries, parents[row]);
    for (let node = parents[row] + ENTRY_WORDS; node < end; node = nodeAfter(entries, node)) items[count++] = node;
    offsets[row + 1] = count;
  }
  return { offsets, items: items.subarray(0, count) };
}

export class Tape {
  /** The text that the entries point into. */
  bytes: Uint8Array;
  entries: Int32Array;
  /** The node that the next value gets. */
  size: number = ENTRY_WORDS;
  /** Only values within at most so many others get entries. */
  readonly levels: number;

  constructor(bytes: Uint8Array, levels: number, entries: Int32Array = new Int32Array(256 * ENTRY_WORDS)) {
    this.bytes = bytes;
    this.entries = entries;
    this.levels = Math.min(levels, MAX_DEPTH);
  }

  /** Drops all entries. The next will point into `bytes`. */
  reset(bytes: Uint8Array): void {
    this.size = ENTRY_WORDS;
    this.bytes = bytes;
  }

  /** Checks and adds the value at `at`, and returns the position after it. */
  add(at: number): number {
    return this.#add(0, at, 0);
  }

  #add(key: number, start: number, depth: number): number {
    const { bytes, size: node } = this;
    if (node === this.entries.length) this.#grow();
    this.size += ENTRY_WORDS;
    const first = bytes[start];
    const isOpened = depth < this.levels && (first === OPEN_BRACE || first === OPEN_BRACKET);
    const end = isOpened ? this.#addItems(start, depth + 1) : skipValue(bytes, start, depth);
    const { entries } = this;
    entries[node + KEY] = key;
    entries[node + START] = start;
    entries[node + END] = end;
    entries[node + SIZE_AND_KIND] = 4 * (this.size - node) + kindOf(bytes, start, end);
    return end;
  }

  #addItems(opening: number, depth: number): number {
    const { bytes } = this;
    const closer = bytes[opening] === OPEN_BRACE ? CLOSE_BRACE : CLOSE_BRACKET;
    let at = firstItem(bytes, opening, closer);
    for (; at >= 0; at = nextItem(bytes, at, closer)) {
      at = this.#add(at, closer === CLOSE_BRACE ? skipColon(bytes, skipKey(bytes, at)) : at, depth);
    }
    return ~at;
  }

  #grow(): void {
    const entries = new Int32Array(2 * this.entries.length);
    entries.set(this.entries);
    this.entries = entries;
  }
}

function kindOf(bytes: Uint8Array, start: number, end: number): number {
  const first = bytes[start];
  if (first === OPEN_BRACE) return OBJECT;
  if (first === OPEN_BRACKET) return ARRAY;
  if (first === LETTER_N) return NULL;
  if (first !== QUOTE) return first === LETTER_T || first === LETTER_F ? BOOLEAN : NUMBER;
  let kind = STRING;
  for (let at = start; at < end; at++) {
    if (bytes[at] === BACKSLASH) kind |= HAS_ESCAPES;
    else if (bytes[at] >= 0x80) kind |= NOT_ASCII;
  }
  return kind;
}
