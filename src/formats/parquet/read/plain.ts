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
import { asInt32, magnitude } from "../../../vector/wide.ts";
import type { Leaf } from "../column_tree.ts";
import { fromBytes, fromInt32, fromInt64, fromStoredType } from "./convert.ts";
import { MAX_KERNEL_VALUES } from "./kernels.ts";
import type { PageBytes } from "./page_memory.ts";
import type { PageWindow } from "./page_window.ts";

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
  readonly #page: PageWindow;
  readonly #start: number;
  /** Byte arrays can only be walked: this is the first that has not been passed, and where it is. */
  #nextValue: number = 0;
  #nextAt: number;

  constructor(leaf: Leaf, page: PageWindow, start: number) {
    this.#type = leaf.type;
    this.#leaf = leaf.storedType ? { ...leaf, type: leaf.storedType } : leaf;
    this.#page = page;
    this.#start = this.#nextAt = start;
  }

  read(start: number, count: number, picks: Int32Array | null): FlatVector {
    const stored = this.#readStored(start, count, picks);
    this.#page.pin();
    return this.#type === this.#leaf.type ? stored : fromStoredType(stored, this.#type);
  }

  #readStored(start: number, count: number, picks: Int32Array | null): FlatVector {
    const leaf = this.#leaf;
    const { type, physical, width } = leaf;
    if (physical === "BYTE_ARRAY") return this.#readByteArrays(start, count, picks);
    if (physical === "BOOLEAN") {
      const bits = this.#page.from(this.#start + (start >> 3), Math.ceil(((start & 7) + count) / 8));
      return booleanVector(readBits(bits, start & 7, picks ?? firstNumbers(count)));
    }
    const page = this.#page.from(this.#start + start * width, count * width);
    switch (physical) {
      case "INT32":
        return fromInt32(readInt32(type, page, count, picks));
      case "INT64":
        return fromInt64(readInt64(type, page, count, picks));
      case "FLOAT":
        return numberVector(type, readFloats(page, picks ?? firstNumbers(count)));
      case "DOUBLE":
        return numberVector(type, picks === null ? copyInto(scratch.float64(count), page) : readDoubles(page, picks));
      case "INT96":
      case "FIXED_LEN_BYTE_ARRAY":
        return fromBytes(leaf, readFixed(type, page, width, picks ?? firstNumbers(count)), page);
    }
  }

  #readByteArrays(start: number, count: number, picks: Int32Array | null): FlatVector {
    this.#skipTo(start);
    let page = this.#page.from(this.#nextAt, LENGTH_BYTES * count);
    const starts = scratch.int32(count);
    const ends = scratch.int32(count);
    for (let found = 0; (found = findRanges(page, starts, ends, found)) < count;) {
      page = this.#page.from(this.#nextAt, page.bytes.length + 1);
    }
    this.#nextAt += ends[count - 1];
    this.#nextValue += count;
    if (picks === null) return fromBytes(this.#leaf, bytesVector(this.#leaf.type, page.bytes, starts, ends), page);
    const picked = bytesVector(this.#leaf.type, page.bytes, keepPicked(starts, picks), keepPicked(ends, picks));
    return fromBytes(this.#leaf, picked, page);
  }

  #skipTo(value: number): void {
    while (this.#nextValue < value) {
      const { bytes, view } = this.#page.from(this.#nextAt, LENGTH_BYTES);
      let at = 0;
      let left = value - this.#nextValue;
      for (; left > 0 && at + LENGTH_BYTES <= bytes.length; left--) at += LENGTH_BYTES + view.getUint32(at, true);
      this.#nextAt += at;
      this.#nextValue = value - left;
    }
  }
}

/** Each byte array comes after its length. */
const LENGTH_BYTES = 4;

/** Finds the byte arrays after the first `found`, as far as they lie whole in the page. Returns how many are known. */
function findRanges({ bytes, view }: PageBytes, starts: Int32Array, ends: Int32Array, found: number): number {
  const size = bytes.length;
  for (let at = found === 0 ? 0 : ends[found - 1]; found < starts.length; found++) {
    const length = view.getInt32(at, true);
    at += LENGTH_BYTES;
    if (length < 0 || length > size - at) break;
    starts[found] = at;
    ends[found] = at += length;
  }
  return found;
}

/** Moves the values at `picks`, which count from the first pick, to the front. */
function keepPicked(values: Int32Array, picks: Int32Array): Int32Array {
  const first = picks[0];
  for (let i = 0; i < picks.length; i++) values[i] = values[picks[i] - first];
  return values.subarray(0, picks.length);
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

function readBits({ bytes }: PageBytes, start: number, picks: Int32Array): Uint8Array {
  const values = scratch.uint8(picks.length);
  const shift = start - picks[0];
  for (let i = 0; i < picks.length; i++) {
    const bit = picks[i] + shift;
    values[i] = (bytes[bit >> 3] >> (bit & 7)) & 1;
  }
  return values;
}

function readInt32(type: DataType, page: PageBytes, count: number, picks: Int32Array | null): FlatVector {
  const { bytes, view, kernels } = page;
  if (kernels !== undefined && count <= MAX_KERNEL_VALUES) {
    const bound = kernels.loadInt32(bytes.byteOffset, count, picks);
    return numberVector(type, kernels.result(picks?.length ?? count), null, bound);
  }
  picks ??= firstNumbers(count);
  const values = scratch.int32(picks.length);
  const origin = 4 * picks[0];
  for (let i = 0; i < picks.length; i++) values[i] = view.getInt32(4 * picks[i] - origin, true);
  return numberVector(type, values, null, magnitude(values));
}

/** Tries each layout in turn, from the narrowest. The first value mostly shows which cannot do. */
function readInt64(type: DataType, page: PageBytes, count: number, picks: Int32Array | null): FlatVector {
  const { bytes, view, kernels } = page;
  if (kernels !== undefined && count <= MAX_KERNEL_VALUES && view.getInt32(4, true) === view.getInt32(0, true) >> 31) {
    const bound = kernels.narrow(bytes.byteOffset, count, picks);
    if (bound > 0) return numberVector(type, kernels.result(picks?.length ?? count), null, bound);
  }
  return readSafeIntegers(type, view, picks ?? firstNumbers(count)) ??
    wideVector(type, 2, picks === null ? copyInto(scratch.int32(2 * count), page) : readWordPairs(page, picks));
}

function readWordPairs({ view }: PageBytes, picks: Int32Array): Int32Array {
  const words = scratch.int32(2 * picks.length);
  const origin = 8 * picks[0];
  for (let i = 0; i < picks.length; i++) {
    words[2 * i] = view.getInt32(8 * picks[i] - origin, true);
    words[2 * i + 1] = view.getInt32(8 * picks[i] - origin + 4, true);
  }
  return words;
}

function readSafeIntegers(type: DataType, view: DataView, picks: Int32Array): FlatVector | undefined {
  const origin = 8 * picks[0];
  const values = scratch.float64(picks.length);
  let bound = 0;
  for (let i = 0; i < picks.length; i++) {
    const at = 8 * picks[i] - origin;
    const value = view.getInt32(at + 4, true) * 2 ** 32 + (view.getInt32(at, true) >>> 0);
    if (Math.abs(value) > bound) {
      bound = Math.abs(value);
      if (bound > Number.MAX_SAFE_INTEGER) return undefined;
    }
    values[i] = value;
  }
  return numberVector(type, bound < 2 ** 31 ? asInt32(values) : values, null, bound);
}

function readFloats({ view }: PageBytes, picks: Int32Array): Float64Array {
  const values = scratch.float64(picks.length);
  const origin = 4 * picks[0];
  for (let i = 0; i < picks.length; i++) values[i] = view.getFloat32(4 * picks[i] - origin, true);
  return values;
}

/** Fills `values` with the first bytes of the page. */
function copyInto<Values extends ArrayBufferView>(values: Values, { bytes }: PageBytes): Values {
  new Uint8Array(values.buffer, values.byteOffset, values.byteLength).set(bytes.subarray(0, values.byteLength));
  return values;
}

function readDoubles({ view }: PageBytes, picks: Int32Array): Float64Array {
  const values = scratch.float64(picks.length);
  const origin = 8 * picks[0];
  for (let i = 0; i < picks.length; i++) values[i] = view.getFloat64(8 * picks[i] - origin, true);
  return values;
}

function readFixed(type: DataType, { bytes }: PageBytes, width: number, picks: Int32Array): BytesVector {
  const starts = scratch.int32(picks.length);
  const ends = scratch.int32(picks.length);
  const origin = width * picks[0];
  for (let i = 0; i < picks.length; i++) ends[i] = (starts[i] = width * picks[i] - origin) + width;
  return bytesVector(type, bytes, starts, ends);
}
