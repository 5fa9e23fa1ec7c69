import { scratch } from "../../vector/allocator.ts";
import { type Arena, growInt32 } from "../../vector/arena.ts";
import type { Lane } from "./lane.ts";
import { type Range, rangeOf } from "./row_index.ts";
import { emptySlots, grownSlots, inPrefetchedSlices, insert, isCrowded } from "./slots.ts";

/** Tuples index an array directly while it has at most this many slots a tuple, or is small anyway. */
const DIRECT_SLOTS_PER_TUPLE = 16;
const MAX_DIRECT_SLOTS = 2 ** 23;

const GOLDEN = 0x9e3779b1 | 0;

/** Numbers the distinct tuples of 32-bit integers in the order in which they first come. */
export class TupleTable {
  readonly #width: number;
  readonly #arena: Arena;
  readonly #expectedSize: number;
  /** The tuples, one after another. */
  #tuples: Int32Array = new Int32Array();
  #size: number = 0;
  /** When direct, each slot is a tuple's number plus one. When hashed, slots are pairs of a hash and that. */
  #slots: Int32Array = new Int32Array();
  /** The values of each lane that a direct table has room for; null while it is hashed. */
  #ranges: Range[] | null = null;

  constructor(width: number, arena: Arena, expectedSize: number) {
    this.#expectedSize = expectedSize;
    this.#width = width;
    this.#arena = arena;
  }

  get size(): number {
    return this.#size;
  }

  get isDirect(): boolean {
    return this.#ranges !== null;
  }

  /** Each row's tuple number. */
  assign(lanes: readonly Lane[], length: number): Int32Array {
    const numbers = scratch.int32(length);
    if (length === 0) return numbers;
    this.#makeRoom(length);
    if (this.#width === 1 && this.#ranges && this.#assignDense(lanes[0].values, numbers)) return numbers;
    if (this.#width === 2 && this.#ranges && this.#assignDensePairs(lanes[0].values, lanes[1].values, numbers)) {
      return numbers;
    }
    this.#fitSlots(lanes, length);
    const values = lanes.map((lane) => lane.values);
    if (this.#ranges) {
      this.#assignDirect(values, directSlots(values, this.#ranges, numbers));
      return numbers;
    }
    const rows = this.#width > 2 ? interleave(values, length) : undefined;
    inPrefetchedSlices(this.#slots, this.#size, hashLanes(values, numbers), (start, end, likelyEntries) => {
      if (this.#width === 1) return this.#assignSingle(values[0], numbers, start, end);
      warmTuples(likelyEntries, this.#tuples, this.#width);
      if (rows) this.#assignHashed(rows, numbers, start, end);
      else this.#assignPairs(values[0], values[1], numbers, start, end);
    });
    return numbers;
  }

  /** One lane of the tuples from `start` up to `end`. */
  lane(index: number, start: number, end: number): Int32Array {
    const width = this.#width;
    const tuples = this.#tuples;
    if (width === 1) return tuples.subarray(start, end);
    const values = scratch.int32(end - start);
    for (let i = 0, at = start * width + index; i < values.length; i++, at += width) values[i] = tuples[at];
    return values;
  }

  /** Gives its arrays back to the arena. */
  free(): void {
    this.#arena.free(this.#tuples);
    this.#arena.free(this.#slots);
  }

  /** Sees to it that every row could be a new tuple. */
  #makeRoom(length: number): void {
    const most = this.#size + length;
    if (most * this.#width > this.#tuples.length) {
      this.#tuples = growInt32(this.#arena, this.#tuples, this.#size * this.#width, 2 * most * this.#width);
    }
  }

  /** Sees to it that every row has a slot. */
  #fitSlots(lanes: readonly Lane[], length: number): void {
    const most = this.#size + length;
    if (this.#ranges === null && !isCrowded(this.#slots, most)) return;
    const incoming = lanes.map(({ values, range }) => range ?? rangeOf(values));
    if (this.#ranges?.every((range, i) => range.min <= incoming[i].min && incoming[i].max <= range.max)) return;
    this.#rebuild(incoming, most);
  }

  #rebuild(incoming: readonly Range[], most: number): void {
    const wasHashed = this.#ranges === null;
    const ranges = this.#ranges = this.#directRanges(incoming, most);
    if (wasHashed && ranges === null) {
      this.#slots = grownSlots(this.#arena, this.#slots, most, this.#expectedSize);
      return;
    }
    const stored = incoming.map((_, i) => this.lane(i, 0, this.#size));
    this.#arena.free(this.#slots);
    const slots = this.#slots = ranges ? this.#arena.int32(volume(ranges)).fill(0) : emptySlots(this.#arena, most);
    const positions = scratch.int32(this.#size);
    if (ranges) placeDirect(slots, directSlots(stored, ranges, positions));
    else placeHashed(slots, hashLanes(stored, positions));
  }

  /** The ranges of a direct table for the tuples so far and those incoming; null if it would be too sparse or large. */
  #directRanges(incoming: readonly Range[], most: number): Range[] | null {
    const mostSlots = Math.min(DIRECT_SLOTS_PER_TUPLE * most + 256, MAX_DIRECT_SLOTS);
    if (this.#size > mostSlots || volume(incoming) > mostSlots) return null;
    const needed = incoming.map((range, i) => cover(range, rangeOf(this.lane(i, 0, this.#size))));
    const roomy = needed.map((range, i) => withHeadroom(range, this.#ranges?.[i]));
    return volume(needed) <= mostSlots && volume(roomy) <= MAX_DIRECT_SLOTS ? roomy : null;
  }

  /** The commonest case in one pass: single values in a direct table. False if one lies outside its range. */
  #assignDense(values: Int32Array, numbers: Int32Array): boolean {
    const slots = this.#slots;
    const tuples = this.#tuples;
    const min = this.#ranges![0].min | 0;
    const max = this.#ranges![0].max | 0;
    let size = this.#size;
    let row = 0;
    for (; row < numbers.length; row++) {
      const value = values[row];
      if (value < min || value > max) break;
      let entry = slots[value - min | 0];
      if (entry === 0) {
        tuples[size] = value;
        slots[value - min | 0] = entry = ++size;
      }
      numbers[row] = entry - 1;
    }
    this.#size = size;
    return row === numbers.length;
  }

  /** The same for pairs, whose slots are laid out as `directSlots` has them. */
  #assignDensePairs(firsts: Int32Array, seconds: Int32Array, numbers: Int32Array): boolean {
    const slots = this.#slots;
    const tuples = this.#tuples;
    const [first, second] = this.#ranges!;
    const firstMin = first.min | 0;
    const secondMin = second.min | 0;
    const firstSpan = first.max - first.min + 1 | 0;
    const secondSpan = second.max - second.min + 1 | 0;
    let size = this.#size;
    let row = 0;
    for (; row < numbers.length; row++) {
      const x = firsts[row] - firstMin | 0;
      const y = seconds[row] - secondMin | 0;
      if ((x | y) < 0 || x >= firstSpan || y >= secondSpan) break;
      const slot = x + Math.imul(y, firstSpan) | 0;
      let entry = slots[slot];
      if (entry === 0) {
        tuples[2 * size] = firsts[row];
        tuples[2 * size + 1] = seconds[row];
        slots[slot] = entry = ++size;
      }
      numbers[row] = entry - 1;
    }
    this.#size = size;
    return row === numbers.length;
  }

  /** Replaces each slot in `numbers` with its tuple's number. */
  #assignDirect(lanes: readonly Int32Array[], numbers: Int32Array): void {
    const slots = this.#slots;
    const tuples = this.#tuples;
    const width = this.#width;
    let size = this.#size;
    for (let row = 0; row < numbers.length; row++) {
      let entry = slots[numbers[row]];
      if (entry === 0) {
        for (let lane = 0; lane < width; lane++) tuples[size * width + lane] = lanes[lane][row];
        slots[numbers[row]] = entry = ++size;
      }
      numbers[row] = entry - 1;
    }
    this.#size = size;
  }

  /** No two single values share a hash, so equal hashes need no further look. */
  #assignSingle(values: Int32Array, numbers: Int32Array, start: number, end: number): void {
    const slots = this.#slots;
    const tuples = this.#tuples;
    const mask = slots.length - 2;
    const shift = Math.clz32(mask);
    let size = this.#size;
    for (let row = start; row < end; row++) {
      const hash = numbers[row];
      let slot = (hash >>> shift) & mask;
      while (slots[slot] !== hash && slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      if (slots[slot + 1] === 0) {
        tuples[size] = values[row];
        slots[slot] = hash;
        slots[slot + 1] = ++size;
      }
      numbers[row] = slots[slot + 1] - 1;
    }
    this.#size = size;
  }

  /** The hash and the first value determine the second, so that needs no look. */
  #assignPairs(firsts: Int32Array, seconds: Int32Array, numbers: Int32Array, start: number, end: number): void {
    const slots = this.#slots;
    const tuples = this.#tuples;
    const mask = slots.length - 2;
    const shift = Math.clz32(mask);
    let size = this.#size;
    for (let row = start; row < end; row++) {
      const hash = numbers[row];
      let slot = (hash >>> shift) & mask;
      let entry = slots[slot + 1];
      while (entry !== 0 && (slots[slot] !== hash || tuples[2 * entry - 2] !== firsts[row])) {
        slot = (slot + 2) & mask;
        entry = slots[slot + 1];
      }
      if (entry === 0) {
        tuples[2 * size] = firsts[row];
        tuples[2 * size + 1] = seconds[row];
        slots[slot] = hash;
        slots[slot + 1] = entry = ++size;
      }
      numbers[row] = entry - 1;
    }
    this.#size = size;
  }

  /** Replaces each hash in `numbers` with its tuple's number. */
  #assignHashed(rows: Int32Array, numbers: Int32Array, start: number, end: number): void {
    const slots = this.#slots;
    const tuples = this.#tuples;
    const width = this.#width;
    const mask = slots.length - 2;
    const shift = Math.clz32(mask);
    let size = this.#size;
    for (let row = start, at = start * width; row < end; row++, at += width) {
      const hash = numbers[row];
      let slot = (hash >>> shift) & mask;
      let entry = slots[slot + 1];
      while (entry !== 0 && (slots[slot] !== hash || !sameTuple(tuples, (entry - 1) * width, rows, at, width))) {
        slot = (slot + 2) & mask;
        entry = slots[slot + 1];
      }
      if (entry === 0) {
        for (let lane = 0; lane < width; lane++) tuples[size * width + lane] = rows[at + lane];
        slots[slot] = hash;
        slots[slot + 1] = entry = ++size;
      }
      numbers[row] = entry - 1;
    }
    this.#size = size;
  }
}

function cover(a: Range, b: Range): Range {
  return { min: Math.min(a.min, b.min), max: Math.max(a.max, b.max) };
}

/** A range that has outgrown the last is likely to grow again on the same side. */
function withHeadroom(range: Range, before: Range | undefined): Range {
  if (before === undefined) return range;
  const span = range.max - range.min + 1;
  return {
    min: range.min < before.min ? Math.max(-(2 ** 31), range.min - (span >> 1)) : before.min,
    max: range.max > before.max ? Math.min(2 ** 31 - 1, range.max + span) : before.max,
  };
}

function volume(ranges: readonly Range[]): number {
  return ranges.reduce((product, { min, max }) => product * (max - min + 1), 1);
}

/** Each tuple as a number whose digits are its lanes. A lane that never varies costs nothing. */
function directSlots(lanes: readonly Int32Array[], ranges: readonly Range[], slots: Int32Array): Int32Array {
  let step = 1;
  const digits = ranges.flatMap(({ min, max }, i): Digit[] => {
    const digit = { values: lanes[i], min: min | 0, step: step | 0 };
    step *= max - min + 1;
    return max > min ? [digit] : [];
  });
  const nothing = { values: lanes[0], min: 0, step: 0 };
  setDigits(digits[0] ?? nothing, digits[1] ?? nothing, slots);
  for (let i = 2; i < digits.length; i++) addDigit(digits[i], slots);
  return slots;
}

interface Digit {
  readonly values: Int32Array;
  readonly min: number;
  readonly step: number;
}

function setDigits(low: Digit, high: Digit, slots: Int32Array): void {
  const { values: lows, step: lowStep } = low;
  const { values: highs, step: highStep } = high;
  const origin = Math.imul(low.min, lowStep) + Math.imul(high.min, highStep) | 0;
  for (let row = 0; row < slots.length; row++) {
    slots[row] = (Math.imul(lows[row], lowStep) + Math.imul(highs[row], highStep) | 0) - origin | 0;
  }
}

function addDigit({ values, min, step }: Digit, slots: Int32Array): void {
  for (let row = 0; row < slots.length; row++) slots[row] = slots[row] + Math.imul(values[row] - min | 0, step) | 0;
}

function hashLanes(lanes: readonly Int32Array[], hashes: Int32Array): Int32Array {
  if (lanes.length === 1) hashSingles(lanes[0], hashes);
  else hashPairs(lanes[0], lanes[1], hashes);
  for (let lane = 2; lane < lanes.length; lane++) addToHashes(lanes[lane], hashes);
  return hashes;
}

/** The hash of a tuple that goes on with `value`. No two values give the same result, which lookups rely on. */
function extendHash(hash: number, value: number): number {
  return Math.imul((hash ^ (hash >>> 15)) + value | 0, GOLDEN);
}

function hashSingles(values: Int32Array, hashes: Int32Array): void {
  for (let row = 0; row < hashes.length; row++) hashes[row] = extendHash(0, values[row]);
}

function hashPairs(firsts: Int32Array, seconds: Int32Array, hashes: Int32Array): void {
  for (let row = 0; row < hashes.length; row++) hashes[row] = extendHash(extendHash(0, firsts[row]), seconds[row]);
}

function addToHashes(values: Int32Array, hashes: Int32Array): void {
  for (let row = 0; row < hashes.length; row++) hashes[row] = extendHash(hashes[row], values[row]);
}

function interleave(lanes: readonly Int32Array[], length: number): Int32Array {
  const width = lanes.length;
  const rows = scratch.int32(length * width);
  for (let lane = 0; lane < width; lane++) {
    const values = lanes[lane];
    for (let row = 0, at = lane; row < length; row++, at += width) rows[at] = values[row];
  }
  return rows;
}

/** For tuples of three or more lanes that have one hash. That and the other lanes determine the last. */
function sameTuple(a: Int32Array, aStart: number, b: Int32Array, bStart: number, width: number): boolean {
  let difference = (a[aStart] ^ b[bStart]) | (a[aStart + 1] ^ b[bStart + 1]);
  for (let lane = 2; lane < width - 1; lane++) difference |= a[aStart + lane] ^ b[bStart + lane];
  return difference === 0;
}

function placeDirect(slots: Int32Array, positions: Int32Array): void {
  for (let tuple = 0; tuple < positions.length; tuple++) slots[positions[tuple]] = tuple + 1;
}

function placeHashed(slots: Int32Array, hashes: Int32Array): void {
  for (let tuple = 0; tuple < hashes.length; tuple++) insert(slots, hashes[tuple], tuple + 1);
}

/** Brings the tuples into the cache. Storing what was read keeps the engine from dropping the reads. */
function warmTuples(entries: Int32Array, tuples: Int32Array, width: number): void {
  for (let i = 0; i < entries.length; i++) entries[i] = tuples[Math.imul(entries[i] - +(entries[i] > 0) | 0, width)];
}
