// Operands are computed ahead of an aggregate, for whole batches. A row that FILTER rejects must not make one fail.
import { type AggregateExpr, columnExpr, type Expr, literal, type WindowExpr } from "../../plan/expr.ts";
import { mayFail } from "../../plan/expr_properties.ts";
import { mapSortKeys } from "../../plan/walk_expr.ts";
import type { PhysicalPlan } from "./physical_plan.ts";
import type { Planning } from "./planning.ts";
import { Precomputed } from "./projections.ts";

/** The calls with each operand that may fail under a `CASE` of its filter, and the input with those filters added. */
export function guardByFilters<Call extends AggregateExpr | WindowExpr>(
  planning: Planning,
  input: PhysicalPlan,
  calls: readonly Call[],
): { input: PhysicalPlan; calls: readonly Call[] } {
  if (!calls.some(needsGuard)) return { input, calls };
  const computed = new Precomputed(input.columns);
  const guarded = calls.map((call): Call => {
    if (!needsGuard(call)) return call;
    // It is read more than once, and may be volatile.
    const filter = columnExpr(computed.columns[computed.position(call.filter!)]);
    const guard = (then: Expr): Expr =>
      mayFail(then)
        ? { kind: "case", type: then.type, branches: [{ when: filter, then }], otherwise: literal(null, then.type) }
        : then;
    const orderBy = call.kind === "aggregate" ? mapSortKeys(call.orderBy, guard) : call.orderBy;
    return { ...call, filter, args: call.args.map(guard), orderBy };
  });
  return { input: computed.over(planning, input), calls: guarded };
}

/** A window's order is that of all its rows, so no filter guards it. */
function needsGuard(call: AggregateExpr | WindowExpr): boolean {
  if (call.filter === null) return false;
  return call.args.some(mayFail) || (call.kind === "aggregate" && call.orderBy.some(({ expr }) => mayFail(expr)));
}
