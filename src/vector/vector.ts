// Column vectors: many logical types over few layouts. All are plain data, so they can be posted to a worker.
import type { DataType } from "../types/data_type.ts";
import type { Value } from "../types/value.ts";

/**
 * One byte a row, 1 where the row is NULL; `null` when none is. The slot under a NULL holds some valid value
 * (within the bound, or a range within the data), so that a loop may compute on it without looking at the mask.
 */
export type Nulls = Uint8Array | null;

interface VectorBase {
  /** Says how to read the values. It is never a dictionary type, and its Arrow variant is of no account. */
  readonly type: DataType;
  readonly length: number;
}

/** Booleans, as 0 and 1. */
export interface BooleanVector extends VectorBase {
  readonly kind: "boolean";
  readonly values: Uint8Array;
  readonly nulls: Nulls;
}

/**
 * Floats of any width, always in a `Float64Array`; or exact values that are all safe integers, in either array,
 * whatever their type's width. The Null type is stored this way too.
 */
export interface NumberVector extends VectorBase {
  readonly kind: "number";
  readonly values: Int32Array | Float64Array;
  /** No exact value's magnitude exceeds this. Arithmetic uses it to prove that doubles lose nothing. */
  readonly bound: number;
  readonly nulls: Nulls;
}

/** Exact values of which some may lie beyond 2^53: little-endian two's complement, `words` 32-bit words each. */
export interface WideVector extends VectorBase {
  readonly kind: "wide";
  readonly words: 2 | 4 | 8;
  readonly values: Int32Array;
  readonly nulls: Nulls;
}

/** UTF-8 strings or binary values. Ranges may overlap and leave gaps, so they can point into a page or a CSV block. */
export interface BytesVector extends VectorBase {
  readonly kind: "bytes";
  readonly data: Uint8Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly nulls: Nulls;
}

/** Lists of any variant, and maps as lists of key-value structs. Ranges may overlap and leave gaps. */
export interface ListVector extends VectorBase {
  readonly kind: "list";
  readonly items: Vector;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly nulls: Nulls;
}

/** Structs, intervals and unions, with the members that `memberTypes` lists. A member need not be NULL under a NULL. */
export interface StructVector extends VectorBase {
  readonly kind: "struct";
  readonly members: readonly Vector[];
  readonly nulls: Nulls;
}

/** The same value in every row. */
export interface ConstantVector extends VectorBase {
  readonly kind: "constant";
  readonly value: Value;
}

/**
 * Row `i` is `entries[codes[i]]`; NULL is an entry like any other. Entries may repeat or go unused. Work on them is
 * cached by the identity of `entries`, so a source should hand out one object for as long as its dictionary lasts.
 */
export interface DictionaryVector extends VectorBase {
  readonly kind: "dictionary";
  readonly codes: Int32Array;
  readonly entries: FlatVector;
}

/** A vector that stores each row's value. Its per-row arrays have exactly `length` rows. */
export type FlatVector = BooleanVector | NumberVector | WideVector | BytesVector | ListVector | StructVector;

/** A column of values. A vector is never changed once made. */
export type Vector = FlatVector | ConstantVector | DictionaryVector;

/** Some rows of a table. It has a length even when it has no column. */
export interface Batch {
  readonly length: number;
  readonly columns: readonly Vector[];
}

/** Rows whose columns are decoded on demand, so that a scan pays only for those that pass its filters. */
export interface LazyBatch {
  readonly length: number;
  /** The memory that its reader holds, if that may be much. */
  readonly heldBytes?: number;
  /** The position in its file of its first row, if its reader knows. */
  readonly firstRow?: number;
  /**
   * The values of a column at `rows`, which ascend; at every row when `rows` is null. A column is asked for at most
   * once, in any order, and only until the next batch is requested.
   */
  column(index: number, rows: Int32Array | null): Vector;
}

// These constructors give each kind one property order, which keeps the code that reads vectors monomorphic.

export function booleanVector(values: Uint8Array, nulls: Nulls = null): BooleanVector {
  return { kind: "boolean", type: BOOLEAN, length: values.length, values, nulls };
}

const BOOLEAN: DataType = { kind: "boolean" };

/** Pass `bound` when a tighter one than the array's own is known at no cost. */
export function numberVector(
  type: DataType,
  values: Int32Array | Float64Array,
  nulls: Nulls = null,
  bound: number = values instanceof Int32Array ? 2 ** 31 : Number.MAX_SAFE_INTEGER,
): NumberVector {
  return { kind: "number", type, length: values.length, values, bound, nulls };
}

export function wideVector(
  type: DataType,
  words: WideVector["words"],
  values: Int32Array,
  nulls: Nulls = null,
): WideVector {
  return { kind: "wide", type, length: values.length / words, words, values, nulls };
}

export function bytesVector(
  type: DataType,
  data: Uint8Array,
  starts: Int32Array,
  ends: Int32Array,
  nulls: Nulls = null,
): BytesVector {
  return { kind: "bytes", type, length: starts.length, data, starts, ends, nulls };
}

/** Values that lie end to end, with Arrow's `length + 1` offsets. */
export function packedBytesVector(
  type: DataType,
  data: Uint8Array,
  offsets: Int32Array,
  nulls: Nulls = null,
): BytesVector {
  return bytesVector(type, data, offsets.subarray(0, -1), offsets.subarray(1), nulls);
}

export function listVector(
  type: DataType,
  items: Vector,
  starts: Int32Array,
  ends: Int32Array,
  nulls: Nulls = null,
): ListVector {
  return { kind: "list", type, length: starts.length, items, starts, ends, nulls };
}

/** Lists that lie end to end, with Arrow's `length + 1` offsets. */
export function packedListVector(type: DataType, items: Vector, offsets: Int32Array, nulls: Nulls = null): ListVector {
  return listVector(type, items, offsets.subarray(0, -1), offsets.subarray(1), nulls);
}

export function structVector(
  type: DataType,
  length: number,
  members: readonly Vector[],
  nulls: Nulls = null,
): StructVector {
  return { kind: "struct", type, length, members, nulls };
}

export function constantVector(type: DataType, value: Value, length: number): ConstantVector {
  return { kind: "constant", type: type.kind === "dictionary" ? type.value : type, length, value };
}

export function dictionaryVector(codes: Int32Array, entries: FlatVector): DictionaryVector {
  return { kind: "dictionary", type: entries.type, length: codes.length, codes, entries };
}
