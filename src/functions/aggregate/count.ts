import { Int64 } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { type NumberVector, numberVector, type Vector } from "../../vector/vector.ts";
import { flatten } from "../../vector/take.ts";
import { exactVector } from "../../vector/wide.ts";
import { defineAggregate } from "../define_aggregate.ts";
import { framesAmong, frameSizes } from "../frames.ts";
import type { AggregateFunction, MergingAccumulator } from "../function.ts";
import { anyNulls, grown } from "./groups.ts";
import { addByGroup, isFewGroups, LANES } from "./totals.ts";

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
    else if (isFewGroups(this.#groupCount, groups)) countInLanes(this.#counts, this.#groupCount, groups);
    else countRows(this.#counts, groups);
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

function countRows(counts: Float64Array, groups: Int32Array): void {
  for (let row = 0; row < groups.length; row++) counts[groups[row]]++;
}

function countInLanes(counts: Float64Array, groupCount: number, groups: Int32Array): void {
  const lanes = scratch.int32(LANES * groupCount).fill(0);
  for (let row = 0; row < groups.length; row++) lanes[(groups[row] << 2) | (row & 3)]++;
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
