// Distinct counts by HyperLogLog.
import { Binary, Int32, Int64, listType } from "../../types/data_type.ts";
import { orderingOf } from "../../types/ordering.ts";
import type { ValueKey } from "../../types/value.ts";
import { hashVector, mix } from "../../vector/hash.ts";
import { estimateCount, mergeRegisters, recordHash } from "../../vector/hyperloglog.ts";
import { flatten } from "../../vector/take.ts";
import { valueAt, vectorOf } from "../../vector/values.ts";
import type { BytesVector, ListVector, NumberVector, Vector } from "../../vector/vector.ts";
import { defineAggregate, type SlidingState } from "../define_aggregate.ts";
import type { AggregateFunction, MergingAccumulator } from "../function.ts";
import { presentRows } from "./groups.ts";

/** This many give a standard error of 0.8%. */
const REGISTERS = 2 ** 14;
/** A group keeps its hashes themselves up to this many, which is both smaller and more exact. */
const MAX_SPARSE = 512;
const HASH_BYTES = 24;

/** The registers, or the few hashes so far. */
type Sketch = Uint8Array | Set<number>;

class Sketches implements MergingAccumulator {
  readonly #sketches: Sketch[] = [];
  #bytes: number = 0;

  resize(groupCount: number): void {
    while (this.#sketches.length < groupCount) this.#sketches.push(new Set());
  }

  update(args: readonly Vector[], allGroups: Int32Array): void {
    const { columns, groups } = presentRows(args, allGroups);
    const hashes = hashVector(columns[0]);
    for (let row = 0; row < groups.length; row++) this.#add(groups[row], mix(hashes[row]));
  }

  finish(start: number, end: number): Vector {
    const sketches = this.#sketches.slice(start, end);
    return vectorOf(Int64, sketches.map((sketch) => sketch instanceof Set ? sketch.size : estimateCount(sketch)));
  }

  state(start: number, end: number): Vector[] {
    const sketches = this.#sketches.slice(start, end);
    return [
      vectorOf(listType(Int32), sketches.map((sketch) => sketch instanceof Set ? [...sketch] : [])),
      vectorOf(Binary, sketches.map((sketch) => sketch instanceof Set ? null : sketch)),
    ];
  }

  merge(state: readonly Vector[], groups: Int32Array): void {
    const sparse = flatten(state[0]) as ListVector;
    const hashes = (flatten(sparse.items) as NumberVector).values;
    const { data, starts, nulls } = flatten(state[1]) as BytesVector;
    for (let row = 0; row < groups.length; row++) {
      for (let i = sparse.starts[row]; i < sparse.ends[row]; i++) this.#add(groups[row], hashes[i] | 0);
      if (nulls?.[row]) continue;
      mergeRegisters(this.#registers(groups[row]), data.subarray(starts[row]));
    }
  }

  byteSize(): number {
    return this.#bytes + 8 * HASH_BYTES * this.#sketches.length;
  }

  #add(group: number, hash: number): void {
    const sketch = this.#sketches[group];
    if (sketch instanceof Uint8Array) return recordHash(sketch, hash);
    if (sketch.has(hash)) return;
    this.#bytes += HASH_BYTES;
    if (sketch.add(hash).size > MAX_SPARSE) this.#registers(group);
  }

  /** The group's registers, made from its hashes if it has none yet. */
  #registers(group: number): Uint8Array {
    const sketch = this.#sketches[group];
    if (sketch instanceof Uint8Array) return sketch;
    const registers = this.#sketches[group] = new Uint8Array(REGISTERS);
    for (const hash of sketch) recordHash(registers, hash);
    this.#bytes += REGISTERS - HASH_BYTES * sketch.size;
    return registers;
  }
}

/** A sketch cannot forget, and the rows of a window are in memory anyway, so a sliding frame is counted exactly. */
function slidingCount([column]: readonly Vector[]): SlidingState {
  const counts = new Map<ValueKey, number>();
  const ordering = orderingOf(column.type);
  function change(row: number, step: number): void {
    const key = ordering.key(valueAt(column, row));
    const count = (counts.get(key) ?? 0) + step;
    if (count === 0 || key === null) counts.delete(key);
    else counts.set(key, count);
  }
  return { add: (row) => change(row, 1), remove: (row) => change(row, -1), result: () => counts.size };
}

export const approxDistinct: AggregateFunction = defineAggregate({
  name: "approx_distinct",
  aliases: ["approx_count_distinct"],
  doc: "Estimates the number of distinct values that are not NULL, to about 1%, with a HyperLogLog sketch.",
  examples: [{ sql: "SELECT approx_distinct(x) FROM (VALUES ('a'), ('b'), ('a')) t(x)", result: "2" }],
  signature: {
    forms: ["value: Any"],
    resolve: (args) => args.length === 1 ? { args: [args[0].type], returns: Int64, nullable: false } : undefined,
  },
  accumulator: () => new Sketches(),
  sliding: slidingCount,
});
