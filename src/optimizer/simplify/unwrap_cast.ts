// Moves a cast from a column to the literal that it is compared with, so that rows need no cast and scans can prune.
import { type CastExpr, type Expr, type InListExpr, literal } from "../../plan/expr.ts";
import type { ComparisonOperator } from "../../types/comparison.ts";
import { type DataType, isExact, sameType, type TimeUnit, type TypeOf, valueType } from "../../types/data_type.ts";
import { compareValues, type Exact, exactRange, type Value } from "../../types/value.ts";
import { castValue } from "../../vector/cast/mod.ts";
import { clockChange } from "../../vector/cast/rescaling.ts";
import type { Comparison } from "../expressions.ts";

/** The value of a cast's operand that stands for a literal, and on which side of the literal it lands when cast. */
interface Preimage {
  readonly value: Value;
  readonly side: "below" | "exact" | "above";
}

/** With no value between the preimage and the literal, each order comparison has a twin. Equalities have none. */
const TWINS: Readonly<Record<"below" | "above", Partial<Record<ComparisonOperator, ComparisonOperator>>>> = {
  below: { "<": "<=", "<=": "<=", ">": ">", ">=": ">" },
  above: { "<": "<", "<=": "<", ">": ">=", ">=": ">=" },
};

/** The comparison without the casts on its left that make no difference to its answer. */
export function unwrapComparison(comparison: Comparison): Comparison {
  const { op, left, right } = comparison;
  if (left.kind !== "cast" || right.kind !== "literal") return comparison;
  const found = preimage(left, right.value);
  const twin = found && (found.side === "exact" ? op : TWINS[found.side][op]);
  if (found === undefined || twin === undefined) return comparison;
  return unwrapComparison({ op: twin, left: left.operand, right: literal(found.value, left.operand.type) });
}

/** The same for `IN`, where every item must have an exact preimage. */
export function unwrapInList(expr: InListExpr): InListExpr {
  const { operand } = expr;
  if (operand.kind !== "cast") return expr;
  const list: Expr[] = [];
  for (const item of expr.list) {
    const found = item.kind === "literal" ? preimage(operand, item.value) : undefined;
    if (found?.side !== "exact") return expr;
    list.push(literal(found.value, operand.operand.type));
  }
  return unwrapInList({ ...expr, operand: operand.operand, list });
}

function preimage(cast: CastExpr, value: Value): Preimage | undefined {
  const from = valueType(cast.operand.type);
  const to = valueType(cast.type);
  const exact: Preimage = { value, side: "exact" };
  if (value === null || cast.lenient) return undefined;
  if (sameType(from, to) || (from.kind === to.kind && (from.kind === "string" || from.kind === "binary"))) return exact;
  if (from.kind === "float" && to.kind === "float") {
    return from.bits === 32 && to.bits === 64 && Math.fround(value as number) === value ? exact : undefined;
  }
  if (from.kind === "timestamp" && to.kind === "timestamp" && keepsInstants(from, to)) {
    const limit = limitShortOf(value as Exact, from, to);
    if (limit !== undefined) return limit;
  }
  if (!isExact(from) || !keepsOrder(from, to)) return undefined;
  const [least, greatest] = rangeOf(from);
  if (from.kind === "int" && to.kind === "int") {
    return (value as Exact) >= least && (value as Exact) <= greatest ? exact : undefined;
  }

  // Casting back may round, so the guess counts only if its two neighbours land on either side of the literal.
  const guess = castValue(value, to, from, { lenient: true });
  if (typeof guess !== "number" || guess <= least || guess >= greatest) return undefined;
  if (!Number.isSafeInteger(Math.abs(guess) + 1)) return undefined;
  const images = [guess - 1, guess, guess + 1].map((near) => castValue(near, from, to, { lenient: true }));
  if (images.includes(null)) return undefined;
  const [before, at, after] = images.map((image) => compareValues(image, value));
  if (before >= 0 || after <= 0) return undefined;
  if (at === 0) return { value: guess, side: "exact" };
  return { value: guess, side: at < 0 ? "below" : "above" };
}

/** The first or last timestamp of `from`, if `value` lies beyond it, as 9999-12-31 does for nanoseconds. */
function limitShortOf(value: Exact, from: DataType, to: DataType): Preimage | undefined {
  const limit = rangeOf(from)[value < 0 ? 0 : 1];
  const image = castValue(limit, from, to, { lenient: true }) as Exact | null;
  if (image === null) return undefined;
  if (value < 0) return value < image ? { value: limit, side: "above" } : undefined;
  return value > image ? { value: limit, side: "below" } : undefined;
}

/** Whether the cast changes at most the unit and the name of the zone. */
function keepsInstants(from: TypeOf<"timestamp">, to: TypeOf<"timestamp">): boolean {
  return clockChange(from, to) === undefined;
}

const UNITS: readonly TimeUnit[] = ["s", "ms", "us", "ns"];

/** Whether the cast never puts two values the other way round. A cast of numbers must also never fail. */
function keepsOrder(from: DataType, to: DataType): boolean {
  if (from.kind === "date") return from.bits === 32 && (to.kind === "date" || to.kind === "timestamp");
  if (from.kind === "timestamp") {
    return to.kind === "timestamp" && keepsInstants(from, to) && UNITS.indexOf(to.unit) >= UNITS.indexOf(from.unit);
  }
  if (from.kind !== "int" && from.kind !== "decimal") return false;
  if (to.kind === "float") return to.bits > 16;
  if (to.kind === "int") return from.kind === "int" && to.bits > from.bits && (to.signed || !from.signed);
  if (to.kind !== "decimal") return false;
  const wholeDigits = from.kind === "int" ? String(rangeOf(from)[1]).length : from.precision - from.scale;
  return to.precision - to.scale >= wholeDigits && to.scale >= (from.kind === "int" ? 0 : from.scale);
}

const ranges = new WeakMap<DataType, readonly [Exact, Exact]>();

/** `exactRange`, remembered, since a long list asks once for each item. */
function rangeOf(type: DataType): readonly [Exact, Exact] {
  let range = ranges.get(type);
  if (range === undefined) ranges.set(type, range = exactRange(type));
  return range;
}
