// `min(b.v - a.v)` is `min(b.v) - a.v`, whose aggregate no longer reads the outer row.
import { type AggregateExpr, columnExpr, type ColumnId, type Expr } from "../../plan/expr.ts";
import { isVolatile } from "../../plan/expr_properties.ts";
import type { AggregatePlan } from "../../plan/plan.ts";
import { isExact, sameType } from "../../types/data_type.ts";
import { columnFor, isNotNull, readsAny, readsOnly, when } from "../expressions.ts";
import type { OptimizerContext } from "../rule.ts";

/**
 * An aggregate without keys, with the outer values taken out of the sums and differences under `min` and `max`.
 * `exprs` gives the original's columns from the new one's. Undefined if it has no such call.
 */
export function withoutOuterOffsets(
  totals: AggregatePlan,
  outer: ReadonlySet<ColumnId>,
  context: OptimizerContext,
): { totals: AggregatePlan; exprs: Expr[] } | undefined {
  const [aggregates, schema, exprs] = [[...totals.aggregates], [...totals.schema], totals.schema.map<Expr>(columnExpr)];
  for (const [i, call] of totals.aggregates.entries()) {
    const [shift] = call.args;
    if (!isExtreme(call, context) || shift.kind !== "call" || !["+", "-"].includes(shift.name)) continue;
    const position = shift.args.findIndex((arg) => !readsAny(arg, outer));
    const offset = shift.args[1 - position];
    if (position < 0 || !readsAny(offset, outer) || !readsOnly(offset, outer)) continue;
    // Floats are left alone, since infinity less itself is a NaN, which sorts last.
    if (!shift.args.every(({ type }) => isExact(type)) || isVolatile(shift, context.functions)) continue;
    const value = shift.args[position];
    const isReversed = shift.name === "-" && position === 1;
    const name = (call.name === "min") === isReversed ? "max" : "min";
    aggregates[i] = { ...call, name, args: [value], type: value.type };
    schema[i] = columnFor(aggregates[i]);
    const extreme = columnExpr(schema[i]);
    const args = shift.args.map((arg, at) => at === position ? extreme : arg);
    // An offset that fails is an error only if there are rows.
    exprs[i] = when([isNotNull(extreme)], { ...shift, args, nullable: true });
  }
  const isChanged = aggregates.some((call, i) => call !== totals.aggregates[i]);
  return isChanged ? { totals: { ...totals, aggregates, schema }, exprs } : undefined;
}

function isExtreme({ name, args, type }: AggregateExpr, { functions, environment }: OptimizerContext): boolean {
  if ((name !== "min" && name !== "max") || environment.settings["execution.wrap_integer_overflow"]) return false;
  return sameType(args[0].type, type) && !["min", "max"].some((used) => functions.isUserDefined("aggregate", used));
}
