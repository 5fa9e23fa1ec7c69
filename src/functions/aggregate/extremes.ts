// The least or greatest value of each group: the part that all layouts share, and the general case.
import type { DataType } from "../../types/data_type.ts";
import { orderingOf } from "../../types/ordering.ts";
import type { Value } from "../../types/value.ts";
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

/** A guess at what one nested value costs. */
const VALUE_BYTES = 128;

/** Extremes of lists, structs and intervals. As in DataFusion, a NULL within a list or struct is greatest here. */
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
    const { compare } = orderingOf(this.#type);
    for (let row = 0; row < groups.length; row++) {
      const value = valueAt(column, row);
      const best = this.#best[groups[row]];
      if (best === null || compare(value, best, true) * this.#direction > 0) this.#best[groups[row]] = value;
    }
  }

  finish(start: number, end: number): Vector {
    return vectorOf(this.#type, this.#best.slice(start, end));
  }

  byteSize(): number {
    return VALUE_BYTES * this.#best.length;
  }
}
