// Numbers, temporal values and intervals to and from Arrow's fixed-width buffers.
import { type DataType, Int32, Int64, type TypeOf } from "../../types/data_type.ts";
import { float16FromBits, float16ToBits } from "../../types/float.ts";
import { heap, scratch } from "../allocator.ts";
import { flatten } from "../take.ts";
import {
  constantVector,
  type FlatVector,
  type Nulls,
  type NumberVector,
  numberVector,
  type StructVector,
  structVector,
  type WideVector,
  wideVector,
} from "../vector.ts";
import { exactVector, narrow, readWide, widen } from "../wide.ts";

const NANOS_PER_MILLI = 1_000_000;
const INTERVAL_BYTES = { yearMonth: 4, dayTime: 8, monthDayNano: 16 };

/** The bytes that Arrow gives each value of a numeric or temporal type. */
export function byteWidth(type: DataType): number {
  if ("bits" in type) return type.bits / 8;
  if (type.kind === "interval") return INTERVAL_BYTES[type.unit];
  return type.kind === "time" && (type.unit === "s" || type.unit === "ms") ? 4 : 8;
}

/** Reads `length` values. The buffer is used in place where its layout is ours, and must be aligned to its values. */
export function readFixedWidth(type: DataType, source: ArrayBufferView, length: number, nulls: Nulls): FlatVector {
  const { buffer, byteOffset } = source;
  const width = byteWidth(type);
  if (type.kind === "float") return numberVector(type, readFloats(source, width, length), nulls);
  const signed = type.kind !== "int" || type.signed;
  if (width < 4) {
    const Small = width === 1 ? (signed ? Int8Array : Uint8Array) : (signed ? Int16Array : Uint16Array);
    const values = scratch.int32(length);
    values.set(new Small(buffer as ArrayBuffer, byteOffset, length));
    return numberVector(type, values, nulls, 2 ** (8 * width));
  }
  const words = new Int32Array(buffer, byteOffset, length * width / 4);
  if (type.kind === "interval") return readIntervals(type, words, length, nulls);
  if (width === 4 && signed) return numberVector(type, words, nulls);
  if (width === 4) {
    const values = scratch.float64(length);
    values.set(new Uint32Array(buffer, byteOffset, length));
    return exactVector(type, values, nulls);
  }
  if (!signed) return narrow(wideVector(type, 4, stridedCopy(words, 2, 0, 4, 2, length), nulls));
  return narrow(wideVector(type, width / 4 as WideVector["words"], words, nulls));
}

function readFloats({ buffer, byteOffset }: ArrayBufferView, width: number, length: number): Float64Array {
  if (width === 8) return new Float64Array(buffer, byteOffset, length);
  const values = scratch.float64(length);
  if (width === 4) values.set(new Float32Array(buffer, byteOffset, length));
  else new Uint16Array(buffer, byteOffset, length).forEach((bits, row) => values[row] = float16FromBits(bits));
  return values;
}

/** `count` words from word `first` of each `stride`, in rows of `width` words that are padded with zeros. */
function stridedCopy(
  words: Int32Array,
  stride: number,
  first: number,
  width: number,
  count: number,
  length: number,
): Int32Array {
  const copy = scratch.int32(length * width).fill(0);
  for (let row = 0; row < length; row++) {
    for (let word = 0; word < count; word++) copy[row * width + word] = words[row * stride + first + word];
  }
  return copy;
}

function readIntervals(type: TypeOf<"interval">, words: Int32Array, length: number, nulls: Nulls): StructVector {
  const stride = INTERVAL_BYTES[type.unit] / 4;
  const part = (first: number): NumberVector => numberVector(Int32, stridedCopy(words, stride, first, 1, 1, length));
  const zeros = (of: DataType): FlatVector => flatten(constantVector(of, 0, length));
  if (type.unit === "yearMonth") return structVector(type, length, [part(0), zeros(Int32), zeros(Int64)], nulls);
  if (type.unit === "dayTime") {
    // 2^31 milliseconds are fewer than 2^53 nanoseconds.
    const nanos = Float64Array.from(part(1).values, (millis) => millis * NANOS_PER_MILLI);
    return structVector(type, length, [zeros(Int32), part(0), exactVector(Int64, nanos, null)], nulls);
  }
  const nanos = narrow(wideVector(Int64, 2, stridedCopy(words, stride, 2, 2, 2, length)));
  return structVector(type, length, [part(0), part(1), nanos], nulls);
}

/** The values as Arrow lays them out. This is the vector's own array where that is the same. */
export function writeFixedWidth(type: DataType, vector: FlatVector): ArrayBufferView {
  if (type.kind === "interval") return writeIntervals(type, vector as StructVector);
  const width = byteWidth(type);
  const numbers = vector as NumberVector | WideVector;
  if (type.kind === "float") {
    if (width === 8) return numbers.values;
    return width === 4 ? new Float32Array(numbers.values) : Uint16Array.from(numbers.values, float16ToBits);
  }
  if (width > 4) return widen(numbers, width / 4 as WideVector["words"], heap).values;
  const words = lowWords(numbers);
  if (width === 4) return words;
  return width === 2 ? new Int16Array(words) : new Int8Array(words);
}

/** The low 32 bits of each value. */
export function lowWords(vector: NumberVector | WideVector): Int32Array {
  if (vector.kind === "wide") return stridedCopy(vector.values, vector.words, 0, 1, 1, vector.length);
  return vector.values instanceof Int32Array ? vector.values : new Int32Array(vector.values);
}

function writeIntervals(type: TypeOf<"interval">, { members, length }: StructVector): Int32Array {
  const parts = members.map((member) => flatten(member) as NumberVector | WideVector);
  const months = lowWords(parts[0]);
  if (type.unit === "yearMonth") return months;
  const days = lowWords(parts[1]);
  const nanos = widen(parts[2], 2).values;
  const words = new Int32Array(length * INTERVAL_BYTES[type.unit] / 4);
  for (let row = 0; row < length; row++) {
    if (type.unit === "dayTime") {
      words[2 * row] = days[row];
      words[2 * row + 1] = Number(readWide(nanos, 2 * row, 2)) / NANOS_PER_MILLI;
    } else {
      words[4 * row] = months[row];
      words[4 * row + 1] = days[row];
      words[4 * row + 2] = nanos[2 * row];
      words[4 * row + 3] = nanos[2 * row + 1];
    }
  }
  return words;
}
