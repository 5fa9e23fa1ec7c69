// Values as the bytes that Parquet stores. Dictionaries, statistics and Bloom filters all work on this one form,
// which keeps -0 apart from 0.
import { QuernError } from "../../../common/errors.ts";
import { float16ToBits } from "../../../types/float.ts";
import type { Interval } from "../../../types/value.ts";
import { scratch } from "../../../vector/allocator.ts";
import { checkVectorSize } from "../../../vector/bytes_builder.ts";
import { copyRange } from "../../../vector/concat.ts";
import { viewOf } from "../../../vector/utf8.ts";
import { valuesOf } from "../../../vector/values.ts";
import type { BooleanVector, BytesVector, FlatVector, NumberVector, WideVector } from "../../../vector/vector.ts";
import { widen, wordsFor } from "../../../vector/wide.ts";
import { recycle, segmentMemory } from "../../segment_memory.ts";
import type { Leaf } from "../column_tree.ts";

/** The length that comes before each value of a byte array. */
const PREFIX_BYTES = 4;

const QUICK_GROWTH_BYTES = 2 ** 19;

/** A growing list of values in the plain encoding, but that a boolean takes a byte. */
export class StoredValues {
  count: number = 0;
  size: number = 0;
  data: Uint8Array = new Uint8Array(64);
  view: DataView = viewOf(this.data);
  /** The bytes of each value; -1 for byte arrays. */
  readonly width: number;
  readonly #leaf: Leaf;
  /** Of byte arrays, where each value begins and the last ends. */
  #offsets: Int32Array = new Int32Array(16);

  constructor(leaf: Leaf) {
    this.#leaf = leaf;
    this.width = leaf.physical === "BYTE_ARRAY" ? -1 : leaf.physical === "BOOLEAN" ? 1 : leaf.width;
  }

  clear(): void {
    this.count = this.size = 0;
  }

  /** Gives its bytes up for reuse. */
  release(): void {
    recycle([this.data.buffer]);
  }

  /** Where a value begins, with its length if it has one. */
  offsetOf(index: number): number {
    return this.width < 0 ? this.#offsets[index] : index * this.width;
  }

  /** A value without its length. */
  at(index: number): Uint8Array {
    return this.data.subarray(this.offsetOf(index) + (this.width < 0 ? PREFIX_BYTES : 0), this.offsetOf(index + 1));
  }

  equals(index: number, other: StoredValues, otherIndex: number): boolean {
    const { view } = this;
    const end = this.offsetOf(index + 1);
    let at = this.offsetOf(index);
    const distance = other.offsetOf(otherIndex) - at;
    // Values of different lengths differ in their first word.
    for (; at + 4 <= end; at += 4) {
      if (view.getInt32(at, true) !== other.view.getInt32(at + distance, true)) return false;
    }
    for (; at < end; at++) if (this.data[at] !== other.data[at + distance]) return false;
    return true;
  }

  /** Appends one of the values of another list. */
  push(source: StoredValues, index: number): void {
    const start = source.offsetOf(index);
    const size = source.offsetOf(index + 1) - start;
    this.#reserve(1, size);
    copyRange(source.view, start, this.view, this.size, size);
    this.size += size;
    this.count++;
    if (this.width < 0) this.#offsets[this.count] = this.size;
  }

  /** Appends a vector that has no NULLs. */
  append(vector: FlatVector): void {
    if (vector.length === 0) return;
    if (vector.kind === "bytes") return this.#appendRanges(vector);
    const bytes = fixedWidthBytes(this.#leaf, vector);
    this.#reserve(vector.length, bytes.length);
    this.data.set(bytes, this.size);
    this.size += bytes.length;
    this.count += vector.length;
  }

  #appendRanges({ data, starts, ends, length }: BytesVector): void {
    const hasPrefix = this.width < 0;
    let total = hasPrefix ? PREFIX_BYTES * length : 0;
    for (let row = 0; row < length; row++) total += ends[row] - starts[row];
    this.#reserve(length, total);
    const from = viewOf(data);
    const { view, count } = this;
    const offsets = this.#offsets;
    let at = this.size;
    for (let row = 0; row < length; row++) {
      const size = ends[row] - starts[row];
      if (hasPrefix) {
        view.setInt32(at, size, true);
        at += PREFIX_BYTES;
        offsets[count + row + 1] = at + size;
      }
      copyRange(from, starts[row], view, at, size);
      at += size;
    }
    this.size = at;
    this.count += length;
  }

  #reserve(count: number, size: number): void {
    if (this.size + size > this.data.length) {
      checkVectorSize(this.size + size);
      const data = segmentMemory.uint8(Math.max(this.size + size, grownSize(this.data.length)));
      data.set(this.data.subarray(0, this.size));
      this.release();
      this.data = data;
      this.view = viewOf(data);
    }
    if (this.width < 0 && this.count + count >= this.#offsets.length) {
      const offsets = new Int32Array(2 * (this.count + count));
      offsets.set(this.#offsets);
      this.#offsets = offsets;
    }
  }
}

/** Each step touches fresh memory, whereas spare room costs nothing. A file of many columns takes many steps. */
function grownSize(size: number): number {
  return Math.max(2 * size, Math.min(8 * size, QUICK_GROWTH_BYTES));
}

function fixedWidthBytes({ type, physical, width }: Leaf, vector: FlatVector): Uint8Array {
  if (type.kind === "boolean") return (vector as BooleanVector).values;
  if (type.kind === "interval") return intervalBytes(valuesOf(vector) as Interval[], type.unit === "dayTime");
  if (type.kind === "float") {
    const { values } = vector as NumberVector;
    if (type.bits === 16) return bytesOf(Uint16Array.from(values, float16ToBits));
    return bytesOf(type.bits === 32 ? new Float32Array(values) : values);
  }
  if (physical === "INT32" && vector.kind === "number") return bytesOf(lowWords(vector.values));
  const { values, words } = widen(vector as NumberVector | WideVector, physical === "INT64" ? 2 : wordsFor(type));
  const wide = bytesOf(values);
  if (physical === "INT64") return wide;
  // A long decimal is big-endian.
  const bytes = scratch.uint8(vector.length * width);
  const isReversed = physical === "FIXED_LEN_BYTE_ARRAY";
  for (let row = 0, to = 0; row < vector.length; row++) {
    for (let i = 0; i < width; i++) bytes[to++] = wide[4 * words * row + (isReversed ? width - 1 - i : i)];
  }
  return bytes;
}

/** An unsigned value from 2^31 up wraps around, as it is stored. */
function lowWords(values: Int32Array | Float64Array): Int32Array {
  if (values instanceof Int32Array) return values;
  const words = scratch.int32(values.length);
  for (let row = 0; row < values.length; row++) words[row] = values[row];
  return words;
}

function intervalBytes(intervals: readonly Interval[], isSigned: boolean): Uint8Array {
  const parts = new Int32Array(3 * intervals.length);
  intervals.forEach(([months, days, nanos], row) => {
    const millis = Number(nanos) / 1e6;
    if (millis !== (isSigned ? millis | 0 : millis >>> 0)) {
      const reason = `A Parquet interval holds 0 to 2^32 whole milliseconds, not ${nanos} nanoseconds`;
      throw new QuernError("execution", reason, { hint: "Cast it to a duration or to text." });
    }
    parts.set([months, days, millis], 3 * row);
  });
  return bytesOf(parts);
}

function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}
