// Exact medians and percentiles.
import { QuernError } from "../../common/errors.ts";
import { type Pausing, ROWS_PER_SLICE, withoutPauses } from "../../common/pausing.ts";
import { type DataType, listType } from "../../types/data_type.ts";
import { addExact, divideExact } from "../../types/exact_math.ts";
import { roundFloat } from "../../types/float.ts";
import { standsForFloat } from "../../types/numeric_coercion.ts";
import { compareValues, type Exact, type Value } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { usedItems } from "../../vector/concat.ts";
import { flatten, slice } from "../../vector/take.ts";
import { orderOfValues, sortValuesOf } from "../../vector/value_order.ts";
import { vectorOf } from "../../vector/values.ts";
import { type ListVector, listVector, type Vector } from "../../vector/vector.ts";
import { defineAggregate, type SlidingState } from "../define_aggregate.ts";
import type { AggregateFunction, AggregateSite, MergingAccumulator } from "../function.ts";
import type { TypeClass } from "../signature.ts";
import { DOUBLE, firstType } from "../type_classes.ts";
import { Gathering, type Grouped, groupFrames } from "./gathered_rows.ts";
import { constantArgument, presentRows } from "./groups.ts";
import { RankedRows, slidingRanks } from "./ranked_rows.ts";
import { least, select } from "./selection.ts";

/** A float as it is, or any other number as a Float64. */
export const FLOATING: TypeClass = {
  label: "Numeric",
  coerce: (type) => type.kind === "float" ? type : DOUBLE.coerce(type),
};

const DECIMAL_OR_FLOATING: TypeClass = {
  label: "Numeric",
  coerce: (type) => type.kind === "decimal" && !standsForFloat(type) ? type : FLOATING.coerce(type),
};

/** The fraction that a call asks for in the argument at `position`, counted from the least value. */
export function fractionOf(site: AggregateSite, position: number, name: string): number {
  const fraction = constantArgument(site, position, `percentile given to ${name}`) as number | null;
  if (fraction === null || !(fraction >= 0 && fraction <= 1)) {
    throw new QuernError("plan", `The percentile given to ${name} must be from 0 to 1, not ${fraction ?? "NULL"}`);
  }
  return site.descending ? 1 - fraction : fraction;
}

/** The value a share of the way from `low` to `high`. Decimals only ever need the middle, which is truncated. */
function between(low: Value, high: Value, share: number, type: DataType): Value {
  if (share === 0 || low === high) return low;
  if (type.kind !== "float") return divideExact(addExact(low as Exact, high as Exact), 2);
  const [from, to] = [low as number, high as number];
  const gap = to - from;
  return roundFloat(Number.isFinite(gap) ? from + gap * share : from * (1 - share) + to * share, type.bits);
}

class Percentiles extends Gathering implements MergingAccumulator {
  readonly keepsEveryRow: boolean = true;
  readonly #type: DataType;
  readonly #fraction: number;

  constructor(type: DataType, fraction: number) {
    super([type]);
    this.#type = type;
    this.#fraction = fraction;
  }

  override update([values]: readonly Vector[], groups: Int32Array): void {
    const present = presentRows([values], groups);
    super.update(present.columns, present.groups);
  }

  state(start: number, end: number): Vector[] {
    const grouped = withoutPauses(this.columns[0].grouped());
    const { starts, ends } = groupFrames(grouped, start, end);
    return [listVector(listType(this.#type), grouped.values, starts, ends)];
  }

  merge([state]: readonly Vector[], groups: Int32Array): void {
    const lists = flatten(state) as ListVector;
    const items = usedItems(lists);
    const itemGroups = scratch.int32(items.length);
    for (let row = 0, at = 0; row < groups.length; row++) {
      for (let item = lists.starts[row]; item < lists.ends[row]; item++) itemGroups[at++] = groups[row];
    }
    super.update([items], itemGroups);
  }

  protected *results([{ values, offsets }]: readonly Grouped[]): Pausing<Vector> {
    const results = new Array<Value>(offsets.length - 1);
    for (let group = 0, pauseAt = ROWS_PER_SLICE; group < results.length; group++) {
      const [start, end] = [offsets[group], offsets[group + 1]];
      if (end >= pauseAt) {
        pauseAt = end + ROWS_PER_SLICE;
        yield;
      }
      if (start === end) results[group] = null;
      else if (values.kind === "number") results[group] = this.#select(values.values as Float64Array, start, end);
      else results[group] = yield* this.#sort(slice(values, start, end));
    }
    return vectorOf(this.#type, results);
  }

  #select(values: Float64Array, start: number, end: number): Value {
    const position = this.#fraction * (end - start - 1);
    const rank = Math.floor(position);
    select(values, start, end, start + rank);
    if (position === rank) return values[start + rank];
    return between(values[start + rank], least(values, start + rank + 1, end), position - rank, this.#type);
  }

  *#sort(column: Vector): Pausing<Value> {
    const values = yield* sortValuesOf(column);
    const order = yield* orderOfValues(values, compareValues);
    const position = this.#fraction * (values.length - 1);
    const rank = Math.floor(position);
    return between(values[order[rank]], values[order[Math.ceil(position)]], position - rank, this.#type);
  }
}

function slidingPercentile(column: Vector, fraction: number, type: DataType): SlidingState {
  const rows = new RankedRows(column);
  return slidingRanks(rows, () => {
    if (rows.size === 0) return null;
    const position = fraction * (rows.size - 1);
    const rank = Math.floor(position);
    return between(rows.at(rank), rows.at(Math.ceil(position)), position - rank, type);
  });
}

export const median: AggregateFunction = defineAggregate({
  name: "median",
  doc: "The middle value of those that are not NULL, or the mean of the two middle ones.",
  examples: [{ sql: "SELECT median(x) FROM (VALUES (1), (2), (3), (10)) t(x)", result: "2.5" }],
  signature: {
    args: { value: DECIMAL_OR_FLOATING },
    returns: firstType,
  },
  accumulator: (site) => new Percentiles(site.returns, 0.5),
  sliding: ([values], site) => slidingPercentile(values, 0.5, site.returns),
});

export const percentileCont: AggregateFunction = defineAggregate({
  name: "percentile_cont",
  aliases: ["quantile_cont"],
  doc: "The value a fraction of the way through the sorted values, interpolated between the two nearest.",
  examples: [{
    sql: "SELECT percentile_cont(0.25) WITHIN GROUP (ORDER BY x) FROM (VALUES (10), (20)) t(x)",
    result: "12.5",
  }],
  signature: { args: { value: FLOATING, percentile: DOUBLE }, returns: firstType },
  withinGroup: true,
  accumulator: (site) => new Percentiles(site.returns, fractionOf(site, 1, "percentile_cont")),
  sliding: ([values], site) => slidingPercentile(values, fractionOf(site, 1, "percentile_cont"), site.returns),
});
