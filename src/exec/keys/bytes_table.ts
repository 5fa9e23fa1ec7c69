import type { DataType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { checkVectorSize, MAX_VECTOR_SIZE } from "../../vector/bytes_builder.ts";
import { sameBytes } from "../../vector/equal.ts";
import { hashBytes, viewOf } from "../../vector/hash.ts";
import { type BytesVector, packedBytesVector } from "../../vector/vector.ts";
import { type Arena, growInt32 } from "../memory/arena.ts";

/** Numbers the distinct byte strings from 1, in the order in which they first come. NULL is number 0. */
export class BytesTable {
  readonly #arena: Arena;
  #data: Uint8Array = new Uint8Array();
  /** String `n` lies from `offsets[n]` up to `offsets[n + 1]`. */
  #offsets: Int32Array = new Int32Array(2);
  #size: number = 1;
  /** Pairs of a hash and a string's number. */
  #slots: Int32Array = new Int32Array();
  #sawNull: boolean = false;

  constructor(arena: Arena) {
    this.#arena = arena;
  }

  /** How many numbers are in use, NULL's included. */
  get size(): number {
    return this.#size;
  }

  /** Each row's number. */
  assign(vector: BytesVector): Int32Array {
    const numbers = scratch.int32(vector.length);
    const source = viewOf(vector.data);
    this.#makeRoom(vector.length, hashAll(source, vector, numbers));
    this.#sawNull ||= vector.nulls !== null;
    this.#assign(source, vector, numbers);
    return numbers;
  }

  /** The strings, by number. */
  strings(type: DataType): BytesVector {
    const nulls = this.#sawNull ? new Uint8Array(this.#size).fill(1, 0, 1) : null;
    const offsets = this.#offsets.subarray(0, this.#size + 1);
    return packedBytesVector(type, this.#data.subarray(0, offsets[this.#size]), offsets, nulls);
  }

  /** Replaces each hash in `numbers` with its string's number. */
  #assign(source: DataView, { starts, ends, nulls }: BytesVector, numbers: Int32Array): void {
    const slots = this.#slots;
    const offsets = this.#offsets;
    const stored = viewOf(this.#data);
    const mask = slots.length - 2;
    const shift = Math.clz32(mask);
    let size = this.#size;
    for (let row = 0; row < numbers.length; row++) {
      if (nulls !== null && nulls[row] !== 0) {
        numbers[row] = 0;
        continue;
      }
      const hash = numbers[row];
      const start = starts[row];
      const length = ends[row] - start;
      let slot = (hash >>> shift) & mask;
      let number = slots[slot + 1];
      while (number !== 0) {
        const isCandidate = slots[slot] === hash && offsets[number + 1] - offsets[number] === length;
        if (isCandidate && sameBytes(stored, offsets[number], source, start, length)) break;
        slot = (slot + 2) & mask;
        number = slots[slot + 1];
      }
      if (number === 0) {
        copyWords(source, start, stored, offsets[size], length);
        offsets[size + 1] = offsets[size] + length;
        slots[slot] = hash;
        slots[slot + 1] = number = size++;
      }
      numbers[row] = number;
    }
    this.#size = size;
  }

  #makeRoom(count: number, bytes: number): void {
    const arena = this.#arena;
    const most = this.#size + count;
    const used = this.#offsets[this.#size];
    if (most >= this.#offsets.length) this.#offsets = growInt32(arena, this.#offsets, this.#size + 1, 2 * most);
    if (used + bytes > this.#data.length) {
      checkVectorSize(used + bytes);
      const data = arena.uint8(Math.min(MAX_VECTOR_SIZE, 2 * used + bytes));
      data.set(this.#data.subarray(0, used));
      arena.free(this.#data);
      this.#data = data;
    }
    if (3 * most > this.#slots.length) {
      const slots = arena.int32(2 ** Math.ceil(Math.log2(5 * most))).fill(0);
      rehash(this.#slots, slots);
      arena.free(this.#slots);
      this.#slots = slots;
    }
  }
}

/** Stores each row's hash, and returns the rows' total length. */
function hashAll(source: DataView, { starts, ends }: BytesVector, hashes: Int32Array): number {
  let bytes = 0;
  for (let row = 0; row < hashes.length; row++) {
    hashes[row] = hashBytes(source, starts[row], ends[row]);
    bytes += ends[row] - starts[row];
  }
  return bytes;
}

function copyWords(from: DataView, start: number, to: DataView, at: number, length: number): void {
  let i = 0;
  for (; i + 4 <= length; i += 4) to.setInt32(at + i, from.getInt32(start + i, true), true);
  for (; i < length; i++) to.setUint8(at + i, from.getUint8(start + i));
}

function rehash(from: Int32Array, to: Int32Array): void {
  const mask = to.length - 2;
  const shift = Math.clz32(mask);
  for (let old = 0; old < from.length; old += 2) {
    if (from[old + 1] === 0) continue;
    let slot = (from[old] >>> shift) & mask;
    while (to[slot + 1] !== 0) slot = (slot + 2) & mask;
    to[slot] = from[old];
    to[slot + 1] = from[old + 1];
  }
}
