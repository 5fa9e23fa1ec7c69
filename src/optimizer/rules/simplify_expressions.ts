import type { Expr } from "../../plan/expr.ts";
import { update } from "../../plan/walk_expr.ts";
import { mapExprs } from "../../plan/walk_plan.ts";
import type { OptimizerRule } from "../rule.ts";
import { simplify, simplifyCondition } from "../simplify/mod.ts";

/** Folds constants and applies the laws in `simplify/` to every expression. */
export const simplifyExpressions: OptimizerRule = {
  name: "simplify_expressions",
  order: "bottom-up",
  rewrite(plan, context) {
    if (plan.kind === "filter") return update(plan, { predicate: simplifyCondition(plan.predicate, context) });
    const condition = plan.kind === "join" ? plan.filter : null;
    return mapExprs(plan, (expr): Expr => (expr === condition ? simplifyCondition : simplify)(expr, context));
  },
};
