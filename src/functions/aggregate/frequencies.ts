// Aggregates of how often each value comes. The executor does the counting.
import { type Pausing, ROWS_BETWEEN_PAUSES } from "../../common/pausing.ts";
import { Float64, itemType, listType, mapType, type TypeOf, UInt64 } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { take } from "../../vector/take.ts";
import { orderOfRows, rowComparer } from "../../vector/value_order.ts";
import { type FlatVector, listVector, type NumberVector, structVector, type Vector } from "../../vector/vector.ts";
import { exactVector } from "../../vector/wide.ts";
import { defineAggregate } from "../define_aggregate.ts";
import { emptyFrames } from "../frames.ts";
import type { Accumulator, AggregateFunction, AggregateSite, MergingAccumulator } from "../function.ts";
import { ANY, BIGINT, firstType } from "../type_classes.ts";
import { countOf } from "./arg_extremes.ts";
import { BestRows } from "./best_rows.ts";
import { Gathering, type Grouped, groupFrames, itemsOfLists } from "./gathered_rows.ts";
import { informationOf, SlidingTally } from "./sliding_tally.ts";
import { type SlotRule, Slots } from "./slots.ts";

function mostFrequent({ args }: AggregateSite, count?: number): Accumulator {
  return new BestRows({ types: [args[0].type, Float64], direction: 1, count, skipsNullIn: [] });
}

function entropyOf(size: number, information: number): number {
  return size === 0 ? 0 : (informationOf(size) - information) / size;
}

const ENTROPY: SlotRule<FlatVector> = {
  width: 2,
  add(slots, columns, groups) {
    const counts = (columns[1] as NumberVector).values;
    for (let row = 0; row < groups.length; row++) {
      slots[2 * groups[row]] += counts[row];
      slots[2 * groups[row] + 1] += informationOf(counts[row]);
    }
  },
  result: (slots, at) => entropyOf(slots[at], slots[at + 1]),
};

class Histograms extends Gathering implements MergingAccumulator {
  readonly #returns: TypeOf<"map">;

  constructor({ args, returns }: AggregateSite) {
    super([args[0].type, Float64]);
    this.#returns = returns as TypeOf<"map">;
  }

  /** The partial results must have no value in common. */
  merge(state: readonly Vector[], listGroups: Int32Array): void {
    const { columns, groups } = itemsOfLists(state, listGroups);
    this.update(columns, groups);
  }

  protected *results([keys, counts]: readonly Grouped[]): Pausing<Vector> {
    const frames = groupFrames(keys);
    const { starts, ends } = frames;
    const compare = yield* rowComparer(keys.values);
    const order = scratch.int32(keys.values.length);
    for (const [group, start] of starts.entries()) {
      const sorted = yield* orderOfRows(ends[group] - start, (a, b) => compare(start + a, start + b));
      for (let i = 0; i < sorted.length; i++) order[start + i] = start + sorted[i];
      if (group % ROWS_BETWEEN_PAUSES === 0) yield;
    }
    const totals = exactVector(UInt64, Float64Array.from((counts.values as NumberVector).values), null);
    const entries = structVector(itemType(this.#returns), order.length, [
      take(keys.values, order),
      take(totals, order),
    ]);
    return listVector(this.#returns, entries, starts, ends, emptyFrames(frames));
  }
}

export const FREQUENCY_AGGREGATES: readonly AggregateFunction[] = [
  defineAggregate({
    name: "mode",
    doc: "The most frequent value that is not NULL. Of values that tie it takes any, or the first by `ORDER BY` or " +
      "`WITHIN GROUP`.",
    examples: [
      { sql: "SELECT mode(x) FROM (VALUES ('a'), ('b'), ('b')) t(x)", result: "b" },
      { sql: "SELECT mode() WITHIN GROUP (ORDER BY x) FROM (VALUES (2), (1)) t(x)", result: "1" },
    ],
    signature: { args: { value: ANY }, returns: firstType },
    withinGroup: true,
    breaksTiesByOrder: true,
    readsCounts: true,
    accumulator: (site) => mostFrequent(site),
    sliding: ([values]) => new SlidingTally(values, (tally) => tally.mostFrequent(1)[0]),
  }),
  defineAggregate({
    name: "approx_top_k",
    doc: "A list of the `k` most frequent values that are not NULL, the most frequent first. They are counted exactly.",
    examples: [{ sql: "SELECT approx_top_k(x, 2) FROM (VALUES (5), (7), (7), (9), (9), (9)) t(x)", result: "[9, 7]" }],
    signature: { args: { value: ANY, k: BIGINT }, returns: ([value]) => listType(value) },
    breaksTiesByOrder: true,
    readsCounts: true,
    accumulator: (site) => mostFrequent(site, countOf(site, 1, "approx_top_k")),
    sliding([values], site) {
      const count = countOf(site, 1, "approx_top_k");
      return new SlidingTally(values, (tally) => tally.mostFrequent(count));
    },
  }),
  defineAggregate({
    name: "entropy",
    doc: "The entropy in bits of the values that are not NULL. It is 0 if there are none.",
    examples: [{ sql: "SELECT entropy(x) FROM (VALUES ('a'), ('a'), ('b'), ('c')) t(x)", result: "1.5" }],
    signature: { args: { value: ANY }, returns: Float64 },
    readsCounts: true,
    ofNoRows: 0,
    accumulator: () => new Slots(ENTROPY, Float64),
    sliding: ([values]) => new SlidingTally(values, ({ size, information }) => entropyOf(size, information), 0),
  }),
  defineAggregate({
    name: "histogram",
    doc: "A map from each value that is not NULL, in order, to how often it comes. " +
      "`histogram(value, bounds)` is short for `histogram_bins`.",
    examples: [{ sql: "SELECT histogram(x) FROM (VALUES ('b'), ('a'), ('b')) t(x)", result: "{a: 1, b: 2}" }],
    signature: { args: { value: ANY }, returns: ([value]) => mapType(value, UInt64) },
    readsCounts: true,
    accumulator: (site) => new Histograms(site),
    sliding: ([values]) => new SlidingTally(values, (tally) => [...tally.entries()]),
  }),
];
