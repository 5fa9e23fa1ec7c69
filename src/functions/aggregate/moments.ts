// Means and sums of squared deviations. They are updated as deviations, since sums of squares cancel badly.
import type { DataType } from "../../types/data_type.ts";
import type { NumberVector } from "../../vector/vector.ts";
import type { MergingAccumulator } from "../function.ts";
import { Slots } from "./slots.ts";

/** What is known of a group. With one argument, that is `x`, and the fields for `y` are 0. */
export interface Summary {
  count: number;
  meanX: number;
  /** The sum of the squares of x's deviations from its mean. */
  xx: number;
  meanY: number;
  yy: number;
  /** The sum of the products of both deviations. */
  xy: number;
}

/** A statistic of a group, or NULL where it has none. */
export type Statistic = (summary: Readonly<Summary>) => number | null;

const COUNT = 0;
const MEAN_X = 1;
const XX = 2;
const MEAN_Y = 3;
const YY = 4;
const XY = 5;
const SINGLE_FIELDS = 3;
const PAIR_FIELDS = 6;

/** Accumulates the moments of one column or of two. Two come as SQL has them: `y`, then `x`. */
export function moments(columnCount: number, statistic: Statistic, returns: DataType): MergingAccumulator {
  const width = columnCount === 1 ? SINGLE_FIELDS : PAIR_FIELDS;
  const summary: Summary = { count: 0, meanX: 0, xx: 0, meanY: 0, yy: 0, xy: 0 };
  return new Slots<NumberVector>({
    width,
    add(slots, columns, groups, groupCount) {
      const ys = columns[0].values as Float64Array;
      const xs = columns[columns.length - 1].values as Float64Array;
      if (groupCount === 1) combine(slots, 0, width, summarize(xs, ys), 0);
      else if (width === SINGLE_FIELDS) addSingles(slots, xs, groups);
      else addPairs(slots, xs, ys, groups);
    },
    combine: (slots, at, others, from) => combine(slots, at, width, others, from),
    result(slots, at) {
      read(slots, at, width, summary);
      return statistic(summary);
    },
  }, returns);
}

function read(slots: Float64Array, at: number, fields: number, summary: Summary): void {
  summary.count = slots[at + COUNT];
  summary.meanX = slots[at + MEAN_X];
  summary.xx = slots[at + XX];
  if (fields === SINGLE_FIELDS) return;
  summary.meanY = slots[at + MEAN_Y];
  summary.yy = slots[at + YY];
  summary.xy = slots[at + XY];
}

/** Welford's update. */
function addSingles(slots: Float64Array, xs: Float64Array, groups: Int32Array): void {
  for (let row = 0; row < groups.length; row++) {
    const at = groups[row] * SINGLE_FIELDS;
    const dx = xs[row] - slots[at + MEAN_X];
    const mean = slots[at + MEAN_X] += dx / ++slots[at + COUNT];
    slots[at + XX] += dx * (xs[row] - mean);
  }
}

function addPairs(slots: Float64Array, xs: Float64Array, ys: Float64Array, groups: Int32Array): void {
  for (let row = 0; row < groups.length; row++) {
    const at = groups[row] * PAIR_FIELDS;
    const count = ++slots[at + COUNT];
    const dx = xs[row] - slots[at + MEAN_X];
    const dy = ys[row] - slots[at + MEAN_Y];
    const meanX = slots[at + MEAN_X] += dx / count;
    const meanY = slots[at + MEAN_Y] += dy / count;
    slots[at + XX] += dx * (xs[row] - meanX);
    slots[at + YY] += dy * (ys[row] - meanY);
    slots[at + XY] += dx * (ys[row] - meanY);
  }
}

/** The fields of a whole batch, in two passes with no division a row. */
function summarize(xs: Float64Array, ys: Float64Array): Float64Array {
  const meanX = meanOf(xs);
  const meanY = ys === xs ? meanX : meanOf(ys);
  let xx = 0;
  let yy = 0;
  let xy = 0;
  for (let row = 0; row < xs.length; row++) {
    const dx = xs[row] - meanX;
    const dy = ys[row] - meanY;
    xx += dx * dx;
    yy += dy * dy;
    xy += dx * dy;
  }
  return Float64Array.of(xs.length, meanX, xx, meanY, yy, xy);
}

/** Measured from the first value, so that the mean of equal values is exactly that value. */
function meanOf(values: Float64Array): number {
  const origin = Number.isFinite(values[0]) ? values[0] : 0;
  let total = 0;
  for (let row = 0; row < values.length; row++) total += values[row] - origin;
  return origin + total / values.length;
}

/** Chan's formula: adds the group at `from` in `others` to the one at `at` in `slots`. */
function combine(slots: Float64Array, at: number, fields: number, others: Float64Array, from: number): void {
  const had = slots[at + COUNT];
  const added = others[from + COUNT];
  if (added === 0) return;
  if (had === 0) {
    for (let field = 0; field < fields; field++) slots[at + field] = others[from + field];
    return;
  }
  const share = added / (slots[at + COUNT] += added);
  const dx = others[from + MEAN_X] - slots[at + MEAN_X];
  slots[at + MEAN_X] += dx * share;
  slots[at + XX] += others[from + XX] + dx * dx * had * share;
  if (fields === SINGLE_FIELDS) return;
  const dy = others[from + MEAN_Y] - slots[at + MEAN_Y];
  slots[at + MEAN_Y] += dy * share;
  slots[at + YY] += others[from + YY] + dy * dy * had * share;
  slots[at + XY] += others[from + XY] + dx * dy * had * share;
}
