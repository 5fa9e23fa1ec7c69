// The least or greatest value of each group: the part that all layouts share, and the general case.
import type { DataType } from "../../types/data_type.ts";
import { compareValues, type Value } from "../../types/value.ts";
import { valueAt, vectorOf } from "../../vector/values.ts";
import type { FlatVector, Vector } from "../../vector/vector.ts";
import type { MergingAccumulator } from "../function.ts";
import { presentRows } from "./groups.ts";

/** 1 seeks the greatest value, and -1 the least. */
export type Direction = 1 | -1;

/** An accumulator of one argument whose partial result is its result, so that merging is updating. */
export abstract class SelfMerging<Column extends FlatVector> implements MergingAccumulator {
  abstract resize(groupCount: number): void;
  abstract finish(start: number, end: number): Vector;
  abstract byteSize(): number;
  /** Takes values of which none is NULL. */
  protected abstract add(column: Column, groups: Int32Array): void;

  update(args: readonly Vector[], groups: Int32Array): void {
    const present = presentRows<Column>(args, groups);
    if (present.groups.length > 0) this.add(present.columns[0], present.groups);
  }

  state(start: number, end: number): Vector[] {
    return [this.finish(start, end)];
  }

  merge(state: readonly Vector[], groups: Int32Array): void {
    this.update(state, groups);
  }
}

/** As `compareValues`, but a NULL within a list or struct is greatest, which is how DataFusion's extremes see it. */
export function compareNested(a: Value, b: Value): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  if (!Array.isArray(a) || !Array.isArray(b)) return compareValues(a, b);
  for (let i = 0; i < Math.min(a.length, b.length); i++) {
    const order = compareNested(a[i], b[i]);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

/** A guess at what one nested value costs. */
const VALUE_BYTES = 128;

/** Extremes of lists, structs and intervals. */
export class ValueExtremes extends SelfMerging<FlatVector> {
  readonly #type: DataType;
  readonly #direction: Direction;
  readonly #best: Value[] = [];

  constructor(type: DataType, direction: Direction) {
    super();
    this.#type = type;
    this.#direction = direction;
  }

  resize(groupCount: number): void {
    while (this.#best.length < groupCount) this.#best.push(null);
  }

  protected add(column: FlatVector, groups: Int32Array): void {
    for (let row = 0; row < groups.length; row++) {
      const value = valueAt(column, row);
      const best = this.#best[groups[row]];
      if (best === null || compareNested(value, best) * this.#direction > 0) this.#best[groups[row]] = value;
    }
  }

  finish(start: number, end: number): Vector {
    return vectorOf(this.#type, this.#best.slice(start, end));
  }

  byteSize(): number {
    return VALUE_BYTES * this.#best.length;
  }
}
