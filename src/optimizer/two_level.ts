// An aggregate computed in two steps: first over small groups, then over those groups' results.
import { resolveCall } from "../functions/signature.ts";
import { type AggregateExpr, type Column, columnExpr, type Expr, literal } from "../plan/expr.ts";
import { argumentOf } from "../plan/expr_properties.ts";
import type { AggregatePlan, Plan } from "../plan/plan.ts";
import { sameType } from "../types/data_type.ts";
import { aggregateCall, coalesce, columnFor } from "./expressions.ts";
import { project, resultColumns } from "./nodes.ts";
import type { OptimizerContext } from "./rule.ts";

/** For each aggregate that can be split, the one that combines its partial results. */
const COMBINERS: ReadonlyMap<string, string> = new Map([["count", "sum"], ["sum", "sum"], ["min", "min"], [
  "max",
  "max",
]]);

export function isSplittable(call: AggregateExpr, { functions }: OptimizerContext): boolean {
  return COMBINERS.has(call.name) && !call.distinct && !functions.isUserDefined("aggregate", call.name);
}

/** The aggregate that combines the `partial` results of a splittable call. */
export function combining(
  call: AggregateExpr,
  partial: Expr,
  { functions, environment }: OptimizerContext,
): AggregateExpr {
  const name = COMBINERS.get(call.name)!;
  const { args, returns } = resolveCall(functions.get("aggregate", name), [argumentOf(partial)], environment.settings);
  return aggregateCall(name, [castTo(partial, args[0])], returns);
}

/** The second step, with the columns of `original`. `calls[i]` takes the place of the original's aggregate `i`. */
export function secondLevel(
  original: AggregatePlan,
  input: Plan,
  keys: readonly Expr[],
  calls: readonly AggregateExpr[],
): Plan {
  const keyColumns = original.schema.slice(0, original.schema.length - calls.length);
  const results: Column[] = calls.map((call, i) => columnFor(call, resultColumns(original)[i].name));
  const grouped = { ...original, schema: [...keyColumns, ...results], input, keys, aggregates: calls };
  const values = original.aggregates.map((call, i) => {
    // A sum of sums has more digits than the sum, and a sum of no counts is NULL.
    const value = castTo(columnExpr(results[i]), call.type);
    return call.name === "count" && calls[i].name === "sum" ? coalesce(value, literal(0, call.type)) : value;
  });
  return project(grouped, original.schema, [...keyColumns.map(columnExpr), ...values]);
}

function castTo(operand: Expr, type: Expr["type"]): Expr {
  return sameType(operand.type, type) ? operand : { kind: "cast", type, operand, lenient: false };
}
