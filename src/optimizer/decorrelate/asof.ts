// "The latest row before this one", as an as-of join. That finds each outer row's answer by a search, where any other
// join would pair the row with all those before it.
import { planHasVolatileCall, withFreshIds } from "../../plan/copy_plan.ts";
import { columnExpr, type ColumnId, type Expr, idsOf, type SortKey } from "../../plan/expr.ts";
import { conjunctsOf, isVolatile } from "../../plan/expr_properties.ts";
import type { AggregatePlan, AsofType, FilterPlan, Plan, ProjectPlan } from "../../plan/plan.ts";
import { columnsRead, mapSortKeys } from "../../plan/walk_expr.ts";
import { inputsOf, mapInputs } from "../../plan/walk_plan.ts";
import { isExact, sameType, valueType } from "../../types/data_type.ts";
import {
  asComparison,
  bindings,
  columnFor,
  type Comparison,
  isNotNull,
  mirrored,
  paddedExpr,
  partition,
  readsAny,
  readsOnly,
  substitute,
  TRUE,
} from "../expressions.ts";
import { boundsOf, conditionsOf, define, extend, filter, join, project, sameIds } from "../nodes.ts";
import { hasExactlyOneRow } from "../row_bounds.ts";
import type { OptimizerContext } from "../rule.ts";
import { lift } from "./lift.ts";

/** The outer rows, each with the one row that a subquery has for it, if any. */
export interface OptionalRow {
  readonly joined: Plan;
  /** That row's columns. They have new ids in `joined`, since the subquery may pass the old ones on. */
  readonly values: ReadonlyMap<ColumnId, Expr>;
  /** Projections still to be applied to it, the last first. */
  readonly layers: readonly ProjectPlan[];
  /** What holds just for the outer rows that have one. */
  readonly presence: readonly Expr[];
}

/** For `ORDER BY ... LIMIT 1` over rows that an inequality ties to `left`. Undefined for any other plan. */
export function joinFirstRow(
  type: AsofType,
  left: Plan,
  right: Plan,
  context: OptimizerContext,
): OptionalRow | undefined {
  if (right.kind !== "limit" || boundsOf(right).skip > 0 || boundsOf(right).fetch !== 1) return undefined;
  const sorted = asSortedRows(right.input, context);
  const row = sorted && joinInOrder(type, left, sorted.rows, sorted.keys);
  return row && { ...row, layers: sorted.layers };
}

/** A sort among projections: the rows beneath them all, its keys over those rows, and the projections, last first. */
export function asSortedRows(
  plan: Plan,
  { functions }: OptimizerContext,
): { rows: Plan; keys: readonly SortKey[]; layers: ProjectPlan[] } | undefined {
  const layers: ProjectPlan[] = [];
  let sort = plan;
  for (; sort.kind === "project"; sort = sort.input) layers.push(sort);
  if (sort.kind !== "sort") return undefined;
  let { input, keys } = sort;
  for (; input.kind === "project" && !input.exprs.some((expr) => isVolatile(expr, functions)); input = input.input) {
    const values = bindings(input.schema, input.exprs);
    keys = mapSortKeys(keys, (key) => substitute(key, values));
    layers.push(input);
  }
  return { rows: input, keys, layers };
}

/** Whether any two of its values that are not NULL are equal, or compare as they sort. */
export function isPlainlyOrdered({ type }: Expr): boolean {
  return isExact(type) || ["string", "float"].includes(valueType(type).kind);
}

/** For an aggregate of just `min` and `max`, each of which is a first row. Undefined for any other. */
export function joinExtremes(left: Plan, totals: AggregatePlan, { functions }: OptimizerContext): Plan | undefined {
  if (totals.aggregates.length === 0 || planHasVolatileCall(totals)) return undefined;
  let joined = left;
  for (const [i, { name, args, type, filter: condition }] of totals.aggregates.entries()) {
    if ((name !== "min" && name !== "max") || functions.isUserDefined("aggregate", name)) return undefined;
    if (!isPlainlyOrdered(args[0]) || !sameType(args[0].type, type)) return undefined;
    const values = withFreshIds(project(filter(totals.input, conjunctsOf(condition)), [columnFor(args[0])], args));
    const { input, exprs: [expr] } = values as ProjectPlan;
    const row = joinInOrder("leftAsof", joined, input, [{ expr, descending: name === "max", nullsFirst: false }]);
    if (row === undefined) return undefined;
    joined = extend(row.joined, [totals.schema[i]], [row.firstKey]);
  }
  return joined;
}

/**
 * In `(SELECT price FROM p WHERE p.day = (SELECT max(day) ...))`, the inner subquery may read only the outermost rows.
 * This joins it to those, which leaves `right` correlated by an equality. Undefined for any other plan.
 */
export function joinNestedExtremes(
  left: Plan,
  right: Plan,
  context: OptimizerContext,
): { left: Plan; right: Plan } | undefined {
  const layers: (FilterPlan | ProjectPlan)[] = [];
  let core = right;
  for (; core.kind === "project" || core.kind === "filter"; core = core.input) layers.push(core);
  if (core.kind !== "join" || core.type !== "inner" || conditionsOf(core).length > 0) return undefined;
  if (!hasExactlyOneRow(core.right) || planHasVolatileCall(right)) return undefined;
  const joined = joinProjectedExtremes(left, core.right, context);
  if (joined === undefined) return undefined;

  // What the layers compute from the extremes alone is written out where it is used.
  const extremes = idsOf(core.right.schema);
  const values = new Map<ColumnId, Expr>();
  let rest = core.left;
  for (const layer of layers.reverse()) {
    if (layer.kind === "filter") {
      rest = filter(rest, [substitute(layer.predicate, values)]);
      continue;
    }
    const outputs = layer.schema.map((column, i) => ({ column, expr: substitute(layer.exprs[i], values) }));
    const [outer, kept] = partition(outputs, ({ expr }) => readsAny(expr, extremes) && readsOnly(expr, extremes));
    for (const { column, expr } of outer) values.set(column.id, expr);
    rest = project(rest, kept.map(({ column }) => column), kept.map(({ expr }) => expr));
  }
  return sameIds(rest.schema, right.schema) ? { left: joined, right: rest } : undefined;
}

function joinProjectedExtremes(left: Plan, row: Plan, context: OptimizerContext): Plan | undefined {
  if (row.kind === "aggregate") return joinExtremes(left, row, context);
  if (row.kind !== "project") return undefined;
  const joined = joinProjectedExtremes(left, row.input, context);
  return joined && define(joined, row.schema, row.exprs);
}

function joinInOrder(
  type: AsofType,
  left: Plan,
  rows: Plan,
  keys: readonly SortKey[],
): (OptionalRow & { readonly firstKey: Expr }) | undefined {
  const outer = idsOf(left.schema);
  const lifted = lift(rows, outer);
  if (lifted === undefined || keys.length === 0 || keys.some(({ expr }) => readsAny(expr, outer))) return undefined;
  const local = idsOf(lifted.plan.schema);
  if (!lifted.conditions.some((condition) => asInequality(condition, local, outer))) return undefined;

  // Computed keys become columns, so that the order reads nothing from queries further out. A marker shows a match.
  const exprs = [...keys.map(({ expr }) => expr), TRUE];
  const columns = exprs.map((expr) =>
    expr.kind === "column" && local.has(expr.column.id) ? expr.column : columnFor(expr)
  );
  const right = define(lifted.plan, columns, exprs);
  const order = keys.map((key, i) => ({ ...key, expr: columnExpr(columns[i]) }));
  const read = lifted.conditions.flatMap((condition) => [...columnsRead(condition)]).filter((id) => outer.has(id));
  const asof = beneathJoins(left, read, (side) => ({ ...join(type, side, right, lifted.conditions), order }));

  const given = [...rows.schema, columns[0], columns.at(-1)!].map(type === "asof" ? columnExpr : paddedExpr);
  const renewed = given.map((expr) => columnFor(expr));
  const [firstKey, marker] = renewed.slice(-2).map(columnExpr);
  return {
    joined: project(asof, [...left.schema, ...renewed], [...left.schema.map(columnExpr), ...given]),
    values: bindings(rows.schema, renewed.map(columnExpr)),
    layers: [],
    presence: type === "asof" ? [] : [isNotNull(marker)],
    firstKey,
  };
}

/**
 * Attaches something to the one table of some inner joins that has the columns `ids`. A condition such as
 * `prices.day = (SELECT max(day) ...)` can then be a key of those joins.
 */
function beneathJoins(plan: Plan, ids: readonly ColumnId[], attach: (side: Plan) => Plan): Plan {
  const hasAll = ({ schema }: Plan): boolean => ids.every((id) => schema.some((column) => column.id === id));
  const joined = plan.kind === "filter" ? plan.input : plan;
  if (joined.kind !== "join" || joined.type !== "inner" || !inputsOf(joined).some(hasAll)) return attach(plan);
  return mapInputs(plan, (input) => hasAll(input) ? beneathJoins(input, ids, attach) : input);
}

/** A condition that bounds a value of the `local` columns by one of the others, with the local one on the left. */
export function asInequality(
  condition: Expr,
  local: ReadonlySet<ColumnId>,
  outer: ReadonlySet<ColumnId>,
): Comparison | undefined {
  const comparison = asComparison(condition);
  if (comparison === undefined || comparison.op === "=" || comparison.op === "<>") return undefined;
  return [comparison, mirrored(comparison)].find(({ left, right }) =>
    readsAny(left, local) && !readsAny(left, outer) && !readsAny(right, local)
  );
}
