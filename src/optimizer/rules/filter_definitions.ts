import { columnExpr, type Expr } from "../../plan/expr.ts";
import { conjunction, conjunctsOf } from "../../plan/expr_properties.ts";
import type { Plan } from "../../plan/plan.ts";
import { inputsOf } from "../../plan/walk_plan.ts";
import { bindings, disjunction, isHarmless, substitute } from "../expressions.ts";
import { filter } from "../nodes.ts";
import type { OptimizerRule } from "../rule.ts";
import { simplifyCondition } from "../simplify/mod.ts";
import { pushFilters } from "./push_filters.ts";

/** Where every reference to a `with` is filtered, its definition need give only the rows that one of them keeps. */
export const filterDefinitions: OptimizerRule = {
  name: "filter_definitions",
  order: "bottom-up",
  appliesTo: ["with"],
  rewrite(plan, context) {
    if (plan.kind !== "with") return plan;
    const { key, definition } = plan;
    const alternatives: Expr[] = [];
    const isAlwaysFiltered = (node: Plan, conditions: readonly Expr[]): boolean => {
      if (node.kind === "filter") return isAlwaysFiltered(node.input, conjunctsOf(node.predicate).filter(isHarmless));
      if (node.kind !== "reference") return inputsOf(node).every((input) => isAlwaysFiltered(input, []));
      if (node.key !== key) return true;
      const values = bindings(node.schema, node.projection.map((position) => columnExpr(definition.schema[position])));
      alternatives.push(substitute(conjunction(conditions), values));
      return conditions.length > 0;
    };
    if (!isAlwaysFiltered(plan.body, [])) return plan;
    const wanted = simplifyCondition(disjunction(alternatives), context);
    return { ...plan, definition: pushFilters.rewrite(filter(definition, [wanted]), context) };
  },
};
