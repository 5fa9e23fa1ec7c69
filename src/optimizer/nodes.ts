// The plan nodes that rules make. Each is left out when it would do nothing.
import { type AggregateExpr, type Column, columnExpr, type Expr, idsOf, literal } from "../plan/expr.ts";
import { conjunction, conjunctsOf } from "../plan/expr_properties.ts";
import type {
  AggregatePlan,
  JoinKey,
  JoinPlan,
  JoinType,
  LimitPlan,
  Plan,
  ProjectPlan,
  ValuesPlan,
} from "../plan/plan.ts";
import { joinSchema } from "../plan/walk_plan.ts";
import { Int64, sameType, valueType } from "../types/data_type.ts";
import { columnFor, compare, notDistinct, readsAny } from "./expressions.ts";

/** The relation with one row and no columns. */
export const UNIT: ValuesPlan = { kind: "values", schema: [], rows: [[]] };

export function emptyRelation(schema: readonly Column[]): ValuesPlan {
  return { kind: "values", schema, rows: [] };
}

export function isEmptyRelation(plan: Plan): boolean {
  return plan.kind === "values" && plan.rows.length === 0;
}

export function filter(input: Plan, conditions: readonly Expr[]): Plan {
  if (conditions.length === 0) return input;
  return { kind: "filter", schema: input.schema, input, predicate: conjunction(conditions) };
}

export function project(input: Plan, schema: readonly Column[], exprs: readonly Expr[]): ProjectPlan {
  return { kind: "project", schema, input, exprs };
}

/** The input's columns, then some new ones. */
export function extend(input: Plan, columns: readonly Column[], exprs: readonly Expr[]): Plan {
  if (columns.length === 0) return input;
  return project(input, [...input.schema, ...columns], [...input.schema.map(columnExpr), ...exprs]);
}

/** Adds those of the columns that the plan lacks. */
export function define(plan: Plan, columns: readonly Column[], exprs: readonly Expr[]): Plan {
  const present = idsOf(plan.schema);
  const isNew = (_: unknown, i: number): boolean => !present.has(columns[i].id);
  return extend(plan, columns.filter(isNew), exprs.filter(isNew));
}

/** Just these columns of the input, in this order. */
export function select(input: Plan, columns: readonly Column[]): Plan {
  return sameIds(input.schema, columns) ? input : project(input, columns, columns.map(columnExpr));
}

/** The input's columns under the ids of `schema`, by position. */
export function relabel(input: Plan, schema: readonly Column[]): Plan {
  return sameIds(input.schema, schema) ? input : project(input, schema, input.schema.map(columnExpr));
}

/** The columns of `schema`: the input's own where it has them, and NULL for the rest. */
export function padWithNulls(input: Plan, schema: readonly Column[]): Plan {
  const present = idsOf(input.schema);
  const exprs = schema.map((column) => present.has(column.id) ? columnExpr(column) : literal(null, column.type));
  return project(input, schema, exprs);
}

export function sameIds(a: readonly Column[], b: readonly Column[]): boolean {
  return a.length === b.length && a.every((column, i) => column.id === b[i].id);
}

/** Whether the node only picks among its input's columns. */
export function isSelection(plan: ProjectPlan): boolean {
  return plan.exprs.every((expr, i) => expr.kind === "column" && expr.column.id === plan.schema[i].id);
}

/** The plan, or its input if it only picks among that input's columns. */
export function underSelection(plan: Plan): Plan {
  return plan.kind === "project" && isSelection(plan) ? plan.input : plan;
}

/** Groups by columns, which keep their ids. */
export function groupBy(
  input: Plan,
  keys: readonly Column[],
  aggregates: readonly AggregateExpr[] = [],
): AggregatePlan {
  const schema = [...keys, ...aggregates.map((call) => columnFor(call))];
  return { kind: "aggregate", schema, input, keys: keys.map(columnExpr), groupingSets: null, aggregates };
}

/** The columns of an aggregate node that hold its aggregates. */
export function resultColumns(plan: AggregatePlan): readonly Column[] {
  return plan.schema.slice(plan.schema.length - plan.aggregates.length);
}

export function limit(input: Plan, skip: number, fetch: number | null): Plan {
  if (skip === 0 && fetch === null) return input;
  const bound = (rows: number): Expr => literal(Math.min(rows, Number.MAX_SAFE_INTEGER), Int64);
  return {
    kind: "limit",
    schema: input.schema,
    input,
    skip: skip > 0 ? bound(skip) : null,
    fetch: fetch === null ? null : bound(fetch),
  };
}

/** The bounds of a limit that `foldLimits` has made literal. */
export function boundsOf({ skip, fetch }: LimitPlan): { readonly skip: number; readonly fetch: number | null } {
  return {
    skip: skip?.kind === "literal" ? Number(skip.value) : 0,
    fetch: fetch?.kind === "literal" ? Number(fetch.value) : null,
  };
}

/** A join on some conditions. The equalities between its sides become its keys. */
export function join(type: JoinType, left: Plan, right: Plan, conditions: readonly Expr[], mark?: Column): JoinPlan {
  const leftIds = idsOf(left.schema);
  const rightIds = idsOf(right.schema);
  const isOriented = (key: JoinKey): boolean =>
    readsAny(key.left, leftIds) && readsAny(key.right, rightIds) &&
    !readsAny(key.left, rightIds) && !readsAny(key.right, leftIds);

  const keys: JoinKey[] = [];
  const rest: Expr[] = [];
  for (const condition of conditions) {
    const equality = asEquality(condition);
    const key = equality && [equality, swapped(equality)].find(isOriented);
    if (key) keys.push(key);
    else rest.push(condition);
  }
  const schema = joinSchema(type, left.schema, right.schema, mark);
  const filter = rest.length > 0 ? conjunction(rest) : null;
  return { kind: "join", schema, type, left, right, keys, filter, lateral: false, build: "right" };
}

/** The same kind of join, of other inputs or on other conditions. */
export function rejoin(original: JoinPlan, left: Plan, right: Plan, conditions: readonly Expr[]): JoinPlan {
  const joined = join(original.type, left, right, conditions, original.schema.at(-1));
  return original.order ? { ...joined, order: original.order } : joined;
}

/** The keys and the filter of a join, as one list. */
export function conditionsOf(plan: JoinPlan): Expr[] {
  return [...plan.keys.map(keyCondition), ...conjunctsOf(plan.filter)];
}

export function keyCondition({ left, right, nullsEqual }: JoinKey): Expr {
  return nullsEqual ? notDistinct(left, right) : compare(left, "=", right);
}

/** The operands of a condition that a hash table can test. */
export function asEquality(condition: Expr): JoinKey | undefined {
  if (condition.kind !== "call" || (condition.name !== "=" && condition.name !== "is not distinct from")) {
    return undefined;
  }
  const [left, right] = condition.args;
  if (!sameType(valueType(left.type), valueType(right.type))) return undefined;
  return { left, right, nullsEqual: condition.name !== "=" };
}

export function swapped({ left, right, nullsEqual }: JoinKey): JoinKey {
  return { left: right, right: left, nullsEqual };
}

/** Whether the join only asks if each left row has a match, and so gives no right column. */
export function testsExistence(type: JoinType): boolean {
  return type === "semi" || type === "anti" || type === "mark";
}
