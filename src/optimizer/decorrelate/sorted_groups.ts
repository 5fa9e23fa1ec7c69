// A subquery that takes a range of one group's sorted rows, so that a window over the groups can serve all outer rows.
import { planHasVolatileCall } from "../../plan/copy_plan.ts";
import { columnExpr, idsOf } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import { estimateRows } from "../estimate.ts";
import { bindings, type Comparison, partition, readsAny, substitute } from "../expressions.ts";
import { join } from "../nodes.ts";
import { SharedPlan } from "../shared_plan.ts";
import { asInequality } from "./asof.ts";
import { asGroups, lift, type LiftedGroups } from "./lift.ts";

/** For no more outer rows than this, trying every pair costs less than a sort. */
const FEW_OUTER_ROWS = 16;

/** If a subquery has this many times the outer rows, the groups that none of those asks for are dropped unsorted. */
const LOPSIDED = 4;

/** Groups of rows, and the inequalities that pick among a group's rows. Each has its own value on the left. */
export interface BoundedGroups extends LiftedGroups {
  readonly bounds: readonly Comparison[];
}

/** Whether the outer rows are too few to repay a sort. */
export function hasFewRows(left: Plan): boolean {
  return estimateRows(left) <= FEW_OUTER_ROWS;
}

/** Undefined unless `rows` is tied to `left` by inequalities, beside any equalities, and is worth sorting. */
export function liftBoundedGroups(left: Plan, rows: Plan): BoundedGroups | undefined {
  const outer = idsOf(left.schema);
  const lifted = lift(rows, outer);
  if (lifted === undefined || planHasVolatileCall(rows)) return undefined;
  const local = idsOf(lifted.plan.schema);
  const [inequalities, conditions] = partition(lifted.conditions, (test) => !!asInequality(test, local, outer));
  const groups = inequalities.length > 0 && asGroups({ plan: lifted.plan, conditions }, outer);
  if (!groups || hasFewRows(left)) return undefined;
  return { ...groups, bounds: inequalities.map((test) => asInequality(test, local, outer)!) };
}

/** Gives `combine` the outer rows, and the rows of at least those groups that they ask for. */
export function withWantedGroups(left: Plan, groups: LiftedGroups, combine: (left: Plan, rows: Plan) => Plan): Plan {
  const { plan, group, conditions } = groups;
  if (group.length === 0 || estimateRows(plan) < LOPSIDED * estimateRows(left)) return combine(left, plan);
  const outerRows = new SharedPlan("outer rows", left);
  const askers = outerRows.read();
  const values = bindings(left.schema, askers.schema.map(columnExpr));
  const keys = conditions.filter((test) => readsAny(test, idsOf(group))).map((test) => substitute(test, values));
  return outerRows.around(combine(outerRows.read(left.schema), join("semi", plan, askers, keys)));
}
