// Turns a node that works on all its rows into one that works on each group of them apart: one group an outer row.
import {
  type AggregateExpr,
  type Column,
  columnExpr,
  type Expr,
  literal,
  type SortKey,
  type WindowExpr,
} from "../../plan/expr.ts";
import { argumentOf } from "../../plan/expr_properties.ts";
import type { AggregatePlan, LimitPlan, Plan, WindowPlan } from "../../plan/plan.ts";
import { mapInputs } from "../../plan/walk_plan.ts";
import { Int64 } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import { valueAt } from "../../vector/values.ts";
import { coalesce, columnFor, compare, count, isNotNull, paddedExpr, when } from "../expressions.ts";
import { extend, filter, project, resultColumns } from "../nodes.ts";
import type { OptimizerContext } from "../rule.ts";

/** The aggregate over `input`, with `group` as its first keys. Their columns come first in its schema. */
export function aggregatePerGroup(plan: AggregatePlan, input: Plan, group: readonly Column[]): AggregatePlan {
  const positions = group.map((_, i) => i);
  return {
    ...plan,
    schema: [...group.map((column) => plan.groupingSets ? columnFor(columnExpr(column)) : column), ...plan.schema],
    input,
    keys: [...group.map(columnExpr), ...plan.keys],
    groupingSets: plan.groupingSets?.map((set) => [...positions, ...set.map((key) => key + group.length)]) ?? null,
  };
}

/**
 * An aggregate without keys gives a row even for no input, but a group without rows does not exist. So `attach` must
 * left-join the groups to the rows that ask for them, and those that find none get each aggregate's value for no rows.
 */
export function totalsPerGroup(
  plan: AggregatePlan,
  input: Plan,
  group: readonly Column[],
  attach: (groups: Plan) => Plan,
  context: OptimizerContext,
): Plan {
  const defaults = plan.aggregates.map((call) => valueOfNoRows(call, context));
  const needsMarker = plan.aggregates.some((call, i) => call.nullable && defaults[i] !== null);
  const aggregates = needsMarker ? [...plan.aggregates, count()] : plan.aggregates;
  const found = aggregates.map((call) => columnFor(call));
  const totals = plan.aggregates.map((call, i) => {
    const value = paddedExpr(found[i]);
    if (defaults[i] === null) return value;
    const fallback = literal(defaults[i], call.type);
    return call.nullable ? when([isNotNull(paddedExpr(found.at(-1)!))], value, fallback) : coalesce(value, fallback);
  });
  const groups = aggregatePerGroup({ ...plan, schema: found, aggregates }, input, group);
  return extend(attach(groups), resultColumns(plan), totals);
}

/** What the aggregate gives for an empty input. */
export function valueOfNoRows(call: AggregateExpr, { functions, environment }: OptimizerContext): Value {
  const definition = functions.get("aggregate", call.name);
  if (!functions.isUserDefined("aggregate", call.name)) return definition.ofNoRows ?? (call.nullable ? null : 0);
  const { args, type, ignoreNulls, descending } = call;
  const site = { ...environment, args: args.map(argumentOf), returns: type, ignoreNulls, descending };
  const accumulator = definition.accumulator(site);
  accumulator.resize(1);
  return valueAt(accumulator.finish(0, 1), 0);
}

/** The window over `input`, partitioned by `group` too. */
export function windowPerGroup(plan: WindowPlan, input: Plan, group: readonly Column[]): Plan {
  const calls = plan.calls.map((call) => ({ ...call, partitionBy: [...group.map(columnExpr), ...call.partitionBy] }));
  return mapInputs({ ...plan, calls }, () => input);
}

/** The limit over each group of `input`, as a filter on row numbers. Its bounds may be any expressions. */
export function limitPerGroup({ skip, fetch }: LimitPlan, input: Plan, group: readonly Column[]): Plan {
  const numbered = numberRows(input, group);
  const number = columnExpr(numbered.schema.at(-1)!);
  if (skip === null && fetch?.kind === "literal") {
    return filter(numbered, [compare(number, "<=", literal(fetch.value, Int64))]);
  }
  const place: Expr = { kind: "cast", type: Int64, operand: number, lenient: false };
  const skipped = coalesce(skip ?? literal(0, Int64), literal(0, Int64));
  const taken: Expr = { kind: "call", type: Int64, name: "-", args: [place, skipped], nullable: false };
  const conditions = [compare(place, ">", skipped)];
  if (fetch !== null) conditions.push(compare(taken, "<=", coalesce(fetch, taken)));
  return filter(numbered, conditions);
}

/** Adds each row's place in its group as a last column, going by the sort that `plan` ends with, if any. */
export function numberRows(plan: Plan, group: readonly Column[]): Plan {
  if (plan.kind === "project" && endsWithSort(plan)) {
    const sources = group.map((column) => plan.exprs[plan.schema.findIndex(({ id }) => id === column.id)]);
    if (sources.every((source) => source.kind === "column")) {
      const input = numberRows(plan.input, sources.map((source) => source.column));
      const number = input.schema.at(-1)!;
      return project(input, [...plan.schema, number], [...plan.exprs, columnExpr(number)]);
    }
  }
  const call = rowNumber(group, plan.kind === "sort" ? plan.keys : []);
  return { kind: "window", schema: [...plan.schema, columnFor(call, "row_number")], input: plan, calls: [call] };
}

function endsWithSort(plan: Plan): boolean {
  return plan.kind === "project" ? endsWithSort(plan.input) : plan.kind === "sort";
}

/** `row_number()` within each group. */
export function rowNumber(group: readonly Column[], orderBy: readonly SortKey[]): WindowExpr {
  return {
    kind: "window",
    type: Int64,
    of: "window",
    name: "row_number",
    args: [],
    nullable: false,
    distinct: false,
    filter: null,
    ignoreNulls: false,
    partitionBy: group.map(columnExpr),
    orderBy,
    frame: { units: "rows", start: { kind: "unbounded" }, end: { kind: "current" } },
  };
}
