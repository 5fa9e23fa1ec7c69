import { type AggregateExpr, type Column, columnExpr, type ColumnId, type Expr, literal } from "../../plan/expr.ts";
import type { AggregatePlan, JoinPlan, Plan } from "../../plan/plan.ts";
import { columnsRead } from "../../plan/walk_expr.ts";
import { exprsOf, mapInputs } from "../../plan/walk_plan.ts";
import { type DataType, isNumeric } from "../../types/data_type.ts";
import { estimateGroups, Estimator, readsLargeTable } from "../estimate.ts";
import { coalesce, idsOf, isRepeatable, paddedExpr, readsOnly } from "../expressions.ts";
import { groupBy, isSelection, resultColumns } from "../nodes.ts";
import { propagatesNulls } from "../null_rejection.ts";
import type { OptimizerContext, OptimizerRule } from "../rule.ts";
import { combining, isSplittable, secondLevel } from "../two_level.ts";
import { inBestOrder } from "./order_joins.ts";

/** Grouping a side first pays if it has this many rows, they shrink this many times, and this share would be joined. */
const WORTHWHILE = { rows: 50_000, shrinkage: 8, joinedShare: 0.5 };

/** Where an aggregate reads only one side of the join under it, groups that side first, so that fewer rows are joined. */
export const aggregateEarly: OptimizerRule = {
  name: "aggregate_early",
  order: "bottom-up",
  appliesTo: ["join"],
  rewrite(plan, context) {
    if (plan.kind !== "aggregate" || plan.keys.length === 0 || plan.groupingSets !== null) return plan;
    const joined = plan.input.kind === "project" && isSelection(plan.input) ? plan.input.input : plan.input;
    if (joined.kind !== "join" || (joined.type !== "inner" && joined.type !== "left")) return plan;
    if (!plan.aggregates.every((call) => isSplittable(call, context)) || !readsLargeTable(joined)) return plan;
    if (![...exprsOf(plan), ...exprsOf(joined)].every((expr) => isRepeatable(expr, context.functions))) return plan;
    return groupSideFirst(plan, joined, "right", context) ?? groupSideFirst(plan, joined, "left", context) ?? plan;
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
  if (keys.length === 0 || !isWorthwhile(joined, side, keys, estimator)) return undefined;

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

function isWorthwhile(joined: JoinPlan, side: Plan, keys: readonly Column[], estimator: Estimator): boolean {
  const estimate = estimator.of(side);
  return estimate.rows >= WORTHWHILE.rows &&
    estimateGroups(keys.map(columnExpr), estimate) * WORTHWHILE.shrinkage <= estimate.rows &&
    estimator.rows(joined) >= estimate.rows * WORTHWHILE.joinedShare;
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
