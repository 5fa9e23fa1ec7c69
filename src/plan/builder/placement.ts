// Aggregates, window calls and `unnest` need plan nodes of their own, so each may stand only in certain clauses.
import { QuernError } from "../../common/errors.ts";
import type { CallExpr, Expr } from "../expr.ts";
import { exprName } from "../print_expr.ts";
import { operandsOf } from "../walk_expr.ts";
import { asBoolean } from "./cast.ts";

export type SpecialCall = "aggregate" | "window" | "unnest";

const DESCRIPTIONS: Readonly<Record<SpecialCall, string>> = {
  aggregate: "an aggregate",
  window: "a window function",
  unnest: "unnest",
};

/** Whether it is a call of `unnest`, which no finished plan holds. */
export function isUnnest(expr: Expr): expr is CallExpr & { readonly name: "unnest" } {
  return expr.kind === "call" && expr.name === "unnest";
}

/** Refuses any special call in `expr` but those `allowed`. */
export function checkPlacement(expr: Expr, place: string, allowed: readonly SpecialCall[] = []): void {
  const kind = isUnnest(expr) ? "unnest" : expr.kind;
  if ((kind === "aggregate" || kind === "window" || kind === "unnest") && !allowed.includes(kind)) {
    throw new QuernError("plan", `Cannot use ${DESCRIPTIONS[kind]} in ${place}: ${exprName(expr)}`);
  }
  for (const operand of operandsOf(expr)) checkPlacement(operand, place, allowed);
}

/** A truth value that can be worked out row by row, as `WHERE` needs. */
export function buildCondition(expr: Expr, place: string): Expr {
  checkPlacement(expr, place);
  return asBoolean(expr, place);
}
