import { columnExpr, type ColumnId, type Expr } from "../../plan/expr.ts";
import { exprKey, isVolatile } from "../../plan/expr_properties.ts";
import { mapOperands, operandsOf } from "../../plan/walk_expr.ts";
import { equalMeansSame, readsOnly } from "../expressions.ts";
import { project } from "../nodes.ts";
import { isUniqueOn } from "../row_bounds.ts";
import type { OptimizerRule } from "../rule.ts";

/**
 * A key that is constant, or is a function of other keys, splits no group: it is computed once a group
 * instead. A `DISTINCT` over rows that are distinct already goes altogether.
 */
export const simplifyGroupKeys: OptimizerRule = {
  name: "simplify_group_keys",
  order: "bottom-up",
  appliesTo: ["aggregate"],
  rewrite(plan, { functions }) {
    if (plan.kind !== "aggregate" || plan.groupingSets !== null || plan.keys.length === 0) return plan;
    const ids = new Set(plan.keys.flatMap((key) => key.kind === "column" ? key.column.id : []));
    if (plan.aggregates.length === 0 && isUniqueOn(plan.input, ids)) return project(plan.input, plan.schema, plan.keys);

    // The smaller keys go first, since a key can follow only from its own parts.
    const bySize = [...plan.keys.entries()].sort(([, a], [, b]) => sizeOf(a) - sizeOf(b));
    const deciding = new Map<string, Expr>();
    const outputIds = new Set<ColumnId>();
    const derived = new Map<number, Expr>();
    const fromKeys = (expr: Expr): Expr => deciding.get(exprKey(expr)) ?? mapOperands(expr, fromKeys);
    for (const [i, key] of bySize) {
      if (isVolatile(key, functions)) continue;
      const value = key.kind === "column" ? undefined : fromKeys(key);
      if (value && readsOnly(value, outputIds)) derived.set(i, value);
      else if (equalMeansSame(key.type)) {
        deciding.set(exprKey(key), columnExpr(plan.schema[i]));
        outputIds.add(plan.schema[i].id);
      }
    }
    // With no key left, no input would give one row instead of none.
    if (derived.size === plan.keys.length) derived.delete(0);
    if (derived.size === 0) return plan;
    const isKept = (_: unknown, i: number): boolean => !derived.has(i);
    const grouped = { ...plan, schema: plan.schema.filter(isKept), keys: plan.keys.filter(isKept) };
    return project(grouped, plan.schema, plan.schema.map((column, i) => derived.get(i) ?? columnExpr(column)));
  },
};

function sizeOf(expr: Expr): number {
  return operandsOf(expr).reduce((size, operand) => size + sizeOf(operand), 1);
}
