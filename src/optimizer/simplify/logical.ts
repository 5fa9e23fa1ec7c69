// Boolean algebra. Every law here holds in three-valued logic.
import type { FunctionRegistry } from "../../functions/registry.ts";
import { type Expr, literal, type LogicalExpr } from "../../plan/expr.ts";
import { conjunction, conjunctsOf, exprKey, isVolatile } from "../../plan/expr_properties.ts";
import { Bool, sameType } from "../../types/data_type.ts";
import { asComparison, disjunction, isHarmless, not, partition } from "../expressions.ts";

const OPPOSITES: ReadonlyMap<string, string> = new Map(
  [["=", "<>"], ["<", ">="], [">", "<="], ["is null", "is not null"], ["is distinct from", "is not distinct from"]]
    .flatMap(([a, b]): [string, string][] => [[a, b], [b, a]]),
);

/** NOT of a simplified expression, pushed as far in as it goes. Undefined when it goes nowhere. */
export function negate(operand: Expr, functions: FunctionRegistry): Expr | undefined {
  if (operand.kind === "literal") return literal(operand.value === null ? null : !operand.value, Bool);
  if (operand.kind === "and" || operand.kind === "or") {
    const operands = operand.operands.map((part) => negate(part, functions) ?? not(part));
    return simplifyLogical({ kind: operand.kind === "and" ? "or" : "and", type: Bool, operands }, functions);
  }
  if (operand.kind !== "call") return undefined;
  if (operand.name === "not") return operand.args[0];
  const opposite = OPPOSITES.get(operand.name);
  return opposite === undefined ? undefined : { ...operand, name: opposite };
}

/** Simplifies an AND or OR whose operands are simplified. */
export function simplifyLogical(expr: LogicalExpr, functions: FunctionRegistry): Expr {
  const decisive = expr.kind === "or";
  let operands = expr.operands.flatMap((part) => part.kind === expr.kind ? part.operands : part)
    .filter((part) => part.kind !== "literal" || part.value !== !decisive);
  const deciding = operands.find((part) => part.kind === "literal" && part.value === decisive);
  if (deciding) return deciding;

  // Two volatile expressions of the same form are not the same.
  if (operands.length > 1 && !isVolatile(expr, functions)) {
    operands = withoutRepeats(operands);
    if (expr.kind === "or") {
      const factored = factorCommon(operands, functions);
      if (factored) return factored;
      operands = gatherEqualities(operands);
    }
  }
  if (operands.length === expr.operands.length && operands.every((part, i) => part === expr.operands[i])) return expr;
  return expr.kind === "or" ? disjunction(operands) : conjunction(operands);
}

/** The first expression of each form. */
export function withoutRepeats(exprs: readonly Expr[]): Expr[] {
  if (exprs.length < 2) return [...exprs];
  return [...new Map(exprs.map((expr) => [exprKey(expr), expr])).values()];
}

/** `a AND b OR a AND c` is `a AND (b OR c)`, which lays `a` bare for a scan or a join. */
function factorCommon(alternatives: readonly Expr[], functions: FunctionRegistry): Expr | undefined {
  if (alternatives.length < 2) return undefined;
  let common = conjunctsOf(alternatives[0]);
  for (const alternative of alternatives) {
    const keys = new Set(conjunctsOf(alternative).map(exprKey));
    common = common.filter((part) => keys.has(exprKey(part)));
    if (common.length === 0) return undefined;
  }
  const factors = new Set(common.map(exprKey));
  const remainders = alternatives.map((alternative) =>
    conjunction(conjunctsOf(alternative).filter((part) => !factors.has(exprKey(part))))
  );
  const rest = simplifyLogical({ kind: "or", type: Bool, operands: remainders }, functions);
  // A factor that may fail stays behind the tests that may have guarded it.
  const [before, after] = isHarmless(rest) ? partition(common, isHarmless) : [common, []];
  return simplifyLogical({ kind: "and", type: Bool, operands: [...before, rest, ...after] }, functions);
}

/** `x = 1 OR x = 2` is `x IN (1, 2)`. */
function gatherEqualities(alternatives: readonly Expr[]): Expr[] {
  const gathered: Expr[] = [];
  const lists = new Map<string, { readonly position: number; readonly list: Expr[] }>();
  for (const alternative of alternatives) {
    const membership = asMembership(alternative);
    const earlier = membership && lists.get(exprKey(membership.operand));
    if (membership && earlier) {
      for (const item of membership.list) earlier.list.push(item);
      gathered[earlier.position] = { kind: "inList", type: Bool, operand: membership.operand, list: earlier.list };
      continue;
    }
    if (membership) lists.set(exprKey(membership.operand), { position: gathered.length, list: [...membership.list] });
    gathered.push(alternative);
  }
  return gathered;
}

function asMembership(expr: Expr): { readonly operand: Expr; readonly list: readonly Expr[] } | undefined {
  if (expr.kind === "inList") return expr.list.every((item) => item.kind === "literal") ? expr : undefined;
  const comparison = asComparison(expr);
  if (comparison?.op !== "=" || comparison.right.kind !== "literal") return undefined;
  const { left, right } = comparison;
  return sameType(left.type, right.type) ? { operand: left, list: [right] } : undefined;
}
