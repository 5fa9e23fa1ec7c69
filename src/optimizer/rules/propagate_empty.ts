import type { JoinPlan, Plan } from "../../plan/plan.ts";
import { FALSE } from "../expressions.ts";
import { boundsOf, emptyRelation, extend, isEmptyRelation, padWithNulls, relabel } from "../nodes.ts";
import type { OptimizerRule } from "../rule.ts";

/** Removes the work that an input known to be empty makes pointless. */
export const propagateEmpty: OptimizerRule = {
  name: "propagate_empty",
  order: "bottom-up",
  rewrite(plan) {
    switch (plan.kind) {
      case "filter":
      case "project":
      case "sort":
      case "window":
      case "unnest":
        return emptyIf(isEmptyRelation(plan.input), plan);
      case "limit":
        return emptyIf(isEmptyRelation(plan.input) || boundsOf(plan).fetch === 0, plan);
      case "aggregate": {
        const hasGrandTotal = plan.keys.length === 0 || plan.groupingSets?.some((set) => set.length === 0);
        return emptyIf(isEmptyRelation(plan.input) && !hasGrandTotal, plan);
      }
      case "union": {
        const inputs = plan.inputs.filter((input) => !isEmptyRelation(input));
        if (inputs.length === 0) return emptyRelation(plan.schema);
        if (inputs.length === 1) return relabel(inputs[0], plan.schema);
        return inputs.length === plan.inputs.length ? plan : { ...plan, inputs };
      }
      case "join":
        return withoutEmptySide(plan);
      case "with":
        return emptyIf(isEmptyRelation(plan.body), plan);
      case "recursive":
        return emptyIf(isEmptyRelation(plan.seed), plan);
      default:
        return plan;
    }
  },
};

function emptyIf(isEmpty: boolean, plan: Plan): Plan {
  return isEmpty ? emptyRelation(plan.schema) : plan;
}

function withoutEmptySide(plan: JoinPlan): Plan {
  const { type, left, right, schema } = plan;
  if (isEmptyRelation(left)) {
    const keepsRight = (type === "right" || type === "full") && !isEmptyRelation(right);
    return keepsRight ? padWithNulls(right, schema) : emptyRelation(schema);
  }
  if (!isEmptyRelation(right)) return plan;
  switch (type) {
    case "inner":
    case "right":
    case "semi":
    case "asof":
      return emptyRelation(schema);
    case "left":
    case "full":
    case "single":
    case "leftAsof":
      return padWithNulls(left, schema);
    case "anti":
      return left;
    case "mark":
      return extend(left, schema.slice(-1), [FALSE]);
  }
}
