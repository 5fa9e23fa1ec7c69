// Operands are computed ahead of an aggregate, for whole batches. A row that FILTER rejects must not make one fail.
import { type AggregateExpr, columnExpr, type Expr, literal, type WindowExpr } from "../../plan/expr.ts";
import { mayFail } from "../../plan/expr_properties.ts";
import { mapSortKeys, operandsOf } from "../../plan/walk_expr.ts";
import { isNumeric } from "../../types/data_type.ts";
import type { PhysicalPlan } from "./physical_plan.ts";
import type { Planning } from "./planning.ts";
import { Precomputed } from "./projections.ts";

const ARITHMETIC: ReadonlySet<string> = new Set(["+", "-", "*", "/", "%", "negate"]);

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
      mayFailEarly(call, then)
        ? { kind: "case", type: then.type, branches: [{ when: filter, then }], otherwise: literal(null, then.type) }
        : then;
    const orderBy = call.kind === "aggregate" ? mapSortKeys(call.orderBy, guard) : call.orderBy;
    return { ...call, filter, args: call.args.map(guard), orderBy };
  });
  return { input: computed.over(planning, input), calls: guarded };
}

/** A window's order is that of all its rows, so no filter guards it. */
function needsGuard(call: AggregateExpr | WindowExpr): boolean {
  const keys = call.kind === "aggregate" ? call.orderBy.map(({ expr }) => expr) : [];
  return call.filter !== null && [...call.args, ...keys].some((operand) => mayFailEarly(call, operand));
}

function mayFailEarly(call: AggregateExpr | WindowExpr, operand: Expr): boolean {
  return mayFail(operand) && !(call.kind === "aggregate" && isComputedAfterFilter(call, operand));
}

/** Arithmetic costs less than a `CASE` around it would, so the aggregate does it itself, for the rows that it keeps. */
export function isComputedAfterFilter(call: AggregateExpr, operand: Expr): boolean {
  const isArithmetic = (part: Expr): boolean =>
    isNumeric(part.type) &&
    (part.kind === "call" ? ARITHMETIC.has(part.name) : ["column", "literal", "cast"].includes(part.kind)) &&
    operandsOf(part).every(isArithmetic);
  return call.filter !== null && mayFail(operand) && isArithmetic(operand);
}
