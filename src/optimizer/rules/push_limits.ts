import { idsOf } from "../../plan/expr.ts";
import type { Plan, SortPlan } from "../../plan/plan.ts";
import { mapInputs, withSides } from "../../plan/walk_plan.ts";
import { isRepeatable, readsOnly } from "../expressions.ts";
import { boundsOf, limit } from "../nodes.ts";
import type { OptimizerContext, OptimizerRule } from "../rule.ts";
import { streamsSortedRows } from "./drop_sorts.ts";

/** Tells the nodes under a limit how few rows are wanted. A sort then keeps only its first rows, and a scan stops. */
export const pushLimits: OptimizerRule = {
  name: "push_limits",
  order: "top-down",
  appliesTo: ["limit"],
  rewrite(plan, context) {
    if (plan.kind !== "limit") return plan;
    const { skip, fetch } = boundsOf(plan);
    const { input } = plan;
    if (input.kind === "project") {
      return { ...input, input: { ...plan, schema: input.input.schema, input: input.input } };
    }
    if (input.kind === "limit") {
      const inner = boundsOf(input);
      const left = Math.min(fetch ?? Infinity, Math.max(0, (inner.fetch ?? Infinity) - skip));
      return pushLimits.rewrite(limit(input.input, inner.skip + skip, left === Infinity ? null : left), context);
    }
    if (fetch === null || skip + fetch > Number.MAX_SAFE_INTEGER) return plan;
    const capped = cap(input, skip + fetch, context);
    return capped.kind === "sort" && skip === 0 ? capped : mapInputs(plan, () => capped);
  },
};

/** A plan that begins with the same `rows` rows, and may stop after them. */
function cap(plan: Plan, rows: number, context: OptimizerContext): Plan {
  switch (plan.kind) {
    case "scan":
      return { ...plan, limit: Math.min(rows, plan.limit ?? Infinity) };
    case "sort":
      return topRows(plan, Math.min(rows, plan.fetch ?? Infinity), context);
    case "union":
      return mapInputs(plan, (input) => limit(input, 0, rows));
    case "with":
      return mapInputs(plan, (input) => input === plan.body ? limit(input, 0, rows) : input);
    case "join":
      if (streamsSortedRows(plan)) return plan;
      // Each row of a preserved side gives at least one row.
      if (["left", "leftAsof", "mark"].includes(plan.type)) {
        return withSides(plan, limit(plan.left, 0, rows), plan.right);
      }
      return plan.type === "right" ? withSides(plan, plan.left, limit(plan.right, 0, rows)) : plan;
    default:
      return plan;
  }
}

/** Where the keys all come from the preserved side of a join, only that side's first rows need be joined. */
function topRows(sort: SortPlan, fetch: number, context: OptimizerContext): Plan {
  const narrow = (plan: Plan): Plan => {
    if (plan.kind === "project") return mapInputs(plan, narrow);
    if (plan.kind !== "join" || (plan.type !== "left" && plan.type !== "right")) return plan;
    if (streamsSortedRows(plan)) return plan;
    const preserved = plan[plan.type];
    const ids = idsOf(preserved.schema);
    if (!sort.keys.every(({ expr }) => readsOnly(expr, ids) && isRepeatable(expr, context.functions))) return plan;
    const top = topRows({ ...sort, schema: preserved.schema, input: preserved }, fetch, context);
    return mapInputs(plan, (side) => side === preserved ? top : side);
  };
  return mapInputs({ ...sort, fetch }, narrow);
}
