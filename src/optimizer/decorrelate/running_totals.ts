// "The count or sum of all rows before this one". A window gives each row the total up to itself, and an as-of join
// finds the last row that an outer row takes in.
import {
  type AggregateExpr,
  type Column,
  columnExpr,
  idsOf,
  literal,
  type SortKey,
  type WindowExpr,
} from "../../plan/expr.ts";
import { planHasVolatileCall } from "../../plan/copy_plan.ts";
import type { AggregatePlan, Plan } from "../../plan/plan.ts";
import { columnFor, compare, isNotNull, paddedExpr, readsAny, when } from "../expressions.ts";
import { extend, filter, join, select } from "../nodes.ts";
import type { OptimizerContext } from "../rule.ts";
import { valueOfNoRows } from "./per_group.ts";
import { liftBoundedGroups, withWantedGroups } from "./sorted_groups.ts";

/** Gives each left row the one row of an aggregate whose input has one bound from it. Undefined for any other. */
export function joinRunningTotals(left: Plan, totals: AggregatePlan, context: OptimizerContext): Plan | undefined {
  const outer = idsOf(left.schema);
  const { aggregates } = totals;
  if (aggregates.length === 0 || planHasVolatileCall(totals)) return undefined;
  if (aggregates.some((call) => readsAny(call, outer) || !canRun(call, context))) return undefined;
  const groups = liftBoundedGroups(left, totals.input);
  if (groups?.bounds.length !== 1) return undefined;

  const [{ left: value, op, right: bound }] = groups.bounds;
  const place = columnFor(value);
  const key = { expr: columnExpr(place), descending: op.startsWith(">"), nullsFirst: false };
  const calls = aggregates.map((call) => runningCall(call, groups.group, key));
  const found = calls.map((call, i) => columnFor(call, totals.schema[i].name));
  const results = found.map((column, i) => {
    const fallback = valueOfNoRows(aggregates[i], context);
    const isFound = fallback === null ? [] : [isNotNull(paddedExpr(place))];
    return when(isFound, paddedExpr(column), literal(fallback, column.type));
  });
  return withWantedGroups(left, groups, (outerRows, rows) => {
    const input = filter(extend(rows, [place], [value]), [isNotNull(key.expr)]);
    const running: Plan = { kind: "window", schema: [...input.schema, ...found], input, calls };
    const asof = join("leftAsof", outerRows, running, [...groups.conditions, compare(key.expr, op, bound)]);
    const joined = extend({ ...asof, order: [{ ...key, descending: !key.descending }] }, totals.schema, results);
    return select(joined, [...left.schema, ...totals.schema]);
  });
}

/** Whether a window gives the call's result for every row, at little cost for each. */
function canRun({ name, type, orderBy, descending }: AggregateExpr, { functions }: OptimizerContext): boolean {
  const mayGrow = "item" in type || type.kind === "map" || type.kind === "struct";
  // What an approximate aggregate gives over a window may differ from what it gives for a group.
  const isExact = !name.startsWith("approx_");
  return orderBy.length === 0 && !descending && !mayGrow && isExact && !functions.isUserDefined("aggregate", name) &&
    !functions.get("aggregate", name).orderSensitive;
}

/** The aggregate of a group's rows up to each row, and of those that tie with it. */
function runningCall(call: AggregateExpr, group: readonly Column[], key: SortKey): WindowExpr {
  const { type, name, args, nullable, distinct, filter, ignoreNulls } = call;
  return {
    kind: "window",
    of: "aggregate",
    type,
    name,
    args,
    nullable,
    distinct,
    filter,
    ignoreNulls,
    partitionBy: group.map(columnExpr),
    orderBy: [key],
    frame: { units: "range", start: { kind: "unbounded" }, end: { kind: "current" } },
  };
}
