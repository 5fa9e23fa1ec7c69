// Gives the values of a key column 32-bit codes that are equal exactly when the values are.
import { type DataType, isExact, valueType } from "../../types/data_type.ts";
import { orderingOf } from "../../types/ordering.ts";
import type { Value, ValueKey } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { floatWords } from "../../vector/hash.ts";
import { takeFlat } from "../../vector/take.ts";
import { valueAt, vectorOf } from "../../vector/values.ts";
import {
  type BooleanVector,
  booleanVector,
  type BytesVector,
  dictionaryVector,
  type FlatVector,
  type Nulls,
  type NumberVector,
  numberVector,
  type Vector,
  type WideVector,
  wideVector,
} from "../../vector/vector.ts";
import { approximateWide, asInt32, magnitude, narrow, widen, wordsFor, writeWide } from "../../vector/wide.ts";
import type { Arena } from "../../vector/arena.ts";
import { BytesTable } from "./bytes_table.ts";
import type { Range } from "./row_index.ts";
import { TupleTable } from "./tuple_table.ts";

/** Codes for the values of one column. No code is 2^31 - 1. */
export interface KeyCoder {
  encode(vector: FlatVector): Int32Array;
  decode(codes: Int32Array): Vector;
  /** A range that covers all codes so far, where that is known at no cost. */
  range?(): Range;
  /** Set on a coder that numbers values from 0 in the order in which they first come: how many there have been. */
  readonly count?: number;
  /** The memory that it holds outside its arena. */
  readonly heapBytes?: number;
}

/** The coder for a type. */
export function keyCoder(logicalType: DataType, arena: Arena): KeyCoder {
  const type = valueType(logicalType);
  if (isExact(type) || type.kind === "null") return new ExactCoder(type, arena);
  if (type.kind === "float") return new FloatCoder(type, arena);
  if (type.kind === "boolean") return BOOLEAN_CODER;
  if (type.kind === "string" || type.kind === "binary" || type.kind === "fixedBinary") {
    return new BytesCoder(type, arena);
  }
  return new NestedCoder(type);
}

const NULL_CODE = -(2 ** 31);

/** Integers of a lesser magnitude are their own codes. The codes from here up number the others. */
const FIRST_LARGE_CODE = 2 ** 30;

function markNulls(codes: Int32Array, nulls: Nulls, nullCode: number): Int32Array {
  if (nulls !== null) {
    for (let row = 0; row < codes.length; row++) if (nulls[row] !== 0) codes[row] = nullCode;
  }
  return codes;
}

function nullsAmong(codes: Int32Array, nullCode: number): Nulls {
  if (!codes.includes(nullCode)) return null;
  const nulls = scratch.uint8(codes.length);
  for (let row = 0; row < codes.length; row++) nulls[row] = +(codes[row] === nullCode);
  return nulls;
}

/** Numbers the rows of an array that holds `width` words a row. */
function assignWords(table: TupleTable, words: Int32Array, width: number): Int32Array {
  const length = words.length / width;
  const lanes = Array.from({ length: width }, (_, lane) => {
    const values = scratch.int32(length);
    for (let row = 0; row < length; row++) values[row] = words[row * width + lane];
    return { values };
  });
  return table.assign(lanes, length);
}

class ExactCoder implements KeyCoder {
  readonly #type: DataType;
  readonly #words: WideVector["words"];
  readonly #large: TupleTable;

  constructor(type: DataType, arena: Arena) {
    this.#type = type;
    this.#words = wordsFor(type);
    this.#large = new TupleTable(this.#words, arena);
  }

  encode(flat: FlatVector): Int32Array {
    const vector = flat as NumberVector | WideVector;
    if (vector.kind === "number" && (vector.bound < FIRST_LARGE_CODE || magnitude(vector.values) < FIRST_LARGE_CODE)) {
      if (vector.values instanceof Int32Array && vector.nulls === null) return vector.values;
      return markNulls(asInt32(vector.values), vector.nulls, NULL_CODE);
    }
    return markNulls(this.#encodeLarge(widen(vector, this.#words)), vector.nulls, NULL_CODE);
  }

  #encodeLarge(vector: WideVector): Int32Array {
    const { values, words, length } = vector;
    const codes = scratch.int32(length);
    const largeRows = scratch.int32(length);
    let largeCount = 0;
    for (let row = 0; row < length; row++) {
      codes[row] = values[row * words];
      largeRows[largeCount] = row;
      largeCount += +!(Math.abs(approximateWide(values, row * words, words)) < FIRST_LARGE_CODE);
    }
    const large = takeFlat(vector, largeRows.subarray(0, largeCount)) as WideVector;
    const numbers = assignWords(this.#large, large.values, words);
    for (let i = 0; i < largeCount; i++) codes[largeRows[i]] = FIRST_LARGE_CODE + numbers[i];
    return codes;
  }

  decode(codes: Int32Array): Vector {
    const nulls = nullsAmong(codes, NULL_CODE);
    if (this.#large.size === 0) {
      const values = nulls === null ? codes : markNulls(asInt32(codes), nulls, 0);
      return numberVector(this.#type, values, nulls, magnitude(values));
    }
    const words = this.#words;
    const values = scratch.int32(codes.length * words);
    for (let row = 0; row < codes.length; row++) {
      if (codes[row] >= FIRST_LARGE_CODE) this.#large.copyTuple(codes[row] - FIRST_LARGE_CODE, values, row * words);
      else writeWide(values, row * words, words, codes[row] === NULL_CODE ? 0 : codes[row]);
    }
    return narrow(wideVector(this.#type, words, values, nulls));
  }
}

class FloatCoder implements KeyCoder {
  readonly #type: DataType;
  readonly #table: TupleTable;

  constructor(type: DataType, arena: Arena) {
    this.#type = type;
    this.#table = new TupleTable(2, arena);
  }

  encode(flat: FlatVector): Int32Array {
    const { values, nulls } = flat as NumberVector;
    return markNulls(assignWords(this.#table, floatWords(values as Float64Array), 2), nulls, -1);
  }

  decode(codes: Int32Array): Vector {
    const values = scratch.float64(codes.length);
    const words = new Int32Array(values.buffer, values.byteOffset, 2 * codes.length);
    for (let row = 0; row < codes.length; row++) this.#table.copyTuple(Math.max(0, codes[row]), words, 2 * row);
    return numberVector(this.#type, values, nullsAmong(codes, -1));
  }

  range(): Range {
    return { min: -1, max: this.#table.size };
  }
}

const BOOLEAN_CODER: KeyCoder = {
  encode: (flat) => markNulls(asInt32((flat as BooleanVector).values), flat.nulls, 2),
  decode: (codes) => booleanVector(Uint8Array.from(codes, (code) => code & 1), nullsAmong(codes, 2)),
  range: () => ({ min: 0, max: 2 }),
};

class BytesCoder implements KeyCoder {
  readonly #type: DataType;
  readonly #table: BytesTable;
  #entries: BytesVector | undefined;

  constructor(type: DataType, arena: Arena) {
    this.#type = type;
    this.#table = new BytesTable(arena);
  }

  encode(flat: FlatVector): Int32Array {
    this.#entries = undefined;
    return this.#table.assign(flat as BytesVector);
  }

  decode(codes: Int32Array): Vector {
    return dictionaryVector(codes, this.#entries ??= this.#table.strings(this.#type));
  }

  get count(): number {
    return this.#table.size;
  }

  range(): Range {
    return { min: 0, max: this.#table.size - 1 };
  }
}

/** A guess at what a map entry and a nested value cost, beside the text of their key. */
const NESTED_OVERHEAD_BYTES = 120;

class NestedCoder implements KeyCoder {
  heapBytes: number = 0;
  readonly #type: DataType;
  readonly #codes: Map<ValueKey, number> = new Map();
  readonly #values: Value[] = [];

  constructor(type: DataType) {
    this.#type = type;
  }

  encode(vector: FlatVector): Int32Array {
    const codes = scratch.int32(vector.length);
    const ordering = orderingOf(this.#type);
    for (let row = 0; row < vector.length; row++) {
      const value = valueAt(vector, row);
      const key = ordering.key(value);
      if (!this.#codes.has(key)) {
        this.#codes.set(key, this.#values.push(value) - 1);
        this.heapBytes += NESTED_OVERHEAD_BYTES + 3 * String(key).length;
      }
      codes[row] = this.#codes.get(key)!;
    }
    return codes;
  }

  decode(codes: Int32Array): Vector {
    return vectorOf(this.#type, Array.from(codes, (code) => this.#values[code]));
  }
}
