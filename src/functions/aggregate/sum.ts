import { QuernError } from "../../common/errors.ts";
import { type DataType, Float64, Int64, isNumeric, memberTypes, UInt64 } from "../../types/data_type.ts";
import { MAX_PRECISION } from "../../types/decimal.ts";
import { resultDecimal } from "../../types/numeric_coercion.ts";
import { typeName } from "../../types/type_name.ts";
import { type Exact, exact, exactRange } from "../../types/value.ts";
import { nullsOf, withNulls } from "../../vector/take.ts";
import { valuesOf, vectorOf } from "../../vector/values.ts";
import {
  type NumberVector,
  numberVector,
  type StructVector,
  structVector,
  type Vector,
  type WideVector,
} from "../../vector/vector.ts";
import { defineAggregate } from "../define_aggregate.ts";
import { framesWithoutNulls } from "../frames.ts";
import type { AggregateFunction, CallSite, MergingAccumulator } from "../function.ts";
import { typeClass } from "../type_classes.ts";
import { ExactTotals } from "./exact_totals.ts";
import { frameTotals } from "./frame_totals.ts";
import { presentRows } from "./groups.ts";
import { FloatTotals, type Totals } from "./totals.ts";

/** A sum of decimals has this many more digits than its values. */
const EXTRA_DIGITS = 10;

export function totalsFor(type: DataType): Totals {
  return type.kind === "float" ? new FloatTotals() : new ExactTotals();
}

function sumType(type: DataType): DataType {
  if (type.kind === "int") return type.signed ? Int64 : UInt64;
  if (type.kind === "float") return Float64;
  if (type.kind !== "decimal") return type;
  return resultDecimal(Math.min(type.precision + EXTRA_DIGITS, MAX_PRECISION[256]), type.scale, [type]);
}

/** Gives totals their result type. One that does not fit is an error, unless the settings let it wrap. */
function fitTotals(totals: NumberVector | WideVector, { returns, settings }: CallSite): Vector {
  if (returns.kind === "float") return totals;
  const [min, max] = exactRange(returns);
  if (totals.kind === "number" && totals.bound <= max) {
    return numberVector(returns, totals.values, totals.nulls, totals.bound);
  }
  const fitted = (valuesOf(totals) as (Exact | null)[]).map((total) => {
    if (total === null || (total >= min && total <= max)) return total;
    if (returns.kind === "decimal") throw new QuernError("execution", `The sum overflows ${typeName(returns)}`);
    const option = "execution.wrap_integer_overflow";
    const hint = `Cast the values to a decimal, or set ${option} to let the sum wrap.`;
    if (!settings[option]) {
      throw new QuernError("execution", `The sum overflows ${typeName(returns)}`, { option, hint });
    }
    return exact((min === 0 ? BigInt.asUintN : BigInt.asIntN)("bits" in returns ? returns.bits : 64, BigInt(total)));
  });
  return vectorOf(returns, fitted);
}

class Sums implements MergingAccumulator {
  readonly #site: CallSite;
  readonly #totals: Totals;

  constructor(site: CallSite) {
    this.#site = site;
    this.#totals = totalsFor(site.returns);
  }

  resize(groupCount: number): void {
    this.#totals.resize(groupCount);
  }

  update(args: readonly Vector[], groups: Int32Array): void {
    const present = presentRows<NumberVector | WideVector>(args, groups);
    this.#totals.add(present.columns[0], present.groups);
  }

  finish(start: number, end: number): Vector {
    return fitTotals(this.#totals.range(start, end), this.#site);
  }

  state(start: number, end: number): Vector[] {
    return [this.#totals.range(start, end)];
  }

  merge(state: readonly Vector[], groups: Int32Array): void {
    this.update(state, groups);
  }

  byteSize(): number {
    return this.#totals.byteSize();
  }
}

/** Adds months, days and nanoseconds apart. */
class IntervalSums implements MergingAccumulator {
  readonly #type: DataType;
  readonly #parts: readonly Sums[];

  constructor(site: CallSite) {
    this.#type = site.returns;
    this.#parts = memberTypes(site.returns).map((returns) => new Sums({ ...site, returns }));
  }

  resize(groupCount: number): void {
    for (const part of this.#parts) part.resize(groupCount);
  }

  update(args: readonly Vector[], groups: Int32Array): void {
    const present = presentRows<StructVector>(args, groups);
    this.merge(present.columns[0].members, present.groups);
  }

  finish(start: number, end: number): Vector {
    const members = this.#parts.map((part) => part.finish(start, end));
    return withNulls(structVector(this.#type, end - start, members), nullsOf(members[0]));
  }

  state(start: number, end: number): Vector[] {
    return this.#parts.flatMap((part) => part.state(start, end));
  }

  merge(state: readonly Vector[], groups: Int32Array): void {
    this.#parts.forEach((part, i) => part.merge([state[i]], groups));
  }

  byteSize(): number {
    return this.#parts.reduce((size, part) => size + part.byteSize(), 0);
  }
}

function isSummable(type: DataType): boolean {
  return isNumeric(type) || type.kind === "duration" || type.kind === "interval";
}

export const sum: AggregateFunction = defineAggregate({
  name: "sum",
  doc: "Adds up the values that are not NULL. Integers and decimals are added exactly.",
  examples: [{ sql: "SELECT sum(x) FROM (VALUES (1), (NULL), (3)) t(x)", result: "4" }],
  signature: {
    args: { value: typeClass("Numeric | Duration | Interval", isSummable, Float64) },
    returns: ([type]) => sumType(type),
  },
  accumulator: (site) => site.returns.kind === "interval" ? new IntervalSums(site) : new Sums(site),
  *overFrames([arg], allFrames, site) {
    const { values, frames } = framesWithoutNulls(arg, allFrames);
    const totals = yield* frameTotals(values, frames);
    yield;
    return totals && fitTotals(totals, site);
  },
});
