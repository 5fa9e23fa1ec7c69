import {
  type AggregateExpr,
  type Column,
  columnExpr,
  type ColumnId,
  type Expr,
  idsOf,
  literal,
} from "../../plan/expr.ts";
import type { AggregatePlan, JoinPlan, Plan } from "../../plan/plan.ts";
import { columnsRead } from "../../plan/walk_expr.ts";
import { exprsOf, mapInputs } from "../../plan/walk_plan.ts";
import { type DataType, isNumeric } from "../../types/data_type.ts";
import { estimateGroups, Estimator, readsLargeTable } from "../estimate.ts";
import { coalesce, isRepeatable, paddedExpr, readsOnly } from "../expressions.ts";
import { groupBy, resultColumns, underSelection } from "../nodes.ts";
import { propagatesNulls } from "../null_rejection.ts";
import type { OptimizerContext, OptimizerRule } from "../rule.ts";
import { combining, isSplittable, secondLevel, splittingAverages } from "../two_level.ts";
import { inBestOrder } from "./order_joins.ts";

/** Grouping a side first needs this many rows, which shrink this many times, and of which this share is joined. */
const NEEDED = { rows: 50_000, shrinkage: 8, joinedShare: 0.5 };

/** Joining a row into one of a few groups is quick, so it also takes this many matches a row, or this many groups. */
const PAYS_FROM = { matches: 2, groups: 10_000 };

/** Where an aggregate reads only one side of the join under it, groups that side first, to join fewer rows. */
export const aggregateEarly: OptimizerRule = {
  name: "aggregate_early",
  order: "bottom-up",
  appliesTo: ["join"],
  rewrite(plan, context) {
    if (plan.kind !== "aggregate" || plan.keys.length === 0 || plan.groupingSets !== null) return plan;
    const joined = underSelection(plan.input);
    if (joined.kind !== "join" || (joined.type !== "inner" && joined.type !== "left")) return plan;
    if (!readsLargeTable(joined)) return plan;
    if (![...exprsOf(plan), ...exprsOf(joined)].every((expr) => isRepeatable(expr, context.functions))) return plan;
    return splittingAverages(plan, context, (sums) => {
      if (!sums.aggregates.every((call) => isSplittable(call, context))) return undefined;
      return groupSideFirst(sums, joined, "right", context) ?? groupSideFirst(sums, joined, "left", context);
    });
  },
};

function groupSideFirst(
  plan: AggregatePlan,
  joined: JoinPlan,
  name: "left" | "right",
  context: OptimizerContext,
): Plan | undefined {
  const side = joined[name];
  const ids = idsOf(side.schema);
  const isPadded = joined.type === "left" && name === "right";
  const fits = (call: AggregateExpr): boolean => {
    // Rows that the join would drop are now aggregated too, so nothing may be computed that could fail for them.
    if (call.filter !== null || !call.args.every((arg) => readsOnly(arg, ids) && isSafe(arg))) return false;
    return !isPadded || call.args.every((arg) => propagatesNulls(arg, ids, context.functions));
  };
  if (!plan.aggregates.every(fits)) return undefined;

  const read = new Set<ColumnId>();
  for (const expr of [...plan.keys, ...exprsOf(joined)]) columnsRead(expr, read);
  const keys = side.schema.filter(({ id }) => read.has(id));
  const estimator = new Estimator();
  if (keys.length === 0 || !isWorthwhile(plan, side, keys, estimator)) return undefined;

  const grouped = groupBy(side, keys, plan.aggregates);
  const calls = plan.aggregates.map((call, i) => {
    const partial = paddedExpr(resultColumns(grouped)[i]);
    // `count(*)` counts a padded row as one.
    const value = isPadded && call.args.length === 0 ? coalesce(partial, literal(1, call.type)) : partial;
    return combining(call, value, context);
  });
  const input = inBestOrder(mapInputs(joined, (input) => input === side ? grouped : input), estimator, context);
  return secondLevel(plan, input, plan.keys, calls);
}

function isWorthwhile(plan: AggregatePlan, side: Plan, keys: readonly Column[], estimator: Estimator): boolean {
  const { rows } = estimator.of(side);
  const matches = estimator.rows(plan.input) / rows;
  const shrinkage = rows / estimateGroups(keys.map(columnExpr), estimator.of(side));
  if (rows < NEEDED.rows || shrinkage < NEEDED.shrinkage || matches < NEEDED.joinedShare) return false;
  return matches >= PAYS_FROM.matches || estimator.rows(plan) >= PAYS_FROM.groups;
}

/** Whether the expression is a column, or arithmetic that only a value at the limits of its type could make fail. */
function isSafe(expr: Expr): boolean {
  if (expr.kind === "cast") return isNumeric(expr.operand.type) && isWide(expr.type) && isSafe(expr.operand);
  if (expr.kind === "call") return ["+", "-", "*"].includes(expr.name) && isWide(expr.type) && expr.args.every(isSafe);
  return expr.kind === "column" || expr.kind === "literal";
}

function isWide(type: DataType): boolean {
  return isNumeric(type) && "bits" in type && type.bits >= 64;
}
