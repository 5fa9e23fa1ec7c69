import type { SqlFunction } from "../function.ts";
import { approxDistinct } from "./approx_distinct.ts";
import { APPROXIMATE_PERCENTILES } from "./approx_percentile.ts";
import { avg } from "./avg.ts";
import { arrayAgg, stringAgg } from "./collect.ts";
import { count } from "./count.ts";
import { grouping } from "./grouping.ts";
import { LOGICAL_AGGREGATES } from "./logical.ts";
import { max, min } from "./min_max.ts";
import { median, percentileCont } from "./percentile.ts";
import { firstValue, lastValue, nthValue } from "./positional.ts";
import { STATISTICAL_AGGREGATES } from "./statistical.ts";
import { sum } from "./sum.ts";

export const AGGREGATE_FUNCTIONS: readonly SqlFunction[] = [
  count,
  sum,
  avg,
  min,
  max,
  median,
  percentileCont,
  arrayAgg,
  stringAgg,
  firstValue,
  lastValue,
  nthValue,
  grouping,
  ...LOGICAL_AGGREGATES,
  ...STATISTICAL_AGGREGATES,
  approxDistinct,
  ...APPROXIMATE_PERCENTILES,
];
