// What is certain about the number of a plan's rows. Unlike estimates, answers may rest on these.
import type { ColumnId } from "../plan/expr.ts";
import type { JoinPlan, Plan } from "../plan/plan.ts";
import { isAsof } from "../plan/walk_plan.ts";
import { boundsOf, testsExistence } from "./nodes.ts";

const NO_COLUMNS: ReadonlySet<ColumnId> = new Set();

export function hasExactlyOneRow(plan: Plan): boolean {
  if (plan.kind === "project") return hasExactlyOneRow(plan.input);
  if (plan.kind === "values") return plan.rows.length === 1;
  return plan.kind === "aggregate" && plan.keys.length === 0 && plan.groupingSets === null;
}

export function hasAtMostOneRow(plan: Plan): boolean {
  return isUniqueOn(plan, NO_COLUMNS);
}

/** Whether no left row can match two right rows. */
export function matchesAtMostOnce(plan: JoinPlan): boolean {
  return isAsof(plan.type) || isUniqueOn(
    plan.right,
    new Set(plan.keys.flatMap(({ right }) => right.kind === "column" ? right.column.id : [])),
  );
}

/** Whether no two rows agree in all these columns. Declared keys are not enforced, so they do not count. */
export function isUniqueOn(plan: Plan, ids: ReadonlySet<ColumnId>): boolean {
  switch (plan.kind) {
    case "values":
      return plan.rows.length <= 1;
    case "aggregate":
      return plan.groupingSets === null && plan.keys.every((_, i) => ids.has(plan.schema[i].id));
    case "project": {
      const sources = plan.exprs.flatMap((expr, i) =>
        expr.kind === "column" && ids.has(plan.schema[i].id) ? expr.column.id : []
      );
      return isUniqueOn(plan.input, new Set(sources));
    }
    case "limit":
      return (boundsOf(plan).fetch ?? Infinity) <= 1 || isUniqueOn(plan.input, ids);
    case "filter":
    case "sort":
    case "window":
      return isUniqueOn(plan.input, ids);
    case "join": {
      if (plan.type === "right" || plan.type === "full") return false;
      const keepsRows = testsExistence(plan.type) || plan.type === "single" || matchesAtMostOnce(plan);
      return keepsRows && isUniqueOn(plan.left, ids);
    }
    default:
      return false;
  }
}
