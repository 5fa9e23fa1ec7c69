// Walks over a whole plan, the plans of its subqueries included.
import { type Column, type ColumnId, type Expr, newColumn } from "./expr.ts";
import type { Plan } from "./plan.ts";
import { operandsOf, rewriteExpr, update } from "./walk_expr.ts";
import { exprsOf, inputsOf, mapExprs, mapInputs } from "./walk_plan.ts";

let lastKey = 0;

/** A key for a `with` or `recursive` node that no plan has yet. */
export function newPlanKey(): number {
  return ++lastKey;
}

/** The plans of the subqueries in the node's own expressions. */
export function subqueriesOf(plan: Plan): Plan[] {
  const plans: Plan[] = [];
  const visit = (expr: Expr): void => {
    if (expr.kind === "subquery") plans.push(expr.plan);
    operandsOf(expr).forEach(visit);
  };
  exprsOf(plan).forEach(visit);
  return plans;
}

/** Every node of the plan and of its subqueries, parents first. */
export function nodesOf(plan: Plan): Plan[] {
  const nodes = [plan];
  for (const node of nodes) {
    for (const input of inputsOf(node)) nodes.push(input);
    for (const subquery of subqueriesOf(node)) nodes.push(subquery);
  }
  return nodes;
}

/** Adds the columns that an expression reads to `ids`, and all that its subqueries read. */
export function columnsReadAtAnyDepth(expr: Expr, ids: Set<ColumnId> = new Set()): Set<ColumnId> {
  if (expr.kind === "column") return ids.add(expr.column.id);
  if (expr.kind === "subquery") columnsReadInPlan(expr.plan, ids);
  for (const operand of operandsOf(expr)) columnsReadAtAnyDepth(operand, ids);
  return ids;
}

/** Adds every column that the plan's expressions read to `ids`, whether it is the plan's own or an outer query's. */
export function columnsReadInPlan(plan: Plan, ids: Set<ColumnId> = new Set()): Set<ColumnId> {
  for (const expr of exprsOf(plan)) columnsReadAtAnyDepth(expr, ids);
  for (const input of inputsOf(plan)) columnsReadInPlan(input, ids);
  return ids;
}

/** Whether the expression, or a subquery in it, calls a volatile function. */
export function hasVolatileCall(expr: Expr): boolean {
  if (expr.kind === "call" && expr.occurrence !== undefined) return true;
  return (expr.kind === "subquery" && planHasVolatileCall(expr.plan)) || operandsOf(expr).some(hasVolatileCall);
}

/** Whether a copy of the plan might give other rows than the plan. */
export function planHasVolatileCall(plan: Plan): boolean {
  return exprsOf(plan).some(hasVolatileCall) || inputsOf(plan).some(planHasVolatileCall);
}

/** Visits every part of every expression, those of subqueries too. */
export function visitPlanExprs(plan: Plan, visit: (part: Expr) => void): void {
  const visitPart = (part: Expr): void => {
    operandsOf(part).forEach(visitPart);
    if (part.kind === "subquery") visitNode(part.plan);
    visit(part);
  };
  const visitNode = (node: Plan): void => {
    inputsOf(node).forEach(visitNode);
    exprsOf(node).forEach(visitPart);
  };
  visitNode(plan);
}

/** Rewrites every part of every expression, operands first. */
export function rewritePlanExprs(plan: Plan, rewrite: (part: Expr) => Expr): Plan {
  const rewritePart = (part: Expr): Expr =>
    rewrite(part.kind === "subquery" ? update(part, { plan: rewritePlanExprs(part.plan, rewrite) }) : part);
  const rewritten = mapInputs(plan, (input) => rewritePlanExprs(input, rewrite));
  return mapExprs(rewritten, (expr) => rewriteExpr(expr, rewritePart));
}

/** A copy that shares no column id or key with the plan. What it reads from enclosing queries stays as it is. */
export function withFreshIds(plan: Plan): Plan {
  const ids = new Map<ColumnId, ColumnId>();
  const keys = new Map<number, number>();
  for (const node of nodesOf(plan)) {
    for (const column of node.schema) if (!ids.has(column.id)) ids.set(column.id, newColumn(column).id);
    if (node.kind === "with" || node.kind === "recursive") keys.set(node.key, newPlanKey());
  }

  const renew = (column: Column): Column => ({ ...column, id: ids.get(column.id)! });

  function copyPart(part: Expr): Expr {
    if (part.kind === "subquery") return { ...part, plan: copy(part.plan) };
    return part.kind === "column" && ids.has(part.column.id) ? { ...part, column: renew(part.column) } : part;
  }

  function copy(node: Plan): Plan {
    const copied = mapExprs(mapInputs(node, copy), (expr) => rewriteExpr(expr, copyPart));
    const schema = node.schema.map(renew);
    if (copied.kind === "unnest") return { ...copied, schema, lists: copied.lists.map((id) => ids.get(id)!) };
    return "key" in copied ? { ...copied, schema, key: keys.get(copied.key) ?? copied.key } : { ...copied, schema };
  }

  return copy(plan);
}
