// Nanoseconds in 64 bits reach only from 1677 to 2262, yet dates such as 9999-12-31 are common beside them.
import { type DataType, type TypeOf, valueType } from "../../types/data_type.ts";
import { isTicked, tickNanos } from "../../types/moment.ts";
import type { Value } from "../../types/value.ts";
import { castValue } from "../../vector/cast/mod.ts";
import type { Expr } from "../expr.ts";

type NanosecondType = TypeOf<"timestamp" | "duration">;

const LENIENT = { lenient: true };

function countsNanoseconds(type: DataType): type is NanosecondType {
  return (type.kind === "timestamp" || type.kind === "duration") && type.unit === "ns";
}

/** A timestamp or duration of nanoseconds as one of microseconds. Any other type is left as it is. */
export function inMicroseconds(type: DataType): DataType {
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

/** `type`, or the same in microseconds if that is what it takes to hold the constants among `exprs`. */
export function typeThatHolds(exprs: readonly Expr[], type: DataType): DataType {
  return exprs.some((expr) => isFarConstant(expr, type)) ? inMicroseconds(type) : type;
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
