// An aggregate computed in two steps: first over small groups, then over those groups' results.
import { resolveCall } from "../functions/signature.ts";
import { buildCall } from "../plan/builder/call.ts";
import { buildCast } from "../plan/builder/cast.ts";
import { type AggregateExpr, columnExpr, type Expr, literal } from "../plan/expr.ts";
import { argumentOf, exprKey } from "../plan/expr_properties.ts";
import type { AggregatePlan, Plan } from "../plan/plan.ts";
import { aggregateCall, coalesce, columnFor, count } from "./expressions.ts";
import { project, resultColumns } from "./nodes.ts";
import type { OptimizerContext } from "./rule.ts";

/** Partial results of each are combined by the same aggregate, except that counts are summed. */
const SPLITTABLE: ReadonlySet<string> = new Set(["count", "sum", "min", "max"]);

/** The sum of decimals with more digits than this could overflow when it is scaled for division. */
const MAX_AVERAGED_DIGITS = 24;

export function isSplittable(call: AggregateExpr, { functions }: OptimizerContext): boolean {
  return SPLITTABLE.has(call.name) && !call.distinct && !functions.isUserDefined("aggregate", call.name);
}

/** The aggregate that combines the `partial` results of a splittable call. */
export function combining(call: AggregateExpr, partial: Expr, context: OptimizerContext): AggregateExpr {
  return resolved(call.name === "count" ? "sum" : call.name, partial, context);
}

/** The second step, with the columns of `original`. `calls[i]` takes the place of the original's aggregate `i`. */
export function secondLevel(
  original: AggregatePlan,
  input: Plan,
  keys: readonly Expr[],
  calls: readonly AggregateExpr[],
): Plan {
  const keyColumns = original.schema.slice(0, keys.length);
  const results = calls.map((call, i) => columnFor(call, resultColumns(original)[i].name));
  const grouped = { ...original, schema: [...keyColumns, ...results], input, keys, aggregates: calls };
  const values = original.aggregates.map((call, i) => {
    // A sum of sums has more digits than the sum, and a sum of no counts is NULL.
    const value = buildCast(columnExpr(results[i]), call.type);
    return call.name === "count" && calls[i].name !== "count" ? coalesce(value, literal(0, call.type)) : value;
  });
  return project(grouped, original.schema, [...keyColumns.map(columnExpr), ...values]);
}

/** Offers `split` the aggregate with a sum and a count for each average. If it declines, the plan stays as it is. */
export function splittingAverages(
  plan: AggregatePlan,
  context: OptimizerContext,
  split: (plan: AggregatePlan) => Plan | undefined,
): Plan {
  const { plan: parts, exprs } = withoutAverages(plan, context);
  const input = split(parts);
  return input && parts !== plan ? project(input, plan.schema, exprs) : input ?? plan;
}

/** The aggregate with a sum and a count for each average, and what gives the original's columns from its own. */
export function withoutAverages(
  plan: AggregatePlan,
  context: OptimizerContext,
): { plan: AggregatePlan; exprs: Expr[] } {
  if (!plan.aggregates.some((call) => isQuotient(call, context))) return { plan, exprs: plan.schema.map(columnExpr) };
  const schema = plan.schema.slice(0, plan.keys.length);
  const exprs: Expr[] = schema.map(columnExpr);
  const aggregates: AggregateExpr[] = [];
  const results = new Map<string, Expr>();
  const computed = (call: AggregateExpr): Expr => {
    if (!results.has(exprKey(call))) {
      aggregates.push(call);
      schema.push(columnFor(call));
      results.set(exprKey(call), columnExpr(schema.at(-1)!));
    }
    return results.get(exprKey(call))!;
  };
  for (const call of plan.aggregates) {
    if (!isQuotient(call, context)) {
      exprs.push(computed(call));
      continue;
    }
    const { args: [arg], filter } = call;
    const summed = arg.type.kind === "int" ? buildCast(arg, call.type) : arg;
    const parts = [resolved("sum", summed, context), count(arg)].map((part) => computed({ ...part, filter }));
    exprs.push(buildCast(buildCall(context, "/", parts), call.type));
  }
  return { plan: { ...plan, schema, aggregates }, exprs };
}

/** Whether the call is its sum over its count. For decimals, both it and `/` add four digits and truncate. */
function isQuotient({ name, distinct, args }: AggregateExpr, { functions }: OptimizerContext): boolean {
  if (
    name !== "avg" || distinct || ["avg", "sum", "count"].some((used) => functions.isUserDefined("aggregate", used))
  ) {
    return false;
  }
  const { type } = args[0];
  if (type.kind === "decimal") return type.bits === 128 && type.precision <= MAX_AVERAGED_DIGITS && type.scale >= 0;
  return type.kind === "int" || (type.kind === "float" && type.bits === 64);
}

/** A call of an aggregate, with its argument cast as it needs. */
export function resolved(name: string, arg: Expr, { functions, environment }: OptimizerContext): AggregateExpr {
  const { args, returns } = resolveCall(functions.get("aggregate", name), [argumentOf(arg)], environment.settings);
  return aggregateCall(name, [buildCast(arg, args[0])], returns);
}
