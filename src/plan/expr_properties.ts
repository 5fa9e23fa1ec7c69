// Facts that follow from an expression's form.
import type { Argument } from "../functions/function.ts";
import type { FunctionRegistry } from "../functions/registry.ts";
import { Bool, type DataType, isJson, sameType, typeKey, valueType } from "../types/data_type.ts";
import { valueKey } from "../types/value.ts";
import { type CallExpr, type Expr, literal, type SortKey, type WindowExpr } from "./expr.ts";
import { operandsOf, someExpr } from "./walk_expr.ts";

/** Whether the expression may give NULL, going by the columns as they were when it was bound. */
export function isNullable(expr: Expr): boolean {
  switch (expr.kind) {
    case "column":
      return expr.column.nullable;
    case "literal":
      return expr.value === null;
    case "parameter":
      return true;
    case "call":
    case "aggregate":
    case "window":
      return expr.nullable;
    case "cast":
      return expr.lenient || expr.type.kind === "null" || isNullable(expr.operand);
    case "case":
      return isNullable(expr.otherwise) || expr.branches.some((branch) => isNullable(branch.then));
    case "coalesce":
      return expr.operands.every(isNullable);
    case "subquery":
      return expr.mode !== "exists";
    case "and":
    case "or":
    case "inList":
    case "lambda":
      return operandsOf(expr).some(isNullable);
  }
}

/** The Arrow field metadata that the expression's result carries. */
export function metadataOf(expr: Expr): ReadonlyMap<string, string> | undefined {
  if (expr.kind === "column") return expr.column.metadata;
  if (expr.kind === "cast") return metadataOf(expr.operand);
  return expr.kind === "call" ? expr.metadata : undefined;
}

/** The expression as a function sees it before any row is read. */
export function argumentOf(expr: Expr): Argument {
  const constant = expr.kind === "literal" ? expr.value : undefined;
  const name = expr.kind === "column" ? expr.column.name : undefined;
  return { type: expr.type, nullable: isNullable(expr), name, constant, metadata: metadataOf(expr) };
}

/** Whether evaluating it twice for one row may give two results. */
export function isVolatile(expr: Expr, functions: FunctionRegistry): boolean {
  return someExpr(expr, (part) => part.kind === "call" && functions.get("scalar", part.name).volatility === "volatile");
}

const NEVER_FAIL: ReadonlySet<string> = new Set([
  "=",
  "<>",
  "<",
  "<=",
  ">",
  ">=",
  "not",
  "is null",
  "is not null",
  "is distinct from",
  "is not distinct from",
]);

/** Whether some row could make the expression throw. If not, it may be evaluated for rows that would never reach it. */
export function mayFail(expr: Expr): boolean {
  return someExpr(expr, (part) => {
    if (part.kind === "call") return !NEVER_FAIL.has(part.name) && !isFloatArithmetic(part);
    return part.kind === "cast" && !part.lenient && !isWidening(part.operand, part);
  });
}

/** It gives infinity or NaN where exact arithmetic fails. */
function isFloatArithmetic({ name, type }: CallExpr): boolean {
  return type.kind === "float" && ["+", "-", "*", "/"].includes(name);
}

function isWidening(operand: Expr, cast: Expr): boolean {
  const from = valueType(operand.type);
  const to = valueType(cast.type);
  if (to.kind === "float") return from.kind === "int" || from.kind === "float" || from.kind === "decimal";
  if (from.kind === "int" && to.kind === "int") return to.bits > from.bits && (to.signed || !from.signed);
  return from.kind === "string" && to.kind === "string";
}

/** Whether a cast gives every value back as it was, under another type. */
export function keepsValues(fromType: DataType, toType: DataType): boolean {
  const [from, to] = [valueType(fromType), valueType(toType)];
  if (sameType(from, to)) return true;
  if (from.kind === "int" && to.kind === "int") return to.bits > from.bits && (to.signed || !from.signed);
  if (from.kind === "decimal" && to.kind === "decimal") {
    return from.scale === to.scale && to.precision >= from.precision;
  }
  return from.kind === to.kind && (from.kind === "string" || from.kind === "binary");
}

/** The column whose values an expression gives unchanged, if any. */
export function underlyingColumn(expr: Expr): number | undefined {
  if (expr.kind === "cast" && keepsValues(expr.operand.type, expr.type)) return underlyingColumn(expr.operand);
  return expr.kind === "column" ? expr.column.id : undefined;
}

/** Whether the call gives a row's place in its partition, which depends only on the rows before it. */
export function isRanking({ of, name }: WindowExpr): boolean {
  return of === "window" && ["row_number", "rank", "dense_rank"].includes(name);
}

/** The operands of an AND, at any depth; otherwise the expression itself. */
export function conjunctsOf(expr: Expr | null): Expr[] {
  if (expr === null) return [];
  if (expr.kind !== "and") return [expr];
  return expr.operands.some(({ kind }) => kind === "and") ? expr.operands.flatMap(conjunctsOf) : expr.operands.slice();
}

/** The AND of some conditions; TRUE when there are none. */
export function conjunction(operands: readonly Expr[]): Expr {
  if (operands.length <= 1) return operands[0] ?? literal(true, Bool);
  return { kind: "and", type: Bool, operands };
}

const keys = new WeakMap<Expr, string>();
const subqueryNumbers = new WeakMap<object, number>();
let subqueryCount = 0;

/** Text that is equal exactly when two expressions have the same form, and the same subqueries and volatile calls. */
export function exprKey(expr: Expr): string {
  if (expr.kind === "column") return `#${expr.column.id}`;
  let key = keys.get(expr);
  if (key !== undefined) return key;
  key = `${expr.kind} ${ownKey(expr)}(`;
  for (const operand of operandsOf(expr)) key += `${exprKey(operand)},`;
  keys.set(expr, key += ")");
  return key;
}

function ownKey(expr: Expr): string {
  switch (expr.kind) {
    case "literal": {
      const key = valueKey(expr.value);
      const type = isJson(expr.type) ? "json" : typeKey(expr.type);
      return `${type} ${typeof key === "string" ? JSON.stringify(key) : Object.is(key, -0) ? "-0" : key}`;
    }
    case "parameter":
      return `${expr.name.length}:${expr.name}`;
    case "call":
      return `${expr.name.length}:${expr.name}${expr.occurrence ?? ""}`;
    case "cast":
      return `${typeKey(expr.type)} ${expr.lenient} ${expr.saturating}`;
    case "lambda":
      return expr.parameters.map(({ id }) => id).join();
    case "subquery":
      if (!subqueryNumbers.has(expr.plan)) subqueryNumbers.set(expr.plan, ++subqueryCount);
      return `${expr.mode} ${subqueryNumbers.get(expr.plan)}`;
    case "aggregate": {
      const { name, args, distinct, ignoreNulls, descending, orderBy } = expr;
      return `${name} ${args.length} ${distinct} ${ignoreNulls} ${descending} ${directions(orderBy)}`;
    }
    case "window": {
      const { units, start, end, exclude } = expr.frame;
      const bounds = [start, end].map((bound) => "offset" in bound ? bound.kind + exprKey(bound.offset) : bound.kind);
      const shape = [expr.args.length, expr.partitionBy.length, directions(expr.orderBy)];
      return [expr.of, expr.name, expr.distinct, expr.ignoreNulls, units, bounds, exclude, shape].join();
    }
    default:
      return "";
  }
}

function directions(order: readonly SortKey[]): string {
  return order.reduce((text, key) => `${text} ${key.descending} ${key.nullsFirst}`, "");
}
