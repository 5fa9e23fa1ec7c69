// Skewness and kurtosis, from the sums of the second, third and fourth powers of the deviations from the mean.
import { Float64 } from "../../types/data_type.ts";
import type { NumberVector } from "../../vector/vector.ts";
import { defineAggregate } from "../define_aggregate.ts";
import type { AggregateFunction, MergingAccumulator } from "../function.ts";
import { DOUBLE } from "../type_classes.ts";
import { Slots } from "./slots.ts";

const COUNT = 0;
const MEAN = 1;
const SQUARES = 2;
const CUBES = 3;
const FOURTHS = 4;
const WIDTH = 5;

/** Welford's update, carried on to the higher powers. */
function add(slots: Float64Array, [{ values }]: readonly NumberVector[], groups: Int32Array): void {
  for (let row = 0; row < groups.length; row++) {
    const at = groups[row] * WIDTH;
    const count = ++slots[at + COUNT];
    const deviation = values[row] - slots[at + MEAN];
    const step = deviation / count;
    const square = (count - 1) * step * deviation;
    slots[at + MEAN] += step;
    if (count === 1) continue;
    slots[at + FOURTHS] += step * step * (square * (count * count - 3 * count + 3) + 6 * slots[at + SQUARES]) -
      4 * step * slots[at + CUBES];
    slots[at + CUBES] += step * (square * (count - 2) - 3 * slots[at + SQUARES]);
    slots[at + SQUARES] += square;
  }
}

/** Moves both groups' sums to their common mean, by the binomial theorem. */
function combine(slots: Float64Array, at: number, others: Float64Array, from: number): void {
  const had = slots[at + COUNT];
  const added = others[from + COUNT];
  if (added === 0) return;
  if (had === 0) return slots.set(others.subarray(from, from + WIDTH), at);
  const mean = slots[at + MEAN] + (others[from + MEAN] - slots[at + MEAN]) * (added / (had + added));
  recenter(slots, at, mean);
  recenter(others, from, mean);
  for (const slot of [COUNT, SQUARES, CUBES, FOURTHS]) slots[at + slot] += others[from + slot];
}

function recenter(slots: Float64Array, at: number, mean: number): void {
  const count = slots[at + COUNT];
  const shift = slots[at + MEAN] - mean;
  slots[at + MEAN] = mean;
  slots[at + FOURTHS] += shift * (4 * slots[at + CUBES] + shift * (6 * slots[at + SQUARES] + count * shift * shift));
  slots[at + CUBES] += shift * (3 * slots[at + SQUARES] + count * shift * shift);
  slots[at + SQUARES] += count * shift * shift;
}

/** `statistic` is given the count, and the third and fourth standardized moments. */
function shapeOf(
  leastCount: number,
  statistic: (count: number, third: number, fourth: number) => number,
): MergingAccumulator {
  function result(slots: Float64Array, at: number): number | null {
    const count = slots[at + COUNT];
    const variance = slots[at + SQUARES] / count;
    if (count < leastCount || variance === 0) return null;
    return statistic(count, slots[at + CUBES] / count / variance ** 1.5, slots[at + FOURTHS] / count / variance ** 2);
  }
  return new Slots({ width: WIDTH, add, combine, result }, Float64);
}

export const SHAPE_AGGREGATES: readonly AggregateFunction[] = [
  defineAggregate({
    name: "skewness",
    doc: "The skewness of a sample. It is NULL for fewer than three values, or if they do not vary.",
    examples: [{ sql: "SELECT round(skewness(x), 3) FROM (VALUES (1), (2), (9)) t(x)", result: "1.63" }],
    signature: { args: { value: DOUBLE }, returns: Float64 },
    accumulator: () => shapeOf(3, (n, third) => third * Math.sqrt(n * (n - 1)) / (n - 2)),
  }),
  defineAggregate({
    name: "kurtosis",
    doc: "The excess kurtosis of a sample. It is NULL for fewer than four values, or if they do not vary.",
    examples: [{ sql: "SELECT kurtosis(x) FROM (VALUES (1), (1), (5), (5)) t(x)", result: "-6.0" }],
    signature: { args: { value: DOUBLE }, returns: Float64 },
    accumulator: () => shapeOf(4, (n, _, fourth) => (n - 1) * ((n + 1) * fourth - 3 * (n - 1)) / ((n - 2) * (n - 3))),
  }),
  defineAggregate({
    name: "kurtosis_pop",
    doc: "The excess kurtosis of a whole population. It is NULL if the values do not vary.",
    examples: [{ sql: "SELECT kurtosis_pop(x) FROM (VALUES (1), (5)) t(x)", result: "-2.0" }],
    signature: { args: { value: DOUBLE }, returns: Float64 },
    accumulator: () => shapeOf(2, (_count, _third, fourth) => fourth - 3),
  }),
];
