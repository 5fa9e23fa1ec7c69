import { type Column, columnExpr, type ColumnId, type Expr, idsOf } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import { mapShared, rewriteExpr, update } from "../../plan/walk_expr.ts";
import { mapExprs, mapInputs } from "../../plan/walk_plan.ts";
import type { OptimizerRule } from "../rule.ts";

/**
 * Lets a column that is passed on under a new id keep its old one, so that joins can be reordered across projections.
 * Nodes above read the old id. Positions stay, and `optimize` gives the root its names back.
 */
export const removeRenames: OptimizerRule = {
  name: "remove_renames",
  order: "root",
  appliesTo: ["join"],
  rewrite: (plan) => unrename(plan, new Map()),
};

/** `originals` gathers, for each id that is gone, the column to read in its place. */
function unrename(original: Plan, originals: Map<ColumnId, Column>): Plan {
  // An input that is read by position may use ids that mean something else here.
  const isApart = (input: Plan): boolean =>
    original.kind === "union" || original.kind === "recursive" || (original.kind === "with" && input !== original.body);
  let plan = mapInputs(original, (input) => unrename(input, isApart(input) ? new Map() : originals));
  if (originals.size > 0) {
    const restore = (part: Expr): Expr => {
      if (part.kind !== "column" || !originals.has(part.column.id)) return part;
      return columnExpr(update(originals.get(part.column.id)!, { nullable: part.column.nullable }));
    };
    plan = mapExprs(plan, (expr) => rewriteExpr(expr, restore));
    if (plan.kind === "unnest") return { ...plan, lists: plan.lists.map((id) => originals.get(id)?.id ?? id) };
  }
  if (plan.kind === "project") return update(plan, { schema: keepingIds(plan.schema, plan.exprs, originals) });
  if (plan.kind !== "aggregate" || plan.groupingSets !== null) return plan;
  return update(plan, { schema: keepingIds(plan.schema, plan.keys, originals) });
}

function keepingIds(
  schema: readonly Column[],
  exprs: readonly Expr[],
  originals: Map<ColumnId, Column>,
): readonly Column[] {
  // A column that was passed on under its own id has the first claim to what it has become.
  const taken = idsOf(schema.map((column) => originals.get(column.id) ?? column));
  return mapShared(schema, (column, i) => {
    const source = exprs[i];
    if (source?.kind !== "column") return column;
    if (originals.has(column.id)) return source.column;
    if (taken.has(source.column.id)) return column;
    taken.add(source.column.id);
    originals.set(column.id, source.column);
    return source.column;
  });
}
