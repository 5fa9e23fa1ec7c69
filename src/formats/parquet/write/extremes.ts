// The statistics of a page or a chunk, gathered as it is written.
import { compareValues, type Value } from "../../../types/value.ts";
import { compareBytes, viewOf } from "../../../vector/utf8.ts";
import { valueAt } from "../../../vector/values.ts";
import type { BooleanVector, BytesVector, FlatVector, NumberVector, WideVector } from "../../../vector/vector.ts";
import type { Leaf } from "../column_tree.ts";
import type { StoredValues } from "./stored_values.ts";

interface Extreme {
  readonly value: Value;
  readonly bytes: Uint8Array;
}

/** Bounds as they are stored. One that was shortened is not exact. */
export interface StoredRange {
  readonly min: Uint8Array;
  readonly max: Uint8Array;
  readonly isMinExact: boolean;
  readonly isMaxExact: boolean;
}

export class Extremes {
  nullCount: number = 0;
  nanCount: number = 0;
  readonly #leaf: Leaf;
  #min: Extreme | undefined;
  #max: Extreme | undefined;

  constructor(leaf: Leaf) {
    this.#leaf = leaf;
  }

  /** Takes in a vector with no NULLs, which is the latest that `stored` was given. */
  add(vector: FlatVector, stored: StoredValues): void {
    if (vector.length === 0 || vector.kind === "struct" || vector.kind === "list") return;
    for (const row of extremeRows(vector)) {
      const bytes = stored.at(stored.count - vector.length + row).slice();
      this.#include({ value: vector.kind === "bytes" ? bytes : valueAt(vector, row), bytes });
    }
  }

  countNans({ values }: NumberVector): void {
    let count = 0;
    for (let row = 0; row < values.length; row++) if (Number.isNaN(values[row])) count++;
    this.nanCount += count;
  }

  merge(other: Extremes): void {
    this.nullCount += other.nullCount;
    this.nanCount += other.nanCount;
    for (const extreme of [other.#min, other.#max]) if (extreme) this.#include(extreme);
  }

  /** Undefined with no values, or with a NaN: readers disagree on what a range says about that. */
  range(maxLength: number): StoredRange | undefined {
    if (this.#min === undefined || this.#max === undefined || this.nanCount > 0) return undefined;
    const { type, physical } = this.#leaf;
    let min = this.#min.bytes;
    let max = this.#max.bytes;
    if (type.kind === "float") {
      // The range must hold both zeros if it holds either.
      if (this.#min.value === 0) min = min.with(-1, 0x80);
      if (this.#max.value === 0) max = max.with(-1, 0);
    }
    if (physical !== "BYTE_ARRAY") return { min, max, isMinExact: true, isMaxExact: true };
    const low = shortenDown(min, maxLength, type.kind === "string");
    const high = shortenUp(max, maxLength, type.kind === "string");
    return { min: low, max: high, isMinExact: low === min, isMaxExact: high === max };
  }

  #include(extreme: Extreme): void {
    if (this.#min === undefined || compareValues(extreme.value, this.#min.value) < 0) this.#min = extreme;
    if (this.#max === undefined || compareValues(extreme.value, this.#max.value) > 0) this.#max = extreme;
  }
}

/** The rows of the least and the greatest value. */
function extremeRows(vector: BooleanVector | NumberVector | WideVector | BytesVector): [number, number] {
  switch (vector.kind) {
    case "boolean":
      return [Math.max(0, vector.values.indexOf(0)), Math.max(0, vector.values.indexOf(1))];
    case "number":
      return extremeNumberRows(vector.values);
    case "wide":
      return extremeWideRows(vector);
    case "bytes":
      return extremeBytesRows(vector);
  }
}

function extremeNumberRows(values: Int32Array | Float64Array): [number, number] {
  let [least, greatest] = [0, 0];
  let [min, max] = [values[0], values[0]];
  for (let row = 1; row < values.length; row++) {
    const value = values[row];
    if (value < min) {
      min = value;
      least = row;
    } else if (value > max) {
      max = value;
      greatest = row;
    }
  }
  return [least, greatest];
}

function extremeWideRows({ values, words, length }: WideVector): [number, number] {
  let [least, greatest] = [0, 0];
  for (let row = 1; row < length; row++) {
    if (compareWide(values, words, row, least) < 0) least = row;
    else if (compareWide(values, words, row, greatest) > 0) greatest = row;
  }
  return [least, greatest];
}

function compareWide(values: Int32Array, words: number, a: number, b: number): number {
  let order = values[(a + 1) * words - 1] - values[(b + 1) * words - 1];
  for (let word = words - 2; word >= 0 && order === 0; word--) {
    order = (values[a * words + word] >>> 0) - (values[b * words + word] >>> 0);
  }
  return order;
}

function extremeBytesRows(vector: BytesVector): [number, number] {
  const view = viewOf(vector.data);
  let [least, greatest] = [0, 0];
  for (let row = 1; row < vector.length; row++) {
    if (isLess(vector, view, row, least)) least = row;
    else if (isLess(vector, view, greatest, row)) greatest = row;
  }
  return [least, greatest];
}

const SIGN_BIT = 1 << 31;

/** Goes by big-endian words, since the values of a column often begin alike. */
function isLess({ data, starts, ends }: BytesVector, view: DataView, a: number, b: number): boolean {
  let atA = starts[a];
  let atB = starts[b];
  for (; atA + 4 <= ends[a] && atB + 4 <= ends[b]; atA += 4, atB += 4) {
    // Bun compiles `getUint32` as a call once it has given 2^31 or more.
    const wordA = view.getInt32(atA);
    const wordB = view.getInt32(atB);
    if (wordA !== wordB) return (wordA ^ SIGN_BIT) < (wordB ^ SIGN_BIT);
  }
  return compareBytes(data, atA, ends[a], data, atB, ends[b]) < 0;
}

function shortenDown(bytes: Uint8Array, length: number, isText: boolean): Uint8Array {
  if (bytes.length <= length) return bytes;
  while (isText && (bytes[length] & 0xc0) === 0x80) length--;
  return bytes.subarray(0, length);
}

/** A prefix with its last byte raised; or the whole, if no byte can be raised and leave valid text. */
function shortenUp(bytes: Uint8Array, length: number, isText: boolean): Uint8Array {
  if (bytes.length <= length) return bytes;
  for (let last = length - 1; last >= 0; last--) {
    const byte = bytes[last];
    const endsCharacter = (bytes[last + 1] & 0xc0) !== 0x80;
    const canRise = isText ? endsCharacter && byte !== 0x7f && byte !== 0xbf : byte !== 0xff;
    if (canRise) return bytes.slice(0, last + 1).fill(byte + 1, last);
  }
  return bytes;
}
