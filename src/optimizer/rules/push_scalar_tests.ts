import { planHasVolatileCall } from "../../plan/copy_plan.ts";
import { type Column, columnExpr, type ColumnId, type Expr, idsOf } from "../../plan/expr.ts";
import { conjunctsOf, isVolatile } from "../../plan/expr_properties.ts";
import type { JoinPlan, Plan } from "../../plan/plan.ts";
import { columnsRead, rewriteExpr, someExpr } from "../../plan/walk_expr.ts";
import { exprsOf, inputsOf, mapInputs } from "../../plan/walk_plan.ts";
import { readsLargeTable } from "../estimate.ts";
import { bindings, partition, readsAny, substitute } from "../expressions.ts";
import { conditionsOf, filter, join, rejoin, select, UNIT } from "../nodes.ts";
import { hasAtMostOneRow, hasExactlyOneRow } from "../row_bounds.ts";
import type { OptimizerContext, OptimizerRule } from "../rule.ts";
import { SharedPlan } from "../shared_plan.ts";
import { pushFilters } from "./push_filters.ts";

/**
 * Moves a test against uncorrelated scalar subqueries as far down as a test against constants would go, and joins the
 * subqueries there. On the way down, parameters stand for their values.
 */
export const pushScalarTests: OptimizerRule = {
  name: "push_scalar_tests",
  order: "root",
  appliesTo: ["join"],
  rewrite: (root, context) =>
    hasScalarJoin(root) && readsLargeTable(root) ? visit(root, idsOf(root.schema), context) : root,
};

/** Whether the join gives each left row once, with the same values for all. */
function isScalarJoin(plan: Plan): plan is JoinPlan {
  if (plan.kind !== "join" || plan.keys.length > 0 || plan.filter !== null) return false;
  if (plan.type === "inner") return hasExactlyOneRow(plan.right);
  return plan.type === "single" || (plan.type === "left" && hasAtMostOneRow(plan.right));
}

function hasScalarJoin(plan: Plan): boolean {
  return isScalarJoin(plan) || inputsOf(plan).some(hasScalarJoin);
}

/** The plan may lose those of its columns that are not `needed`. */
function visit(plan: Plan, needed: ReadonlySet<ColumnId>, context: OptimizerContext): Plan {
  const passesColumns = plan.kind === "filter" || plan.kind === "join";
  const read = new Set(passesColumns ? needed : []);
  for (const expr of exprsOf(plan)) columnsRead(expr, read);
  const readsByName = passesColumns || plan.kind === "project" || plan.kind === "aggregate";
  if (plan.kind !== "filter") {
    return mapInputs(plan, (input) => visit(input, readsByName ? read : idsOf(input.schema), context));
  }

  const conditions: Expr[] = [];
  const joins: JoinPlan[] = [];
  let rest: Plan = plan;
  for (; rest.kind === "filter" || isScalarJoin(rest); rest = inputsOf(rest)[0]) {
    if (rest.kind === "filter") conditions.unshift(...conjunctsOf(rest.predicate));
    else joins.unshift(rest);
  }
  const scalarIds = idsOf(joins.flatMap(({ right }) => right.schema));
  const restIds = idsOf(rest.schema);
  const isMovable = (condition: Expr): boolean =>
    readsAny(condition, restIds) && !isVolatile(condition, context.functions);
  const mayMove = joins.length > 0 && ![...scalarIds].some((id) => needed.has(id)) && conditions.every(isMovable);
  if (!mayMove || !readsLargeTable(rest) || planHasVolatileCall(rest)) {
    return mapInputs(plan, (input) => visit(input, read, context));
  }
  for (const condition of conditions) columnsRead(condition, read);
  const scalars = joins.map(({ right }) => visit(right, idsOf(right.schema), context));
  return pushTests(visit(rest, read, context), conditions, scalars, context);
}

function pushTests(
  input: Plan,
  conditions: readonly Expr[],
  scalars: readonly Plan[],
  context: OptimizerContext,
): Plan {
  const columns = scalars.flatMap(({ schema }) => schema);
  const parameters = bindings(columns, columns.map(parameterFor));
  const pushed = pushFilters.rewrite(filter(input, conditions.map((part) => substitute(part, parameters))), context);
  return scalars.reduce(joinWhereRead, pushed);
}

function parameterFor({ id, type }: Column): Extract<Expr, { kind: "parameter" }> {
  return { kind: "parameter", name: String(id), type };
}

/** Joins the subquery at each node that reads its parameters. If there are several, it is computed once for all. */
function joinWhereRead(root: Plan, scalar: Plan): Plan {
  const names = scalar.schema.map((column) => parameterFor(column).name);
  const positionOf = (part: Expr): number => part.kind === "parameter" ? names.indexOf(part.name) : -1;
  const readsScalar = (condition: Expr): boolean => someExpr(condition, (part) => positionOf(part) >= 0);
  const countReaders = (plan: Plan): number =>
    inputsOf(plan).reduce((sum, input) => sum + countReaders(input), +exprsOf(plan).some(readsScalar));
  const shared = countReaders(root) > 1 ? new SharedPlan("subquery", scalar) : undefined;

  const attach = (original: Plan): Plan => {
    const plan = mapInputs(original, attach);
    if (!exprsOf(plan).some(readsScalar)) return plan;
    const [input, tests] = takeConditions(plan, readsScalar);
    const rows = shared?.read() ?? scalar;
    // This gives NULLs for no row, and an error for two.
    const row = hasExactlyOneRow(rows) ? rows : join("single", UNIT, rows, []);
    const bind = (part: Expr): Expr => positionOf(part) < 0 ? part : columnExpr(row.schema[positionOf(part)]);
    return select(join("inner", input, row, tests.map((test) => rewriteExpr(test, bind))), plan.schema);
  };
  return shared ? shared.around(attach(root)) : attach(root);
}

/** Splits the chosen conditions off a node where `pushFilters` leaves them: a scan, a filter or an inner join. */
function takeConditions(plan: Plan, isChosen: (condition: Expr) => boolean): [Plan, Expr[]] {
  const all = plan.kind === "join" ? conditionsOf(plan) : exprsOf(plan).flatMap(conjunctsOf);
  const [chosen, others] = partition(all, isChosen);
  if (plan.kind === "scan") return [{ ...plan, filters: others }, chosen];
  if (plan.kind === "join") return [rejoin(plan, plan.left, plan.right, others), chosen];
  return [filter(inputsOf(plan)[0], others), chosen];
}
