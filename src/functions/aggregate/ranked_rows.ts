import { inSlices, type Pausing } from "../../common/pausing.ts";
import type { Value } from "../../types/value.ts";
import { flatten } from "../../vector/take.ts";
import { orderOfRows, rowComparer } from "../../vector/value_order.ts";
import { valueAt, valuesOf } from "../../vector/values.ts";
import type { FlatVector, Vector } from "../../vector/vector.ts";
import type { SlidingState } from "../define_aggregate.ts";

/** A Fenwick tree: amounts by rank, with changes and searches in logarithmic time. */
export class RunningTotals {
  total: number = 0;
  readonly #nodes: Float64Array;

  constructor(length: number) {
    this.#nodes = new Float64Array(length + 1);
  }

  add(rank: number, amount: number): void {
    this.total += amount;
    for (let node = rank + 1; node < this.#nodes.length; node += node & -node) this.#nodes[node] += amount;
  }

  /** The total of the ranks below one. */
  before(rank: number): number {
    let total = 0;
    for (let node = rank; node > 0; node -= node & -node) total += this.#nodes[node];
    return total;
  }

  /** The first rank at which the running total passes `amount`. */
  rankPassing(amount: number): number {
    const nodes = this.#nodes;
    let rank = 0;
    for (let stride = 1 << (31 - Math.clz32(nodes.length)); stride > 0; stride >>= 1) {
      if (rank + stride < nodes.length && nodes[rank + stride] <= amount) amount -= nodes[rank += stride];
    }
    return rank;
  }
}

/** A changing set of a column's rows, in the order of their values. It leaves out NULLs and rows with no weight. */
export class RankedRows {
  readonly #column: FlatVector;
  #rowOfRank: Int32Array = new Int32Array(0);
  readonly #rankOfRow: Int32Array;
  readonly #counts: RunningTotals;
  readonly #weighted?: { readonly weights: readonly number[]; readonly totals: RunningTotals };

  constructor(column: Vector, weights?: Vector) {
    this.#column = flatten(column);
    this.#rankOfRow = new Int32Array(column.length);
    this.#counts = new RunningTotals(column.length);
    if (weights) this.#weighted = { weights: valuesOf(weights).map(Number), totals: new RunningTotals(column.length) };
  }

  /** Ranks the rows, which must be done before any is added. */
  *rank(): Pausing<void> {
    const order = this.#rowOfRank = yield* orderOfRows(this.#column.length, yield* rowComparer(this.#column));
    yield* inSlices(order.length, (start, end) => {
      for (let rank = start; rank < end; rank++) this.#rankOfRow[order[rank]] = rank;
    });
  }

  get size(): number {
    return this.#counts.total;
  }

  /** Adds a row if `step` is 1, and removes it if -1. */
  change(row: number, step: 1 | -1): void {
    const weight = this.#weighted?.weights[row] ?? 1;
    if (this.#column.nulls?.[row] || !(weight > 0)) return;
    this.#counts.add(this.#rankOfRow[row], step);
    this.#weighted?.totals.add(this.#rankOfRow[row], step * weight);
  }

  /** The value that `k` others in the set precede. */
  at(k: number): Value {
    return valueAt(this.#column, this.#rowAt(k));
  }

  /** The weight of that value. */
  weightAt(k: number): number {
    return this.#weighted?.weights[this.#rowAt(k)] ?? 1;
  }

  /** The value at which the running weight passes a fraction of the whole. The set must not be empty. */
  atShare(fraction: number): Value {
    const totals = this.#weighted?.totals ?? this.#counts;
    // Rounding in the weights must not lead outside the set.
    const [first, last] = [0, this.size - 1].map((k) => this.#counts.rankPassing(k));
    const rank = Math.max(first, Math.min(last, totals.rankPassing(fraction * totals.total)));
    return valueAt(this.#column, this.#rowOfRank[rank]);
  }

  #rowAt(k: number): number {
    return this.#rowOfRank[this.#counts.rankPassing(k)];
  }
}

/** A sliding frame whose result is read from the set of its rows. */
export function slidingRanks(rows: RankedRows, result: () => Value): SlidingState {
  return {
    prepare: () => rows.rank(),
    add: (row) => rows.change(row, 1),
    remove: (row) => rows.change(row, -1),
    result,
  };
}
