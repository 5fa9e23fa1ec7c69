import type { FunctionRegistry } from "../../functions/registry.ts";
import { type Expr, idsOf } from "../../plan/expr.ts";
import { conjunctsOf, isVolatile } from "../../plan/expr_properties.ts";
import type { FilterPlan, Plan } from "../../plan/plan.ts";
import { withSides } from "../../plan/walk_plan.ts";
import { hasSubquery, partition, readsOnly } from "../expressions.ts";
import { filter } from "../nodes.ts";

/**
 * Moves the conditions on the left side of a lateral join under it. That side may be computed whole before
 * `pushFilters` runs, and in `FROM a, b, LATERAL (...) WHERE a.id = b.id` it would be a cross join.
 */
export function filterBeforeLateral(plan: FilterPlan, functions: FunctionRegistry): Plan {
  const { input } = plan;
  if (input.kind !== "join" || !leadsToLateral(input)) return plan;
  const ids = idsOf(input.left.schema);
  const mayMove = (part: Expr): boolean => readsOnly(part, ids) && !hasSubquery(part) && !isVolatile(part, functions);
  const [before, after] = partition(conjunctsOf(plan.predicate), mayMove);
  return filter(withSides(input, filter(input.left, before), input.right), after);
}

function leadsToLateral(plan: Plan): boolean {
  if (plan.kind !== "join" || plan.type === "right" || plan.type === "full") return false;
  return plan.lateral || leadsToLateral(plan.left);
}
