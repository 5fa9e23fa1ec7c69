// Counts, products and means that keep a running value beside the number or weight of their rows.
import { Bool, Float64, Int64 } from "../../types/data_type.ts";
import type { BooleanVector } from "../../vector/vector.ts";
import { defineAggregate } from "../define_aggregate.ts";
import type { AggregateFunction } from "../function.ts";
import { DOUBLE, typeClass } from "../type_classes.ts";
import { type SlotRule, Slots } from "./slots.ts";

const WEIGHT = 0;
const VALUE = 1;
/** What rounding has taken from a compensated sum. */
const LOST = 2;

const TRUE_COUNT: SlotRule<BooleanVector> = {
  width: 2,
  add(slots, [{ values }], groups) {
    for (let row = 0; row < groups.length; row++) {
      slots[2 * groups[row] + WEIGHT] = 1;
      slots[2 * groups[row] + VALUE] += values[row];
    }
  },
  result: (slots, at) => slots[at + WEIGHT] === 0 ? null : slots[at + VALUE],
};

function multiply(slots: Float64Array, at: number, factor: number): void {
  slots[at + VALUE] = slots[at + WEIGHT]++ === 0 ? factor : slots[at + VALUE] * factor;
}

const PRODUCT: SlotRule = {
  width: 2,
  add(slots, [{ values }], groups) {
    for (let row = 0; row < groups.length; row++) multiply(slots, 2 * groups[row], values[row]);
  },
  combine(slots, at, others, from) {
    if (others[from + WEIGHT] > 0) multiply(slots, at, others[from + VALUE]);
  },
  result: (slots, at) => slots[at + WEIGHT] === 0 ? null : slots[at + VALUE],
};

const GEOMETRIC_MEAN: SlotRule = {
  width: 2,
  add(slots, [{ values }], groups) {
    for (let row = 0; row < groups.length; row++) {
      slots[2 * groups[row] + WEIGHT]++;
      slots[2 * groups[row] + VALUE] += Math.log(values[row]);
    }
  },
  result: (slots, at) => slots[at + WEIGHT] === 0 ? null : Math.exp(slots[at + VALUE] / slots[at + WEIGHT]),
};

const WEIGHTED_MEAN: SlotRule = {
  width: 2,
  add(slots, [{ values }, { values: weights }], groups) {
    for (let row = 0; row < groups.length; row++) {
      slots[2 * groups[row] + WEIGHT] += weights[row];
      slots[2 * groups[row] + VALUE] += values[row] * weights[row];
    }
  },
  result: (slots, at) => slots[at + WEIGHT] === 0 ? null : slots[at + VALUE] / slots[at + WEIGHT],
};

/** Neumaier's form of Kahan's summation, which also holds where the term is the larger. */
function addCompensated(slots: Float64Array, at: number, term: number): void {
  const before = slots[at + VALUE];
  const after = slots[at + VALUE] += term;
  if (!Number.isFinite(after)) return;
  slots[at + LOST] += Math.abs(before) >= Math.abs(term) ? before - after + term : term - after + before;
}

function compensated(result: (total: number, count: number) => number): SlotRule {
  return {
    width: 3,
    add(slots, [{ values }], groups) {
      for (let row = 0; row < groups.length; row++) {
        slots[3 * groups[row] + WEIGHT]++;
        addCompensated(slots, 3 * groups[row], values[row]);
      }
    },
    combine(slots, at, others, from) {
      slots[at + WEIGHT] += others[from + WEIGHT];
      slots[at + LOST] += others[from + LOST];
      addCompensated(slots, at, others[from + VALUE]);
    },
    result: (slots, at) =>
      slots[at + WEIGHT] === 0 ? null : result(slots[at + VALUE] + slots[at + LOST], slots[at + WEIGHT]),
  };
}

export const FOLDS: readonly AggregateFunction[] = [
  defineAggregate({
    name: "count_if",
    aliases: ["countif"],
    doc:
      "Counts the rows in which the condition is true. Like a sum, it is NULL if the condition always is, or there " +
      "are no rows.",
    examples: [{ sql: "SELECT count_if(x > 1) FROM (VALUES (1), (2), (NULL), (3)) t(x)", result: "2" }],
    signature: { args: { condition: typeClass("Boolean", ({ kind }) => kind === "boolean", Bool) }, returns: Int64 },
    accumulator: () => new Slots(TRUE_COUNT, Int64),
  }),
  defineAggregate({
    name: "product",
    doc: "The product of the values that are not NULL, as a float.",
    examples: [{ sql: "SELECT product(x) FROM (VALUES (2), (NULL), (7)) t(x)", result: "14.0" }],
    signature: { args: { value: DOUBLE }, returns: Float64 },
    accumulator: () => new Slots(PRODUCT, Float64),
  }),
  defineAggregate({
    name: "geomean",
    aliases: ["geometric_mean"],
    doc: "The geometric mean. A zero among the values makes it 0, and a negative value NaN.",
    examples: [{ sql: "SELECT round(geomean(x), 3) FROM (VALUES (2), (8)) t(x)", result: "4.0" }],
    signature: { args: { value: DOUBLE }, returns: Float64 },
    accumulator: () => new Slots(GEOMETRIC_MEAN, Float64),
  }),
  defineAggregate({
    name: "weighted_avg",
    aliases: ["wavg"],
    doc: "The mean, with each value counted `weight` times. It is NULL if the weights add up to 0.",
    examples: [{ sql: "SELECT weighted_avg(x, w) FROM (VALUES (10, 3), (20, 1)) t(x, w)", result: "12.5" }],
    signature: { args: { value: DOUBLE, weight: DOUBLE }, returns: Float64 },
    accumulator: () => new Slots(WEIGHTED_MEAN, Float64),
  }),
  defineAggregate({
    name: "fsum",
    aliases: ["kahan_sum", "sumkahan"],
    doc: "The sum as a float, with the errors of rounding carried along and added back.",
    examples: [{ sql: "SELECT fsum(x) FROM (VALUES (1e100), (1), (-1e100)) t(x)", result: "1.0" }],
    signature: { args: { value: DOUBLE }, returns: Float64 },
    accumulator: () => new Slots(compensated((total) => total), Float64),
  }),
  defineAggregate({
    name: "favg",
    doc: "The mean, from a sum as `fsum` makes it.",
    examples: [{ sql: "SELECT favg(x) FROM (VALUES (1e100), (3), (-1e100)) t(x)", result: "1.0" }],
    signature: { args: { value: DOUBLE }, returns: Float64 },
    accumulator: () => new Slots(compensated((total, count) => total / count), Float64),
  }),
];
