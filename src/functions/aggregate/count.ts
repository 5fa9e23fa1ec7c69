import { Int64 } from "../../types/data_type.ts";
import { type NumberVector, numberVector, type Vector } from "../../vector/vector.ts";
import { flatten } from "../../vector/take.ts";
import { exactVector } from "../../vector/wide.ts";
import { defineAggregate } from "../define_aggregate.ts";
import { framesAmong, frameSizes } from "../frames.ts";
import type { AggregateFunction, MergingAccumulator } from "../function.ts";
import { anyNulls, grown } from "./groups.ts";
import { addByGroup } from "./totals.ts";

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
    else if (nulls === null) countRows(this.#counts, groups);
    else countPresent(this.#counts, groups, nulls);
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
  overFrames(args, frames) {
    const nulls = anyNulls(args);
    return numberVector(Int64, frameSizes(nulls === null ? frames : framesAmong(frames, nulls, 0)));
  },
});
