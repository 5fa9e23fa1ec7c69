// What compiled expressions look like, and the facts that decide how one is compiled.
import type { Environment } from "../../functions/function.ts";
import type { FunctionRegistry } from "../../functions/registry.ts";
import type { Column, ColumnId, Expr } from "../../plan/expr.ts";
import { columnsRead } from "../../plan/walk_expr.ts";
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
  const layout = new Map<ColumnId, number>();
  columns.forEach(({ id }, position) => layout.set(id, position));
  return layout;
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
