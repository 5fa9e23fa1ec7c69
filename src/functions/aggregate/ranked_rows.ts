import { compareValues, type Value } from "../../types/value.ts";
import { rowRange } from "../../vector/take.ts";
import { valuesOf } from "../../vector/values.ts";
import type { Vector } from "../../vector/vector.ts";
import type { SlidingState } from "../define_aggregate.ts";

/** A changing set of a column's rows that finds its k-th least value in logarithmic time. It leaves NULLs out. */
export class RankedRows {
  size: number = 0;
  readonly #values: readonly Value[];
  readonly #rowOfRank: Int32Array;
  readonly #rankOfRow: Int32Array;
  /** A Fenwick tree of how many rows of each rank are in the set. */
  readonly #counts: Int32Array;

  constructor(column: Vector) {
    const values = this.#values = valuesOf(column);
    this.#rowOfRank = rowRange(0, values.length).sort((a, b) => compareValues(values[a], values[b]));
    this.#rankOfRow = new Int32Array(values.length);
    this.#rowOfRank.forEach((row, rank) => this.#rankOfRow[row] = rank);
    this.#counts = new Int32Array(values.length + 1);
  }

  /** Adds a row if `step` is 1, and removes it if -1. */
  change(row: number, step: 1 | -1): void {
    if (this.#values[row] === null) return;
    this.size += step;
    const counts = this.#counts;
    for (let node = this.#rankOfRow[row] + 1; node < counts.length; node += node & -node) counts[node] += step;
  }

  /** The value that `k` others in the set precede. */
  at(k: number): Value {
    const counts = this.#counts;
    let rank = 0;
    for (let stride = 1 << (31 - Math.clz32(counts.length)); stride > 0; stride >>= 1) {
      if (rank + stride < counts.length && counts[rank + stride] <= k) k -= counts[rank += stride];
    }
    return this.#values[this.#rowOfRank[rank]];
  }
}

/** A sliding frame whose result is read from its values in order. */
export function slidingRanks(column: Vector, result: (rows: RankedRows) => Value): SlidingState {
  const rows = new RankedRows(column);
  return { add: (row) => rows.change(row, 1), remove: (row) => rows.change(row, -1), result: () => result(rows) };
}
