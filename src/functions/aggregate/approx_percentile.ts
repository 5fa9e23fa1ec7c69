import { QuernError } from "../../common/errors.ts";
import { Float64, listType, type TypeOf } from "../../types/data_type.ts";
import { roundFloat } from "../../types/float.ts";
import type { Vector } from "../../vector/vector.ts";
import { defineAggregate, type RowAggregate, type SlidingState } from "../define_aggregate.ts";
import type { AggregateFunction, AggregateSite } from "../function.ts";
import { BIGINT, DOUBLE, firstType } from "../type_classes.ts";
import { constantArgument } from "./groups.ts";
import { FLOATING, fractionOf, percentileOf } from "./percentile.ts";
import { slidingRanks } from "./ranked_rows.ts";
import { TDigest } from "./t_digest.ts";

const DEFAULT_CENTROIDS = 100;
const CENTROID_BYTES = 56;

/** Estimates a fraction with a digest of the size in the argument at `sizePosition`, if the call has one. */
function digests(
  site: AggregateSite,
  fraction: number,
  sizePosition: number,
  weighted: boolean,
): RowAggregate<TDigest> {
  const size = sizePosition < site.args.length
    ? Number(constantArgument(site, sizePosition, "number of centroids"))
    : DEFAULT_CENTROIDS;
  if (!(size > 0)) throw new QuernError("plan", `The number of centroids must be positive, not ${size}`);
  return {
    start: () => new TDigest(size),
    add(digest, value: number, weight: number) {
      digest.add(value, weighted ? weight : 1);
      return digest;
    },
    finish(digest) {
      const estimate = digest.quantile(fraction);
      return estimate === null ? null : roundFloat(estimate, (site.returns as TypeOf<"float">).bits);
    },
    partial: {
      type: listType(Float64),
      save: (digest) => digest.save(),
      merge(digest, saved: readonly number[]) {
        digest.absorb(saved);
        return digest;
      },
    },
    byteSize: (digest) => CENTROID_BYTES * digest.size,
  };
}

/** A digest cannot forget. A small frame gets one of its own, and a large one the exact answer, which is cheaper. */
function slidingDigests(column: Vector, site: AggregateSite, fraction: number, sizePosition: number): SlidingState {
  const { start, finish } = digests(site, fraction, sizePosition, false);
  return slidingRanks(column, (rows) => {
    if (rows.size > DEFAULT_CENTROIDS) return percentileOf(rows, fraction, site.returns);
    const digest = start();
    for (let rank = 0; rank < rows.size; rank++) digest.add(rows.at(rank) as number, 1);
    return finish(digest);
  });
}

export const APPROXIMATE_PERCENTILES: readonly AggregateFunction[] = [
  defineAggregate({
    name: "approx_median",
    doc: "Estimates the median with a t-digest, in bounded memory.",
    examples: [{ sql: "SELECT approx_median(x) FROM (VALUES (1), (2), (3)) t(x)", result: "2.0" }],
    signature: {
      args: { value: { label: "Numeric", coerce: (type) => type.kind === "null" ? type : FLOATING.coerce(type) } },
      returns: firstType,
    },
    rows: (site) => digests(site, 0.5, 1, false),
    sliding: ([values], site) => slidingDigests(values, site, 0.5, 1),
  }),
  defineAggregate({
    name: "approx_percentile_cont",
    doc: "Estimates a percentile with a t-digest. More `centroids`, by default 100, give a closer estimate.",
    examples: [{
      sql: "SELECT approx_percentile_cont(0.5) WITHIN GROUP (ORDER BY x) FROM (VALUES (1), (2), (3)) t(x)",
      result: "2.0",
    }],
    signature: { args: { value: FLOATING, percentile: DOUBLE, centroids: BIGINT }, optional: 1, returns: firstType },
    withinGroup: true,
    rows: (site) => digests(site, fractionOf(site, 1, "approx_percentile_cont"), 2, false),
    sliding: ([values], site) => slidingDigests(values, site, fractionOf(site, 1, "approx_percentile_cont"), 2),
  }),
  defineAggregate({
    name: "approx_percentile_cont_with_weight",
    doc: "As `approx_percentile_cont`, with each value counted `weight` times.",
    examples: [{
      sql: "SELECT approx_percentile_cont_with_weight(w, 0.75) WITHIN GROUP (ORDER BY x) " +
        "FROM (VALUES (1, 1), (2, 9)) t(x, w)",
      result: "2.0",
    }],
    signature: {
      args: { value: FLOATING, weight: DOUBLE, percentile: DOUBLE, centroids: BIGINT },
      optional: 1,
      returns: firstType,
    },
    withinGroup: true,
    rows: (site) => digests(site, fractionOf(site, 2, "approx_percentile_cont_with_weight"), 3, true),
  }),
];
