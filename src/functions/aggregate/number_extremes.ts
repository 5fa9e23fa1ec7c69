// The least or greatest number of each group.
import type { DataType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { gatherInt32, rowRange } from "../../vector/take.ts";
import { type NumberVector, numberVector, type Vector, type WideVector, wideVector } from "../../vector/vector.ts";
import { exactVector, narrow, widen, wordsFor } from "../../vector/wide.ts";
import { type Direction, SelfMerging } from "./extremes.ts";
import { grown, nullsWhereZero } from "./groups.ts";

/** Extremes of floats. NaN is greater than any other value. */
export class FloatExtremes extends SelfMerging<NumberVector> {
  readonly #type: DataType;
  readonly #direction: Direction;
  #best: Float64Array = new Float64Array(0);
  #seen: Uint8Array = new Uint8Array(0);

  constructor(type: DataType, direction: Direction) {
    super();
    this.#type = type;
    this.#direction = direction;
  }

  resize(groupCount: number): void {
    this.#best = grown(this.#best, groupCount, this.#direction > 0 ? -Infinity : NaN);
    this.#seen = grown(this.#seen, groupCount);
  }

  protected add({ values }: NumberVector, groups: Int32Array): void {
    (this.#direction > 0 ? raiseFloats : lowerFloats)(this.#best, this.#seen, values as Float64Array, groups);
  }

  finish(start: number, end: number): Vector {
    return numberVector(this.#type, this.#best.subarray(start, end), nullsWhereZero(this.#seen.subarray(start, end)));
  }

  byteSize(): number {
    return this.#best.byteLength + this.#seen.byteLength;
  }
}

// Most rows fail the first test, and write nothing.

function raiseFloats(best: Float64Array, seen: Uint8Array, values: Float64Array, groups: Int32Array): void {
  for (let row = 0; row < values.length; row++) {
    const group = groups[row];
    if (values[row] < best[group]) continue;
    best[group] = Math.max(best[group], values[row]);
    seen[group] = 1;
  }
}

function lowerFloats(best: Float64Array, seen: Uint8Array, values: Float64Array, groups: Int32Array): void {
  for (let row = 0; row < values.length; row++) {
    const group = groups[row];
    const value = values[row];
    if (value > best[group]) continue;
    if (value === value) best[group] = best[group] === best[group] ? Math.min(best[group], value) : value;
    seen[group] = 1;
  }
}

/** Extremes of exact values, in doubles until a wide vector comes. */
export class ExactExtremes extends SelfMerging<NumberVector | WideVector> {
  readonly #type: DataType;
  readonly #direction: Direction;
  /** Each group's best value times the direction, so that one loop serves both; -Infinity while it has none. */
  #best: Float64Array = new Float64Array(0);
  #groupCount: number = 0;
  #wide: WideExtremes | undefined;

  constructor(type: DataType, direction: Direction) {
    super();
    this.#type = type;
    this.#direction = direction;
  }

  resize(groupCount: number): void {
    this.#groupCount = groupCount;
    if (this.#wide) this.#wide.resize(groupCount);
    else this.#best = grown(this.#best, groupCount, -Infinity);
  }

  protected add(column: NumberVector | WideVector, groups: Int32Array): void {
    if (column.kind === "wide" && !this.#wide) this.#goWide();
    if (this.#wide) this.#wide.update([column], groups);
    else if (column.values instanceof Float64Array) raiseFloat64(this.#best, column.values, this.#direction, groups);
    else if (this.#groupCount < MANY_GROUPS) raiseInt32(this.#best, column.values, this.#direction, groups);
    else {
      const rows = rowsThatRaise(this.#best, column.values, this.#direction, groups);
      raiseInt32(this.#best, gatherInt32(column.values, rows), this.#direction, gatherInt32(groups, rows));
    }
  }

  finish(start: number, end: number): Vector {
    if (this.#wide) return this.#wide.finish(start, end);
    const values = scratch.float64(end - start);
    const nulls = scratch.uint8(end - start);
    for (let i = 0; i < values.length; i++) {
      const best = this.#best[start + i];
      nulls[i] = Number(best === -Infinity);
      values[i] = best === -Infinity ? 0 : best * this.#direction + 0;
    }
    return exactVector(this.#type, values, nulls.includes(1) ? nulls : null);
  }

  byteSize(): number {
    return this.#wide?.byteSize() ?? this.#best.byteLength;
  }

  #goWide(): void {
    const wide = new WideExtremes(this.#type, this.#direction);
    wide.resize(this.#groupCount);
    wide.merge(this.state(0, this.#groupCount), rowRange(0, this.#groupCount));
    this.#wide = wide;
    this.#best = new Float64Array(0);
  }
}

/** With many groups, a new best is too common for a branch to foresee, so those rows are first found without one. */
const MANY_GROUPS = 4096;

function rowsThatRaise(best: Float64Array, values: Int32Array, direction: number, groups: Int32Array): Int32Array {
  const rows = scratch.int32(values.length);
  let count = 0;
  for (let row = 0; row < values.length; row++) {
    rows[count] = row;
    count = count + +(values[row] * direction > best[groups[row]]) | 0;
  }
  return rows.subarray(0, count);
}

function raiseInt32(best: Float64Array, values: Int32Array, direction: number, groups: Int32Array): void {
  for (let row = 0; row < values.length; row++) {
    const value = values[row] * direction;
    if (value > best[groups[row]]) best[groups[row]] = value;
  }
}

function raiseFloat64(best: Float64Array, values: Float64Array, direction: number, groups: Int32Array): void {
  for (let row = 0; row < values.length; row++) {
    const value = values[row] * direction;
    if (value > best[groups[row]]) best[groups[row]] = value;
  }
}

class WideExtremes extends SelfMerging<NumberVector | WideVector> {
  readonly #type: DataType;
  readonly #direction: Direction;
  readonly #words: WideVector["words"];
  #best: Int32Array = new Int32Array(0);
  #seen: Uint8Array = new Uint8Array(0);

  constructor(type: DataType, direction: Direction) {
    super();
    this.#type = type;
    this.#direction = direction;
    this.#words = wordsFor(type);
  }

  resize(groupCount: number): void {
    this.#best = grown(this.#best, groupCount * this.#words);
    this.#seen = grown(this.#seen, groupCount);
  }

  protected add(column: NumberVector | WideVector, groups: Int32Array): void {
    const words = this.#words;
    const best = this.#best;
    const seen = this.#seen;
    const { values } = widen(column, words);
    for (let row = 0; row < groups.length; row++) {
      const group = groups[row];
      if (seen[group] !== 0 && compareWords(values, row, best, group, words) * this.#direction <= 0) continue;
      for (let word = 0; word < words; word++) best[group * words + word] = values[row * words + word];
      seen[group] = 1;
    }
  }

  finish(start: number, end: number): Vector {
    const values = this.#best.subarray(start * this.#words, end * this.#words);
    return narrow(wideVector(this.#type, this.#words, values, nullsWhereZero(this.#seen.subarray(start, end))));
  }

  byteSize(): number {
    return this.#best.byteLength + this.#seen.byteLength;
  }
}

function compareWords(a: Int32Array, aRow: number, b: Int32Array, bRow: number, words: number): number {
  let order = a[(aRow + 1) * words - 1] - b[(bRow + 1) * words - 1];
  for (let word = words - 2; order === 0 && word >= 0; word--) {
    order = (a[aRow * words + word] >>> 0) - (b[bRow * words + word] >>> 0);
  }
  return order;
}
