// One column of a program's own data, on its way into vectors. Numbers and strings, the bulk of it, take short cuts.
import { QuernError } from "../common/errors.ts";
import { type DataType, Float64, Int64, sameType, Utf8 } from "../types/data_type.ts";
import type { Value } from "../types/value.ts";
import { sharedHeap } from "../vector/allocator.ts";
import { copyVector } from "../vector/concat.ts";
import { vectorOf } from "../vector/values.ts";
import { dictionaryVector, numberVector, type Vector } from "../vector/vector.ts";
import { exactVector } from "../vector/wide.ts";
import { valueWriter } from "./from_js.ts";
import { TypeSurvey } from "./infer_type.ts";

/** A column that no longer depends on the caller's objects. */
export interface CollectedColumn {
  readonly type: DataType;
  /** Encodes the rows from `start` up to `end`. It cannot fail, so it can wait until a query reads the column. */
  vector(start: number, end: number): Vector;
}

/** Strings get a dictionary only while they repeat: beyond this many entries, each must serve two rows on average. */
const TRIAL_ENTRIES = 16_384;

export class ColumnCollector {
  readonly name: string;
  readonly #length: number;
  #numbers: Float64Array = new Float64Array(0);
  /** 1 in the rows that hold a number. */
  #isNumber: Uint8Array = new Uint8Array(0);
  #others: unknown[] = [];
  #numberCount: number = 0;
  #otherCount: number = 0;
  #stringCount: number = 0;

  constructor(name: string, length: number) {
    this.name = name;
    this.#length = length;
  }

  /** A row that is never set is NULL. */
  set(row: number, value: unknown): void {
    if (typeof value === "number") {
      if (this.#numberCount++ === 0) this.#makeRoomForNumbers();
      this.#numbers[row] = value;
      this.#isNumber[row] = 1;
    } else if (value !== null && value !== undefined) {
      if (this.#otherCount++ === 0) this.#others = new Array(this.#length);
      if (typeof value === "string") this.#stringCount++;
      this.#others[row] = value;
    }
  }

  /** The column in the `declared` type, or else in one that holds all its values. */
  finish(declared?: DataType): CollectedColumn {
    if (this.#numberCount > 0 && this.#otherCount === 0) {
      const type = declared?.kind !== "float" && areIntegers(this.#numbers) ? Int64 : Float64;
      if (sameType(type, declared ?? type)) return numberColumn(type, this.#numbers, this.#nullsAmongNumbers());
    }
    const isText = this.#numberCount === 0 && this.#stringCount > 0 && this.#stringCount === this.#otherCount;
    if (isText && (declared ?? Utf8).kind === "string") return textColumn(declared ?? Utf8, this.#others as string[]);
    const type = declared ?? this.#inferType();
    const write = valueWriter(type);
    const values = new Array<Value>(this.#length);
    this.#forEach((value, row) => values[row] = write(value));
    return valueColumn(type, values);
  }

  #makeRoomForNumbers(): void {
    this.#numbers = sharedHeap.float64(this.#length).fill(0);
    this.#isNumber = new Uint8Array(this.#length);
  }

  #nullsAmongNumbers(): Uint8Array | null {
    if (this.#numberCount === this.#length) return null;
    const nulls = sharedHeap.uint8(this.#length);
    for (let row = 0; row < nulls.length; row++) nulls[row] = 1 - this.#isNumber[row];
    return nulls;
  }

  #inferType(): DataType {
    const survey = new TypeSurvey();
    this.#forEach((value) => survey.add(value));
    return survey.type();
  }

  #forEach(visit: (value: unknown, row: number) => void): void {
    const hasNumbers = this.#numberCount > 0;
    let row = 0;
    try {
      for (; row < this.#length; row++) {
        visit(hasNumbers && this.#isNumber[row] === 1 ? this.#numbers[row] : this.#others[row], row);
      }
    } catch (error) {
      throw badValue(error, this.name, row);
    }
  }
}

/** The error for a value that does not convert, with its place. `row` counts from 0. */
export function badValue(error: unknown, column: string, row: number): unknown {
  if (!(error instanceof QuernError)) return error;
  const details = { column, row: row + 1, option: "schema", hint: "A column's type can be set in the schema." };
  return new QuernError(error.kind === "resources" ? "resources" : "data", error.reason, details);
}

function areIntegers(numbers: Float64Array): boolean {
  for (let row = 0; row < numbers.length; row++) {
    if (!Number.isSafeInteger(numbers[row]) || Object.is(numbers[row], -0)) return false;
  }
  return true;
}

/** A column of floats, or of integers that are all safe. It keeps the arrays. */
export function numberColumn(type: DataType, numbers: Float64Array, nulls: Uint8Array | null): CollectedColumn {
  return {
    type,
    vector(start, end) {
      const [values, mask] = [numbers.subarray(start, end), nulls && nulls.subarray(start, end)];
      return type.kind === "float" ? numberVector(type, values, mask) : exactVector(type, values, mask, sharedHeap);
    },
  };
}

function valueColumn(type: DataType, values: readonly Value[]): CollectedColumn {
  return { type, vector: (start, end) => copyVector(vectorOf(type, values.slice(start, end)), sharedHeap) };
}

function textColumn(type: DataType, strings: readonly (string | undefined)[]): CollectedColumn {
  return {
    type,
    vector: (start, end) =>
      dictionaryOf(type, strings, start, end) ??
        copyVector(vectorOf(type, Array.from(strings.slice(start, end), (text) => text ?? null)), sharedHeap),
  };
}

function dictionaryOf(
  type: DataType,
  strings: readonly (string | undefined)[],
  start: number,
  end: number,
): Vector | undefined {
  const codes = sharedHeap.int32(end - start);
  const known = new Map<string | undefined, number>();
  for (let row = 0; row < codes.length; row++) {
    const text = strings[start + row];
    let code = known.get(text);
    if (code === undefined) {
      code = known.size;
      if (code > TRIAL_ENTRIES && 2 * code > row) return undefined;
      known.set(text, code);
    }
    codes[row] = code;
  }
  if (2 * known.size > codes.length) return undefined;
  return dictionaryVector(codes, vectorOf(type, Array.from(known.keys(), (text) => text ?? null)));
}
