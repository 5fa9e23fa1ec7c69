import { type AggregateExpr, columnExpr, type Expr, literal, newColumn } from "../../plan/expr.ts";
import { exprKey, isVolatile } from "../../plan/expr_properties.ts";
import type { AggregatePlan, Plan } from "../../plan/plan.ts";
import { exprsOf } from "../../plan/walk_plan.ts";
import { field, Int32 } from "../../types/data_type.ts";
import { readsLargeTable } from "../estimate.ts";
import { columnFor, compare } from "../expressions.ts";
import type { OptimizerContext, OptimizerRule } from "../rule.ts";
import { combining, isSplittable, secondLevel, splittingAverages } from "../two_level.ts";

/**
 * Computes `DISTINCT` aggregates over a large input by grouping on their arguments first, which threads can share.
 * Different arguments make grouping sets of that first step, and each aggregate reads the rows of its own set.
 */
export const splitDistinct: OptimizerRule = {
  name: "split_distinct",
  order: "bottom-up",
  appliesTo: ["aggregate"],
  rewrite(plan, context) {
    if (plan.kind !== "aggregate" || plan.groupingSets !== null) return plan;
    if (!plan.aggregates.some((call) => call.distinct) || !readsLargeTable(plan)) return plan;
    const { functions } = context;
    const fits = (call: AggregateExpr): boolean =>
      call.distinct
        ? call.filter === null && !functions.get("aggregate", call.name).orderSensitive
        : isSplittable(call, context);
    if (exprsOf(plan).some((expr) => isVolatile(expr, functions))) return plan;
    return splittingAverages(
      plan,
      context,
      (sums) => sums.aggregates.every(fits) ? inTwoLevels(sums, context) : undefined,
    );
  },
};

function inTwoLevels(plan: AggregatePlan, context: OptimizerContext): Plan | undefined {
  const keys = [...plan.keys];
  const positions = new Map(keys.map((key, i) => [exprKey(key), i]));
  const positionOf = (arg: Expr): number => {
    if (!positions.has(exprKey(arg))) positions.set(exprKey(arg), keys.push(arg) - 1);
    return positions.get(exprKey(arg))!;
  };
  const setOf = ({ args }: AggregateExpr): number[] => {
    const varying = args.filter((arg) => arg.kind !== "literal");
    return [...new Set([...plan.keys.keys(), ...varying.map(positionOf)])];
  };
  const sets = new Map(plan.aggregates.filter((call) => call.distinct).map(setOf).map((set) => [set.join(), set]));
  // A set without keys would give a row even for no input.
  if (sets.has("")) return undefined;

  const hasSets = sets.size > 1;
  const keyColumns = keys.map((key) => ({ ...columnFor(key), nullable: true }));
  const setNumber = newColumn(field("set", Int32, false));
  const partials = new Map(plan.aggregates.filter((call) => !call.distinct).map((call) => [call, columnFor(call)]));
  const firstLevel: AggregatePlan = {
    kind: "aggregate",
    schema: [...keyColumns, ...hasSets ? [setNumber] : [], ...partials.values()],
    input: plan.input,
    keys,
    groupingSets: hasSets ? [...sets.values()] : null,
    aggregates: [...partials.keys()],
  };

  const inSet = (number: number): Expr | null =>
    hasSets ? compare(columnExpr(setNumber), "=", literal(number, Int32)) : null;
  const calls = plan.aggregates.map((call): AggregateExpr => {
    if (!call.distinct) return { ...combining(call, columnExpr(partials.get(call)!), context), filter: inSet(0) };
    const args = call.args.map((arg) => arg.kind === "literal" ? arg : columnExpr(keyColumns[positionOf(arg)]));
    return { ...call, args, distinct: false, orderBy: [], filter: inSet([...sets.keys()].indexOf(setOf(call).join())) };
  });
  return secondLevel(plan, firstLevel, keyColumns.slice(0, plan.keys.length).map(columnExpr), calls);
}
