// Choosing rows of a vector. Strings and list items are not copied: the result points into the same data.
import { notInlined } from "../common/not_inlined.ts";
import { type Allocator, scratch } from "./allocator.ts";
import { vectorOf } from "./values.ts";
import {
  type Batch,
  booleanVector,
  bytesVector,
  constantVector,
  dictionaryVector,
  type FlatVector,
  type LazyBatch,
  listVector,
  type Nulls,
  numberVector,
  structVector,
  type Vector,
  wideVector,
} from "./vector.ts";

/** The given rows, in that order. A constant or dictionary stays one. */
export function take(vector: Vector, rows: Int32Array, allocator: Allocator = scratch): Vector {
  if (vector.kind === "constant") return constantVector(vector.type, vector.value, rows.length);
  if (vector.kind === "dictionary") return dictionaryVector(gatherInt32(vector.codes, rows, allocator), vector.entries);
  return takeFlat(vector, rows, allocator);
}

/** The given rows of a flat vector, in that order. */
export function takeFlat(vector: FlatVector, rows: Int32Array, allocator: Allocator = scratch): FlatVector {
  const { type } = vector;
  const nulls = gatherNulls(vector.nulls, rows, allocator);
  switch (vector.kind) {
    case "boolean":
      return booleanVector(gatherUint8(vector.values, rows, allocator), nulls);
    case "number": {
      const { values } = vector;
      const taken = values instanceof Int32Array
        ? gatherInt32(values, rows, allocator)
        : gatherFloat64(values, rows, allocator);
      return numberVector(type, taken, nulls, vector.bound);
    }
    case "wide":
      return wideVector(type, vector.words, gatherWords(vector.values, vector.words, rows, allocator), nulls);
    case "bytes":
    case "list": {
      const starts = gatherInt32(vector.starts, rows, allocator);
      const ends = gatherInt32(vector.ends, rows, allocator);
      if (vector.kind === "bytes") return bytesVector(type, vector.data, starts, ends, nulls);
      return listVector(type, vector.items, starts, ends, nulls);
    }
    case "struct":
      return structVector(type, rows.length, vector.members.map((member) => take(member, rows, allocator)), nulls);
  }
}

/** As `take`, but a negative row gives NULL. */
export function takeOrNull(vector: Vector, rows: Int32Array): Vector {
  const missing = scratch.uint8(rows.length);
  const present = scratch.int32(rows.length);
  let missingCount = 0;
  for (let i = 0; i < rows.length; i++) {
    missingCount += missing[i] = rows[i] >>> 31;
    present[i] = rows[i] & ~(rows[i] >> 31);
  }
  if (missingCount === rows.length) return constantVector(vector.type, null, rows.length);
  const taken = take(vector, present);
  return missingCount === 0 ? taken : withNulls(taken, missing);
}

/** The same values, one for each row. */
export function flatten(vector: Vector, allocator: Allocator = scratch): FlatVector {
  if (vector.kind === "dictionary") return takeFlat(vector.entries, vector.codes, allocator);
  if (vector.kind !== "constant") return vector;
  const single = vectorOf(vector.type, [vector.value]);
  return vector.length === 1 ? single : takeFlat(single, scratch.int32(vector.length).fill(0), allocator);
}

/** The rows from `start` up to `end`, without a copy. */
export function slice(vector: Vector, start: number, end: number): Vector {
  if (start === 0 && end === vector.length) return vector;
  const { type } = vector;
  if (vector.kind === "constant") return constantVector(type, vector.value, end - start);
  if (vector.kind === "dictionary") return dictionaryVector(vector.codes.subarray(start, end), vector.entries);
  const nulls = vector.nulls && vector.nulls.subarray(start, end);
  switch (vector.kind) {
    case "boolean":
      return booleanVector(vector.values.subarray(start, end), nulls);
    case "number":
      return numberVector(type, vector.values.subarray(start, end), nulls, vector.bound);
    case "wide":
      return wideVector(type, vector.words, vector.values.subarray(start * vector.words, end * vector.words), nulls);
    case "bytes":
      return bytesVector(
        type,
        vector.data,
        vector.starts.subarray(start, end),
        vector.ends.subarray(start, end),
        nulls,
      );
    case "list":
      return listVector(
        type,
        vector.items,
        vector.starts.subarray(start, end),
        vector.ends.subarray(start, end),
        nulls,
      );
    case "struct":
      return structVector(type, end - start, vector.members.map((member) => slice(member, start, end)), nulls);
  }
}

export function takeBatch(batch: Batch, rows: Int32Array): Batch {
  return { length: rows.length, columns: batch.columns.map((column) => take(column, rows)) };
}

export function sliceBatch(batch: Batch, start: number, end: number): Batch {
  return { length: end - start, columns: batch.columns.map((column) => slice(column, start, end)) };
}

/** A batch in pieces of at most `size` rows. */
export function* splitBatch(batch: Batch, size: number): Generator<Batch> {
  for (let start = 0; start < batch.length; start += size) {
    yield sliceBatch(batch, start, Math.min(batch.length, start + size));
  }
}

/** A decoded batch where a lazy one is expected. */
export function lazyBatchOf({ length, columns }: Batch): LazyBatch {
  return { length, column: (index, rows) => rows === null ? columns[index] : take(columns[index], rows) };
}

/** The NULL mask of a vector in any encoding. */
export function nullsOf(vector: Vector): Nulls {
  if (vector.kind === "constant") return vector.value === null ? scratch.uint8(vector.length).fill(1) : null;
  return vector.kind === "dictionary" ? gatherNulls(vector.entries.nulls, vector.codes, scratch) : vector.nulls;
}

/** A mask that is NULL where either is. */
export function unionNulls(a: Nulls, b: Nulls): Nulls {
  if (a === null || b === null || a === b) return a ?? b;
  const nulls = scratch.uint8(a.length);
  for (let row = 0; row < a.length; row++) nulls[row] = a[row] | b[row];
  return nulls;
}

/** The vector with further rows made NULL. */
export function withNulls(vector: Vector, nulls: Nulls): Vector {
  if (nulls === null) return vector;
  const flat = flatten(vector);
  return { ...flat, nulls: unionNulls(flat.nulls, nulls) };
}

/** The numbers from `start` up to `end`, as rows to take. */
export function rowRange(start: number, end: number, allocator: Allocator = scratch): Int32Array {
  const rows = allocator.int32(end - start);
  for (let i = 0; i < rows.length; i++) rows[i] = start + i;
  return rows;
}

/** The rows at which a byte mask of 0s and 1s holds `wanted`. */
export function rowsWhere(mask: Uint8Array, wanted: 0 | 1): Int32Array {
  const rows = scratch.int32(mask.length);
  const flip = wanted ^ 1;
  let count = 0;
  for (let row = 0; row < mask.length; row++) {
    rows[count] = row;
    count += mask[row] ^ flip;
  }
  return rows.subarray(0, count);
}

// One loop for each array type: a shared one would be polymorphic, and several times slower.

export function gatherInt32(values: Int32Array, rows: Int32Array, allocator: Allocator = scratch): Int32Array {
  const taken = allocator.int32(rows.length);
  gatherInto(taken, values, rows);
  return taken;
}

const gatherInto = notInlined((taken: Int32Array, values: Int32Array, rows: Int32Array): void => {
  for (let i = 0; i < rows.length; i++) taken[i] = values[rows[i]];
});

export function gatherFloat64(values: Float64Array, rows: Int32Array, allocator: Allocator = scratch): Float64Array {
  const taken = allocator.float64(rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = values[rows[i]];
  return taken;
}

export function gatherUint8(values: Uint8Array, rows: Int32Array, allocator: Allocator = scratch): Uint8Array {
  const taken = allocator.uint8(rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = values[rows[i]];
  return taken;
}

function gatherWords(values: Int32Array, words: number, rows: Int32Array, allocator: Allocator): Int32Array {
  if (words === 2) return gatherPairs(values, rows, allocator);
  const taken = allocator.int32(rows.length * words);
  for (let i = 0, to = 0; i < rows.length; i++) {
    for (let word = 0, from = rows[i] * words; word < words; word++) taken[to++] = values[from + word];
  }
  return taken;
}

function gatherPairs(values: Int32Array, rows: Int32Array, allocator: Allocator): Int32Array {
  const taken = allocator.int32(2 * rows.length);
  for (let i = 0; i < rows.length; i++) {
    const from = rows[i] << 1;
    taken[i << 1] = values[from];
    taken[(i << 1) + 1] = values[from + 1];
  }
  return taken;
}

function gatherNulls(nulls: Nulls, rows: Int32Array, allocator: Allocator): Nulls {
  if (nulls === null) return null;
  const taken = gatherUint8(nulls, rows, allocator);
  return taken.includes(1) ? taken : null;
}
