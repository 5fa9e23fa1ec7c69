// Moves window calls out of expressions and into window nodes.
import { compareValues, type Value } from "../../types/value.ts";
import { type Column, columnExpr, type Expr, type WindowExpr } from "../expr.ts";
import type { Plan } from "../plan.ts";
import { columnsRead, operandsOf, someExpr } from "../walk_expr.ts";
import { ExprMap, formKey, replaceParts } from "./expr_map.ts";
import { columnFor } from "./output.ts";

/** A plan that computes some parts of expressions, and those expressions as they read over it. */
export interface Extraction {
  readonly plan: Plan;
  readonly exprs: readonly Expr[];
}

/** Calls that share their partitions and order, and their results. */
interface Window {
  readonly calls: WindowExpr[];
  readonly columns: Column[];
}

export function hasWindow(expr: Expr): boolean {
  return someExpr(expr, ({ kind }) => kind === "window");
}

/** Adds one node for each distinct window. A call within another call is computed first. */
export function extractWindows(input: Plan, exprs: readonly Expr[]): Extraction {
  if (!exprs.some(hasWindow)) return { plan: input, exprs };
  const columns = new ExprMap<Column>();
  const windows = new Map<string, Window>();
  const add = (call: WindowExpr): Column => {
    const key = windowKey(call);
    if (!windows.has(key)) windows.set(key, { calls: [], columns: [] });
    const column = columnFor({ expr: call });
    const window = windows.get(key)!;
    // One window has one value of each key, even of a volatile one.
    const { partitionBy, orderBy } = window.calls[0] ?? call;
    window.calls.push(window.calls.length === 0 ? call : { ...call, partitionBy, orderBy });
    window.columns.push(column);
    return column;
  };
  const rewritten = exprs.map((expr) =>
    replaceParts(expr, (part) => {
      if (part.kind !== "window" || operandsOf(part).some(hasWindow)) return undefined;
      return columnExpr(columns.intern(part, () => add(part)));
    })
  );
  let plan = input;
  for (const { calls, columns } of inSortOrder([...windows.values()], input)) {
    plan = { kind: "window", input: plan, calls, schema: [...plan.schema, ...columns] };
  }
  return extractWindows(plan, rewritten);
}

/** Windows with the same leading keys come together, the one with most keys first, so that one sort can serve them. */
function inSortOrder(windows: readonly Window[], input: Plan): Window[] {
  const positions = new Map(input.schema.map(({ id }, i) => [id, i]));
  const rank = (expr: Expr, descending: boolean): Value[] => [
    ...[...columnsRead(expr)].map((id) => positions.get(id) ?? -1),
    descending ? -1 : -2,
  ];
  const ranked = windows.map((window) => {
    const { partitionBy, orderBy } = window.calls[0];
    const keys = [
      ...partitionBy.map((expr) => rank(expr, false)),
      ...orderBy.map((key) => rank(key.expr, key.descending)),
    ];
    return { window, keys: [...keys, [Infinity]] };
  });
  return ranked.sort((a, b) => compareValues(a.keys, b.keys)).map(({ window }) => window);
}

function windowKey({ partitionBy, orderBy }: WindowExpr): string {
  const order = orderBy.map(({ expr, descending, nullsFirst }) => [formKey(expr), descending, nullsFirst]);
  return JSON.stringify([partitionBy.map(formKey), order]);
}
