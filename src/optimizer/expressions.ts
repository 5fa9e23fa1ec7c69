// The expressions that rules make and look for. Operands already have the right types, so nothing is resolved.
import type { FunctionRegistry } from "../functions/registry.ts";
import {
  type AggregateExpr,
  type CallExpr,
  type Column,
  columnExpr,
  type ColumnId,
  type Expr,
  literal,
  type LiteralExpr,
  newColumn,
} from "../plan/expr.ts";
import { conjunction, isNullable, isVolatile, mayFail } from "../plan/expr_properties.ts";
import { exprName } from "../plan/print_expr.ts";
import { columnsRead, mapOperands, someExpr } from "../plan/walk_expr.ts";
import { type ComparisonOperator, isComparisonOperator, MIRRORED } from "../types/comparison.ts";
import { Bool, type DataType, Int64, isExact, valueType } from "../types/data_type.ts";

export const TRUE: LiteralExpr = literal(true, Bool);
export const FALSE: LiteralExpr = literal(false, Bool);
export const UNKNOWN: LiteralExpr = literal(null, Bool);

export interface Comparison {
  readonly op: ComparisonOperator;
  readonly left: Expr;
  readonly right: Expr;
}

/** The parts of an expression that is a comparison. */
export function asComparison(expr: Expr): Comparison | undefined {
  if (expr.kind !== "call" || !isComparisonOperator(expr.name)) return undefined;
  return { op: expr.name, left: expr.args[0], right: expr.args[1] };
}

/** The same test with its operands exchanged. */
export function mirrored({ op, left, right }: Comparison): Comparison {
  return { op: MIRRORED[op], left: right, right: left };
}

export function compare(left: Expr, op: ComparisonOperator, right: Expr): CallExpr {
  return test(op, [left, right], isNullable(left) || isNullable(right));
}

export function notDistinct(left: Expr, right: Expr): CallExpr {
  return test("is not distinct from", [left, right], false);
}

export function not(operand: Expr): CallExpr {
  return test("not", [operand], isNullable(operand));
}

export function isNull(operand: Expr): CallExpr {
  return test("is null", [operand], false);
}

export function isNotNull(operand: Expr): CallExpr {
  return test("is not null", [operand], false);
}

function test(name: string, args: readonly Expr[], nullable: boolean): CallExpr {
  return { kind: "call", type: Bool, name, args, nullable };
}

/** The operand of a call of the named function of one argument. */
export function operandOf(name: string, expr: Expr): Expr | undefined {
  return expr.kind === "call" && expr.name === name ? expr.args[0] : undefined;
}

/** The OR of some conditions; FALSE when there are none. */
export function disjunction(operands: readonly Expr[]): Expr {
  return operands.length <= 1 ? operands[0] ?? FALSE : { kind: "or", type: Bool, operands };
}

/** `then` for the rows that meet all the conditions, and `otherwise` for the rest. */
export function when(conditions: readonly Expr[], then: Expr, otherwise: Expr = literal(null, then.type)): Expr {
  if (conditions.length === 0) return then;
  return { kind: "case", type: then.type, branches: [{ when: conjunction(conditions), then }], otherwise };
}

export function coalesce(first: Expr, second: Expr): Expr {
  return { kind: "coalesce", type: first.type, operands: [first, second] };
}

/** An aggregate call with no modifiers. */
export function aggregateCall(name: string, args: readonly Expr[], type: DataType): AggregateExpr {
  const modifiers = { distinct: false, filter: null, orderBy: [], ignoreNulls: false, descending: false };
  return { kind: "aggregate", type, name, args, nullable: name !== "count", ...modifiers };
}

/** `count(operand)`, or `count(*)` without one. */
export function count(operand?: Expr): AggregateExpr {
  return aggregateCall("count", operand ? [operand] : [], Int64);
}

/** A new column to hold the expression's value. */
export function columnFor(expr: Expr, name: string = exprName(expr)): Column {
  return newColumn({ name, type: expr.type, nullable: isNullable(expr) });
}

/** A column as it is read above an outer join that may pad it with NULL. */
export function paddedExpr(column: Column): Expr {
  return columnExpr({ ...column, nullable: true });
}

/** Replaces columns by expressions. */
export function substitute(expr: Expr, values: ReadonlyMap<ColumnId, Expr>): Expr {
  if (expr.kind === "column") return values.get(expr.column.id) ?? expr;
  return mapOperands(expr, (operand) => substitute(operand, values));
}

/** What `substitute` takes to replace each column by the expression in the same position. */
export function bindings(columns: readonly Column[], exprs: readonly Expr[]): Map<ColumnId, Expr> {
  return new Map(columns.map(({ id }, i) => [id, exprs[i]]));
}

/** Whether the expression reads one of these columns. */
export function readsAny(expr: Expr, ids: ReadonlySet<ColumnId>): boolean {
  return someExpr(expr, (part) => part.kind === "column" && ids.has(part.column.id));
}

/** Whether the expression reads no column but these. */
export function readsOnly(expr: Expr, ids: ReadonlySet<ColumnId>): boolean {
  if (expr.kind === "column") return ids.has(expr.column.id);
  for (const id of columnsRead(expr)) if (!ids.has(id)) return false;
  return true;
}

/** Whether the expression costs nothing to evaluate again. */
export function isTrivial(expr: Expr): boolean {
  return expr.kind === "column" || expr.kind === "literal";
}

/** Whether the condition is cheap and cannot fail, so that it may be tested on rows that would never reach it. */
export function isHarmless(condition: Expr): boolean {
  if (condition.kind === "and" || condition.kind === "or") return condition.operands.every(isHarmless);
  const isFixedPattern = condition.kind === "call" && ["like", "ilike"].includes(condition.name) &&
    condition.args.slice(1).every((arg) => arg.kind === "literal");
  return !mayFail(isFixedPattern ? condition.args[0] : condition);
}

export function hasSubquery(expr: Expr): boolean {
  return someExpr(expr, (part) => part.kind === "subquery");
}

/** Whether the expression may be evaluated once more. A user's function may be slow, or count its calls. */
export function isRepeatable(expr: Expr, functions: FunctionRegistry): boolean {
  const isUsers = (part: Expr): boolean => part.kind === "call" && functions.isUserDefined("scalar", part.name);
  return !isVolatile(expr, functions) && !someExpr(expr, isUsers);
}

/** Whether the expression has more nodes than `limit`. It looks at no more than that. */
export function isLargerThan(expr: Expr, limit: number): boolean {
  let seen = 0;
  return someExpr(expr, () => ++seen > limit);
}

/** Whether no function can tell two equal values of the type apart, as `1 / x` does 0 and -0. */
export function equalMeansSame(type: DataType): boolean {
  return isExact(type) || ["boolean", "string", "binary", "fixedBinary"].includes(valueType(type).kind);
}

/** The items that pass the test, and those that fail it. */
export function partition<Item>(items: readonly Item[], passes: (item: Item) => boolean): [Item[], Item[]] {
  const parts: [Item[], Item[]] = [[], []];
  for (const item of items) parts[passes(item) ? 0 : 1].push(item);
  return parts;
}
