// Makes a join whose right side reads its left side into ordinary joins, by the simplest means that fits.
import { type Column, columnExpr, type Expr, idsOf, newColumn } from "../../plan/expr.ts";
import { conjunction, conjunctsOf, isVolatile } from "../../plan/expr_properties.ts";
import type { AggregatePlan, AsofType, JoinType, Plan } from "../../plan/plan.ts";
import { exprsOf, mapInputs } from "../../plan/walk_plan.ts";
import { bindings, coalesce, columnFor, FALSE, not, readsAny, substitute, when } from "../expressions.ts";
import { boundsOf, define, extend, filter, join, limit, testsExistence } from "../nodes.ts";
import { hasAtMostOneRow, hasExactlyOneRow } from "../row_bounds.ts";
import type { OptimizerContext } from "../rule.ts";
import { joinExtremes, joinFirstRow, joinNestedExtremes, type OptionalRow } from "./asof.ts";
import { joinThroughDomain } from "./domain.ts";
import { joinFirstRows } from "./first_rows.ts";
import { lift, liftGroups } from "./lift.ts";
import { dependsOn } from "./outer_columns.ts";
import { totalsPerGroup } from "./per_group.ts";
import { joinRunningTotals } from "./running_totals.ts";
import { withoutOuterOffsets } from "./shifted_extremes.ts";
import { joinSplitTotals } from "./split_totals.ts";

/** A join in which `right` is worked out anew for each row of `left`. Neither side holds a subquery. */
export interface DependentJoin {
  readonly type: Exclude<JoinType, "right" | "full" | AsofType>;
  readonly left: Plan;
  readonly right: Plan;
  readonly conditions: readonly Expr[];
  /** The extra column of a mark join. */
  readonly mark?: Column;
}

/** A plan with the join's rows and columns, in which nothing depends on `left`. It may have more columns. */
export function planDependentJoin(original: DependentJoin, context: OptimizerContext): Plan {
  const dependent = weaken(original);
  const { type, left, right, conditions, mark } = dependent;
  const outer = idsOf(left.schema);
  if (!dependsOn(right, outer)) {
    const oneIsEnough = testsExistence(type) && conditions.length === 0;
    return join(type, left, oneIsEnough ? limit(right, 0, 1) : right, conditions, mark);
  }
  const sides = joinNestedExtremes(left, right, context);
  if (sides) return planDependentJoin({ ...dependent, ...sides }, context);
  const simple = joinOptionalRow(dependent, context) ?? peel(dependent, context);
  if (simple) return simple;
  const lifted = lift(right, outer);
  if (lifted) return join(type, left, lifted.plan, [...lifted.conditions, ...conditions], mark);
  const joinSides = (left: Plan, right: Plan): Plan => planDependentJoin({ ...dependent, left, right }, context);
  return joinFirstRows(left, right, joinSides, context) ?? joinThroughDomain(dependent, context);
}

/** Drops the checks for a second match, and for none, where they cannot happen. */
function weaken(dependent: DependentJoin): DependentJoin {
  const { type, right, conditions } = dependent;
  if (type !== "single" && type !== "left") return dependent;
  if (conditions.length === 0 && hasExactlyOneRow(right)) return { ...dependent, type: "inner" };
  return hasAtMostOneRow(right) ? { ...dependent, type: "left" } : dependent;
}

/** Takes the top node off the right side, where it can go above the join, into its conditions, or away. */
function peel(dependent: DependentJoin, context: OptimizerContext): Plan | undefined {
  const { type, right, conditions } = dependent;
  const joinTo = (input: Plan, on: readonly Expr[]): Plan =>
    planDependentJoin({ ...dependent, right: input, conditions: on }, context);

  if (right.kind === "filter") return joinTo(right.input, [...conjunctsOf(right.predicate), ...conditions]);
  if (type === "inner" && right.kind === "project") {
    const joined = joinTo(right.input, []);
    return filter(define(joined, right.schema, right.exprs), conditions);
  }
  if (type === "inner" && right.kind === "unnest") {
    return filter(mapInputs(right, (input) => joinTo(input, [])), conditions);
  }
  if (!testsExistence(type)) return undefined;
  // The conditions would call a volatile function anew for each of its uses.
  if (conditions.length > 0 && exprsOf(right).some((expr) => isVolatile(expr, context.functions))) return undefined;

  const reading = (exprs: readonly Expr[]): Expr[] => {
    const values = bindings(right.schema.slice(0, exprs.length), exprs);
    return conditions.map((condition) => substitute(condition, values));
  };
  switch (right.kind) {
    case "project":
      return joinTo(right.input, reading(right.exprs));
    case "sort":
      return joinTo(right.input, conditions);
    case "aggregate": {
      const isDistinct = right.keys.length > 0 && right.aggregates.length === 0 && right.groupingSets === null;
      return isDistinct ? joinTo(right.input, reading(right.keys)) : undefined;
    }
    case "limit": {
      const keepsSome = right.skip === null && (boundsOf(right).fetch ?? 0) > 0;
      const rightIds = idsOf(right.schema);
      const anyRowServes = !conditions.some((condition) => readsAny(condition, rightIds));
      return keepsSome && anyRowServes ? joinTo(right.input, conditions) : undefined;
    }
    default:
      return undefined;
  }
}

/** Where the right side projects and filters one row at most, the join is that row and some expressions over it. */
function joinOptionalRow(dependent: DependentJoin, context: OptimizerContext): Plan | undefined {
  const { type, left, right, mark } = dependent;
  const layers: Plan[] = [];
  let core = right;
  for (; core.kind === "project" || core.kind === "filter"; core = core.input) layers.push(core);
  const row = hasExactlyOneRow(core)
    ? joinOnlyRow(left, core, context)
    : joinFirstRow(type === "inner" ? "asof" : "leftAsof", left, core, context);
  if (row === undefined) return undefined;

  let { joined, values } = row;
  const conditions = [...row.presence];
  // What is written out for each of its uses must not be volatile, so such a value becomes a column.
  const overJoined = (original: Expr): Expr => {
    const expr = substitute(original, values);
    if (!isVolatile(expr, context.functions)) return expr;
    const value = when(conditions, expr);
    const column = columnFor(value);
    joined = extend(joined, [column], [value]);
    return columnExpr(column);
  };
  for (const layer of [...layers, ...row.layers].reverse()) {
    if (layer.kind === "filter") conditions.push(overJoined(layer.predicate));
    if (layer.kind === "project") values = bindings(layer.schema, layer.exprs.map(overJoined));
  }
  for (const condition of dependent.conditions) conditions.push(overJoined(condition));

  const exprs = right.schema.map(({ id }) => values.get(id)!);
  const matches = coalesce(conjunction(conditions), FALSE);
  switch (type) {
    case "inner":
      return extend(filter(joined, conditions), right.schema, exprs);
    case "left":
    case "single": {
      const padded = right.schema.map((column) => ({ ...column, nullable: true }));
      return extend(joined, padded, exprs.map((expr) => when(conditions, expr)));
    }
    case "semi":
      return filter(joined, conditions);
    case "anti":
      return filter(joined, [not(matches)]);
    case "mark":
      return extend(joined, [mark!], [matches]);
  }
}

function joinOnlyRow(left: Plan, core: Plan, context: OptimizerContext): OptionalRow {
  const row = { ...core, schema: core.schema.map((column) => newColumn(column)) };
  const joined = row.kind === "values"
    ? extend(left, row.schema, row.rows[0])
    : joinTotals(left, row as AggregatePlan, context);
  return { joined, values: bindings(core.schema, row.schema.map(columnExpr)), layers: [], presence: [] };
}

/** Gives each left row the one row of an aggregate without keys. */
function joinTotals(left: Plan, totals: AggregatePlan, context: OptimizerContext): Plan {
  const outer = idsOf(left.schema);
  if (!dependsOn(totals, outer)) return join("inner", left, totals, []);
  const shifted = withoutOuterOffsets(totals, outer, context);
  if (shifted) return define(joinTotals(left, shifted.totals, context), totals.schema, shifted.exprs);
  const input = totals.aggregates.some((call) => readsAny(call, outer)) ? undefined : liftGroups(totals.input, outer);
  if (input === undefined) {
    const joinSides = (left: Plan, right: Plan): Plan => joinTotals(left, right as AggregatePlan, context);
    return joinExtremes(left, totals, context) ??
      joinRunningTotals(left, totals, context) ??
      joinSplitTotals(left, totals, joinSides, context) ??
      joinFirstRows(left, totals, joinSides, context) ??
      joinThroughDomain({ type: "inner", left, right: totals, conditions: [] }, context);
  }
  const attach = (groups: Plan): Plan => join("left", left, groups, input.conditions);
  return totalsPerGroup(totals, input.plan, input.group, attach, context);
}
