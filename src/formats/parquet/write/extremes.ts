// The statistics of a page or a chunk, gathered as it is written.
import { compareValues, type Value } from "../../../types/value.ts";
import { compareBytes } from "../../../vector/utf8.ts";
import { valueAt } from "../../../vector/values.ts";
import type { BytesVector, FlatVector, WideVector } from "../../../vector/vector.ts";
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
    if (vector.kind === "number" && vector.type.kind === "float") {
      for (let row = 0; row < vector.length; row++) this.nanCount += Number(Number.isNaN(vector.values[row]));
    }
    const rows = vector.kind === "bytes" || vector.kind === "wide"
      ? extremeRows(vector)
      : extremeNumberRows(vector.values);
    for (const row of rows) {
      this.#include({ value: valueAt(vector, row), bytes: stored.at(stored.count - vector.length + row).slice() });
    }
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

function extremeNumberRows(values: Uint8Array | Int32Array | Float64Array): [number, number] {
  let least = 0;
  let greatest = 0;
  for (let row = 1; row < values.length; row++) {
    if (values[row] < values[least]) least = row;
    else if (values[row] > values[greatest]) greatest = row;
  }
  return [least, greatest];
}

function extremeRows(vector: BytesVector | WideVector): [number, number] {
  let least = 0;
  let greatest = 0;
  for (let row = 1; row < vector.length; row++) {
    if (compareRows(vector, row, least) < 0) least = row;
    else if (compareRows(vector, row, greatest) > 0) greatest = row;
  }
  return [least, greatest];
}

function compareRows(vector: BytesVector | WideVector, a: number, b: number): number {
  if (vector.kind === "bytes") {
    const { data, starts, ends } = vector;
    return compareBytes(data, starts[a], ends[a], data, starts[b], ends[b]);
  }
  const { values, words } = vector;
  let order = values[(a + 1) * words - 1] - values[(b + 1) * words - 1];
  for (let word = words - 2; word >= 0 && order === 0; word--) {
    order = (values[a * words + word] >>> 0) - (values[b * words + word] >>> 0);
  }
  return order;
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
