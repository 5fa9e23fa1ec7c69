// Aggregates of booleans and of bits.
import { Bool, type DataType, type TypeOf } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { lowWords, readFixedWidth } from "../../vector/arrow/fixed_width.ts";
import {
  type BooleanVector,
  booleanVector,
  type NumberVector,
  type Vector,
  type WideVector,
} from "../../vector/vector.ts";
import { widen } from "../../vector/wide.ts";
import { defineAggregate } from "../define_aggregate.ts";
import type { AggregateFunction } from "../function.ts";
import { firstType, INTEGER, typeClass } from "../type_classes.ts";
import { type Direction, SelfMerging } from "./extremes.ts";
import { grown, nullsWhereZero } from "./groups.ts";

const SAW_FALSE = 1;
const SAW_TRUE = 2;

/** The least boolean of a group is their AND, and the greatest their OR. */
export class BooleanExtremes extends SelfMerging<BooleanVector> {
  readonly #direction: Direction;
  #seen: Uint8Array = new Uint8Array(0);

  constructor(direction: Direction) {
    super();
    this.#direction = direction;
  }

  resize(groupCount: number): void {
    this.#seen = grown(this.#seen, groupCount);
  }

  protected add({ values }: BooleanVector, groups: Int32Array): void {
    const seen = this.#seen;
    for (let row = 0; row < values.length; row++) seen[groups[row]] |= SAW_FALSE << values[row];
  }

  finish(start: number, end: number): Vector {
    const seen = this.#seen.subarray(start, end);
    const values = seen.map((saw) => Number(this.#direction > 0 ? saw >= SAW_TRUE : saw === SAW_TRUE));
    return booleanVector(values, nullsWhereZero(seen));
  }

  byteSize(): number {
    return this.#seen.length;
  }
}

/** Folds row `i` of `values` into group `groups[i]` of `bits`. Both have `words` words a value. */
type Fold = (bits: Int32Array, values: Int32Array, words: number, groups: Int32Array) => void;

function foldAnd(bits: Int32Array, values: Int32Array, words: number, groups: Int32Array): void {
  for (let word = 0; word < words; word++) {
    for (let row = 0; row < groups.length; row++) bits[groups[row] * words + word] &= values[row * words + word];
  }
}

function foldOr(bits: Int32Array, values: Int32Array, words: number, groups: Int32Array): void {
  for (let word = 0; word < words; word++) {
    for (let row = 0; row < groups.length; row++) bits[groups[row] * words + word] |= values[row * words + word];
  }
}

function foldXor(bits: Int32Array, values: Int32Array, words: number, groups: Int32Array): void {
  for (let word = 0; word < words; word++) {
    for (let row = 0; row < groups.length; row++) bits[groups[row] * words + word] ^= values[row * words + word];
  }
}

class BitFolds extends SelfMerging<NumberVector | WideVector> {
  readonly #type: TypeOf<"int">;
  readonly #fold: Fold;
  readonly #identity: number;
  readonly #words: number;
  #bits: Int32Array = new Int32Array(0);
  #seen: Uint8Array = new Uint8Array(0);

  constructor(type: DataType, fold: Fold, identity: number) {
    super();
    this.#type = type as TypeOf<"int">;
    this.#fold = fold;
    this.#identity = identity;
    this.#words = this.#type.bits === 64 ? 2 : 1;
  }

  resize(groupCount: number): void {
    this.#bits = grown(this.#bits, groupCount * this.#words, this.#identity);
    this.#seen = grown(this.#seen, groupCount);
  }

  protected add(column: NumberVector | WideVector, groups: Int32Array): void {
    const values = this.#words === 2 ? widen(column, 2).values : lowWords(column);
    this.#fold(this.#bits, values, this.#words, groups);
    const seen = this.#seen;
    for (let row = 0; row < groups.length; row++) seen[groups[row]] = 1;
  }

  finish(start: number, end: number): Vector {
    const words = this.#words;
    const seen = this.#seen.subarray(start, end);
    const bits = scratch.int32(seen.length * words);
    for (let i = 0; i < bits.length; i++) bits[i] = this.#bits[start * words + i] & -seen[i >> (words - 1)];
    const stored: DataType = { ...this.#type, bits: words === 2 ? 64 : 32 };
    return { ...readFixedWidth(stored, bits, seen.length, nullsWhereZero(seen)), type: this.#type };
  }

  byteSize(): number {
    return this.#bits.byteLength + this.#seen.length;
  }
}

function bitAggregate(
  name: string,
  operation: string,
  fold: Fold,
  identity: number,
  result: string,
): AggregateFunction {
  return defineAggregate({
    name,
    doc: `The bitwise ${operation} of the values that are not NULL.`,
    examples: [{ sql: `SELECT ${name}(x) FROM (VALUES (12), (10)) t(x)`, result }],
    signature: { args: { value: INTEGER }, returns: firstType },
    accumulator: (site) => new BitFolds(site.returns, fold, identity),
  });
}

function booleanAggregate(
  name: string,
  doc: string,
  direction: Direction,
  result: string,
  aliases?: readonly string[],
): AggregateFunction {
  return defineAggregate({
    name,
    aliases,
    doc,
    examples: [{ sql: `SELECT ${name}(x) FROM (VALUES (true), (false), (NULL)) t(x)`, result }],
    signature: { args: { value: typeClass("Boolean", (type) => type.kind === "boolean", Bool) }, returns: Bool },
    accumulator: () => new BooleanExtremes(direction),
  });
}

export const LOGICAL_AGGREGATES: readonly AggregateFunction[] = [
  booleanAggregate("bool_and", "Whether every value that is not NULL is true.", -1, "false", ["every"]),
  booleanAggregate("bool_or", "Whether any value is true. It is NULL if all are NULL.", 1, "true"),
  bitAggregate("bit_and", "AND", foldAnd, -1, "8"),
  bitAggregate("bit_or", "OR", foldOr, 0, "14"),
  bitAggregate("bit_xor", "exclusive OR", foldXor, 0, "6"),
];
