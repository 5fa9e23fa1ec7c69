import type { ColumnId } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import { columnsRead } from "../../plan/walk_expr.ts";
import { exprsOf, inputsOf } from "../../plan/walk_plan.ts";

const known = new WeakMap<Plan, ReadonlySet<ColumnId>>();

/** The columns that a plan takes from enclosing queries. Its own subqueries must be joins already. */
export function outerColumnsOf(plan: Plan): ReadonlySet<ColumnId> {
  let outer = known.get(plan);
  if (outer === undefined) known.set(plan, outer = findOuterColumns(plan));
  return outer;
}

function findOuterColumns(plan: Plan): Set<ColumnId> {
  const outer = new Set<ColumnId>();
  for (const expr of exprsOf(plan)) columnsRead(expr, outer);
  const inputs = inputsOf(plan);
  for (const { schema } of plan.kind === "scan" ? [plan] : inputs) {
    for (const { id } of schema) outer.delete(id);
  }
  for (const input of inputs) {
    for (const id of outerColumnsOf(input)) outer.add(id);
  }
  return outer;
}

/** Whether the plan reads any of these columns of an enclosing query. */
export function dependsOn(plan: Plan, ids: ReadonlySet<ColumnId>): boolean {
  for (const id of outerColumnsOf(plan)) if (ids.has(id)) return true;
  return false;
}
