import { type AggregateExpr, columnExpr, type Expr, literal, newColumn } from "../../plan/expr.ts";
import { conjunction, exprKey, isVolatile, mayFail } from "../../plan/expr_properties.ts";
import type { AggregatePlan, Plan } from "../../plan/plan.ts";
import { exprsOf, inputsOf } from "../../plan/walk_plan.ts";
import { field, Int32 } from "../../types/data_type.ts";
import { readsLargeTable } from "../estimate.ts";
import { aggregateCall, columnFor, compare } from "../expressions.ts";
import type { OptimizerContext, OptimizerRule } from "../rule.ts";
import { secondLevel } from "../two_level.ts";

/**
 * Computes `DISTINCT` aggregates over a large input by grouping on their arguments first, which threads can share and
 * which can spill. Each list of arguments makes a grouping set of that first step, and one more set computes the other
 * aggregates. In the second step each aggregate reads the rows of its own set.
 */
export const splitDistinct: OptimizerRule = {
  name: "split_distinct",
  order: "bottom-up",
  appliesTo: ["aggregate"],
  rewrite(plan, context) {
    if (plan.kind !== "aggregate" || plan.groupingSets !== null) return plan;
    const split = plan.aggregates.filter((call) => canGroupByArguments(call, context));
    if (split.length === 0 || !(readsLargeTable(plan) || readsTableOfUnknownSize(plan))) return plan;
    const { functions } = context;
    if (exprsOf(plan).some((expr) => isVolatile(expr, functions))) return plan;
    return functions.isUserDefined("aggregate", "max") ? plan : inTwoLevels(plan, split);
  },
};

function canGroupByArguments(
  { name, distinct, args, filter, orderBy }: AggregateExpr,
  { functions }: OptimizerContext,
): boolean {
  if (!distinct || orderBy.length > 0 || functions.get("aggregate", name).orderSensitive) return false;
  // Keys are computed for every row, so a filter could not guard them.
  return args.some((arg) => arg.kind !== "literal") && (filter === null || !args.some(mayFail));
}

function readsTableOfUnknownSize(plan: Plan): boolean {
  if (plan.kind === "scan") return plan.source.statistics().rowCount === undefined;
  return inputsOf(plan).some(readsTableOfUnknownSize);
}

function inTwoLevels(plan: AggregatePlan, split: readonly AggregateExpr[]): Plan {
  const keys = [...plan.keys];
  const positions = new Map(keys.map((key, i) => [exprKey(key), i]));
  const positionOf = (operand: Expr): number => {
    if (!positions.has(exprKey(operand))) positions.set(exprKey(operand), keys.push(operand) - 1);
    return positions.get(exprKey(operand))!;
  };
  const setOf = ({ args, filter }: AggregateExpr): number[] => {
    const varying = [...args, ...filter ? [filter] : []].filter((operand) => operand.kind !== "literal");
    return [...new Set([...plan.keys.keys(), ...varying.map(positionOf)])];
  };
  const others = plan.aggregates.filter((call) => !split.includes(call));
  const allSets = [...others.length > 0 ? [[...plan.keys.keys()]] : [], ...split.map(setOf)];
  const sets = new Map(allSets.map((set) => [set.join(), set]));

  const hasSets = sets.size > 1;
  const keyColumns = keys.map((key) => ({ ...columnFor(key), nullable: true }));
  const setNumber = newColumn(field("set", Int32, false));
  const results = others.map((call) => ({ ...columnFor(call), nullable: true }));
  const firstLevel: AggregatePlan = {
    kind: "aggregate",
    schema: [...keyColumns, ...hasSets ? [setNumber] : [], ...results],
    input: plan.input,
    keys,
    groupingSets: hasSets ? [...sets.values()] : null,
    aggregates: others,
    aggregatesFirstSetOnly: hasSets,
  };

  const inSet = (number: number): Expr[] =>
    hasSets ? [compare(columnExpr(setNumber), "=", literal(number, Int32))] : [];
  const asKey = (operand: Expr): Expr =>
    operand.kind === "literal" ? operand : columnExpr(keyColumns[positionOf(operand)]);
  const calls = plan.aggregates.map((call): AggregateExpr => {
    if (others.includes(call)) {
      // The first set has one row for each group, and `max` picks its value.
      const result = columnExpr(results[others.indexOf(call)]);
      return { ...aggregateCall("max", [result], call.type), filter: inSet(0)[0] ?? null };
    }
    const tests = [...inSet([...sets.keys()].indexOf(setOf(call).join())), ...call.filter ? [asKey(call.filter)] : []];
    const filter = tests.length > 0 ? conjunction(tests) : null;
    return { ...call, args: call.args.map(asKey), distinct: false, filter };
  });
  return secondLevel(plan, firstLevel, keyColumns.slice(0, plan.keys.length).map(columnExpr), calls);
}
