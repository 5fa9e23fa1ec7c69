// Exact medians and percentiles.
import { QuernError } from "../../common/errors.ts";
import { type DataType, Float64, listType, timestampType } from "../../types/data_type.ts";
import { addExact, divideExact, multiplyExact, roundDivideExact, subtractExact } from "../../types/exact_math.ts";
import { roundFloat } from "../../types/float.ts";
import { standsForFloat } from "../../types/numeric_coercion.ts";
import { compareValues, type Exact, type Value } from "../../types/value.ts";
import { defineAggregate } from "../define_aggregate.ts";
import type { AggregateFunction, AggregateSite, RankedValues } from "../function.ts";
import type { TypeClass } from "../signature.ts";
import { ANY, DOUBLE, firstType } from "../type_classes.ts";
import { constantArgument } from "./groups.ts";
import { type OfRanks, Rankings, slidingRanking } from "./rankings.ts";

/** A float as it is, or any other number as a Float64. */
export const FLOATING: TypeClass = {
  label: "Numeric",
  coerce: (type) => type.kind === "float" ? type : DOUBLE.coerce(type),
};

const DECIMAL_OR_FLOATING: TypeClass = {
  label: "Numeric",
  coerce: (type) => type.kind === "decimal" && !standsForFloat(type) ? type : FLOATING.coerce(type),
};

/** The members of a class, and points or spans of time. What lies between two dates is a timestamp. */
function orTemporal(numbers: TypeClass): TypeClass {
  function coerce(type: DataType): DataType | undefined {
    if (type.kind === "date") return timestampType("us");
    return ["timestamp", "time", "duration"].includes(type.kind) ? type : numbers.coerce(type);
  }
  return { label: "Numeric | Timestamp | Time | Duration", coerce };
}

/** One fraction, or a list of them. */
export const FRACTIONS: TypeClass = {
  label: "Numeric | List",
  coerce: (type) => type.kind === "list" ? DOUBLE.coerce(type.item.type) && listType(Float64) : DOUBLE.coerce(type),
};

/** The type of a percentile, or of a list of them if the fractions are a list. */
export function percentileType([value, fractions]: readonly DataType[]): DataType {
  return fractions?.kind === "list" ? listType(value) : value;
}

/** The result for the fraction that a call gives at `position`, or a list of those for a list of fractions. */
export function forEachFraction<Input>(
  site: AggregateSite,
  position: number,
  name: string,
  percentile: (input: Input, fraction: number) => Value,
): (input: Input) => Value {
  const given = position < site.args.length ? constantArgument(site, position, `percentile given to ${name}`) : 0.5;
  const fractions = (Array.isArray(given) ? given : [given]).map((fraction: number | null) => {
    if (fraction !== null && fraction >= 0 && fraction <= 1) return fraction;
    throw new QuernError("plan", `The percentile given to ${name} must be from 0 to 1, not ${fraction ?? "NULL"}`);
  });
  if (Array.isArray(given)) return (input) => fractions.map((fraction) => percentile(input, fraction));
  return (input) => percentile(input, fractions[0]);
}

/** A share of a span of time is taken in so many parts. */
const SHARE_PARTS = 2 ** 52;

/** The value a share of the way from `low` to `high`. Decimals only ever need the middle, which is truncated. */
function between(low: Value, high: Value, share: number, type: DataType): Value {
  if (low === high) return low;
  if (type.kind === "decimal") return divideExact(addExact(low as Exact, high as Exact), 2);
  if (type.kind !== "float") {
    const parts = multiplyExact(subtractExact(high as Exact, low as Exact), Math.round(share * SHARE_PARTS));
    return addExact(low as Exact, roundDivideExact(parts, SHARE_PARTS));
  }
  const [from, to] = [low as number, high as number];
  const gap = to - from;
  return roundFloat(Number.isFinite(gap) ? from + gap * share : from * (1 - share) + to * share, type.bits);
}

function interpolated(values: RankedValues, fraction: number, type: DataType): Value {
  const position = fraction * (values.size - 1);
  const rank = Math.floor(position);
  const low = values.at(rank);
  return position === rank ? low : between(low, values.at(rank + 1), position - rank, type);
}

function continuous(site: AggregateSite): OfRanks {
  const { descending, args: [{ type }] } = site;
  return forEachFraction(
    site,
    1,
    "percentile_cont",
    (values, fraction) => interpolated(values, descending ? 1 - fraction : fraction, type),
  );
}

function discrete(site: AggregateSite): OfRanks {
  return forEachFraction(site, 1, "percentile_disc", (values, fraction) => {
    const { size } = values;
    // Counting from the end rounds away the error in a product such as 0.07 * 100.
    const rank = Math.max(1, size - Math.floor(size - fraction * size)) - 1;
    return values.at(site.descending ? size - 1 - rank : rank);
  });
}

/** The distances of some values from a point among them, by rank. */
function distancesFrom(center: Value, values: RankedValues, type: DataType): RankedValues {
  function difference(high: Value, low: Value): Value {
    if (type.kind !== "float") return subtractExact(high as Exact, low as Exact);
    return high === low ? 0 : roundFloat((high as number) - (low as number), type.bits);
  }
  const below = (rank: number): Value => difference(center, values.at(rank));
  const above = (rank: number): Value => difference(values.at(rank), center);
  return {
    size: values.size,
    // The nearest `rank + 1` values are neighbours, and the farthest of them is at one of their ends.
    at(rank) {
      let first = 0;
      for (let last = values.size - 1 - rank; first < last;) {
        const middle = Math.floor((first + last) / 2);
        if (compareValues(below(middle), above(middle + rank + 1)) > 0) first = middle + 1;
        else last = middle;
      }
      const [left, right] = [below(first), above(first + rank)];
      return compareValues(left, right) > 0 ? left : right;
    },
  };
}

function medianDeviation({ returns }: AggregateSite): OfRanks {
  return (values) => interpolated(distancesFrom(interpolated(values, 0.5, returns), values, returns), 0.5, returns);
}

export const PERCENTILES: readonly AggregateFunction[] = [
  defineAggregate({
    name: "median",
    doc: "The middle value of those that are not NULL, or the mean of the two middle ones.",
    examples: [{ sql: "SELECT median(x) FROM (VALUES (1), (2), (3), (10)) t(x)", result: "2.5" }],
    signature: { args: { value: orTemporal(DECIMAL_OR_FLOATING) }, returns: firstType },
    accumulator: (site) => new Rankings(site, continuous(site)),
    sliding: ([values], site) => slidingRanking(values, continuous(site)),
    ofRanks: continuous,
  }),
  defineAggregate({
    name: "percentile_cont",
    aliases: ["quantile_cont"],
    doc: "The value a fraction of the way through the sorted values, interpolated between the two nearest. " +
      "A list of fractions gives a list.",
    examples: [
      { sql: "SELECT percentile_cont(0.25) WITHIN GROUP (ORDER BY x) FROM (VALUES (10), (20)) t(x)", result: "12.5" },
      { sql: "SELECT quantile_cont(x, [0.5, 1]) FROM (VALUES (10), (20)) t(x)", result: "[15.0, 20.0]" },
    ],
    signature: { args: { value: orTemporal(FLOATING), percentile: FRACTIONS }, returns: percentileType },
    withinGroup: true,
    accumulator: (site) => new Rankings(site, continuous(site)),
    sliding: ([values], site) => slidingRanking(values, continuous(site)),
    ofRanks: continuous,
  }),
  defineAggregate({
    name: "percentile_disc",
    aliases: ["quantile_disc", "quantile"],
    doc: "The first of the sorted values with which a fraction of them is reached. A list of fractions gives a list.",
    examples: [{ sql: "SELECT quantile_disc(x, 0.5) FROM (VALUES ('d'), ('a'), ('b'), ('c')) t(x)", result: "b" }],
    signature: { args: { value: ANY, percentile: FRACTIONS }, returns: percentileType },
    withinGroup: true,
    accumulator: (site) => new Rankings(site, discrete(site)),
    sliding: ([values], site) => slidingRanking(values, discrete(site)),
    ofRanks: discrete,
  }),
  defineAggregate({
    name: "mad",
    doc: "The median of the values' distances from their median.",
    examples: [{ sql: "SELECT mad(x) FROM (VALUES (1), (2), (4), (9), (50)) t(x)", result: "3.0" }],
    signature: { args: { value: DECIMAL_OR_FLOATING }, returns: firstType },
    accumulator: (site) => new Rankings(site, medianDeviation(site)),
    sliding: ([values], site) => slidingRanking(values, medianDeviation(site)),
    ofRanks: medianDeviation,
  }),
];
