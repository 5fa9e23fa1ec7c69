// A stable most-significant-digit radix sort of rows whose keys are strings of unsigned 32-bit words.
import { type Pausing, ROWS_PER_SLICE } from "../../common/pausing.ts";
import { scratch } from "../../vector/allocator.ts";
import { rowRange } from "../../vector/take.ts";

/** The keys of the rows to sort. */
export interface WordKeys {
  /** Stores word `depth` of the key of `order[i]` in `words[i]`, for each `i` from `start` up to `end`. */
  load(depth: number, order: Int32Array, words: Int32Array, start: number, end: number): void;
  /** Whether keys that tie up to this word go on. */
  continues(depth: number, word: number): boolean;
}

/** Fewer rows than this are sorted by insertion. */
const SMALL = 24;
const MAX_DIGIT_BITS = 11;

/** The rows from 0 up to `length` in the order of their keys. */
export function* radixSort(keys: WordKeys, length: number): Pausing<Int32Array> {
  const sorter = new Sorter(keys, length);
  do yield; while (sorter.advance(ROWS_PER_SLICE));
  return sorter.order;
}

class Sorter {
  readonly order: Int32Array;
  readonly #keys: WordKeys;
  /** The word now being compared, of the row at the same place in `order`. */
  readonly #words: Int32Array;
  readonly #spareOrder: Int32Array;
  readonly #spareWords: Int32Array;
  readonly #counts: Int32Array;
  /** The ranges still to sort, as start, end and depth. Their words are loaded. */
  readonly #pending: number[] = [];

  constructor(keys: WordKeys, length: number) {
    this.#keys = keys;
    this.order = rowRange(0, length);
    this.#words = scratch.int32(length);
    this.#spareOrder = scratch.int32(length);
    this.#spareWords = scratch.int32(length);
    this.#counts = scratch.int32(2 ** MAX_DIGIT_BITS);
    this.#descend(0, length, 0);
  }

  /** Goes over about so many rows, and tells whether work is left. */
  advance(rows: number): boolean {
    const pending = this.#pending;
    while (pending.length > 0 && rows > 0) {
      const depth = pending.pop()!;
      const end = pending.pop()!;
      const start = pending.pop()!;
      if (end - start < SMALL) this.#finish(start, end, depth);
      else this.#split(start, end, depth);
      rows -= end - start;
    }
    return pending.length > 0;
  }

  #descend(start: number, end: number, depth: number): void {
    this.#keys.load(depth, this.order, this.#words, start, end);
    this.#pending.push(start, end, depth);
  }

  /** Splits a range by the highest bits in which its words differ. */
  #split(start: number, end: number, depth: number): void {
    const words = this.#words;
    let differing = 0;
    for (let i = start + 1; i < end; i++) differing |= words[i] ^ words[start];
    if (differing === 0) {
      if (this.#keys.continues(depth, words[start])) this.#descend(start, end, depth + 1);
      return;
    }
    const significant = 32 - Math.clz32(differing);
    const bits = Math.min(significant, MAX_DIGIT_BITS, 32 - Math.clz32(end - start));
    const ends = this.#distribute(start, end, significant - bits, 1 << bits);
    // Neighbouring small buckets are finished together: they are already in order among themselves.
    let smallFrom = start;
    for (let digit = 0, from = start; from < end; from = ends[digit++]) {
      if (ends[digit] - from < SMALL) continue;
      this.#finish(smallFrom, from, depth);
      this.#pending.push(from, ends[digit], depth);
      smallFrom = ends[digit];
    }
    this.#finish(smallFrom, end, depth);
  }

  /** A counting sort by one digit. Returns where each digit's bucket ends. */
  #distribute(start: number, end: number, shift: number, base: number): Int32Array {
    const order = this.order;
    const words = this.#words;
    const spareOrder = this.#spareOrder;
    const spareWords = this.#spareWords;
    const next = this.#counts;
    const mask = base - 1;
    for (let digit = 0; digit < base; digit++) next[digit] = 0;
    for (let i = start; i < end; i++) {
      spareOrder[i] = order[i];
      next[((spareWords[i] = words[i]) >>> shift) & mask]++;
    }
    for (let digit = 0, at = start; digit < base; digit++) {
      const count = next[digit];
      next[digit] = at;
      at += count;
    }
    for (let i = start; i < end; i++) {
      const to = next[(spareWords[i] >>> shift) & mask]++;
      words[to] = spareWords[i];
      order[to] = spareOrder[i];
    }
    return next;
  }

  /** Sorts a nearly sorted range by its words, and sends each run of ties on to the next word. */
  #finish(start: number, end: number, depth: number): void {
    const order = this.order;
    const words = this.#words;
    for (let i = start + 1; i < end; i++) {
      const word = words[i];
      const row = order[i];
      let to = i;
      for (; to > start && words[to - 1] >>> 0 > word >>> 0; to--) {
        words[to] = words[to - 1];
        order[to] = order[to - 1];
      }
      words[to] = word;
      order[to] = row;
    }
    for (let from = start, to = start + 1; from < end; from = to++) {
      while (to < end && words[to] === words[from]) to++;
      if (to - from > 1 && this.#keys.continues(depth, words[from])) this.#descend(from, to, depth + 1);
    }
  }
}
