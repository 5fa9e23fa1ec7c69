// Running totals in doubles: the loops under every sum.
import { notInlined } from "../../common/not_inlined.ts";
import { Float64 } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { type Nulls, type NumberVector, numberVector, type WideVector } from "../../vector/vector.ts";
import { grown } from "./groups.ts";

/** A total for each group. */
export interface Totals {
  resize(groupCount: number): void;
  /** Adds values of which none is NULL. */
  add(vector: NumberVector | WideVector, groups: Int32Array): void;
  /** The totals of some groups, in a form that `add` takes. They are NULL where nothing was added. */
  range(start: number, end: number): NumberVector | WideVector;
  byteSize(): number;
}

/**
 * The total of no values. Adding anything but -0 to it leaves something else, even where that is zero, so no flag
 * need be written for each row. The loops add 0 to a double first, which turns -0 into 0.
 */
export const NO_TOTAL = -0;

/** A mask that is NULL where nothing was added. */
export function missingTotals(totals: Float64Array): Nulls {
  let nulls: Nulls = null;
  for (let i = 0; i < totals.length; i++) {
    if (totals[i] === 0 && 1 / totals[i] < 0) (nulls ??= scratch.uint8(totals.length).fill(0))[i] = 1;
  }
  return nulls;
}

/** Adds `values[i]` to `totals[groups[i]]`. */
export function addByGroup(
  totals: Float64Array,
  groupCount: number,
  values: Int32Array | Float64Array,
  groups: Int32Array,
): void {
  if (values.length === 0) return;
  if (groupCount === 1) totals[0] += values instanceof Int32Array ? sumInt32(values) : sumFloat64(values);
  else if (isFewGroups(groupCount, groups)) addInLanes(totals, groupCount, values, groups);
  else if (values instanceof Int32Array) addInt32(totals, values, groups);
  else addFloat64(totals, values, groups);
}

/** With few groups each addition waits for the one before, so rows take turns among four totals for each group. */
export const LANES = 4;

function isFewGroups(groupCount: number, groups: Int32Array): boolean {
  return groupCount <= 32 && groups.length >= 1024;
}

function addInLanes(
  totals: Float64Array,
  groupCount: number,
  values: Int32Array | Float64Array,
  groups: Int32Array,
): void {
  const lanes = scratch.float64(LANES * groupCount).fill(NO_TOTAL);
  if (values instanceof Int32Array) addInt32InLanes(lanes, values, groups);
  else addFloat64InLanes(lanes, values, groups);
  for (let lane = 0; lane < lanes.length; lane++) totals[lane >> 2] += lanes[lane];
}

// One loop for each array type, to keep each monomorphic.

function sumInt32(values: Int32Array): number {
  // Two totals let additions overlap, and are as exact as one.
  let even = 0;
  let odd = 0;
  let row = 0;
  for (; row + 1 < values.length; row += 2) {
    even += values[row];
    odd += values[row + 1];
  }
  return even + odd + (row < values.length ? values[row] : 0);
}

function sumFloat64(values: Float64Array): number {
  let total = 0;
  for (let row = 0; row < values.length; row++) total += values[row];
  return total;
}

const addInt32 = notInlined((totals: Float64Array, values: Int32Array, groups: Int32Array): void => {
  for (let row = 0; row < values.length; row++) totals[groups[row]] += values[row];
});

const addFloat64 = notInlined((totals: Float64Array, values: Float64Array, groups: Int32Array): void => {
  for (let row = 0; row < values.length; row++) totals[groups[row]] += values[row] + 0;
});

const addInt32InLanes = notInlined((lanes: Float64Array, values: Int32Array, groups: Int32Array): void => {
  for (let row = 0; row < values.length; row++) lanes[(groups[row] << 2) | (row & 3)] += values[row];
});

const addFloat64InLanes = notInlined((lanes: Float64Array, values: Float64Array, groups: Int32Array): void => {
  for (let row = 0; row < values.length; row++) lanes[(groups[row] << 2) | (row & 3)] += values[row] + 0;
});

/** Totals of floats. */
export class FloatTotals implements Totals {
  #totals: Float64Array = new Float64Array(0);
  #groupCount: number = 0;

  resize(groupCount: number): void {
    this.#groupCount = groupCount;
    this.#totals = grown(this.#totals, groupCount, NO_TOTAL);
  }

  add({ values }: NumberVector | WideVector, groups: Int32Array): void {
    addByGroup(this.#totals, this.#groupCount, values, groups);
  }

  range(start: number, end: number): NumberVector {
    const totals = this.#totals.subarray(start, end);
    return numberVector(Float64, totals, missingTotals(totals));
  }

  byteSize(): number {
    return this.#totals.byteLength;
  }
}
