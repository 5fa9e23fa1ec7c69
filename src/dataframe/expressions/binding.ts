// What the binder needs in order to bind expressions over a frame.
import { QuernError } from "../../common/errors.ts";
import type { OptimizerContext } from "../../optimizer/mod.ts";
import { rewritePlanExprs, withFreshIds } from "../../plan/copy_plan.ts";
import { type Column, columnExpr, type ColumnId, type Expr as BoundExpr, newColumn } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import { type BindContext, bindExpression } from "../../sql/binder/mod.ts";
import { Expr } from "./expr.ts";
import { planOf, type Subquery, subqueryNamed } from "./frame_query.ts";
import { nameNode } from "./syntax.ts";

/** No SQL text can name a parameter so. */
const OUTER_PREFIX = "outer column ";

/** To a subquery, a column of the enclosing frame is a parameter. These are those of the subqueries being built. */
const outerColumns = new Map<string, BoundExpr>();

/** For expressions over `columns`, which are what their subqueries may read. */
export function bindContext(context: OptimizerContext, columns: readonly Column[]): BindContext {
  return {
    ...context,
    table(name) {
      const subquery = subqueryNamed(name);
      if (subquery) return { name: { table: "subquery" }, plan: subqueryPlan(context, subquery, columns) };
      const hint = "Pass a frame to scalarSubquery, exists or isIn.";
      throw new QuernError("plan", "SQL text within a frame's expression cannot name a table", { hint });
    },
    parameter(name) {
      if (!name.startsWith(OUTER_PREFIX) || outerColumns.has(name)) return outerColumns.get(name);
      throw new QuernError("plan", "An outer column can be used only within the function that was given it");
    },
  };
}

/** The plan of a frame that may read `columns`. It shares no column id with any other plan. */
export function subqueryPlan(context: OptimizerContext, subquery: Subquery, columns: readonly Column[]): Plan {
  if (typeof subquery !== "function") return withFreshIds(planOf(subquery));
  // The subquery may be built on the enclosing frame itself. Until it has ids of its own, stand-ins keep them apart.
  const meanings = new Map<ColumnId, BoundExpr>();
  const outer = (...parts: readonly string[]): Expr<unknown, never> => {
    const meaning = bindExpression(bindContext(context, columns), nameNode(...parts), columns);
    const standIn = newColumn({ name: parts.at(-1)!, type: meaning.type, nullable: true });
    meanings.set(standIn.id, meaning);
    outerColumns.set(OUTER_PREFIX + standIn.id, columnExpr(standIn));
    return new Expr({ kind: "parameter", name: OUTER_PREFIX + standIn.id });
  };
  try {
    const plan = withFreshIds(planOf(subquery(outer)));
    return rewritePlanExprs(plan, (part) => part.kind === "column" ? meanings.get(part.column.id) ?? part : part);
  } finally {
    for (const id of meanings.keys()) outerColumns.delete(OUTER_PREFIX + id);
  }
}
