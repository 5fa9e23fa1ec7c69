// The aliases of a select list, as its later items and WHERE use them. Any column in view comes first.
import { hasAggregate } from "../../plan/builder/aggregate.ts";
import { outputName } from "../../plan/builder/output.ts";
import { hasUnnest } from "../../plan/builder/unnest.ts";
import { hasWindow } from "../../plan/builder/window.ts";
import { hasVolatileCall } from "../../plan/copy_plan.ts";
import type { Expr } from "../../plan/expr.ts";
import { writtenAs } from "../../plan/print_expr.ts";
import { operandsOf, someExpr } from "../../plan/walk_expr.ts";
import type { Binder, View } from "./binder.ts";
import { findByName } from "./names.ts";
import type { Selected } from "./select_list.ts";

/** A binder for which a name that means nothing else may be an alias of `results`. The last of that name counts. */
export function reusingAliases(binder: Binder, results: () => readonly Selected[]): Binder {
  const outer = binder.view.reusedAlias;
  const reusedAlias: View["reusedAlias"] = (name, isInSubquery) => {
    const found = findByName(name, results().filter(({ explicit }) => explicit), outputName, binder.settings).at(-1);
    if (!found) return outer?.(name, true);
    if (isInSubquery && !canMoveIntoSubquery(found.expr)) return undefined;
    const reuse = (): Expr => writtenAs(binder.reuse(found.expr), () => outputName(found));
    return binder.nested(name, reuse, depthOf(found.expr));
  };
  return binder.with({ reusedAlias });
}

function canMoveIntoSubquery(expr: Expr): boolean {
  const hasSubquery = someExpr(expr, ({ kind }) => kind === "subquery");
  return !(hasSubquery || hasAggregate(expr) || hasWindow(expr) || hasUnnest(expr) || hasVolatileCall(expr));
}

function depthOf(expr: Expr): number {
  return 1 + operandsOf(expr).reduce((deepest, operand) => Math.max(deepest, depthOf(operand)), 0);
}
