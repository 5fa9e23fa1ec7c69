// Moves window calls out of expressions and into window nodes.
import { type Column, columnExpr, type Expr, type WindowExpr } from "../expr.ts";
import { exprKey } from "../expr_properties.ts";
import type { Plan } from "../plan.ts";
import { operandsOf, someExpr } from "../walk_expr.ts";
import { ExprMap, replaceParts } from "./expr_map.ts";
import { columnFor } from "./output.ts";

/** A plan that computes some parts of expressions, and those expressions as they read over it. */
export interface Extraction {
  readonly plan: Plan;
  readonly exprs: readonly Expr[];
}

export function hasWindow(expr: Expr): boolean {
  return someExpr(expr, ({ kind }) => kind === "window");
}

/** Adds one node for each distinct window. A call within another call is computed first. */
export function extractWindows(input: Plan, exprs: readonly Expr[]): Extraction {
  if (!exprs.some(hasWindow)) return { plan: input, exprs };
  const columns = new ExprMap<Column>();
  const windows = new Map<string, { calls: WindowExpr[]; columns: Column[] }>();
  const add = (call: WindowExpr): Column => {
    const key = windowKey(call);
    if (!windows.has(key)) windows.set(key, { calls: [], columns: [] });
    const column = columnFor({ expr: call });
    windows.get(key)!.calls.push(call);
    windows.get(key)!.columns.push(column);
    return column;
  };
  const rewritten = exprs.map((expr) =>
    replaceParts(expr, (part) => {
      if (part.kind !== "window" || operandsOf(part).some(hasWindow)) return undefined;
      return columnExpr(columns.intern(part, () => add(part)));
    })
  );
  let plan = input;
  for (const { calls, columns } of windows.values()) {
    plan = { kind: "window", input: plan, calls, schema: [...plan.schema, ...columns] };
  }
  return extractWindows(plan, rewritten);
}

function windowKey({ partitionBy, orderBy }: WindowExpr): string {
  const order = orderBy.map(({ expr, descending, nullsFirst }) => [exprKey(expr), descending, nullsFirst]);
  return JSON.stringify([partitionBy.map(exprKey), order]);
}
