// Order statistics of doubles in linear time. NaN is greatest.
import type { RankedValues } from "../function.ts";

/** A range this short is quicker sorted. */
const SHORT = 16;

/** Finds the values of a range by rank. Each search leaves the range divided, which shortens the next. */
export class Selection implements RankedValues {
  size: number = 0;
  readonly #values: Float64Array;
  #start: number = 0;
  /** The first `#placedCount` are positions whose values are in their sorted places. */
  readonly #placed: number[] = [];
  #placedCount: number = 0;

  /** It reorders the values. */
  constructor(values: Float64Array) {
    this.#values = values;
  }

  /** Turns to another range. */
  of(start: number, end: number): this {
    this.#start = start;
    this.size = end - start;
    this.#placedCount = 0;
    return this;
  }

  at(rank: number): number {
    const wanted = this.#start + rank;
    let from = this.#start;
    let to = from + this.size;
    for (let i = 0; i < this.#placedCount; i++) {
      const position = this.#placed[i];
      if (position === wanted) return this.#values[wanted];
      if (position < wanted) from = Math.max(from, position + 1);
      else to = Math.min(to, position);
    }
    if (wanted === from) return least(this.#values, from, to);
    select(this.#values, from, to, wanted);
    this.#placed[this.#placedCount++] = wanted;
    return this.#values[wanted];
  }
}

/**
 * Reorders the values from `start` up to `end` so that the one at `rank` is in its sorted place, with none greater
 * before it and none less after it.
 */
export function select(values: Float64Array, start: number, end: number, rank: number): void {
  end = moveNaNsToEnd(values, start, end);
  if (rank >= end) return;
  for (let budget = pivotBudget(end - start); end - start > SHORT; budget--) {
    if (budget === 0) return void values.subarray(start, end).sort();
    const pivot = middleOf(values[start], values[(start + end) >>> 1], values[end - 1]);
    const less = moveLessToStart(values, start, end, pivot);
    if (rank < less) end = less;
    else if (less > start) start = less;
    else if (rank < (start = moveEqualToStart(values, start, end, pivot))) return;
  }
  insertionSort(values, start, end);
}

/**
 * Reorders values into runs, none of which holds a value greater than one in the next, and reports each in turn. A run
 * is no longer than `longestRun` allows at its place, unless it is one value or its values are equal.
 */
export function sortRoughly(
  values: Float64Array,
  longestRun: (start: number, end: number) => number,
  onRun: (start: number, end: number) => void,
): void {
  function divide(start: number, end: number, budget: number): void {
    if (start === end) return;
    if (end - start <= Math.max(1, longestRun(start, end))) return onRun(start, end);
    if (budget === 0) {
      values.subarray(start, end).sort();
      for (let at = start; at < end; at++) onRun(at, at + 1);
      return;
    }
    const pivot = middleOf(values[start], values[(start + end) >>> 1], values[end - 1]);
    let boundary = moveLessToStart(values, start, end, pivot);
    if (boundary > start) divide(start, boundary, budget - 1);
    else onRun(start, boundary = moveEqualToStart(values, start, end, pivot));
    divide(boundary, end, budget - 1);
  }
  const numberCount = moveNaNsToEnd(values, 0, values.length);
  divide(0, numberCount, pivotBudget(numberCount));
  if (numberCount < values.length) onRun(numberCount, values.length);
}

/** The least value from `start` up to `end`. */
function least(values: Float64Array, start: number, end: number): number {
  let best = NaN;
  for (let i = start; i < end; i++) if (values[i] < best || best !== best) best = values[i];
  return best;
}

/** Pivots that keep failing to shrink a range would take quadratic time, so after this many sorting takes over. */
function pivotBudget(length: number): number {
  return 2 * (32 - Math.clz32(length));
}

function middleOf(a: number, b: number, c: number): number {
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
}

function moveNaNsToEnd(values: Float64Array, start: number, end: number): number {
  for (let i = end - 1; i >= start; i--) {
    if (values[i] === values[i]) continue;
    values[i] = values[--end];
    values[end] = NaN;
  }
  return end;
}

// These swap at every step and move the boundary by the test's outcome, so there is no branch to mispredict.

function moveLessToStart(values: Float64Array, start: number, end: number, pivot: number): number {
  let boundary = start;
  for (let i = start; i < end; i++) {
    const value = values[i];
    values[i] = values[boundary];
    values[boundary] = value;
    boundary += +(value < pivot);
  }
  return boundary;
}

function moveEqualToStart(values: Float64Array, start: number, end: number, pivot: number): number {
  let boundary = start;
  for (let i = start; i < end; i++) {
    const value = values[i];
    values[i] = values[boundary];
    values[boundary] = value;
    boundary += +(value === pivot);
  }
  return boundary;
}

function insertionSort(values: Float64Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const value = values[i];
    let at = i;
    for (; at > start && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}
