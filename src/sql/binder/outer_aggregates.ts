// An aggregate that reads only the columns of an enclosing query groups that query, though a subquery holds it.
import { QuernError } from "../../common/errors.ts";
import type { Groups } from "../../plan/builder/aggregate.ts";
import { columnFor } from "../../plan/builder/output.ts";
import { columnsReadInPlan, rewritePlanExprs } from "../../plan/copy_plan.ts";
import { columnExpr, type ColumnId, type Expr } from "../../plan/expr.ts";
import { exprName } from "../../plan/print_expr.ts";
import { rewriteExpr, someExpr, update } from "../../plan/walk_expr.ts";

/** The aggregates that subqueries have handed to one query. An outer column stands in for each call. */
export class OuterAggregates {
  readonly #calls: Map<ColumnId, Expr> = new Map();

  get calls(): Expr[] {
    return [...this.#calls.values()];
  }

  /** Takes over a call, and gives its stand-in. */
  adopt(call: Expr): Expr {
    const column = columnFor({ expr: call });
    this.#calls.set(column.id, call);
    return columnExpr(column);
  }

  /** Whether any of the ids is that of a stand-in. */
  hasAny(ids: ReadonlySet<ColumnId>): boolean {
    return [...this.#calls.keys()].some((id) => ids.has(id));
  }

  areReadBy(expr: Expr): boolean {
    if (this.#calls.size === 0) return false;
    return someExpr(expr, (part) => part.kind === "subquery" && this.hasAny(columnsReadInPlan(part.plan)));
  }

  /** Groups that were made for the calls too, with a rewrite that also replaces the stand-ins. */
  resolvedIn(groups: Groups): Groups {
    if (this.#calls.size === 0) return groups;
    const readEarly = columnsReadInPlan(groups.plan);
    for (const [id, call] of this.#calls) {
      if (!readEarly.has(id)) continue;
      const reason = `${exprName(call)} belongs to the outer query, so it cannot be in its keys or aggregates`;
      throw new QuernError("plan", reason);
    }
    const resolve = (part: Expr): Expr => {
      const call = part.kind === "column" && this.#calls.get(part.column.id);
      return call ? groups.rewrite(call) : part;
    };
    const inSubquery = (part: Expr): Expr =>
      part.kind === "subquery" ? update(part, { plan: rewritePlanExprs(part.plan, resolve) }) : part;
    return { plan: groups.plan, rewrite: (expr) => rewriteExpr(groups.rewrite(expr), inSubquery) };
  }
}
