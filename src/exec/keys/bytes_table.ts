import { withTemporaries } from "../../vector/temporaries.ts";
import type { DataType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { checkVectorSize, MAX_VECTOR_SIZE } from "../../vector/bytes_builder.ts";
import { copyRange } from "../../vector/concat.ts";
import { sameBytes } from "../../vector/equal.ts";
import { hashBytes } from "../../vector/hash.ts";
import { slice } from "../../vector/take.ts";
import { viewOf } from "../../vector/utf8.ts";
import { type BytesVector, dictionaryVector, packedBytesVector, type Vector } from "../../vector/vector.ts";
import { type Arena, growInt32 } from "../../vector/arena.ts";
import { MAX_SHORT_LENGTH, shortKeys, ShortStrings } from "./short_strings.ts";
import { emptySlots, grownSlots, inPrefetchedSlices, insert, isCrowded } from "./slots.ts";

/** The table makes room for so many rows at a time, and their text is still in the cache when it is compared. */
const PIECE_ROWS = 4096;

/** Slots that hold whole strings take twice the memory, which a larger table cannot spare. */
const MAX_SHORT_STRINGS = 2 ** 18;

/** Numbers the distinct byte strings, and NULL, in the order in which they first come. */
export class BytesTable {
  readonly #type: DataType;
  readonly #arena: Arena;
  readonly #expectedSize: number;
  #data: Uint8Array = new Uint8Array(1);
  /** String `n` lies from `offsets[n]` up to `offsets[n + 1]`. */
  #offsets: Int32Array = new Int32Array(1);
  #size: number = 0;
  /** Finds the strings for as long as all are short. Then `#slots` takes over. */
  #short: ShortStrings | undefined;
  /** An entry is a string's number plus one. */
  #slots: Int32Array = new Int32Array();
  #nullNumber: number = -1;
  /** The strings by number, kept while there is no new one so that vectors share their dictionary. */
  #strings: BytesVector | undefined;

  constructor(type: DataType, arena: Arena, expectedSize: number) {
    this.#expectedSize = expectedSize;
    this.#type = type;
    this.#arena = arena;
    this.#short = new ShortStrings(arena, expectedSize);
  }

  get size(): number {
    return this.#size;
  }

  /** Each row's number. */
  assign(vector: BytesVector): Int32Array {
    this.#strings = undefined;
    const numbers = scratch.int32(vector.length);
    for (let start = 0; start < vector.length; start += PIECE_ROWS) {
      const end = Math.min(vector.length, start + PIECE_ROWS);
      withTemporaries(() => this.#assignPiece(slice(vector, start, end) as BytesVector, numbers.subarray(start, end)));
    }
    return numbers;
  }

  #assignPiece(vector: BytesVector, numbers: Int32Array): void {
    const source = viewOf(vector.data);
    if (this.#short) {
      const keys = this.#size < MAX_SHORT_STRINGS ? shortKeys(source, vector) : undefined;
      if (keys) return this.#append(source, vector, this.#short.assign(keys, numbers));
      this.#leaveShortStrings();
    }
    const most = this.#size + vector.length;
    this.#makeRoom(vector.length, hashAll(source, vector, numbers));
    if (isCrowded(this.#slots, most)) this.#slots = grownSlots(this.#arena, this.#slots, most, this.#expectedSize);
    const stored = viewOf(this.#data);
    inPrefetchedSlices(this.#slots, this.#size, numbers, (start, end, likelyEntries) => {
      warmStrings(likelyEntries, this.#offsets, this.#data);
      this.#assign(source, stored, vector, numbers, start, end);
    });
  }

  /** Stores the short strings at `rows`, which are new. */
  #append(source: DataView, { starts, ends, nulls }: BytesVector, rows: Int32Array): void {
    this.#makeRoom(rows.length, MAX_SHORT_LENGTH * rows.length);
    const stored = viewOf(this.#data);
    const offsets = this.#offsets;
    let size = this.#size;
    for (let i = 0; i < rows.length; i++, size++) {
      const row = rows[i];
      const length = ends[row] - starts[row];
      if (nulls !== null && nulls[row] !== 0) this.#nullNumber = size;
      copyRange(source, starts[row], stored, offsets[size], length);
      offsets[size + 1] = offsets[size] + length;
    }
    this.#size = size;
  }

  #leaveShortStrings(): void {
    this.#short!.free();
    this.#short = undefined;
    if (this.#size === 0) return;
    const hashes = scratch.int32(this.#size);
    hashAll(viewOf(this.#data), this.#allStrings(), hashes);
    const slots = this.#slots = emptySlots(this.#arena, this.#size);
    for (let number = 0; number < hashes.length; number++) {
      if (number !== this.#nullNumber) insert(slots, hashes[number], number + 1);
    }
  }

  /** The strings that have these numbers. */
  values(numbers: Int32Array): Vector {
    return dictionaryVector(numbers, this.#strings ??= this.#allStrings());
  }

  #allStrings(): BytesVector {
    const nulls = this.#nullNumber < 0
      ? null
      : new Uint8Array(this.#size).fill(1, this.#nullNumber, this.#nullNumber + 1);
    const offsets = this.#offsets.subarray(0, this.#size + 1);
    return packedBytesVector(this.#type, this.#data.subarray(0, offsets[this.#size]), offsets, nulls);
  }

  /** Replaces the hashes of some rows in `numbers` with their strings' numbers. */
  #assign(
    source: DataView,
    stored: DataView,
    vector: BytesVector,
    numbers: Int32Array,
    from: number,
    to: number,
  ): void {
    const { starts, ends, nulls } = vector;
    const slots = this.#slots;
    const offsets = this.#offsets;
    const mask = slots.length - 2;
    const shift = Math.clz32(mask);
    let size = this.#size;
    for (let row = from; row < to; row++) {
      if (nulls !== null && nulls[row] !== 0) {
        if (this.#nullNumber < 0) {
          offsets[size + 1] = offsets[size];
          this.#nullNumber = size++;
        }
        numbers[row] = this.#nullNumber;
        continue;
      }
      const hash = numbers[row];
      const start = starts[row];
      const length = ends[row] - start;
      let slot = (hash >>> shift) & mask;
      let entry = slots[slot + 1];
      while (entry !== 0) {
        const isCandidate = slots[slot] === hash && offsets[entry] - offsets[entry - 1] === length;
        if (isCandidate && sameBytes(stored, offsets[entry - 1], source, start, length)) break;
        slot = (slot + 2) & mask;
        entry = slots[slot + 1];
      }
      if (entry === 0) {
        copyRange(source, start, stored, offsets[size], length);
        offsets[size + 1] = offsets[size] + length;
        slots[slot] = hash;
        slots[slot + 1] = entry = ++size;
      }
      numbers[row] = entry - 1;
    }
    this.#size = size;
  }

  #makeRoom(count: number, bytes: number): void {
    const arena = this.#arena;
    const most = this.#size + count;
    const used = this.#offsets[this.#size];
    if (most >= this.#offsets.length) this.#offsets = growInt32(arena, this.#offsets, this.#size + 1, 2 * most);
    if (used + bytes >= this.#data.length) {
      checkVectorSize(used + bytes + 1);
      const data = arena.uint8(Math.min(MAX_VECTOR_SIZE, 2 * (used + bytes) + 1));
      data.set(this.#data.subarray(0, used));
      arena.free(this.#data);
      this.#data = data;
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

/** Brings both ends of the strings into the cache. Storing what was read keeps the engine from dropping the reads. */
function warmStrings(entries: Int32Array, offsets: Int32Array, data: Uint8Array): void {
  for (let i = 0; i < entries.length; i++) {
    const entry = entries[i];
    entries[i] = data[offsets[entry - +(entry > 0) | 0]] + data[offsets[entry]];
  }
}
