// Makes aggregates of the same groups equal, so that one can stand for all.
import type { FunctionRegistry } from "../functions/registry.ts";
import { type AggregateExpr, columnExpr, type Expr } from "../plan/expr.ts";
import { exprKey } from "../plan/expr_properties.ts";
import type { AggregatePlan, Plan } from "../plan/plan.ts";
import { mapInputs } from "../plan/walk_plan.ts";
import { bindings, columnFor, substitute } from "./expressions.ts";
import { project } from "./nodes.ts";
import { shapesOf } from "./plan_shapes.ts";
import { withoutRepeats } from "./simplify/logical.ts";

/**
 * Gives each aggregate the keys and calls of all those that group the same rows by the same keys, in one order.
 * Where they are not shared after all, pruning drops the extra calls again.
 */
export function widenAggregates(root: Plan, functions: FunctionRegistry): Plan {
  const shapes = shapesOf(root, functions);
  const families = new Map<string, AggregatePlan[]>();
  const firstOfShape = new Map<number, Plan>();
  /** An expression over a plan, as it reads over the first plan of that shape. */
  const commonKey = (expr: Expr, input: Plan): string => {
    const shape = shapes.get(input)!;
    if (!firstOfShape.has(shape)) firstOfShape.set(shape, input);
    return exprKey(moved(expr, input, firstOfShape.get(shape)!));
  };
  for (const plan of shapes.keys()) {
    if (plan.kind !== "aggregate" || plan.groupingSets !== null) continue;
    const name = JSON.stringify([shapes.get(plan.input), plan.keys.map((key) => commonKey(key, plan.input)).sort()]);
    families.set(name, [...families.get(name) ?? [], plan]);
  }

  const widened = new Map<Plan, (input: Plan) => Plan>();
  for (const family of families.values()) {
    if (new Set(family.map((plan) => shapes.get(plan))).size === 1) continue;
    for (const plan of family) widened.set(plan, (input) => widen(plan, family, input));
  }
  const visit = (plan: Plan): Plan =>
    plan.kind === "aggregate" && widened.has(plan) ? widened.get(plan)!(visit(plan.input)) : mapInputs(plan, visit);
  return widened.size === 0 ? root : visit(root);
}

function widen(plan: AggregatePlan, family: readonly AggregatePlan[], input: Plan): Plan {
  const keys = family[0].keys.map((key) => moved(key, family[0].input, plan.input));
  const calls = family.flatMap((other) => other.aggregates.map((call) => moved(call, other.input, plan.input)));
  const aggregates = withoutRepeats(calls) as AggregateExpr[];
  const exprs = [...keys, ...aggregates];
  const schema = exprs.map((expr) => columnFor(expr));
  const columns = new Map(exprs.map((expr, i) => [exprKey(expr), columnExpr(schema[i])]));
  const results = [...plan.keys, ...plan.aggregates].map((expr) => columns.get(exprKey(expr))!);
  return project({ ...plan, schema, input, keys, aggregates }, plan.schema, results);
}

/** The expression over one plan, as it reads over another with the same columns in the same places. */
function moved(expr: Expr, from: Plan, to: Plan): Expr {
  return substitute(expr, bindings(from.schema, to.schema.map(columnExpr)));
}
