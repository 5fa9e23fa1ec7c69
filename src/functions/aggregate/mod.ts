import type { SqlFunction } from "../function.ts";
import { approxDistinct } from "./approx_distinct.ts";
import { APPROXIMATE_PERCENTILES } from "./approx_percentile.ts";
import { ARG_EXTREMES } from "./arg_extremes.ts";
import { avg } from "./avg.ts";
import { BINNED_HISTOGRAMS } from "./bins.ts";
import { bitstringAgg } from "./bitstring.ts";
import { arrayAgg, groupConcat, stringAgg } from "./collect.ts";
import { count } from "./count.ts";
import { FOLDS } from "./folds.ts";
import { FREQUENCY_AGGREGATES } from "./frequencies.ts";
import { grouping } from "./grouping.ts";
import { LOGICAL_AGGREGATES } from "./logical.ts";
import { max, min } from "./min_max.ts";
import { PERCENTILES } from "./percentile.ts";
import { anyValue, first, firstValue, last, lastValue, nthValue } from "./positional.ts";
import { SHAPE_AGGREGATES } from "./shape.ts";
import { STATISTICAL_AGGREGATES } from "./statistical.ts";
import { sum } from "./sum.ts";

export const AGGREGATE_FUNCTIONS: readonly SqlFunction[] = [
  count,
  sum,
  avg,
  min,
  max,
  ...PERCENTILES,
  arrayAgg,
  stringAgg,
  groupConcat,
  firstValue,
  lastValue,
  nthValue,
  first,
  last,
  anyValue,
  ...ARG_EXTREMES,
  grouping,
  ...LOGICAL_AGGREGATES,
  bitstringAgg,
  ...FOLDS,
  ...STATISTICAL_AGGREGATES,
  ...SHAPE_AGGREGATES,
  ...FREQUENCY_AGGREGATES,
  ...BINNED_HISTOGRAMS,
  approxDistinct,
  ...APPROXIMATE_PERCENTILES,
];
