// Aggregates that pick one row of each group.
import { QuernError } from "../../common/errors.ts";
import type { Pausing } from "../../common/pausing.ts";
import type { DataType } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import { heap, scratch, withScratch } from "../../vector/allocator.ts";
import { byteSize } from "../../vector/byte_size.ts";
import { concatFlat, copyVector } from "../../vector/concat.ts";
import { flatten, gatherInt32, rowsWhere, take, takeOrNull } from "../../vector/take.ts";
import { type BooleanVector, booleanVector, type Vector } from "../../vector/vector.ts";
import { defineAggregate, type RowAggregate } from "../define_aggregate.ts";
import { type Frames, framesWithoutNulls, nthRows } from "../frames.ts";
import type { AggregateFunction, AggregateSite, AppendingAccumulator, MergingAccumulator } from "../function.ts";
import { ANY, BIGINT, firstType } from "../type_classes.ts";
import { constantArgument, grown, presentRows } from "./groups.ts";

const NONE = -1;
/** How many replaced values are put up with, beyond one for each group, before they are dropped. */
const SLACK_ROWS = 1024;

/** The first or last value of each group. Picked values go into a log, in which each group has its place. */
class Picks implements AppendingAccumulator {
  readonly #type: DataType;
  readonly #last: boolean;
  readonly #ignoreNulls: boolean;
  #log: Vector[] = [];
  #logLength: number = 0;
  #logBytes: number = 0;
  #places: Int32Array = new Int32Array(0);

  constructor({ returns, ignoreNulls }: Pick<AggregateSite, "returns" | "ignoreNulls">, last: boolean) {
    this.#type = returns;
    this.#last = last;
    this.#ignoreNulls = ignoreNulls;
  }

  resize(groupCount: number): void {
    this.#places = grown(this.#places, groupCount, NONE);
  }

  update(args: readonly Vector[], allGroups: Int32Array): void {
    const { columns, groups } = this.#ignoreNulls ? presentRows(args, allGroups) : { columns: args, groups: allGroups };
    const places = this.#places;
    const picked = scratch.int32(groups.length);
    let count = 0;
    // The last value replaces any from an earlier batch, and is the first that a walk backward meets.
    const replaceBelow = this.#last ? this.#logLength : 0;
    for (let i = 0; i < groups.length; i++) {
      const row = this.#last ? groups.length - 1 - i : i;
      if (places[groups[row]] >= replaceBelow) continue;
      places[groups[row]] = this.#logLength + count;
      picked[count++] = row;
    }
    if (count > 0) this.#addToLog(take(columns[0], picked.subarray(0, count)));
    if (this.#logLength > 2 * places.length + SLACK_ROWS) this.#compact();
  }

  finish(start: number, end: number): Vector {
    if (this.#log.length !== 1) this.#compact();
    return takeOrNull(this.#log[0], this.#places.subarray(start, end));
  }

  /** The values, and whether each was picked: a NULL may have been. */
  state(start: number, end: number): Vector[] {
    const values = this.finish(start, end);
    return [values, booleanVector(Uint8Array.from(this.#places.subarray(start, end), (place) => +(place !== NONE)))];
  }

  append([values, isPicked]: readonly Vector[], groups: Int32Array): void {
    const rows = rowsWhere((flatten(isPicked) as BooleanVector).values, 1);
    this.update([take(values, rows)], gatherInt32(groups, rows));
  }

  byteSize(): number {
    return this.#places.byteLength + this.#logBytes;
  }

  #addToLog(values: Vector): void {
    const copy = copyVector(values);
    this.#log.push(copy);
    this.#logLength += copy.length;
    this.#logBytes += byteSize({ length: copy.length, columns: [copy] });
  }

  /** Makes the log one vector of the values still in use. */
  #compact(): void {
    const places = this.#places;
    const used = places.filter((place) => place !== NONE);
    for (let group = 0, next = 0; group < places.length; group++) if (places[group] !== NONE) places[group] = next++;
    const values = withScratch(heap, () => take(concatFlat(this.#type, this.#log), used));
    this.#log = [];
    this.#logLength = this.#logBytes = 0;
    this.#addToLog(values);
  }
}

/** The first value that is not NULL. Any would do, so partial results merge. */
class AnyValues extends Picks implements MergingAccumulator {
  constructor({ returns }: AggregateSite) {
    super({ returns, ignoreNulls: true }, false);
  }

  merge(state: readonly Vector[], groups: Int32Array): void {
    this.append(state, groups);
  }
}

function* pickOfFrames(column: Vector, allFrames: Frames, ignoreNulls: boolean, n: 1 | -1): Pausing<Vector> {
  const { values, frames } = ignoreNulls
    ? framesWithoutNulls(column, allFrames)
    : { values: column, frames: allFrames };
  yield;
  return takeOrNull(values, nthRows(frames, n));
}

function pickAggregate(name: string, which: "first" | "last", aliases?: readonly string[]): AggregateFunction {
  const result = which === "first" ? "b" : "a";
  return defineAggregate({
    name,
    aliases,
    doc: `The value in the ${which} row of the group, in the order that \`ORDER BY\` gives.`,
    examples: [{ sql: `SELECT ${name}(x ORDER BY y) FROM (VALUES ('a', 2), ('b', 1)) t(x, y)`, result }],
    signature: { args: { value: ANY }, returns: firstType },
    orderSensitive: true,
    readsOnlyEnds: true,
    nullTreatment: true,
    accumulator: (site) => new Picks(site, which === "last"),
    overFrames: ([values], frames, site) => pickOfFrames(values, frames, site.ignoreNulls, which === "first" ? 1 : -1),
  });
}

export const firstValue: AggregateFunction = pickAggregate("first_value", "first");
export const lastValue: AggregateFunction = pickAggregate("last_value", "last");

// These are no aliases, since before `OVER` the longer names mean window functions, which take no `FILTER`.
export const first: AggregateFunction = pickAggregate("first", "first", ["arbitrary"]);
export const last: AggregateFunction = pickAggregate("last", "last");

export const anyValue: AggregateFunction = defineAggregate({
  name: "any_value",
  doc: "Any value that is not NULL, or the first such by `ORDER BY`.",
  examples: [{ sql: "SELECT any_value(x) FROM (VALUES (NULL), (4)) t(x)", result: "4" }],
  signature: { args: { value: ANY }, returns: firstType },
  breaksTiesByOrder: true,
  accumulator: (site) => new AnyValues(site),
  overFrames: ([values], frames) => pickOfFrames(values, frames, true, 1),
});

interface Candidates {
  seen: number;
  /** From the start, only the wanted value; from the end, a ring of the latest ones. */
  readonly kept: Value[];
}

/** A guess at what one kept value costs. */
const VALUE_BYTES = 32;

function nthOfRows(site: AggregateSite): RowAggregate<Candidates> {
  const n = Number(constantArgument(site, 1, "position given to nth_value"));
  if (n === 0) throw new QuernError("plan", "The position given to nth_value counts from 1, and cannot be 0 or NULL");
  return {
    strict: site.ignoreNulls,
    start: () => ({ seen: 0, kept: [] }),
    add(state, value: Value) {
      if (n < 0) state.kept[state.seen % -n] = value;
      else if (state.seen === n - 1) state.kept[0] = value;
      state.seen++;
      return state;
    },
    finish: ({ seen, kept }) => seen < Math.abs(n) ? null : kept[seen % kept.length],
    byteSize: ({ kept }) => VALUE_BYTES * kept.length,
  };
}

export const nthValue: AggregateFunction = defineAggregate({
  name: "nth_value",
  doc: "The value in row `n` of the group, counted from 1, or from the end if `n` is negative.",
  examples: [{ sql: "SELECT nth_value(x, 2 ORDER BY x) FROM (VALUES (30), (10), (20)) t(x)", result: "20" }],
  signature: { args: { value: ANY, n: BIGINT }, returns: firstType },
  orderSensitive: true,
  nullTreatment: true,
  rows: nthOfRows,
});
