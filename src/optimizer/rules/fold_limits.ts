import { QuernError } from "../../common/errors.ts";
import { type Expr, literal } from "../../plan/expr.ts";
import { someExpr, update } from "../../plan/walk_expr.ts";
import { Int64 } from "../../types/data_type.ts";
import type { OptimizerContext, OptimizerRule } from "../rule.ts";

/** Makes a constant `skip` or `fetch` a literal that is not NULL. Any other is left to `decorrelate`. */
export const foldLimits: OptimizerRule = {
  name: "fold_limits",
  order: "bottom-up",
  appliesTo: ["limit"],
  rewrite(plan, context) {
    if (plan.kind !== "limit") return plan;
    const skip = foldBound(plan.skip, "OFFSET", context);
    const fetch = foldBound(plan.fetch, "LIMIT", context);
    return skip === null && fetch === null ? plan.input : update(plan, { skip, fetch });
  },
};

function foldBound(bound: Expr | null, clause: string, context: OptimizerContext): Expr | null {
  if (bound === null || someExpr(bound, ({ kind }) => kind === "subquery" || kind === "column")) return bound;
  const value = bound.kind === "literal" ? bound.value : context.evaluate(bound);
  if (value === null) return null;
  if (Number(value) < 0) throw new QuernError("plan", `${clause} must not be negative, but is ${value}`);
  return bound.kind === "literal" ? bound : literal(value, Int64);
}
