import { QuernError } from "../../common/errors.ts";
import { type DataType, Float64, listType, valueType } from "../../types/data_type.ts";
import { truncateToExact } from "../../types/exact_math.ts";
import { roundFloat } from "../../types/float.ts";
import { exactRange, type Value } from "../../types/value.ts";
import type { Vector } from "../../vector/vector.ts";
import { defineAggregate, type RowAggregate, type SlidingState } from "../define_aggregate.ts";
import type { AggregateFunction, AggregateSite, Documented, RankedValues } from "../function.ts";
import type { SignatureDefinition } from "../signature.ts";
import { BIGINT, DOUBLE, firstType } from "../type_classes.ts";
import { Estimates, type OfEstimates } from "./estimates.ts";
import { constantArgument } from "./groups.ts";
import { FLOATING, forEachFraction, FRACTIONS, percentileType } from "./percentile.ts";
import { RankedRows, slidingRanks } from "./ranked_rows.ts";
import { TDigest } from "./t_digest.ts";

const DEFAULT_CENTROIDS = 100;

/** What a call asks for. Its arguments are the value, any weight, the percentile and the number of centroids. */
interface Request {
  readonly result: OfEstimates;
  readonly centroids: number;
  readonly weighted: boolean;
}

function requestOf(site: AggregateSite, name: string, weighted: boolean): Request {
  const at = weighted ? 2 : 1;
  const type = site.returns.kind === "list" ? site.returns.item.type : site.returns;
  const result: OfEstimates = forEachFraction(
    site,
    at,
    name,
    (estimate, fraction) => nearest(estimate(site.descending ? 1 - fraction : fraction), type),
  );
  const centroids = at + 1 < site.args.length
    ? Number(constantArgument(site, at + 1, `number of centroids given to ${name}`))
    : DEFAULT_CENTROIDS;
  if (!(centroids > 0)) throw new QuernError("plan", `The number of centroids must be positive, not ${centroids}`);
  return { result, centroids, weighted };
}

/** The value of a float or integer type that is nearest to an estimate. */
function nearest(estimate: number, type: DataType): Value {
  if (type.kind !== "int") return type.kind === "float" ? roundFloat(estimate, type.bits) : estimate;
  const rounded = truncateToExact(Math.round(estimate))!;
  const [, greatest] = exactRange(type);
  return rounded > greatest ? greatest : rounded;
}

function weightedDigests({ result, centroids }: Request): RowAggregate<TDigest> {
  return {
    start: () => new TDigest(centroids),
    add(digest, value: number, weight: number) {
      digest.add(value, weight);
      return digest;
    },
    finish: (digest) => digest.size === 0 ? null : result((fraction) => digest.quantile(fraction)!),
    partial: {
      type: listType(Float64),
      save: (digest) => digest.save(),
      merge(digest, saved: readonly number[]) {
        digest.absorb(saved);
        return digest;
      },
    },
    byteSize: (digest) => digest.bytes,
  };
}

/** The values of a window frame, in order. */
type FrameValues = Pick<RankedRows, "size" | "at" | "weightAt" | "atShare">;

/** A digest cannot forget. A small frame gets one of its own, and a large one is searched directly. */
function frameEstimator(request: Request): (values: FrameValues) => Value {
  const { start, finish } = weightedDigests(request);
  return (values) => {
    if (values.size > DEFAULT_CENTROIDS) return request.result((fraction) => values.atShare(fraction) as number);
    const digest = start();
    for (let k = 0; k < values.size; k++) digest.add(values.at(k) as number, values.weightAt(k));
    return finish(digest);
  };
}

function slidingDigests([values, weights]: readonly Vector[], request: Request): SlidingState {
  const estimate = frameEstimator(request);
  const rows = new RankedRows(values, request.weighted ? weights : undefined);
  return slidingRanks(rows, () => estimate(rows));
}

function equallyWeighted(values: RankedValues): FrameValues {
  const { size } = values;
  const at = (rank: number): Value => values.at(rank);
  return { size, at, weightAt: () => 1, atShare: (fraction) => at(Math.min(size - 1, Math.floor(fraction * size))) };
}

interface Definition extends Documented {
  readonly signature: SignatureDefinition;
  readonly withinGroup?: boolean;
  readonly weighted?: boolean;
}

function defineEstimate({ weighted = false, ...definition }: Definition): AggregateFunction {
  const request = (site: AggregateSite): Request => requestOf(site, definition.name, weighted);
  const sliding = (args: readonly Vector[], site: AggregateSite): SlidingState => slidingDigests(args, request(site));
  if (weighted) return defineAggregate({ ...definition, sliding, rows: (site) => weightedDigests(request(site)) });
  return defineAggregate({
    ...definition,
    sliding,
    ofRanks(site) {
      const estimate = frameEstimator(request(site));
      return (values) => estimate(equallyWeighted(values));
    },
    accumulator(site) {
      const { result, centroids } = request(site);
      return new Estimates(site.returns, result, centroids);
    },
  });
}

export const APPROXIMATE_PERCENTILES: readonly AggregateFunction[] = [
  defineEstimate({
    name: "approx_median",
    doc: "Estimates the median with a t-digest, in bounded memory.",
    examples: [{ sql: "SELECT approx_median(x) FROM (VALUES (1), (2), (3)) t(x)", result: "2.0" }],
    signature: {
      args: { value: { label: "Numeric", coerce: (type) => type.kind === "null" ? type : FLOATING.coerce(type) } },
      returns: firstType,
    },
  }),
  defineEstimate({
    name: "approx_percentile_cont",
    doc: "Estimates a percentile with a t-digest. More `centroids`, by default 100, give a closer estimate.",
    examples: [{
      sql: "SELECT approx_percentile_cont(0.5) WITHIN GROUP (ORDER BY x) FROM (VALUES (1), (2), (3)) t(x)",
      result: "2.0",
    }],
    signature: { args: { value: FLOATING, percentile: DOUBLE, centroids: BIGINT }, optional: 1, returns: firstType },
    withinGroup: true,
  }),
  defineEstimate({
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
    weighted: true,
  }),
  defineEstimate({
    name: "approx_quantile",
    aliases: ["reservoir_quantile"],
    doc: "As `approx_percentile_cont`, but integers give an integer, and a list of fractions gives a list.",
    examples: [{ sql: "SELECT approx_quantile(x, [0, 0.5]) FROM (VALUES (1), (2), (3)) t(x)", result: "[1, 2]" }],
    signature: {
      args: { value: FLOATING, percentile: FRACTIONS, centroids: BIGINT },
      optional: 1,
      returns([value, fractions], [given]) {
        const type = valueType(given.type);
        return percentileType([type.kind === "int" ? type : value, fractions]);
      },
    },
  }),
];
