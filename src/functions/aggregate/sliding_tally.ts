// How often each value is in a window frame, as rows enter it and leave.
import { inSlices, type Pausing } from "../../common/pausing.ts";
import type { Value } from "../../types/value.ts";
import { flatten } from "../../vector/take.ts";
import { orderOfRows, rowComparer } from "../../vector/value_order.ts";
import { valueAt } from "../../vector/values.ts";
import type { FlatVector, Vector } from "../../vector/vector.ts";
import type { SlidingState } from "../define_aggregate.ts";

const NONE = -1;

/**
 * The distinct values are numbered in their order, and are the leaves of a tree. Each node knows the most frequent value
 * below it and a sum for the entropy, so a change takes logarithmic time and leaves no error of rounding behind.
 */
export class SlidingTally implements SlidingState {
  /** How many values are in the frame. */
  size: number = 0;
  readonly #column: FlatVector;
  readonly #result: (tally: SlidingTally) => Value;
  readonly #idOfRow: Int32Array;
  /** For each row, the next with the same value. */
  readonly #twins: Int32Array;
  readonly #isInFrame: Uint8Array;
  #leafCount: number = 1;
  #counts: Int32Array = new Int32Array(0);
  /** For each value, its first row in the frame. */
  #firstRows: Int32Array = new Int32Array(0);
  #winners: Int32Array = new Int32Array(0);
  #information: Float64Array = new Float64Array(0);

  /** `result` is asked only of frames that have values; the others give `ofNone`. */
  constructor(column: Vector, result: (tally: SlidingTally) => Value, ofNone: Value = null) {
    this.#column = flatten(column);
    this.#result = (tally) => tally.size === 0 ? ofNone : result(tally);
    this.#idOfRow = new Int32Array(column.length).fill(NONE);
    this.#twins = new Int32Array(column.length);
    this.#isInFrame = new Uint8Array(column.length);
  }

  *prepare(): Pausing<void> {
    const { length, nulls } = this.#column;
    const compare = yield* rowComparer(this.#column);
    const order = yield* orderOfRows(length, compare);
    let id = NONE;
    let previous = NONE;
    yield* inSlices(length, (start, end) => {
      for (const row of order.subarray(start, end)) {
        if (nulls?.[row]) continue;
        if (previous === NONE || compare(previous, row) !== 0) id++;
        else this.#twins[previous] = row;
        this.#idOfRow[previous = row] = id;
      }
    });
    while (this.#leafCount <= id) this.#leafCount *= 2;
    this.#counts = new Int32Array(this.#leafCount);
    this.#firstRows = new Int32Array(this.#leafCount);
    this.#winners = new Int32Array(2 * this.#leafCount).fill(NONE);
    this.#information = new Float64Array(2 * this.#leafCount);
  }

  add(row: number): void {
    const id = this.#idOfRow[row];
    if (id === NONE) return;
    this.#isInFrame[row] = 1;
    if (this.#counts[id] === 0 || row < this.#firstRows[id]) this.#firstRows[id] = row;
    this.#change(id, 1);
  }

  remove(row: number): void {
    const id = this.#idOfRow[row];
    if (id === NONE) return;
    this.#isInFrame[row] = 0;
    while (this.#counts[id] > 1 && !this.#isInFrame[this.#firstRows[id]]) {
      this.#firstRows[id] = this.#twins[this.#firstRows[id]];
    }
    this.#change(id, -1);
  }

  result(): Value {
    return this.#result(this);
  }

  /** The sum of `informationOf` each count. */
  get information(): number {
    return this.#information[1];
  }

  /** Up to `count` values, the most frequent first. Of those that tie, the one that comes first in the frame leads. */
  mostFrequent(count: number): Value[] {
    const ids: number[] = [];
    while (ids.length < count && this.#winners[1] !== NONE) {
      if (ids.push(this.#winners[1]) < count) this.#setLeaf(ids.at(-1)!, NONE);
    }
    for (const id of ids.slice(0, count - 1)) this.#setLeaf(id, id);
    return ids.map((id) => this.#valueOf(id));
  }

  /** Each value in order, with its count. */
  *entries(node: number = 1): Generator<[Value, number]> {
    const id = this.#winners[node];
    if (id === NONE) return;
    if (node >= this.#leafCount) return yield [this.#valueOf(id), this.#counts[id]];
    yield* this.entries(2 * node);
    yield* this.entries(2 * node + 1);
  }

  #valueOf(id: number): Value {
    return valueAt(this.#column, this.#firstRows[id]);
  }

  #change(id: number, step: 1 | -1): void {
    this.size += step;
    const count = this.#counts[id] += step;
    this.#information[this.#leafCount + id] = informationOf(count);
    this.#setLeaf(id, count === 0 ? NONE : id);
  }

  #setLeaf(id: number, winner: number): void {
    const winners = this.#winners;
    winners[this.#leafCount + id] = winner;
    for (let node = (this.#leafCount + id) >> 1; node > 0; node >>= 1) {
      winners[node] = this.#better(winners[2 * node], winners[2 * node + 1]);
      this.#information[node] = this.#information[2 * node] + this.#information[2 * node + 1];
    }
  }

  #better(a: number, b: number): number {
    if (a === NONE || b === NONE) return Math.max(a, b);
    return (this.#counts[a] - this.#counts[b] || this.#firstRows[b] - this.#firstRows[a]) > 0 ? a : b;
  }
}

/** What a value that came `count` times takes from the entropy, before the division by the number of values. */
export function informationOf(count: number): number {
  return count > 1 ? count * Math.log2(count) : 0;
}
