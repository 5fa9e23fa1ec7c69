// Variance, covariance, correlation and linear regression.
import { type DataType, Float64, Int64 } from "../../types/data_type.ts";
import { defineAggregate } from "../define_aggregate.ts";
import type { AggregateFunction } from "../function.ts";
import { DOUBLE } from "../type_classes.ts";
import { moments, type Statistic, type Summary } from "./moments.ts";

interface Definition {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly doc: string;
  /** What it gives for the rows of its example. */
  readonly result: string;
  readonly returns?: DataType;
  readonly ofNoRows?: number;
  readonly statistic: Statistic;
}

function ofOneColumn({ name, aliases, doc, result, statistic }: Definition): AggregateFunction {
  return defineAggregate({
    name,
    aliases,
    doc,
    examples: [{ sql: `SELECT ${name}(x) FROM (VALUES (1), (1), (5), (5)) t(x)`, result }],
    signature: { args: { value: DOUBLE }, returns: Float64 },
    accumulator: () => moments(1, statistic, Float64),
  });
}

function ofTwoColumns(
  { name, aliases, doc, result, returns = Float64, ofNoRows, statistic }: Definition,
): AggregateFunction {
  return defineAggregate({
    name,
    aliases,
    doc: `${doc} Rows in which either is NULL are left out.`,
    examples: [{ sql: `SELECT ${name}(y, x) FROM (VALUES (3, 1), (7, 3)) t(y, x)`, result }],
    signature: { args: { y: DOUBLE, x: DOUBLE }, returns },
    ofNoRows,
    accumulator: () => moments(2, statistic, returns),
  });
}

/** As in DataFusion, NaNs in both columns give NaN, and in only one NULL. */
function correlation({ count, meanX, meanY, xx, yy, xy }: Summary): number | null {
  if (Number.isNaN(meanX) && Number.isNaN(meanY)) return NaN;
  if (Number.isNaN(meanX) || Number.isNaN(meanY) || count < 2 || xx === 0 || yy === 0) return null;
  const squared = xx * yy;
  const scale = squared > 0 && squared < Infinity ? Math.sqrt(squared) : Math.sqrt(xx) * Math.sqrt(yy);
  return Math.max(-1, Math.min(1, xy / scale));
}

function hasSlope({ count, xx }: Summary): boolean {
  return count > 1 && xx !== 0;
}

export const STATISTICAL_AGGREGATES: readonly AggregateFunction[] = [
  ofOneColumn({
    name: "var",
    aliases: ["var_samp", "var_sample", "variance"],
    doc: "The variance of a sample.",
    result: "5.333333333333333",
    statistic: ({ count, xx }) => count > 1 ? xx / (count - 1) : null,
  }),
  ofOneColumn({
    name: "var_pop",
    aliases: ["var_population"],
    doc: "The variance of a whole population.",
    result: "4.0",
    statistic: ({ count, xx }) => count > 0 ? xx / count : null,
  }),
  ofOneColumn({
    name: "stddev",
    aliases: ["stddev_samp"],
    doc: "The standard deviation of a sample.",
    result: "2.309401076758503",
    statistic: ({ count, xx }) => count > 1 ? Math.sqrt(xx / (count - 1)) : null,
  }),
  ofOneColumn({
    name: "stddev_pop",
    doc: "The standard deviation of a whole population.",
    result: "2.0",
    statistic: ({ count, xx }) => count > 0 ? Math.sqrt(xx / count) : null,
  }),
  ofOneColumn({
    name: "sem",
    doc: "The standard error of the mean: `stddev_pop` over the square root of the count.",
    result: "1.0",
    statistic: ({ count, xx }) => count > 0 ? Math.sqrt(xx) / count : null,
  }),
  ofTwoColumns({
    name: "covar_samp",
    aliases: ["covar"],
    doc: "The covariance of `y` and `x` in a sample.",
    result: "4.0",
    statistic: ({ count, xy }) => count > 1 ? xy / (count - 1) : null,
  }),
  ofTwoColumns({
    name: "covar_pop",
    doc: "The covariance of `y` and `x` in a whole population.",
    result: "2.0",
    statistic: ({ count, xy }) => count > 0 ? xy / count : null,
  }),
  ofTwoColumns({
    name: "corr",
    doc: "Pearson's correlation of `y` and `x`, or NULL if one of them does not vary.",
    result: "1.0",
    statistic: correlation,
  }),
  ofTwoColumns({
    name: "regr_slope",
    doc: "The slope of the least-squares line of `y` on `x`.",
    result: "2.0",
    statistic: (s) => hasSlope(s) ? s.xy / s.xx : null,
  }),
  ofTwoColumns({
    name: "regr_intercept",
    doc: "The value at 0 of the least-squares line of `y` on `x`.",
    result: "1.0",
    statistic: (s) => hasSlope(s) ? s.meanY - s.xy / s.xx * s.meanX : null,
  }),
  ofTwoColumns({
    name: "regr_r2",
    doc: "The square of the correlation of `y` and `x`.",
    result: "1.0",
    statistic: (s) => hasSlope(s) && s.yy !== 0 ? s.xy / s.xx * (s.xy / s.yy) : null,
  }),
  ofTwoColumns({
    name: "regr_count",
    doc: "The number of pairs of `y` and `x`.",
    result: "2",
    returns: Int64,
    ofNoRows: 0,
    statistic: ({ count }) => count,
  }),
  ofTwoColumns({
    name: "regr_avgx",
    doc: "The mean of `x`, given `y` and `x`.",
    result: "2.0",
    statistic: ({ count, meanX }) => count > 0 ? meanX : null,
  }),
  ofTwoColumns({
    name: "regr_avgy",
    doc: "The mean of `y`, given `y` and `x`.",
    result: "5.0",
    statistic: ({ count, meanY }) => count > 0 ? meanY : null,
  }),
  ofTwoColumns({
    name: "regr_sxx",
    doc: "The sum of the squared deviations of `x` from its mean, given `y` and `x`.",
    result: "2.0",
    statistic: ({ count, xx }) => count > 0 ? xx : null,
  }),
  ofTwoColumns({
    name: "regr_syy",
    doc: "The sum of the squared deviations of `y` from its mean, given `y` and `x`.",
    result: "8.0",
    statistic: ({ count, yy }) => count > 0 ? yy : null,
  }),
  ofTwoColumns({
    name: "regr_sxy",
    doc: "The sum of the products of the deviations of `y` and `x` from their means.",
    result: "4.0",
    statistic: ({ count, xy }) => count > 0 ? xy : null,
  }),
];
