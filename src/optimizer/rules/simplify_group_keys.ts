import { columnExpr, type ColumnId, type Expr, idsOf } from "../../plan/expr.ts";
import { isVolatile } from "../../plan/expr_properties.ts";
import { equalMeansSame, readsOnly, substitute } from "../expressions.ts";
import { project } from "../nodes.ts";
import { isUniqueOn } from "../row_bounds.ts";
import type { OptimizerRule } from "../rule.ts";

/**
 * A key that is constant, or follows from keys that are plain columns, splits no group: it is computed once a group
 * instead. A `DISTINCT` over rows that are distinct already goes altogether.
 */
export const simplifyGroupKeys: OptimizerRule = {
  name: "simplify_group_keys",
  order: "bottom-up",
  appliesTo: ["aggregate"],
  rewrite(plan, { functions }) {
    if (plan.kind !== "aggregate" || plan.groupingSets !== null || plan.keys.length === 0) return plan;
    const outputs = new Map<ColumnId, Expr>();
    for (const [i, key] of plan.keys.entries()) {
      if (key.kind === "column") outputs.set(key.column.id, columnExpr(plan.schema[i]));
    }
    const ids = new Set(outputs.keys());
    if (plan.aggregates.length === 0 && isUniqueOn(plan.input, ids)) return project(plan.input, plan.schema, plan.keys);

    const deciding = idsOf(plan.input.schema.filter(({ id, type }) => ids.has(id) && equalMeansSame(type)));
    const follows = plan.keys.map((key) =>
      key.kind !== "column" && readsOnly(key, deciding) && !isVolatile(key, functions)
    );
    // With no key left, no input would give one row instead of none.
    if (follows.every(Boolean)) follows[0] = false;
    if (!follows.some(Boolean)) return plan;
    const isKept = (_: unknown, i: number): boolean => !follows[i];
    const grouped = { ...plan, schema: plan.schema.filter(isKept), keys: plan.keys.filter(isKept) };
    const exprs = plan.schema.map((column, i) => follows[i] ? substitute(plan.keys[i], outputs) : columnExpr(column));
    return project(grouped, plan.schema, exprs);
  },
};
