import { QuernError } from "../../common/errors.ts";
import { type DataType, Float64 } from "../../types/data_type.ts";
import { MAX_PRECISION } from "../../types/decimal.ts";
import { standsForFloat } from "../../types/numeric_coercion.ts";
import { typeName } from "../../types/type_name.ts";
import { type Exact, exact, exactRange } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { valuesOf, vectorOf } from "../../vector/values.ts";
import { type NumberVector, numberVector, type Vector, type WideVector } from "../../vector/vector.ts";
import { exactVector } from "../../vector/wide.ts";
import { defineAggregate } from "../define_aggregate.ts";
import { frameSizes, framesWithoutNulls } from "../frames.ts";
import type { AggregateFunction, CallSite, MergingAccumulator } from "../function.ts";
import type { TypeClass } from "../signature.ts";
import { NUMERIC } from "../type_classes.ts";
import { Counts } from "./count.ts";
import { frameTotals } from "./frame_totals.ts";
import { presentRows } from "./groups.ts";
import { totalsFor } from "./sum.ts";
import type { Totals } from "./totals.ts";

/** A mean of decimals has this many more digits after the point than its values. */
const EXTRA_SCALE = 4;

const AVERAGED: TypeClass = {
  label: "Numeric | Duration",
  coerce(type) {
    if (standsForFloat(type)) return Float64;
    return type.kind === "duration" ? type : NUMERIC.coerce(type);
  },
};

function meanType(type: DataType): DataType {
  if (type.kind !== "decimal") return type.kind === "duration" ? type : Float64;
  const most = MAX_PRECISION[type.bits];
  const precision = Math.min(most, type.precision + EXTRA_SCALE);
  return { ...type, precision, scale: Math.min(most, type.scale + EXTRA_SCALE) };
}

type Divisors = Int32Array | Float64Array;

function means(totals: NumberVector | WideVector, counts: Divisors, { args, returns }: CallSite): Vector {
  if (returns.kind === "float") return floatMeans(totals, counts);
  const { type } = args[0];
  const factor = returns.kind === "decimal" && type.kind === "decimal" ? 10 ** (returns.scale - type.scale) : 1;
  return (totals.kind === "number" && narrowMeans(totals, counts, factor, returns)) ||
    wideMeans(totals, counts, factor, returns);
}

function floatMeans(totals: NumberVector | WideVector, counts: Divisors): Vector {
  const values = totals.kind === "number" ? totals.values : Float64Array.from(valuesOf(totals), Number);
  const quotients = scratch.float64(counts.length);
  for (let i = 0; i < counts.length; i++) quotients[i] = counts[i] === 0 ? 0 : values[i] / counts[i];
  return numberVector(Float64, quotients, totals.nulls);
}

/** Truncated quotients in doubles; undefined if one may have rounded or does not fit. */
function narrowMeans(totals: NumberVector, counts: Divisors, factor: number, type: DataType): Vector | undefined {
  const limit = Math.min(Number.MAX_SAFE_INTEGER, Number(exactRange(type)[1]));
  const quotients = scratch.float64(counts.length);
  for (let i = 0; i < counts.length; i++) {
    const count = Math.max(1, counts[i]);
    // Dividing before scaling keeps each step a safe integer whenever the result is one.
    const whole = Math.trunc(totals.values[i] / count);
    const rest = totals.values[i] - whole * count;
    quotients[i] = whole * factor + Math.trunc(rest * factor / count) + 0;
    if (Math.abs(quotients[i]) > limit) return undefined;
  }
  return exactVector(type, quotients, totals.nulls);
}

function wideMeans(totals: Vector, counts: Divisors, factor: number, type: DataType): Vector {
  const [min, max] = exactRange(type);
  const quotients = (valuesOf(totals) as (Exact | null)[]).map((total, i) => {
    if (total === null) return null;
    const quotient = BigInt(total) * BigInt(factor) / BigInt(counts[i]);
    if (quotient < min || quotient > max) throw new QuernError("execution", `The average overflows ${typeName(type)}`);
    return exact(quotient);
  });
  return vectorOf(type, quotients);
}

class Means implements MergingAccumulator {
  readonly #site: CallSite;
  readonly #totals: Totals;
  readonly #counts: Counts = new Counts();

  constructor(site: CallSite) {
    this.#site = site;
    this.#totals = totalsFor(site.args[0].type);
  }

  resize(groupCount: number): void {
    this.#totals.resize(groupCount);
    this.#counts.resize(groupCount);
  }

  update(args: readonly Vector[], groups: Int32Array): void {
    const present = presentRows<NumberVector | WideVector>(args, groups);
    this.#totals.add(present.columns[0], present.groups);
    this.#counts.update([], present.groups);
  }

  finish(start: number, end: number): Vector {
    return means(this.#totals.range(start, end), this.#counts.range(start, end), this.#site);
  }

  state(start: number, end: number): Vector[] {
    return [this.#totals.range(start, end), this.#counts.finish(start, end)];
  }

  merge(state: readonly Vector[], groups: Int32Array): void {
    const present = presentRows<NumberVector | WideVector>(state, groups);
    this.#totals.add(present.columns[0], present.groups);
    this.#counts.merge([present.columns[1]], present.groups);
  }

  byteSize(): number {
    return this.#totals.byteSize() + this.#counts.byteSize();
  }
}

export const avg: AggregateFunction = defineAggregate({
  name: "avg",
  aliases: ["mean"],
  doc: "The mean of the values that are not NULL. That of decimals has four more digits, and is truncated.",
  examples: [{ sql: "SELECT avg(x) FROM (VALUES (1), (NULL), (4)) t(x)", result: "2.5" }],
  signature: {
    args: { value: AVERAGED },
    returns: ([type]) => meanType(type),
  },
  accumulator: (site) => new Means(site),
  *overFrames([arg], allFrames, site) {
    const { values, frames } = framesWithoutNulls(arg, allFrames);
    const totals = yield* frameTotals(values, frames);
    yield;
    return totals && means(totals, frameSizes(frames), site);
  },
});
