// Values as the bytes that Parquet stores. Dictionaries, statistics and Bloom filters all work on this one form,
// which keeps -0 apart from 0.
import { QuernError } from "../../../common/errors.ts";
import { float16ToBits } from "../../../types/float.ts";
import type { Interval } from "../../../types/value.ts";
import { checkVectorSize, copyBytes } from "../../../vector/bytes_builder.ts";
import { valuesOf } from "../../../vector/values.ts";
import type { BooleanVector, FlatVector, NumberVector, WideVector } from "../../../vector/vector.ts";
import { widen, wordsFor } from "../../../vector/wide.ts";
import type { Leaf } from "../column_tree.ts";

/** A growing list of byte strings that lie end to end. A boolean takes a byte. */
export class StoredValues {
  count: number = 0;
  data: Uint8Array = new Uint8Array(64);
  /** Value `i` runs from `offsets[i]` to `offsets[i + 1]`. */
  offsets: Int32Array = new Int32Array(16);

  get size(): number {
    return this.offsets[this.count];
  }

  at(index: number): Uint8Array {
    return this.data.subarray(this.offsets[index], this.offsets[index + 1]);
  }

  push(source: Uint8Array, start: number, end: number): void {
    this.#reserve(1, end - start);
    const next = copyBytes(source, start, end, this.data, this.size);
    this.offsets[++this.count] = next;
  }

  /** Appends a vector that has no NULLs. */
  append(leaf: Leaf, vector: FlatVector): void {
    if (vector.length === 0) return;
    if (vector.kind === "bytes") {
      for (let row = 0; row < vector.length; row++) this.push(vector.data, vector.starts[row], vector.ends[row]);
      return;
    }
    const bytes = fixedWidthBytes(leaf, vector);
    const width = bytes.length / vector.length;
    this.#reserve(vector.length, bytes.length);
    this.data.set(bytes, this.size);
    const { offsets, count } = this;
    for (let i = count; i < count + vector.length; i++) offsets[i + 1] = offsets[i] + width;
    this.count += vector.length;
  }

  #reserve(count: number, size: number): void {
    if (this.size + size > this.data.length) {
      checkVectorSize(this.size + size);
      const data = new Uint8Array(Math.max(this.size + size, 2 * this.data.length));
      data.set(this.data);
      this.data = data;
    }
    if (this.count + count >= this.offsets.length) {
      const offsets = new Int32Array(2 * (this.count + count));
      offsets.set(this.offsets);
      this.offsets = offsets;
    }
  }
}

function fixedWidthBytes({ type, physical, width }: Leaf, vector: FlatVector): Uint8Array {
  if (type.kind === "boolean") return (vector as BooleanVector).values;
  if (type.kind === "interval") return intervalBytes(valuesOf(vector) as Interval[], type.unit === "dayTime");
  if (type.kind === "float") {
    const { values } = vector as NumberVector;
    if (type.bits === 16) return bytesOf(Uint16Array.from(values, float16ToBits));
    return bytesOf(type.bits === 32 ? new Float32Array(values) : new Float64Array(values));
  }
  if (physical === "INT32" && vector.kind === "number") return bytesOf(new Int32Array(vector.values));
  const { values, words } = widen(vector as NumberVector | WideVector, physical === "INT64" ? 2 : wordsFor(type));
  const wide = bytesOf(values);
  if (physical === "INT64") return wide;
  // A long decimal is big-endian.
  const bytes = new Uint8Array(vector.length * width);
  const isReversed = physical === "FIXED_LEN_BYTE_ARRAY";
  for (let row = 0, to = 0; row < vector.length; row++) {
    for (let i = 0; i < width; i++) bytes[to++] = wide[4 * words * row + (isReversed ? width - 1 - i : i)];
  }
  return bytes;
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
