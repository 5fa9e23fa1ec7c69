// Nanoseconds in 64 bits reach only from 1677 to 2262, yet dates such as 9999-12-31 are common beside them.
import type { Resolution } from "../../functions/function.ts";
import { type DataType, sameType, type TypeOf, valueType } from "../../types/data_type.ts";
import { remainderExact } from "../../types/exact_math.ts";
import { isTicked, tickNanos, UNIT_NANOS } from "../../types/moment.ts";
import type { Exact, Value } from "../../types/value.ts";
import { castValue } from "../../vector/cast/mod.ts";
import type { Expr } from "../expr.ts";

type NanosecondType = TypeOf<"timestamp" | "duration">;

const LENIENT = { lenient: true };

function countsNanoseconds(type: DataType): type is NanosecondType {
  return (type.kind === "timestamp" || type.kind === "duration") && type.unit === "ns";
}

/** A timestamp or duration of nanoseconds as one of microseconds. Any other type is left as it is. */
function inMicroseconds(type: DataType): DataType {
  return countsNanoseconds(type) ? { ...type, unit: "us" } : type;
}

/** Whether `expr` is a constant that `type` would hold if only it counted microseconds. */
export function isFarConstant(expr: Expr, type: DataType): boolean {
  if (!countsNanoseconds(type)) return false;
  const from = valueType(expr.type);
  const kindredKind = type.kind === "timestamp" ? "date" : "interval";
  if (from.kind !== type.kind && from.kind !== kindredKind && from.kind !== "string") return false;
  const value = constantValue(expr) ?? null;
  return value !== null && castValue(value, from, type, LENIENT) === null &&
    castValue(value, from, inMicroseconds(type), LENIENT) !== null;
}

/** `type`, or the same in microseconds if `exprs` need that range, or if they may need it and lose no digit by it. */
export function typeThatHolds(exprs: readonly Expr[], type: DataType): DataType {
  if (!countsNanoseconds(type)) return type;
  if (exprs.some((expr) => isFarConstant(expr, type))) return inMicroseconds(type);
  const others = exprs.filter((expr) => !mayOverflow(expr, type));
  const isMixed = others.length > 0 && others.length < exprs.length;
  return isMixed && others.every((expr) => isWholeMicroseconds(expr, type)) ? inMicroseconds(type) : type;
}

/** As `typeThatHolds`, for the types that a call `wants`. Undefined if those will do. */
export function typesThatHold(args: readonly Expr[], wants: Resolution): DataType[] | undefined {
  const choosesOne = wants.args.every((type) => sameType(type, wants.returns));
  const isShort = choosesOne
    ? typeThatHolds(args, wants.returns) !== wants.returns
    : args.some((arg, i) => isFarConstant(arg, wants.args[i]));
  return isShort ? wants.args.map(inMicroseconds) : undefined;
}

function isWholeMicroseconds(expr: Expr, type: NanosecondType): boolean {
  if (expr.kind === "call") return expr.name === "now";
  const value = constantValue(expr);
  if (value === undefined) return false;
  const nanos = castValue(value, expr.type, type, LENIENT) as Exact | null;
  return nanos === null || remainderExact(nanos, UNIT_NANOS.us) === 0;
}

/** Whether `expr` varies, and counts a longer unit than `type`, so that some row may be out of that type's range. */
export function mayOverflow(expr: Expr, type: DataType): boolean {
  const from = valueType(expr.type);
  if ((type.kind !== "timestamp" && type.kind !== "duration") || !isTicked(from)) return false;
  return tickNanos(from) > tickNanos(type) && constantValue(expr) === undefined;
}

/** The value of a literal under any casts. */
function constantValue(expr: Expr): Value | undefined {
  if (expr.kind === "literal") return expr.value;
  if (expr.kind !== "cast") return undefined;
  const operand = constantValue(expr.operand);
  return operand === undefined ? undefined : castValue(operand, expr.operand.type, expr.type, LENIENT);
}
