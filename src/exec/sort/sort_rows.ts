// Sorts rows by any keys: each key becomes a few integers that order as it does, packed into as few bits as they need.
import { inSlices, type Pausing } from "../../common/pausing.ts";
import { orderingOf } from "../../types/ordering.ts";
import { scratch } from "../../vector/allocator.ts";
import { sameRows } from "../../vector/equal.ts";
import { floatWords } from "../../vector/hash.ts";
import { intervalLengths } from "../../vector/interval_lengths.ts";
import { flatten, gatherInt32, nullsOf, rowRange, slice, take } from "../../vector/take.ts";
import { withTemporaries } from "../../vector/temporaries.ts";
import { orderOfValues, sortValuesOf } from "../../vector/value_order.ts";
import type { Batch, BytesVector, FlatVector, Nulls, NumberVector, Vector } from "../../vector/vector.ts";
import { asInt32, widen } from "../../vector/wide.ts";
import { rangeOf } from "../keys/row_index.ts";
import { radixSort, type WordKeys } from "./radix_sort.ts";

/** A column to sort by. */
export interface SortColumn {
  readonly position: number;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

const SIGN = 1 << 31;

/** The rows of a batch in sorted order. Ties keep their order. It pauses between passes. */
export function* sortRows({ columns, length }: Batch, keys: readonly SortColumn[]): Pausing<Int32Array> {
  const packed = new PackedKeys(length);
  for (const { position, descending, nullsFirst } of keys) {
    const vector = columns[position];
    if (vector.kind === "constant") continue;
    const nulls = nullsOf(vector);
    if (nulls !== null) packed.append(asInt32(nulls), null, nullsFirst);
    for (const lane of yield* orderedLanes(vector, descending === nullsFirst)) {
      yield;
      packed.append(lane, nulls, descending);
    }
    yield;
  }
  return packed.isEmpty ? rowRange(0, length) : yield* radixSort(packed, length);
}

/** The first row of each run of equal rows, then the length. */
export function* runStarts({ columns, length }: Batch): Pausing<Int32Array> {
  if (columns.length === 0 || length === 0) return Int32Array.of(0, length);
  const starts = scratch.int32(length + 1);
  let count = 1;
  starts[0] = 0;
  yield* inSlices(length - 1, (start, end) =>
    withTemporaries(() => {
      const same = sameAsNext(columns.map((column) => slice(column, start, end + 1)));
      count = addStarts(same, start + 1, starts, count);
    }));
  starts[count] = length;
  return starts.subarray(0, count + 1);
}

/** For each row but the last, 1 if the next is equal to it. */
function sameAsNext(columns: readonly Vector[]): Uint8Array {
  const { length } = columns[0];
  const flat = columns.map((column) => flatten(column));
  const from = (start: number): Vector[] => flat.map((column) => slice(column, start, start + length - 1));
  return sameRows(from(0), from(1), length - 1);
}

function addStarts(same: Uint8Array, firstRow: number, starts: Int32Array, count: number): number {
  for (let i = 0; i < same.length; i++) {
    starts[count] = firstRow + i;
    count += same[i] ^ 1;
  }
  return count;
}

class PackedKeys implements WordKeys {
  readonly #length: number;
  readonly #words: Int32Array[] = [];
  /** The bits still unused at the low end of the last word. */
  #free: number = 0;

  constructor(length: number) {
    this.#length = length;
  }

  get isEmpty(): boolean {
    return this.#words.length === 0;
  }

  /** Adds each row's distance from the lane's first value in the order. Rows that are NULL get 0. */
  append(lane: Int32Array, nulls: Nulls, descending: boolean): void {
    const { min, max } = rangeOf(lane, nulls);
    if (max <= min) return;
    const distances = scratch.int32(this.#length);
    for (let row = 0; row < lane.length; row++) distances[row] = descending ? max - lane[row] : lane[row] - min;
    if (nulls !== null) {
      for (let row = 0; row < lane.length; row++) distances[row] &= nulls[row] - 1;
    }
    for (let bits = 32 - Math.clz32(max - min); bits > 0;) {
      if (this.#free === 0) {
        this.#words.push(scratch.int32(this.#length).fill(0));
        this.#free = 32;
      }
      const taken = Math.min(bits, this.#free);
      this.#free -= taken;
      bits -= taken;
      // Bits that went into the word before fall off the top of this one.
      orShifted(this.#words[this.#words.length - 1], distances, bits, this.#free);
    }
  }

  load(depth: number, order: Int32Array, words: Int32Array, start: number, end: number): void {
    const source = this.#words[depth];
    for (let i = start; i < end; i++) words[i] = source[order[i]];
  }

  continues(depth: number): boolean {
    return depth + 1 < this.#words.length;
  }
}

function orShifted(words: Int32Array, values: Int32Array, right: number, left: number): void {
  for (let row = 0; row < words.length; row++) words[row] |= (values[row] >>> right) << left;
}

/** Signed integers, the most significant first, that order as the values do, NULLs within nested values too. */
function* orderedLanes(vector: Vector, nullIsGreatest: boolean): Pausing<Int32Array[]> {
  if (vector.kind === "dictionary" && vector.entries.length < vector.length) {
    return (yield* orderedLanes(vector.entries, nullIsGreatest)).map((lane) => gatherInt32(lane, vector.codes));
  }
  const flat = flatten(vector);
  if (flat.kind === "struct" && flat.type.kind === "interval") return intervalLengths(flat).flatMap(numberLanes);
  switch (flat.kind) {
    case "boolean":
      return [asInt32(flat.values)];
    case "number":
      return numberLanes(flat);
    case "wide":
      return wordLanes(flat.values, flat.words);
    case "bytes":
      return [yield* ranks(flat, yield* radixSort(new ByteKeys(flat), flat.length))];
    case "list":
    case "struct": {
      const { compare } = orderingOf(flat.type);
      const order = yield* orderOfValues(yield* sortValuesOf(flat), (a, b) => compare(a, b, nullIsGreatest));
      return [yield* ranks(flat, order)];
    }
  }
}

function numberLanes(vector: NumberVector): Int32Array[] {
  const { values } = vector;
  if (values instanceof Int32Array) return [values];
  if (vector.type.kind !== "float") {
    return vector.bound < 2 ** 31 ? [asInt32(values)] : wordLanes(widen(vector, 2).values, 2);
  }
  // A negative float's bits order backwards.
  const words = floatWords(values);
  for (let at = 0; at < words.length; at += 2) {
    const sign = words[at + 1] >> 31;
    words[at] ^= sign;
    words[at + 1] ^= sign & ~SIGN;
  }
  return wordLanes(words, 2);
}

/** The words of two's complement integers, of which all but the highest are unsigned. */
function wordLanes(words: Int32Array, width: number): Int32Array[] {
  return Array.from({ length: width }, (_, i) => {
    const lane = scratch.int32(words.length / width);
    const flip = i === 0 ? 0 : SIGN;
    for (let row = 0, at = width - 1 - i; row < lane.length; row++, at += width) lane[row] = words[at] ^ flip;
    return lane;
  });
}

/** Each row's place among the distinct values, given the rows in sorted order. */
function* ranks(vector: FlatVector, order: Int32Array): Pausing<Int32Array> {
  const result = scratch.int32(order.length);
  if (order.length > 0) result[order[0]] = 0;
  yield* inSlices(order.length - 1, (start, end) =>
    withTemporaries(() => {
      const rows = order.subarray(start, end + 1);
      continueRanks(sameAsNext([take(vector, rows)]), rows, result);
    }));
  return result;
}

/** Ranks the rows that follow the first, whose rank is known. */
function continueRanks(same: Uint8Array, rows: Int32Array, ranks: Int32Array): void {
  for (let i = 0, rank = ranks[rows[0]]; i < same.length; i++) ranks[rows[i + 1]] = rank += same[i] ^ 1;
}

/** Each word is three bytes of the string, then 1 more than how many were left, up to 5. A NULL row gets the word 0. */
class ByteKeys implements WordKeys {
  readonly #vector: BytesVector;

  constructor(vector: BytesVector) {
    this.#vector = vector;
  }

  load(depth: number, order: Int32Array, words: Int32Array, start: number, end: number): void {
    const { data, starts, ends, nulls } = this.#vector;
    for (let i = start; i < end; i++) {
      const row = order[i];
      const at = starts[row] + 3 * depth;
      const left = ends[row] - at;
      if (nulls !== null && nulls[row] !== 0) words[i] = 0;
      else if (left >= 3) words[i] = (data[at] << 24) | (data[at + 1] << 16) | (data[at + 2] << 8) | (left > 3 ? 5 : 4);
      else words[i] = (left > 0 ? data[at] << 24 : 0) | (left > 1 ? data[at + 1] << 16 : 0) | (left + 1);
    }
  }

  continues(_depth: number, word: number): boolean {
    return (word & 0xff) === 5;
  }
}
