// The PLAIN encoding, straight into vectors. The rare encodings are rewritten as this one, and dictionaries are in it.
import type { DataType } from "../../../types/data_type.ts";
import { scratch } from "../../../vector/allocator.ts";
import {
  booleanVector,
  type BytesVector,
  bytesVector,
  type FlatVector,
  numberVector,
  type Vector,
  wideVector,
} from "../../../vector/vector.ts";
import { exactVector, magnitude } from "../../../vector/wide.ts";
import type { Leaf } from "../column_tree.ts";
import { damaged } from "../damaged.ts";
import { fromBytes, fromInt32, fromInt64, fromStoredType } from "./convert.ts";
import { MAX_KERNEL_VALUES } from "./kernels.ts";
import type { PageBytes } from "./page_memory.ts";

/** The values of a page that are not NULL. */
export interface PageValues {
  /**
   * The `count` values from `start`, at least one. With `picks`, only some: the value at `start + picks[i] - picks[0]`
   * for each, the last of which ends the range. No call starts before the end of the last.
   */
  read(start: number, count: number, picks: Int32Array | null): Vector;
}

export class PlainValues implements PageValues {
  readonly #type: DataType;
  /** With the type that is stored. */
  readonly #leaf: Leaf;
  readonly #page: PageBytes;
  readonly #start: number;
  /** Byte arrays can only be walked: this is the first that has not been passed, and where it is. */
  #nextValue: number = 0;
  #nextAt: number;

  constructor(leaf: Leaf, page: PageBytes, start: number) {
    this.#type = leaf.type;
    this.#leaf = leaf.storedType ? { ...leaf, type: leaf.storedType } : leaf;
    this.#page = page;
    this.#start = this.#nextAt = start;
  }

  read(start: number, count: number, picks: Int32Array | null): FlatVector {
    const stored = this.#readStored(start, count, picks);
    return this.#type === this.#leaf.type ? stored : fromStoredType(stored, this.#type);
  }

  #readStored(start: number, count: number, picks: Int32Array | null): FlatVector {
    const leaf = this.#leaf;
    const page = this.#page;
    const { type, physical, width } = leaf;
    const leastWidth = physical === "BYTE_ARRAY" ? 4 : physical === "BOOLEAN" ? 1 / 8 : width;
    if (this.#start + (start + count) * leastWidth > page.bytes.length) throw tooFewValues();
    const at = this.#start + start * width;
    switch (physical) {
      case "BOOLEAN":
        return booleanVector(readBits(page, this.#start, start, picks ?? firstNumbers(count)));
      case "INT32":
        return fromInt32(readInt32(type, page, at, count, picks));
      case "INT64":
        return fromInt64(readInt64(type, page, at, count, picks));
      case "FLOAT":
        return numberVector(type, readFloats(page, at, picks ?? firstNumbers(count)));
      case "DOUBLE":
        return numberVector(type, picks === null ? copyDoubles(page, at, count) : readDoubles(page, at, picks));
      case "BYTE_ARRAY":
        return fromBytes(leaf, this.#readByteArrays(start, picks ?? firstNumbers(count)), page);
      case "INT96":
      case "FIXED_LEN_BYTE_ARRAY":
        return fromBytes(leaf, readFixed(type, page, at, width, picks ?? firstNumbers(count)), page);
    }
  }

  #readByteArrays(start: number, picks: Int32Array): BytesVector {
    const { bytes, view } = this.#page;
    const starts = scratch.int32(picks.length);
    const ends = scratch.int32(picks.length);
    const size = bytes.length;
    const shift = start - picks[0];
    let at = this.#nextAt;
    let value = this.#nextValue - shift;
    for (let i = 0; i < picks.length; value++) {
      const length = view.getInt32(at, true);
      at += 4;
      if (length < 0 || length > size - at) throw tooFewValues();
      // Written for every value, and kept for those picked, so that no branch depends on the picks.
      starts[i] = at;
      ends[i] = at += length;
      i += Number(value === picks[i]);
    }
    this.#nextAt = at;
    this.#nextValue = value + shift;
    return bytesVector(this.#leaf.type, bytes, starts, ends);
  }
}

function tooFewValues(): Error {
  return damaged("a page has fewer values than it declares");
}

let numbers = new Int32Array(0);

/** The picks that take every value. */
function firstNumbers(count: number): Int32Array {
  if (count <= numbers.length) return numbers.subarray(0, count);
  const made = new Int32Array(count);
  for (let i = 0; i < count; i++) made[i] = i;
  if (count <= MAX_KERNEL_VALUES) numbers = made;
  return made;
}

function readBits({ bytes }: PageBytes, at: number, start: number, picks: Int32Array): Uint8Array {
  const values = scratch.uint8(picks.length);
  const shift = start - picks[0];
  for (let i = 0; i < picks.length; i++) {
    const bit = picks[i] + shift;
    values[i] = (bytes[at + (bit >> 3)] >> (bit & 7)) & 1;
  }
  return values;
}

function readInt32(type: DataType, page: PageBytes, at: number, count: number, picks: Int32Array | null): FlatVector {
  const { bytes, view, kernels } = page;
  if (kernels !== undefined && count <= MAX_KERNEL_VALUES) {
    const bound = kernels.loadInt32(bytes.byteOffset + at, count, picks);
    return numberVector(type, kernels.result(picks?.length ?? count), null, bound);
  }
  picks ??= firstNumbers(count);
  const values = scratch.int32(picks.length);
  const origin = at - 4 * picks[0];
  for (let i = 0; i < picks.length; i++) values[i] = view.getInt32(origin + 4 * picks[i], true);
  return numberVector(type, values, null, magnitude(values));
}

/** Tries each layout in turn, from the narrowest. */
function readInt64(type: DataType, page: PageBytes, at: number, count: number, picks: Int32Array | null): FlatVector {
  const { bytes, view, kernels } = page;
  if (kernels !== undefined && count <= MAX_KERNEL_VALUES) {
    const bound = kernels.narrow(bytes.byteOffset + at, count, picks);
    if (bound > 0) return numberVector(type, kernels.result(picks?.length ?? count), null, bound);
  }
  picks ??= firstNumbers(count);
  const origin = at - 8 * picks[0];
  const doubles = readSafeIntegers(view, origin, picks);
  if (doubles !== undefined) return exactVector(type, doubles, null);
  const words = scratch.int32(2 * picks.length);
  for (let i = 0; i < picks.length; i++) {
    words[2 * i] = view.getInt32(origin + 8 * picks[i], true);
    words[2 * i + 1] = view.getInt32(origin + 8 * picks[i] + 4, true);
  }
  return wideVector(type, 2, words);
}

function readSafeIntegers(view: DataView, origin: number, picks: Int32Array): Float64Array | undefined {
  const values = scratch.float64(picks.length);
  for (let i = 0; i < picks.length; i++) {
    const at = origin + 8 * picks[i];
    const value = view.getInt32(at + 4, true) * 2 ** 32 + view.getUint32(at, true);
    if (Math.abs(value) > Number.MAX_SAFE_INTEGER) return undefined;
    values[i] = value;
  }
  return values;
}

function readFloats({ view }: PageBytes, at: number, picks: Int32Array): Float64Array {
  const values = scratch.float64(picks.length);
  const origin = at - 4 * picks[0];
  for (let i = 0; i < picks.length; i++) values[i] = view.getFloat32(origin + 4 * picks[i], true);
  return values;
}

function copyDoubles({ bytes }: PageBytes, at: number, count: number): Float64Array {
  const values = scratch.float64(count);
  new Uint8Array(values.buffer, values.byteOffset, 8 * count).set(bytes.subarray(at, at + 8 * count));
  return values;
}

function readDoubles({ view }: PageBytes, at: number, picks: Int32Array): Float64Array {
  const values = scratch.float64(picks.length);
  const origin = at - 8 * picks[0];
  for (let i = 0; i < picks.length; i++) values[i] = view.getFloat64(origin + 8 * picks[i], true);
  return values;
}

function readFixed(type: DataType, { bytes }: PageBytes, at: number, width: number, picks: Int32Array): BytesVector {
  const starts = scratch.int32(picks.length);
  const ends = scratch.int32(picks.length);
  const origin = at - width * picks[0];
  for (let i = 0; i < picks.length; i++) ends[i] = (starts[i] = origin + width * picks[i]) + width;
  return bytesVector(type, bytes, starts, ends);
}
