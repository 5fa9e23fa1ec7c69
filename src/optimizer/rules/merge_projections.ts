import type { FunctionRegistry } from "../../functions/registry.ts";
import type { ColumnId, Expr } from "../../plan/expr.ts";
import { isVolatile } from "../../plan/expr_properties.ts";
import type { AggregatePlan, ProjectPlan } from "../../plan/plan.ts";
import { operandsOf } from "../../plan/walk_expr.ts";
import { exprsOf, mapExprs } from "../../plan/walk_plan.ts";
import { bindings, isLargerThan, isTrivial, substitute } from "../expressions.ts";
import type { OptimizerRule } from "../rule.ts";
import { simplify } from "../simplify/mod.ts";

/** An expression of more nodes than this is not nested in another, which keeps expressions shallow. */
const MAX_NESTED_SIZE = 64;

/** Folds a projection into the projection or aggregate above it, unless that would compute something twice. */
export const mergeProjections: OptimizerRule = {
  name: "merge_projections",
  order: "bottom-up",
  rewrite(plan, context) {
    if ((plan.kind !== "project" && plan.kind !== "aggregate") || plan.input.kind !== "project") return plan;
    const below = plan.input;
    const values = bindings(below.schema, below.exprs);
    if (!mayMerge(plan, values, context.functions)) return plan;
    const hasLiterals = below.exprs.some((expr) => expr.kind === "literal");
    const merged = mapExprs(plan, (expr) => {
      const nested = substitute(expr, values);
      return hasLiterals && expr.kind !== "aggregate" ? simplify(nested, context) : nested;
    });
    return { ...merged as typeof plan, input: below.input };
  },
};

function mayMerge(
  plan: ProjectPlan | AggregatePlan,
  values: ReadonlyMap<ColumnId, Expr>,
  functions: FunctionRegistry,
): boolean {
  const used = new Set<ColumnId>();
  const mayTake = (expr: Expr, nested: boolean, inLambda: boolean): boolean => {
    if (expr.kind !== "column") {
      return operandsOf(expr).every((operand) => mayTake(operand, true, inLambda || expr.kind === "lambda"));
    }
    const value = values.get(expr.column.id);
    if (value === undefined || isTrivial(value)) return true;
    if (inLambda || used.has(expr.column.id)) return false;
    used.add(expr.column.id);
    return !(nested && isLargerThan(value, MAX_NESTED_SIZE)) && !isVolatile(value, functions);
  };
  return exprsOf(plan).every((expr) => mayTake(expr, false, false));
}
