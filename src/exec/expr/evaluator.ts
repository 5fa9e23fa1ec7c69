// What compiled expressions look like, and the facts that decide how one is compiled.
import type { Environment } from "../../functions/function.ts";
import type { FunctionRegistry } from "../../functions/registry.ts";
import type { Column, ColumnId, Expr } from "../../plan/expr.ts";
import { columnsRead, someExpr } from "../../plan/walk_expr.ts";
import { valueType } from "../../types/data_type.ts";
import { take } from "../../vector/take.ts";
import type { Batch, Vector } from "../../vector/vector.ts";

/** Computes an expression for each row of a batch. */
export type Evaluator = (batch: Batch) => Vector;

/** Finds the rows of a batch, in order, for which a condition is true. */
export type Selector = (batch: Batch) => Int32Array;

/** What evaluating an expression needs besides rows. */
export interface ExprContext {
  readonly functions: FunctionRegistry;
  readonly environment: Environment;
}

/** The position of each column in a batch. */
export type Layout = ReadonlyMap<ColumnId, number>;

export function layoutOf(columns: readonly Column[]): Layout {
  return new Map(columns.map(({ id }, position) => [id, position]));
}

/** The positions of the columns that an expression reads. */
export function positionsRead(expr: Expr, layout: Layout): number[] {
  return [...columnsRead(expr)].map((id) => layout.get(id)!);
}

/** Some rows of a batch, with only the columns at `positions` filled in. */
export function takeColumns(batch: Batch, positions: readonly number[], rows: Int32Array): Batch {
  const columns = new Array<Vector>(batch.columns.length);
  for (const position of positions) columns[position] = take(batch.columns[position], rows);
  return { length: rows.length, columns };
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
    if (part.kind === "call") return !NEVER_FAIL.has(part.name);
    return part.kind === "cast" && !part.lenient && !isWidening(part.operand, part);
  });
}

function isWidening(operand: Expr, cast: Expr): boolean {
  const from = valueType(operand.type);
  const to = valueType(cast.type);
  if (to.kind === "float") return from.kind === "int" || from.kind === "float" || from.kind === "decimal";
  if (from.kind === "int" && to.kind === "int") return to.bits > from.bits && (to.signed || !from.signed);
  return from.kind === "string" && to.kind === "string";
}
