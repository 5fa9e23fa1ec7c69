// Window frames: their defaults, their rules and the types of their offsets.
import { QuernError } from "../../common/errors.ts";
import { comparisonType } from "../../types/coercion.ts";
import {
  type DataType,
  decimalType,
  Float64,
  Int64,
  IntervalMonthDayNano,
  isNumeric,
  valueType,
} from "../../types/data_type.ts";
import { MAX_PRECISION } from "../../types/decimal.ts";
import { ceilDivideExact, floorDivideExact, powerOfTen } from "../../types/exact_math.ts";
import { intervalLength } from "../../types/interval.ts";
import { typeName } from "../../types/type_name.ts";
import { compareValues, type Exact, type Interval, type Value } from "../../types/value.ts";
import { castValue } from "../../vector/cast/mod.ts";
import { scaleOf } from "../../vector/cast/rescaling.ts";
import { type FrameBound, literal, type LiteralExpr, type SortKey, type WindowFrame } from "../expr.ts";
import { exprName } from "../print_expr.ts";
import { asWritten } from "./written_digits.ts";

/** A bound as it was asked for. A null offset is `UNBOUNDED`. */
export type BoundRequest =
  | { readonly kind: "current" }
  | { readonly kind: "preceding" | "following"; readonly offset: LiteralExpr | null };

export interface FrameRequest {
  readonly units: WindowFrame["units"];
  readonly start: BoundRequest;
  readonly end: BoundRequest;
  readonly exclude?: WindowFrame["exclude"];
}

const UNBOUNDED: FrameBound = { kind: "unbounded" };
const SIDES = { preceding: -1, current: 0, following: 1 } as const;

/** Without a request: the whole partition or, where it is ordered, all up to the row's last peer. */
export function buildFrame(request: FrameRequest | undefined, orderBy: readonly SortKey[]): WindowFrame {
  if (request === undefined) {
    if (orderBy.length === 0) return { units: "rows", start: UNBOUNDED, end: UNBOUNDED };
    return { units: "range", start: UNBOUNDED, end: { kind: "current" } };
  }
  const { units } = request;
  if (request.start.kind === "following" && !request.start.offset) refuse("cannot start at UNBOUNDED FOLLOWING");
  if (request.end.kind === "preceding" && !request.end.offset) refuse("cannot end at UNBOUNDED PRECEDING");
  if (units === "groups" && orderBy.length === 0) refuse("of GROUPS needs an ORDER BY");
  const [start, end] = [request.start, request.end].map((bound): FrameBound => {
    if (bound.kind === "current") return bound;
    if (bound.offset === null) return UNBOUNDED;
    return { kind: bound.kind, offset: units === "range" ? rangeOffset(bound.offset, orderBy) : count(bound.offset) };
  });
  if (startsAfterEnd(start, end)) refuse("cannot start after its end");
  if (units !== "range") return { units, start, end };
  return { units, start: inKeyUnits(start, "preceding", orderBy), end: inKeyUnits(end, "following", orderBy) };
}

/** An offset finer than a decimal key is rounded so that the frame takes in no further key. */
function inKeyUnits(bound: FrameBound, outward: "preceding" | "following", orderBy: readonly SortKey[]): FrameBound {
  if (!("offset" in bound) || bound.offset.type.kind !== "decimal") return bound;
  const key = valueType(orderBy[0].expr.type);
  if (key.kind !== "decimal") return bound;
  const unit = powerOfTen(bound.offset.type.scale - key.scale);
  const offset = bound.offset.value as Exact;
  const units = bound.kind === outward ? floorDivideExact(offset, unit) : ceilDivideExact(offset, unit);
  const precision = Math.max(String(units).length, MAX_PRECISION[key.bits === 256 ? 256 : 128]);
  return { ...bound, offset: literal(units, decimalType(precision, key.scale)) };
}

function refuse(problem: string): never {
  throw new QuernError("plan", `A window frame ${problem}`);
}

function count(offset: LiteralExpr): LiteralExpr {
  if (typeof offset.value === "string" && /^\d{1,15}$/.test(offset.value)) return literal(Number(offset.value), Int64);
  if (offset.type.kind === "int" && offset.value !== null && !isNegative(offset.value)) return offset;
  return refuse(`counts rows or groups with an integer that is not negative, but got ${exprName(offset)}`);
}

function rangeOffset(given: LiteralExpr, orderBy: readonly SortKey[]): LiteralExpr {
  if (orderBy.length !== 1) refuse("of RANGE with an offset needs exactly one ORDER BY key");
  const key = valueType(orderBy[0].expr.type);
  const offset = key.kind === "decimal" ? asWritten(given) as LiteralExpr : given;
  const type = offsetType(key, offset.type);
  if (!type) refuse(`of RANGE over ${typeName(key)} cannot have the offset ${exprName(offset)}`);
  const value = castValue(offset.value, offset.type, type, { lenient: false });
  if (value === null || isNegative(value)) refuse(`needs an offset that is not negative, but got ${exprName(offset)}`);
  return literal(value, type);
}

/** The widest type of the key's kind, so that an offset beyond the key's own range still has its meaning. */
function offsetType(key: DataType, given: DataType): DataType | undefined {
  const isText = given.kind === "string";
  if (key.kind === "null") return given;
  if (["date", "time", "timestamp", "duration", "interval"].includes(key.kind)) {
    return isText || given.kind === "interval" ? IntervalMonthDayNano : undefined;
  }
  if (!isText && !isNumeric(given)) return undefined;
  if (key.kind === "float") return Float64;
  if (key.kind === "decimal") return decimalType(MAX_PRECISION[256], Math.max(key.scale, scaleOf(given)));
  if (key.kind !== "int") return undefined;
  return isText ? Int64 : given.kind === "int" ? given : undefined;
}

function isNegative(value: Value): boolean {
  return compareValues(Array.isArray(value) ? intervalLength(value as unknown as Interval) : value, 0) < 0;
}

function startsAfterEnd(start: FrameBound, end: FrameBound): boolean {
  const side = (bound: FrameBound): number => {
    const isZero = "offset" in bound && bound.offset.value === 0;
    return bound.kind === "unbounded" || isZero ? 0 : SIDES[bound.kind];
  };
  if (start.kind === "unbounded" || end.kind === "unbounded") return false;
  if (side(start) !== side(end) || !("offset" in start && "offset" in end)) return side(start) > side(end);
  // Intervals of different units have no order until they are added to a date.
  if (start.offset.type.kind === "interval") return false;
  const type = comparisonType(start.offset.type, end.offset.type) ?? Float64;
  const [first, last] = [start.offset, end.offset].map((offset) => castValue(offset.value, offset.type, type));
  return side(start) * compareValues(first, last) > 0;
}
