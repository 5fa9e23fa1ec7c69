// Aggregates whose state is a few doubles. A group's lie side by side, so that a row touches one cache line.
import { type DataType, Float64 } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { vectorOf } from "../../vector/values.ts";
import { type FlatVector, type NumberVector, numberVector, type Vector } from "../../vector/vector.ts";
import type { MergingAccumulator } from "../function.ts";
import { grown, presentRows } from "./groups.ts";

/** How an aggregate uses its slots, which start at 0. Those of a group begin at `at`, which is `width` times the group. */
export interface SlotRule<Column extends FlatVector = NumberVector> {
  readonly width: number;
  /** Takes some rows, in which no argument is NULL. */
  add(slots: Float64Array, columns: readonly Column[], groups: Int32Array, groupCount: number): void;
  /** Adds the group at `from` in `others` to the one at `at`. Left out, each slot is a sum. */
  combine?(slots: Float64Array, at: number, others: Float64Array, from: number): void;
  result(slots: Float64Array, at: number): Value;
}

export class Slots<Column extends FlatVector> implements MergingAccumulator {
  readonly #rule: SlotRule<Column>;
  readonly #returns: DataType;
  #slots: Float64Array = new Float64Array(0);
  #groupCount: number = 0;

  constructor(rule: SlotRule<Column>, returns: DataType) {
    this.#rule = rule;
    this.#returns = returns;
  }

  resize(groupCount: number): void {
    this.#groupCount = groupCount;
    this.#slots = grown(this.#slots, groupCount * this.#rule.width);
  }

  update(args: readonly Vector[], allGroups: Int32Array): void {
    const { columns, groups } = presentRows<Column>(args, allGroups);
    if (groups.length > 0) this.#rule.add(this.#slots, columns, groups, this.#groupCount);
  }

  finish(start: number, end: number): Vector {
    const rule = this.#rule;
    if (this.#returns.kind !== "float") {
      const results = Array.from({ length: end - start }, (_, i) => rule.result(this.#slots, (start + i) * rule.width));
      return vectorOf(this.#returns, results);
    }
    const values = scratch.float64(end - start);
    const nulls = scratch.uint8(end - start);
    for (let i = 0; i < values.length; i++) {
      const value = rule.result(this.#slots, (start + i) * rule.width) as number | null;
      values[i] = value ?? 0;
      nulls[i] = Number(value === null);
    }
    return numberVector(this.#returns, values, nulls.includes(1) ? nulls : null);
  }

  state(start: number, end: number): Vector[] {
    const { width } = this.#rule;
    return Array.from({ length: width }, (_, slot) => {
      const values = scratch.float64(end - start);
      for (let i = 0; i < values.length; i++) values[i] = this.#slots[(start + i) * width + slot];
      return numberVector(Float64, values);
    });
  }

  merge(state: readonly Vector[], groups: Int32Array): void {
    const { width, combine } = this.#rule;
    const slots = this.#slots;
    const others = scratch.float64(combine ? groups.length * width : 0);
    presentRows<NumberVector>(state, groups).columns.forEach(({ values }, slot) => {
      if (combine) { for (let row = 0; row < values.length; row++) others[row * width + slot] = values[row]; }
      else for (let row = 0; row < values.length; row++) slots[groups[row] * width + slot] += values[row];
    });
    if (combine) {
      for (let row = 0; row < groups.length; row++) combine(slots, groups[row] * width, others, row * width);
    }
  }

  byteSize(): number {
    return this.#slots.byteLength;
  }
}
