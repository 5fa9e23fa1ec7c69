// An alias, or a struct that is spread over columns, can put one volatile call in several places. It has one value.
import { hasVolatileCall } from "../copy_plan.ts";
import { columnExpr, type Expr } from "../expr.ts";
import { exprKey } from "../expr_properties.ts";
import type { Plan } from "../plan.ts";
import { operandsOf, someExpr } from "../walk_expr.ts";
import { ExprMap, replaceParts } from "./expr_map.ts";
import { outputsOf, projectNode } from "./output.ts";
import { isUnnest } from "./placement.ts";
import type { Extraction } from "./window.ts";

/**
 * Computes in a projection the volatile parts that `exprs` repeat, as far as `due`, the next to be evaluated, hold
 * them. The largest such parts are taken, so that a `CASE` still guards its branches.
 */
export function extractRepeatedCalls(input: Plan, exprs: readonly Expr[], due: readonly Expr[] = exprs): Extraction {
  if (!due.some(hasVolatileCall)) return { plan: input, exprs };
  const counts = new Map<string, number>();
  const usesOf = (part: Expr): number => counts.get(exprKey(part)) ?? 0;
  const count = (part: Expr): void => {
    counts.set(exprKey(part), usesOf(part) + 1);
    operandsOf(part).forEach(count);
  };
  exprs.filter(hasVolatileCall).forEach(count);

  const parts: Expr[] = [];
  const positions = new ExprMap<number>();
  const collect = (part: Expr): void => {
    if (!hasVolatileCall(part)) return;
    const uses = usesOf(part);
    const isReadElsewhere = (inner: Expr): boolean => usesOf(inner) > uses && hasVolatileCall(inner);
    if (uses === 1 || someExpr(part, isReadElsewhere)) return operandsOf(part).forEach(collect);
    // The node that computes an aggregate, a window or an unnest does so once for all its uses.
    if (!someExpr(part, needsOwnNode)) positions.intern(part, () => input.schema.length + parts.push(part) - 1);
  };
  due.forEach(collect);
  if (parts.length === 0) return { plan: input, exprs };

  const plan = projectNode(input, [...outputsOf(input.schema), ...parts.map((expr) => ({ expr }))]);
  const computed = (part: Expr): Expr | undefined => {
    const position = positions.get(part);
    return position === undefined ? undefined : columnExpr(plan.schema[position]);
  };
  return { plan, exprs: exprs.map((expr) => replaceParts(expr, computed)) };
}

function needsOwnNode(expr: Expr): boolean {
  return expr.kind === "aggregate" || expr.kind === "window" || isUnnest(expr);
}
