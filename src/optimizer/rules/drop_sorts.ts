import type { FunctionRegistry } from "../../functions/registry.ts";
import type { AggregatePlan, Plan, SortPlan } from "../../plan/plan.ts";
import { update } from "../../plan/walk_expr.ts";
import { mapInputs } from "../../plan/walk_plan.ts";
import { hasAtMostOneRow } from "../row_bounds.ts";
import type { OptimizerRule } from "../rule.ts";

/** Drops the sorts whose order nothing above them can see, and the constant keys of the others. Adjacent ones merge. */
export const dropSorts: OptimizerRule = {
  name: "drop_sorts",
  order: "root",
  appliesTo: ["sort"],
  rewrite(root, { functions }) {
    const visit = (plan: Plan, isSeen: boolean): Plan => {
      if (plan.kind !== "sort") {
        return mapInputs(plan, (input) => visit(input, seesOrder(plan, input, isSeen, functions)));
      }
      const keys = plan.keys.filter(({ expr }) => expr.kind !== "literal");
      const matters = isSeen && keys.length > 0 && !hasAtMostOneRow(plan.input);
      if (plan.fetch === null && !matters) return visit(plan.input, isSeen);
      const sort = keys.length > 0 && keys.length < plan.keys.length ? update(plan, { keys }) : plan;
      return withEarlierKeys(mapInputs(sort, (input) => visit(input, sort.keepsTies === true)) as SortPlan);
    };
    return visit(root, true);
  },
};

/** A sort of sorted rows as one sort, in which the earlier keys settle ties. */
function withEarlierKeys(sort: SortPlan): SortPlan {
  const { input } = sort;
  if (input.kind !== "sort" || input.fetch !== null) return sort;
  return { ...sort, input: input.input, keys: [...sort.keys, ...input.keys] };
}

/** Whether a join's leftmost input is sorted. After `dropSorts`, that order can be seen, so the join must keep it. */
export function streamsSortedRows(plan: Plan): boolean {
  if (plan.kind === "join") return streamsSortedRows(plan.left);
  if (plan.kind === "project" || plan.kind === "filter") return streamsSortedRows(plan.input);
  return plan.kind === "sort" && plan.fetch === null;
}

/** Whether the order of an input's rows can show, given whether that of the node's own rows can. */
function seesOrder(plan: Plan, input: Plan, isSeen: boolean, functions: FunctionRegistry): boolean {
  switch (plan.kind) {
    case "limit":
    case "recursive":
      return true;
    case "aggregate":
      return hasOrderSensitiveCall(plan, functions) || (isSeen && plan.aggregates.length === 0);
    case "window":
      return plan.calls[0].orderBy.length === 0;
    case "join":
      return isSeen && input === plan.left;
    case "with":
      return isSeen || input === plan.definition;
    default:
      return isSeen;
  }
}

function hasOrderSensitiveCall({ aggregates }: AggregatePlan, functions: FunctionRegistry): boolean {
  return aggregates.some((call) => call.orderBy.length === 0 && functions.get("aggregate", call.name).orderSensitive);
}
