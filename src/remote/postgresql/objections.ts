// What is not sent to PostgreSQL although it has SQL for it. `toSql` may write what is nearly the same; this may not.
import type { Settings } from "../../common/settings.ts";
import type { AggregateExpr, CallExpr, CastExpr, Expr, WindowExpr } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import { operandsOf } from "../../plan/walk_expr.ts";
import { exprsOf } from "../../plan/walk_plan.ts";
import { constantValue } from "../../sql/unparser/postgresql/operators.ts";
import { type DataType, valueType } from "../../types/data_type.ts";
import { typeName } from "../../types/type_name.ts";
import { FULL_PRECISION, hasRoomFor } from "../widening.ts";
import { LOOSE_NUMERIC } from "./catalog.ts";

function words(text: string): ReadonlySet<string> {
  return new Set(text.split(/,\s+/));
}

/** These depend on no locale and no setting, and fail for no value that Quern takes. */
const CALLS = words(`not, is null, is not null, =, <>, <, <=, >, >=, is distinct from, is not distinct from, ||, &, |,
  ^, nullif, greatest, least, isnan, iszero, ceil, floor, round, trunc, signum, with_value, date_part, date_trunc,
  character_length, octet_length, btrim, ltrim, rtrim, concat, concat_ws, contains, starts_with, ends_with, strpos,
  reverse, md5`);

const ARITHMETIC = words("+, -, *, /, %, negate, abs");

/** These do not depend on the order of their input, and have one formula. */
const AGGREGATES = words("count, sum, avg, min, max, bool_and, bool_or, bit_and, bit_or, bit_xor");

/** An array's subscripts may start anywhere, and count in comparisons. So arrays are only passed along. */
const ARRAYS_DIFFER = "PostgreSQL's arrays differ from lists";

function isList({ type }: Expr): boolean {
  return valueType(type).kind === "list";
}

export function objectionToNode(node: Plan): string | undefined {
  if (node.kind === "unnest" || (node.kind !== "project" && exprsOf(node).some(isList))) return ARRAYS_DIFFER;
  if (node.kind === "recursive") return "PostgreSQL could not be made to stop a recursion early";
  const isPlainKey = ({ left, right, nullsEqual }: { left: Expr; right: Expr; nullsEqual: boolean }): boolean =>
    !nullsEqual && [left, right].every((side) => (side.kind === "cast" ? side.operand : side).kind === "column");
  if (node.kind === "join" && node.type === "full" && !node.keys.some(isPlainKey)) {
    return "PostgreSQL runs a FULL JOIN only on equal columns";
  }
  return undefined;
}

export function objectionToExpr(part: Expr, settings: Settings): string | undefined {
  const { kind } = valueType(part.type);
  // It would take a bare NULL for text.
  if (kind === "null") return `PostgreSQL has no type like ${typeName(part.type)}`;
  const isNullTest = part.kind === "call" && (part.name === "is null" || part.name === "is not null");
  if (part.kind !== "column" && !isNullTest && [part, ...operandsOf(part)].some(isList)) return ARRAYS_DIFFER;
  switch (part.kind) {
    case "cast":
      return castsAlike(part)
        ? undefined
        : `PostgreSQL may differ on a cast from ${typeName(part.operand.type)} to ${typeName(part.type)}`;
    case "call":
      return callsAlike(part, settings) ? undefined : mayDiffer(part);
    case "aggregate":
    case "window":
      return summarizesAlike(part, settings) ? undefined : mayDiffer(part);
    default:
      return undefined;
  }
}

function mayDiffer({ name, args }: CallExpr | AggregateExpr | WindowExpr): string {
  return `PostgreSQL may differ on ${name}(${args.map(({ type }) => typeName(type)).join(", ")})`;
}

/** Whether a result that is too large for the type is an error on both sides. */
function overflowsAlike(type: DataType, settings: Settings): boolean {
  return type.kind !== "int" || (type.signed && type.bits > 8 && !settings["execution.wrap_integer_overflow"]);
}

function callsAlike({ name, args, type }: CallExpr, settings: Settings): boolean {
  const second = constantValue(args[1]);
  if (ARITHMETIC.has(name)) {
    // It may divide before it has tested what guards the division, and it has no infinity for a float.
    const mayDivideByZero = (name === "/" || name === "%") && !Number(second);
    return !mayDivideByZero && overflowsAlike(type, settings);
  }
  // A pattern that ends in its escape character is an error there.
  if (name === "like") return typeof second === "string" && !second.endsWith("\\");
  if (name === "substr") return args.slice(1).every((arg) => Number(constantValue(arg)) >= 1);
  // It takes a count of 32 bits.
  if (name === "left" || name === "right") return second !== undefined;
  return CALLS.has(name);
}

function summarizesAlike(call: AggregateExpr | WindowExpr, settings: Settings): boolean {
  if (call.kind === "window" && call.of === "window") return true;
  return AGGREGATES.has(call.name) && (call.name !== "sum" || overflowsAlike(call.type, settings));
}

/** It reads text by other rules, and may cast a row that a condition would have dropped. So a cast must not fail. */
function castsAlike({ operand, type }: CastExpr): boolean {
  const [from, to] = [valueType(operand.type), valueType(type)];
  // A numeric with no precision, and what is computed from one, shows only the places that it was given.
  if (from.kind === "decimal" && to.kind === "string") return from.scale < LOOSE_NUMERIC.scale;
  if (from.kind === "string") return to.kind === "string";
  // Unsigned values come only from ranks and the like, which are far below 2^63.
  if (to.kind === "int") return to.signed && (hasRoomFor(to, from) || (from.kind === "int" && to.bits === 64));
  if (to.kind === "float") return to.bits === 64 || from.kind === "int";
  return to.kind !== "decimal" || hasRoomFor(to, from) || (from.kind !== "float" && to.precision >= FULL_PRECISION);
}
