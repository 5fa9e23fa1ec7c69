// Counts and sums over "all other rows" or "the last thirty days". Their rows are split into parts with one bound at
// most, which are totals by group or running totals, and the results of the parts are added or subtracted.
import { buildCall } from "../../plan/builder/call.ts";
import { buildCast } from "../../plan/builder/cast.ts";
import { planHasVolatileCall, withFreshIds } from "../../plan/copy_plan.ts";
import { type AggregateExpr, columnExpr, type Expr, idsOf, literal } from "../../plan/expr.ts";
import type { AggregatePlan, Plan } from "../../plan/plan.ts";
import { decimalType, Int64, isNumeric } from "../../types/data_type.ts";
import { estimateExpr } from "../estimate/columns.ts";
import { Estimator } from "../estimate.ts";
import { coalesce, compare, count, readsAny, when } from "../expressions.ts";
import { define, filter, groupBy } from "../nodes.ts";
import type { OptimizerContext } from "../rule.ts";
import { isSplittable, resolved, withoutAverages } from "../two_level.ts";
import { isPlainlyOrdered } from "./asof.ts";
import { ConditionSplitter, type Part } from "./condition_parts.ts";
import { asGroups, lift, type Lifted } from "./lift.ts";
import { hasFewRows } from "./sorted_groups.ts";

/** Where an outer row's equalities leave no more rows than this, trying each of them costs less. */
const FEW_GROUP_ROWS = 32;

/** A sum that a part is taken from has this many digits, of which ten are for the number of rows. */
const SUM_DIGITS = 38;

/**
 * Gives each left row the one row of an aggregate whose input splits. `joinPart` does that for an aggregate of one
 * part. Undefined for any other.
 */
export function joinSplitTotals(
  left: Plan,
  original: AggregatePlan,
  joinPart: (left: Plan, totals: AggregatePlan) => Plan,
  context: OptimizerContext,
): Plan | undefined {
  const { functions } = context;
  const outer = idsOf(left.schema);
  const { plan: totals, exprs } = withoutAverages(original, context);
  const { aggregates } = totals;
  if (aggregates.length === 0 || planHasVolatileCall(totals) || hasFewRows(left)) return undefined;
  if (aggregates.some((call) => readsAny(call, outer) || !canCombine(call, context))) return undefined;
  const rows = lift(totals.input, outer);
  if (rows === undefined || hasSmallGroups(rows, left)) return undefined;

  const exact = aggregates.map((call) => asExactTotal(call, context));
  const splitter = new ConditionSplitter(rows.plan, outer, functions, exact.every((call) => call !== undefined));
  const parts = splitter.split(rows.conditions);
  if (parts === undefined) return undefined;
  const calls = parts.some(({ sign }) => sign < 0) ? exact as AggregateExpr[] : aggregates;
  // A sum is NULL where it has no values, so those are counted too.
  const withCounts = calls.map((call) =>
    call.name === "sum" ? [call, { ...count(call.args[0]), filter: call.filter }] : [call]
  );

  let joined = left;
  const results = parts.map(({ conditions }) => {
    const part = withFreshIds(groupBy(filter(rows.plan, conditions), [], withCounts.flat())) as AggregatePlan;
    joined = joinPart(joined, part);
    return part.schema.map(columnExpr);
  });
  let position = 0;
  const values = withCounts.map((own, i) => {
    const [partials, counts] = own.map(() => position++).map((at) => results.map((columns) => columns[at]));
    return buildCast(combined(own[0].name, partials, counts, parts, context), aggregates[i].type);
  });
  return define(define(joined, totals.schema, values), original.schema, exprs);
}

/** Whether `combined` gives the call's result. */
function canCombine(call: AggregateExpr, context: OptimizerContext): boolean {
  const { functions } = context;
  if (!isSplittable(call, context) || functions.isUserDefined("aggregate", "count")) return false;
  if (call.name === "count" || call.name === "sum") return isNumeric(call.type);
  return isPlainlyOrdered(call) && !["least", "greatest"].some((name) => functions.isUserDefined("scalar", name));
}

/** Whether statistics show that the equalities alone leave few rows for each outer row. */
function hasSmallGroups({ plan, conditions }: Lifted, left: Plan): boolean {
  const outer = idsOf(left.schema);
  return conditions.some((condition) => {
    const groups = asGroups({ plan, conditions: [condition] }, outer);
    if (!groups?.group.length) return false;
    const rows = new Estimator().of(groups.plan);
    const { basis, domain } = estimateExpr(columnExpr(groups.group[0]), rows);
    return basis !== "rows" && rows.rows <= FEW_GROUP_ROWS * domain;
  });
}

/** The call in a form that neither rounds nor overflows, so that one result can be taken from another. */
function asExactTotal(call: AggregateExpr, context: OptimizerContext): AggregateExpr | undefined {
  if (call.name === "count") return call;
  if (call.name !== "sum" || context.environment.settings["execution.wrap_integer_overflow"]) return undefined;
  const [arg] = call.args;
  const isWidened = arg.kind === "cast" && arg.type.kind === "float" && arg.type.bits === 64;
  const value = isWidened && arg.operand.type.kind === "int" ? arg.operand : arg;
  if (value.type.kind === "decimal") return value.type.precision <= SUM_DIGITS - 10 ? call : undefined;
  if (value.type.kind !== "int") return undefined;
  return { ...resolved("sum", buildCast(value, decimalType(20, 0)), context), filter: call.filter };
}

/** An aggregate's result, from its result for each part. A sum comes with the `counts` of its values. */
function combined(
  name: string,
  partials: readonly Expr[],
  counts: readonly Expr[] | undefined,
  parts: readonly Part[],
  context: OptimizerContext,
): Expr {
  if (name === "min" || name === "max") return buildCall(context, name === "min" ? "least" : "greatest", partials);
  const total = (terms: readonly Expr[]): Expr =>
    terms.reduce((sum, term, i) => buildCall(context, parts[i].sign < 0 ? "-" : "+", [sum, term]));
  if (counts === undefined) return total(partials);
  const terms = partials.map((partial) => coalesce(partial, literal(0, partial.type)));
  return when([compare(total(counts), ">", literal(0, Int64))], total(terms));
}
