import { notInlined } from "../../common/not_inlined.ts";
import { Int64 } from "../../types/data_type.ts";
import { type NumberVector, numberVector, type Vector } from "../../vector/vector.ts";
import { flatten } from "../../vector/take.ts";
import { exactVector } from "../../vector/wide.ts";
import { defineAggregate } from "../define_aggregate.ts";
import { framesAmong, frameSizes } from "../frames.ts";
import type { AggregateFunction, MergingAccumulator } from "../function.ts";
import { anyNulls, grown } from "./groups.ts";
import { addByGroup, LANES } from "./totals.ts";

/** A batch is tallied by itself only if it has many more rows than there are groups. */
const TALLIED_ROWS_PER_GROUP = 64;
const MIN_TALLIED_ROWS = 1024;

/** Counts the rows in which no argument is NULL. */
export class Counts implements MergingAccumulator {
  #counts: Float64Array = new Float64Array(0);
  #groupCount: number = 0;

  resize(groupCount: number): void {
    this.#groupCount = groupCount;
    this.#counts = grown(this.#counts, groupCount);
  }

  update(args: readonly Vector[], groups: Int32Array): void {
    const nulls = anyNulls(args);
    if (this.#groupCount === 1) this.#counts[0] += groups.length - (nulls === null ? 0 : countOnes(nulls));
    else if (nulls !== null) countPresent(this.#counts, groups, nulls);
    else if (groups.length >= TALLIED_ROWS_PER_GROUP * this.#groupCount + MIN_TALLIED_ROWS) {
      addTally(this.#counts, tallyOf(groups, this.#groupCount));
    } else countRows(this.#counts, groups);
  }

  /** The counts themselves, not a copy. */
  range(start: number, end: number): Float64Array {
    return this.#counts.subarray(start, end);
  }

  finish(start: number, end: number): Vector {
    return exactVector(Int64, this.range(start, end), null);
  }

  state(start: number, end: number): Vector[] {
    return [this.finish(start, end)];
  }

  merge([counts]: readonly Vector[], groups: Int32Array): void {
    addByGroup(this.#counts, this.#groupCount, (flatten(counts) as NumberVector).values, groups);
  }

  byteSize(): number {
    return this.#counts.byteLength;
  }
}

function countOnes(mask: Uint8Array): number {
  let count = 0;
  for (let row = 0; row < mask.length; row++) count += mask[row];
  return count;
}

const countRows = notInlined((counts: Float64Array, groups: Int32Array): void => {
  for (let row = 0; row < groups.length; row++) counts[groups[row]]++;
});

/** The rows of each group in a batch. Every `count` and `avg` of an aggregation wants the same. */
const tallies = new WeakMap<Int32Array, Int32Array>();

/** A group has `LANES` numbers, whose sum is its count. */
function tallyOf(groups: Int32Array, groupCount: number): Int32Array {
  if (!tallies.has(groups)) {
    const lanes = new Int32Array(LANES * groupCount);
    countInLanes(lanes, groups);
    tallies.set(groups, lanes);
  }
  return tallies.get(groups)!;
}

const countInLanes = notInlined((lanes: Int32Array, groups: Int32Array): void => {
  for (let row = 0; row < groups.length; row++) lanes[(groups[row] << 2) | (row & 3)]++;
});

function addTally(counts: Float64Array, lanes: Int32Array): void {
  for (let lane = 0; lane < lanes.length; lane++) counts[lane >> 2] += lanes[lane];
}

function countPresent(counts: Float64Array, groups: Int32Array, nulls: Uint8Array): void {
  for (let row = 0; row < groups.length; row++) counts[groups[row]] += nulls[row] ^ 1;
}

export const count: AggregateFunction = defineAggregate({
  name: "count",
  doc: "Counts the rows in which no argument is NULL. `count(*)` counts every row.",
  examples: [{ sql: "SELECT count(x) FROM (VALUES (1), (NULL), (3)) t(x)", result: "2" }],
  signature: {
    forms: ["*", "value: Any, ..."],
    resolve: (args) => ({ args: args.map((arg) => arg.type), returns: Int64, nullable: false }),
  },
  accumulator: () => new Counts(),
  *overFrames(args, allFrames) {
    const nulls = anyNulls(args);
    const frames = nulls === null ? allFrames : framesAmong(allFrames, nulls, 0);
    yield;
    return numberVector(Int64, frameSizes(frames));
  },
});
