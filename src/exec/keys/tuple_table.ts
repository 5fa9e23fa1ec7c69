import { scratch } from "../../vector/allocator.ts";
import { type Arena, growInt32 } from "../memory/arena.ts";
import { type Range, rangeOf } from "./row_index.ts";

/** One 32-bit part of each row's tuple. `range`, where known at no cost, covers its values. */
export interface Lane {
  readonly values: Int32Array;
  readonly range?: Range;
}

/** Tuples index an array directly while it has at most this many slots a tuple, or is small anyway. */
const DIRECT_SLOTS_PER_TUPLE = 16;
const MAX_DIRECT_SLOTS = 2 ** 23;

const GOLDEN = 0x9e3779b1 | 0;

/** Numbers the distinct tuples of 32-bit integers in the order in which they first come. */
export class TupleTable {
  readonly #width: number;
  readonly #arena: Arena;
  /** The tuples, one after another. */
  #tuples: Int32Array = new Int32Array();
  #size: number = 0;
  /** When direct, each slot is a tuple's number plus one. When hashed, slots are pairs of a hash and that. */
  #slots: Int32Array = new Int32Array();
  /** The values of each lane that a direct table has room for; null while it is hashed. */
  #ranges: Range[] | null = null;

  constructor(width: number, arena: Arena) {
    this.#width = width;
    this.#arena = arena;
  }

  get size(): number {
    return this.#size;
  }

  /** Each row's tuple number. */
  assign(lanes: readonly Lane[], length: number): Int32Array {
    const numbers = scratch.int32(length);
    if (length === 0) return numbers;
    this.#makeRoom(lanes, length);
    const values = lanes.map((lane) => lane.values);
    if (this.#ranges) this.#assignDirect(values, directSlots(values, this.#ranges, numbers));
    else if (this.#width === 1) this.#assignSingle(values[0], numbers);
    else this.#assignHashed(interleave(values, length), hashLanes(values, numbers));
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

  /** Copies one tuple into `target`. */
  copyTuple(number: number, target: Int32Array, at: number): void {
    for (let lane = 0; lane < this.#width; lane++) target[at + lane] = this.#tuples[number * this.#width + lane];
  }

  /** Sees to it that every row could be a new tuple. */
  #makeRoom(lanes: readonly Lane[], length: number): void {
    const most = this.#size + length;
    if (most * this.#width > this.#tuples.length) {
      this.#tuples = growInt32(this.#arena, this.#tuples, this.#size * this.#width, 2 * most * this.#width);
    }
    if (this.#ranges === null && 3 * most <= this.#slots.length) return;
    const incoming = lanes.map(({ values, range }) => range ?? rangeOf(values));
    if (this.#ranges?.every((range, i) => range.min <= incoming[i].min && incoming[i].max <= range.max)) return;
    this.#rebuild(incoming, most);
  }

  #rebuild(incoming: readonly Range[], most: number): void {
    const stored = incoming.map((_, i) => this.lane(i, 0, this.#size));
    const needed = incoming.map((range, i) => cover(range, rangeOf(stored[i])));
    const roomy = needed.map((range, i) => withHeadroom(range, this.#ranges?.[i]));
    const isDirect = volume(needed) <= DIRECT_SLOTS_PER_TUPLE * most + 256 && volume(roomy) <= MAX_DIRECT_SLOTS;
    this.#ranges = isDirect ? roomy : null;
    this.#arena.free(this.#slots);
    const slotCount = isDirect ? volume(roomy) : 2 ** Math.ceil(Math.log2(5 * most));
    const slots = this.#slots = this.#arena.int32(slotCount).fill(0);
    const positions = scratch.int32(this.#size);
    if (!isDirect) return reinsert(slots, hashLanes(stored, positions));
    directSlots(stored, roomy, positions);
    for (let tuple = 0; tuple < positions.length; tuple++) slots[positions[tuple]] = tuple + 1;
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
  #assignSingle(values: Int32Array, numbers: Int32Array): void {
    const slots = this.#slots;
    const tuples = this.#tuples;
    const mask = slots.length - 2;
    const shift = Math.clz32(mask);
    let size = this.#size;
    for (let row = 0; row < values.length; row++) {
      const hash = Math.imul(values[row], GOLDEN);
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

  /** Replaces each hash in `numbers` with its tuple's number. */
  #assignHashed(rows: Int32Array, numbers: Int32Array): void {
    const slots = this.#slots;
    const tuples = this.#tuples;
    const width = this.#width;
    const mask = slots.length - 2;
    const shift = Math.clz32(mask);
    let size = this.#size;
    for (let row = 0, at = 0; row < numbers.length; row++, at += width) {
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

function directSlots(lanes: readonly Int32Array[], ranges: readonly Range[], slots: Int32Array): Int32Array {
  subtract(lanes[0], ranges[0].min | 0, slots);
  for (let i = 1; i < lanes.length; i++) {
    addDigit(lanes[i], ranges[i].min | 0, ranges[i].max - ranges[i].min + 1 | 0, slots);
  }
  return slots;
}

function subtract(values: Int32Array, min: number, slots: Int32Array): void {
  for (let row = 0; row < slots.length; row++) slots[row] = values[row] - min | 0;
}

function addDigit(values: Int32Array, min: number, base: number, slots: Int32Array): void {
  for (let row = 0; row < slots.length; row++) slots[row] = Math.imul(slots[row], base) + (values[row] - min | 0) | 0;
}

function hashLanes(lanes: readonly Int32Array[], hashes: Int32Array): Int32Array {
  hashes.fill(0);
  for (const values of lanes) {
    for (let row = 0; row < hashes.length; row++) {
      hashes[row] = Math.imul((hashes[row] ^ (hashes[row] >>> 15)) + values[row] | 0, GOLDEN);
    }
  }
  return hashes;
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

function sameTuple(a: Int32Array, aStart: number, b: Int32Array, bStart: number, width: number): boolean {
  for (let lane = 0; lane < width; lane++) if (a[aStart + lane] !== b[bStart + lane]) return false;
  return true;
}

/** Fills an empty table of (hash, number plus one) pairs with the items that have the given hashes. */
function reinsert(slots: Int32Array, hashes: Int32Array): void {
  const mask = slots.length - 2;
  const shift = Math.clz32(mask);
  for (let item = 0; item < hashes.length; item++) {
    let slot = (hashes[item] >>> shift) & mask;
    while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
    slots[slot] = hashes[item];
    slots[slot + 1] = item + 1;
  }
}
