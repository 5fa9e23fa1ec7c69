import type { Environment } from "../functions/function.ts";
import type { FunctionRegistry } from "../functions/registry.ts";
import type { Expr } from "../plan/expr.ts";
import type { Plan } from "../plan/plan.ts";
import { mapInputs } from "../plan/walk_plan.ts";
import type { Value } from "../types/value.ts";

/** What a rule may use besides the plan. */
export interface OptimizerContext {
  readonly functions: FunctionRegistry;
  readonly environment: Environment;
  /** The value of an expression that reads no column. It throws what running the expression would. */
  evaluate(expr: Expr): Value;
}

/** A rewrite of logical plans that keeps their answer. */
export interface OptimizerRule {
  /** What `EXPLAIN VERBOSE` and errors call it. */
  readonly name: string;
  /** Whether `rewrite` sees each node before its inputs, each node after its inputs, or only the root. */
  readonly order: "top-down" | "bottom-up" | "root";
  /** The rule is skipped for a plan that has none of these nodes. */
  readonly appliesTo?: readonly Plan["kind"][];
  /**
   * Rewrites one node.
   *
   * @param plan The node.
   * @param context The session's functions and settings.
   * @returns A plan with the same columns in the same order, or the same object when there is nothing to do.
   */
  rewrite(plan: Plan, context: OptimizerContext): Plan;
}

/** Runs a rule over a whole plan, once. */
export function applyRule(rule: OptimizerRule, root: Plan, context: OptimizerContext): Plan {
  const visit = (plan: Plan): Plan => {
    switch (rule.order) {
      case "top-down":
        return mapInputs(rule.rewrite(plan, context), visit);
      case "bottom-up":
        return rule.rewrite(mapInputs(plan, visit), context);
      case "root":
        return rule.rewrite(plan, context);
    }
  };
  return visit(root);
}
