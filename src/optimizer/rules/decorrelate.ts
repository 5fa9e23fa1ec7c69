import { QuernError } from "../../common/errors.ts";
import { planHasVolatileCall, withFreshIds } from "../../plan/copy_plan.ts";
import { columnExpr, type Expr, idsOf, newColumn, type SubqueryExpr } from "../../plan/expr.ts";
import { conjunctsOf } from "../../plan/expr_properties.ts";
import type { JoinPlan, LimitPlan, Plan } from "../../plan/plan.ts";
import { mapOperands, rewriteExpr, someExpr } from "../../plan/walk_expr.ts";
import { exprsOf, isAsof, mapExprs, mapInputs } from "../../plan/walk_plan.ts";
import { planDependentJoin } from "../decorrelate/dependent_join.ts";
import { filterBeforeLateral } from "../decorrelate/filter_before_lateral.ts";
import { dependsOn } from "../decorrelate/outer_columns.ts";
import { limitPerGroup, numberRows } from "../decorrelate/per_group.ts";
import { SubqueryJoiner } from "../decorrelate/subquery_joiner.ts";
import { valuesAsUnion } from "../decorrelate/values_as_union.ts";
import { bindings, hasSubquery, partition, readsAny, substitute } from "../expressions.ts";
import { conditionsOf, filter, join, padWithNulls, rejoin, relabel, select } from "../nodes.ts";
import { applyRule, type OptimizerContext, type OptimizerRule } from "../rule.ts";
import { SharedPlan } from "../shared_plan.ts";
import { foldLimits } from "./fold_limits.ts";
import { removeAliases } from "./remove_aliases.ts";

/**
 * Turns every subquery and lateral join into ordinary joins, the innermost first. While one is being joined, the
 * columns of queries further out count as constants; their turn comes later.
 */
export const decorrelate: OptimizerRule = {
  name: "decorrelate",
  order: "root",
  rewrite: (plan, context) => flatten(plan, context),
};

function flatten(original: Plan, context: OptimizerContext): Plan {
  const filtered = original.kind === "filter" ? filterBeforeLateral(original, context.functions) : original;
  const plan = mapInputs(filtered, (input) => flatten(input, context));
  if (!exprsOf(plan).some(hasSubquery)) return joinSubqueries(plan, context);
  const scalars = new Map<Plan, Expr>();
  const flattenEach = (part: Expr): Expr => {
    if (part.kind !== "subquery") return part;
    const flat = scalars.get(part.plan) ?? flattenSubquery(part, context);
    if (part.mode === "scalar") scalars.set(part.plan, flat);
    return flat;
  };
  return joinSubqueries(mapExprs(plan, (expr) => rewriteExpr(expr, flattenEach)), context);
}

/** One subquery may stand in several nodes, as when they name its alias, so each gets a copy with ids of its own. */
function flattenSubquery(subquery: SubqueryExpr, context: OptimizerContext): SubqueryExpr {
  const copy = withFreshIds(subquery.plan);
  const plan = flatten(applyRule(foldLimits, applyRule(removeAliases, copy, context), context), context);
  const test = subquery.test && substitute(subquery.test, bindings(subquery.plan.schema, plan.schema.map(columnExpr)));
  return { ...subquery, plan, test };
}

/** Joins the node's own subqueries, which are flat already, as are its inputs. */
function joinSubqueries(plan: Plan, context: OptimizerContext): Plan {
  if (plan.kind === "join") return select(flattenJoin(plan, context), plan.schema);
  if (plan.kind === "limit") return flattenLimit(plan, context);
  if (!exprsOf(plan).some(hasSubquery)) return plan;
  switch (plan.kind) {
    case "filter": {
      // The plain conditions go first, so that subqueries are answered only for the rows that pass them.
      const [nested, plain] = partition(conjunctsOf(plan.predicate), hasSubquery);
      const { joiner, result } = joiningInOrder(filter(plan.input, plain), context);
      for (const condition of nested) joiner.keep(condition);
      return select(result(), plan.schema);
    }
    case "values": {
      const rows = valuesAsUnion(plan, hasSubquery);
      return joinSubqueries(mapInputs(rows, (input) => joinSubqueries(input, context)), context);
    }
    case "project":
    case "aggregate":
    case "window":
    case "sort": {
      const { joiner, result } = joiningInOrder(plan.input, context);
      const replaced = mapExprs(plan, (expr) => joiner.replace(expr));
      return select(mapInputs(replaced, result), plan.schema);
    }
    default:
      throw new QuernError("plan", `A ${plan.kind} node cannot hold a subquery`);
  }
}

/**
 * The first rows of a sort are few, so a join is likely to build them and lose their order. They are numbered, and
 * sorted again afterwards; `dropSorts` undoes that where the order cannot be seen.
 */
function joiningInOrder(input: Plan, context: OptimizerContext): { joiner: SubqueryJoiner; result(): Plan } {
  const numbered = isTopOfSort(input) ? numberRows(input, []) : undefined;
  const joiner = new SubqueryJoiner(numbered ?? input, context);
  const result = (): Plan => {
    const joined = joiner.result();
    if (numbered === undefined) return joined;
    const keys = [{ expr: columnExpr(numbered.schema.at(-1)!), descending: false, nullsFirst: false }];
    return { kind: "sort", schema: joined.schema, input: joined, keys, fetch: null };
  };
  return { joiner, result };
}

function isTopOfSort(plan: Plan, isLimited: boolean = false): boolean {
  if (plan.kind === "project" || plan.kind === "filter") return isTopOfSort(plan.input, isLimited);
  return plan.kind === "limit" ? isTopOfSort(plan.input, true) : plan.kind === "sort" && isLimited;
}

function flattenLimit(plan: LimitPlan, context: OptimizerContext): Plan {
  if (exprsOf(plan).every((bound) => bound.kind === "literal")) return plan;
  return select(joinSubqueries(limitPerGroup(plan, plan.input, []), context), plan.schema);
}

function flattenJoin(plan: JoinPlan, context: OptimizerContext): Plan {
  const { type, left, right } = plan;
  const [nested, plain] = partition(conditionsOf(plan), hasSubquery);
  const lateral = plan.lateral && dependsOn(right, idsOf(left.schema));
  if (nested.length === 0 && !lateral) return rejoin(plan, left, right, plain);
  if (lateral && (type === "right" || type === "full")) {
    throw new QuernError("plan", `The lateral side of a ${type.toUpperCase()} JOIN cannot read the other side`);
  }
  if (type === "inner") {
    const joined = planDependentJoin({ type, left, right, conditions: plain }, context);
    return joinSubqueries(filter(joined, nested), context);
  }
  if (isAsof(type)) throw new QuernError("not_implemented", "The condition of an ASOF join cannot hold a subquery");
  if (!lateral && !nested.some((condition) => hasTwoSidedSubquery(condition, plan))) return joinOnSides(plan, context);
  if (type === "right") return flattenJoin(join("left", right, left, conditionsOf(plan)), context);
  if (type === "full") return flatten(fullJoinAsUnion(plan), context);
  // The matches of a left row are the right rows that pass the conditions, which makes the join a lateral one.
  const matches = joinSubqueries(filter(right, [...plain, ...nested]), context);
  return planDependentJoin({ type, left, right: matches, conditions: [], mark: plan.schema.at(-1) }, context);
}

function readsSide(expr: Expr, side: Plan): boolean {
  const ids = idsOf(side.schema);
  return readsAny(expr, ids) || someExpr(expr, (part) => part.kind === "subquery" && dependsOn(part.plan, ids));
}

function hasTwoSidedSubquery(condition: Expr, { left, right }: JoinPlan): boolean {
  return someExpr(condition, (part) => part.kind === "subquery" && readsSide(part, left) && readsSide(part, right));
}

/** Joins each subquery of the conditions to the one side that it reads. */
function joinOnSides(plan: JoinPlan, context: OptimizerContext): Plan {
  const left = new SubqueryJoiner(plan.left, context);
  const right = new SubqueryJoiner(plan.right, context);
  const replace = (expr: Expr): Expr => {
    if (expr.kind !== "subquery") return mapOperands(expr, replace);
    return (readsSide(expr, plan.left) ? left : right).replace(expr);
  };
  const conditions = conditionsOf(plan).map(replace);
  return rejoin(plan, left.result(), right.result(), conditions);
}

/** It reads each side twice, so one that is volatile is computed beforehand. */
function fullJoinAsUnion(plan: JoinPlan): Plan {
  const varying = [plan.left, plan.right].find(planHasVolatileCall);
  if (varying) {
    const shared = new SharedPlan("join input", withFreshIds(varying));
    const reading = mapInputs(plan, (input) => input === varying ? shared.read(input.schema) : input);
    return shared.around(fullJoinAsUnion(reading as JoinPlan));
  }
  const conditions = conditionsOf(plan);
  const unmatched = padWithNulls(join("anti", plan.right, plan.left, conditions), plan.schema);
  const inputs = [join("left", plan.left, plan.right, conditions), unmatched].map((input) => withFreshIds(input));
  return relabel({ kind: "union", schema: plan.schema.map((column) => newColumn(column)), inputs }, plan.schema);
}
