// Operands are computed ahead of an aggregate, for whole batches. A row that FILTER rejects must not make one fail.
import { type AggregateExpr, type Expr, literal, type WindowExpr } from "../../plan/expr.ts";
import { mayFail } from "../../plan/expr_properties.ts";
import { mapShared, mapSortKeys, someExpr } from "../../plan/walk_expr.ts";
import { isNumeric } from "../../types/data_type.ts";
import type { PhysicalPlan } from "./physical_plan.ts";
import type { Planning } from "./planning.ts";
import { Precomputed } from "./projections.ts";

type FilteredCall = AggregateExpr | WindowExpr;

/** The calls with each operand that may fail under a `CASE` of its filter, and the input with those filters added. */
export function guardByFilters<Call extends FilteredCall>(
  planning: Planning,
  input: PhysicalPlan,
  calls: readonly Call[],
): { input: PhysicalPlan; calls: readonly Call[] } {
  const computed = new Precomputed(input.columns);
  const guarded = mapShared(calls, (call) => {
    const { filter } = call;
    if (filter === null) return call;
    const guard = (then: Expr): Expr => {
      if (!mayFail(then) || isComputedAfterFilter(planning, call, then)) return then;
      const branches = [{ when: computed.replace(planning, filter), then }];
      return { kind: "case", type: then.type, branches, otherwise: literal(null, then.type) };
    };
    const args = mapShared(call.args, guard);
    // A window's order is that of all its rows, so no filter guards it.
    const orderBy = call.kind === "aggregate" ? mapSortKeys(call.orderBy, guard) : call.orderBy;
    if (args === call.args && orderBy === call.orderBy) return call;
    // The filter is now read more than once, and may be volatile.
    return { ...call, args, orderBy, filter: computed.replace(planning, filter) };
  });
  if (guarded === calls) return { input, calls };
  return { input: computed.over(planning, input), calls: guarded };
}

/** Arithmetic costs less than a `CASE` around it would, so an aggregate does it itself, for the rows that it keeps. */
export function isComputedAfterFilter({ functions }: Planning, call: FilteredCall, operand: Expr): boolean {
  const isBeyondArithmetic = (part: Expr): boolean => {
    if (part.kind === "call") return functions.get("scalar", part.name).numeric === undefined;
    return part.kind === "cast" ? !isNumeric(part.operand.type) || !isNumeric(part.type) : part.kind === "lambda";
  };
  return call.kind === "aggregate" && call.filter !== null && mayFail(operand) &&
    !someExpr(operand, isBeyondArithmetic);
}
