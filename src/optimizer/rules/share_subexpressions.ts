import type { FunctionRegistry } from "../../functions/registry.ts";
import { type Column, columnExpr, type Expr } from "../../plan/expr.ts";
import { exprKey, isVolatile, metadataOf } from "../../plan/expr_properties.ts";
import type { Plan } from "../../plan/plan.ts";
import { mapOperands, operandsOf } from "../../plan/walk_expr.ts";
import { exprsOf, mapExprs } from "../../plan/walk_plan.ts";
import { columnFor, isTrivial } from "../expressions.ts";
import { mergeJsonLookups } from "../json_lookups.ts";
import { extend } from "../nodes.ts";
import type { OptimizerRule } from "../rule.ts";

/** Computes an expression that a projection or aggregate repeats just once, in a projection under it. */
export const shareSubexpressions: OptimizerRule = {
  name: "share_subexpressions",
  order: "top-down",
  rewrite(original, { functions }) {
    if (original.kind !== "project" && original.kind !== "aggregate") return original;
    const plan = withJsonLookupsMerged(original, functions);
    const repeated = findRepeated(exprsOf(plan), functions);
    if (repeated.size === 0) return plan;
    const columns = new Map<string, Column>();
    for (const [key, expr] of repeated) columns.set(key, { ...columnFor(expr), metadata: metadataOf(expr) });
    const replace = (expr: Expr): Expr => {
      const column = isTrivial(expr) ? undefined : columns.get(exprKey(expr));
      return column ? columnExpr(column) : mapOperands(expr, replace);
    };
    const input = extend(plan.input, [...columns.values()], [...repeated.values()]);
    return { ...mapExprs(plan, replace) as typeof plan, input };
  },
};

function withJsonLookupsMerged<Node extends Plan>(plan: Node, functions: FunctionRegistry): Node {
  const reached: Expr[] = [...exprsOf(plan)];
  for (const expr of reached) {
    if (expr.kind !== "lambda") alwaysEvaluated(expr).forEach((operand) => reached.push(operand));
  }
  const merged = mergeJsonLookups(reached, functions);
  const replace = (expr: Expr): Expr => merged.get(exprKey(expr)) ?? mapOperands(expr, replace);
  return merged.size === 0 ? plan : mapExprs(plan, replace) as Node;
}

/** The largest expressions that are evaluated for every row more than once, by `exprKey`. */
function findRepeated(exprs: readonly Expr[], functions: FunctionRegistry): Map<string, Expr> {
  const seen = new Set<string>();
  const repeated = new Map<string, Expr>();
  const visit = (expr: Expr): void => {
    if (isTrivial(expr) || expr.kind === "lambda") return;
    if (expr.kind !== "aggregate") {
      const key = exprKey(expr);
      if (seen.has(key) && !isVolatile(expr, functions)) return void repeated.set(key, expr);
      seen.add(key);
    }
    alwaysEvaluated(expr).forEach(visit);
  };
  exprs.forEach(visit);
  return repeated;
}

/** The operands that every row reaches. Computing another for all rows could fail where the query does not. */
function alwaysEvaluated(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case "case":
      return [expr.branches[0].when];
    case "and":
    case "or":
    case "coalesce":
      return [expr.operands[0]];
    case "aggregate":
      return expr.filter ? [expr.filter] : operandsOf(expr);
    default:
      return operandsOf(expr);
  }
}
