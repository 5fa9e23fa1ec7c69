import { QuernError } from "../../common/errors.ts";
import { Float64, listType, type TypeOf } from "../../types/data_type.ts";
import { roundFloat } from "../../types/float.ts";
import type { Vector } from "../../vector/vector.ts";
import { defineAggregate, type RowAggregate, type SlidingState } from "../define_aggregate.ts";
import type { AggregateFunction, AggregateSite, Documented } from "../function.ts";
import type { SignatureDefinition } from "../signature.ts";
import { BIGINT, DOUBLE, firstType } from "../type_classes.ts";
import { Estimates } from "./estimates.ts";
import { constantArgument } from "./groups.ts";
import { FLOATING, fractionOf } from "./percentile.ts";
import { RankedRows, slidingRanks } from "./ranked_rows.ts";
import { TDigest } from "./t_digest.ts";

const DEFAULT_CENTROIDS = 100;

/** What a call asks for. Its arguments are the value, any weight, the percentile and the number of centroids. */
interface Request {
  readonly fraction: number;
  readonly centroids: number;
  readonly weighted: boolean;
  readonly bits: TypeOf<"float">["bits"];
}

function requestOf(site: AggregateSite, name: string, weighted: boolean): Request {
  const at = weighted ? 2 : 1;
  const fraction = at < site.args.length ? fractionOf(site, at, name) : 0.5;
  const centroids = at + 1 < site.args.length
    ? Number(constantArgument(site, at + 1, `number of centroids given to ${name}`))
    : DEFAULT_CENTROIDS;
  if (!(centroids > 0)) throw new QuernError("plan", `The number of centroids must be positive, not ${centroids}`);
  return { fraction, centroids, weighted, bits: (site.returns as TypeOf<"float">).bits };
}

function weightedDigests({ fraction, centroids, bits }: Request): RowAggregate<TDigest> {
  return {
    start: () => new TDigest(centroids),
    add(digest, value: number, weight: number) {
      digest.add(value, weight);
      return digest;
    },
    finish(digest) {
      const estimate = digest.quantile(fraction);
      return estimate === null ? null : roundFloat(estimate, bits);
    },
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

/** A digest cannot forget. A small frame gets one of its own, and a large one is searched directly. */
function slidingDigests([values, weights]: readonly Vector[], request: Request): SlidingState {
  const { start, finish } = weightedDigests(request);
  const rows = new RankedRows(values, request.weighted ? weights : undefined);
  return slidingRanks(rows, () => {
    if (rows.size > DEFAULT_CENTROIDS) return rows.atShare(request.fraction);
    const digest = start();
    for (let k = 0; k < rows.size; k++) digest.add(rows.at(k) as number, rows.weightAt(k));
    return finish(digest);
  });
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
    accumulator(site) {
      const { fraction, centroids } = request(site);
      return new Estimates(site.returns, fraction, centroids);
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
];
