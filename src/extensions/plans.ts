// Walking, rewriting and printing logical plans. A rewrite that changes nothing gives back the very same node.
import { checkArity } from "../common/arguments.ts";
import { QuernError } from "../common/errors.ts";
import * as copyPlan from "../plan/copy_plan.ts";
import type { Expr } from "../plan/expr.ts";
import type { Plan } from "../plan/plan.ts";
import { printExpr as exprText } from "../plan/print_expr.ts";
import { printPlan as planText } from "../plan/print_plan.ts";
import * as walkExpr from "../plan/walk_expr.ts";
import * as walkPlan from "../plan/walk_plan.ts";

/**
 * Every node of a plan and of its subqueries.
 *
 * @param plan A plan, or any node of one.
 * @returns The nodes, parents first.
 */
export function nodesOf(plan: Plan): Plan[] {
  checkCall("nodesOf", arguments, 1);
  return copyPlan.nodesOf(plan);
}

/**
 * The direct inputs of a node.
 *
 * @param plan A plan, or any node of one.
 * @returns The inputs, from left to right.
 */
export function inputsOf(plan: Plan): readonly Plan[] {
  checkCall("inputsOf", arguments, 1);
  return walkPlan.inputsOf(plan);
}

/**
 * Replaces each input of a node. One that passes its input's columns on has its schema brought up to date.
 *
 * @param plan A plan, or any node of one.
 * @param change Gives the replacement for one input.
 * @returns The node with its new inputs.
 */
export function mapInputs(plan: Plan, change: (input: Plan) => Plan): Plan {
  checkCall("mapInputs", arguments, 2);
  return walkPlan.mapInputs(plan, change);
}

/**
 * A node's own expressions.
 *
 * @param plan A plan, or any node of one.
 * @returns The expressions, without those of its inputs.
 */
export function exprsOf(plan: Plan): readonly Expr[] {
  checkCall("exprsOf", arguments, 1);
  return walkPlan.exprsOf(plan);
}

/**
 * Replaces each of a node's own expressions.
 *
 * @param plan A plan, or any node of one.
 * @param change Gives the replacement for one expression. Aggregate and window calls must stay such.
 * @returns The node with its new expressions.
 */
export function mapExprs(plan: Plan, change: (expr: Expr) => Expr): Plan {
  checkCall("mapExprs", arguments, 2);
  return walkPlan.mapExprs(plan, change);
}

/**
 * Rewrites every part of every expression in a plan and its subqueries, operands first.
 *
 * @param plan A plan, or any node of one.
 * @param rewrite Gives the replacement for one part, or the part itself.
 * @returns The rewritten plan.
 */
export function rewritePlanExprs(plan: Plan, rewrite: (part: Expr) => Expr): Plan {
  checkCall("rewritePlanExprs", arguments, 2);
  return copyPlan.rewritePlanExprs(plan, rewrite);
}

/**
 * Draws a plan as `EXPLAIN` does.
 *
 * @param plan A plan, or any node of one.
 * @returns One line for each node, with its subqueries and inputs beneath it.
 */
export function printPlan(plan: Plan): string {
  checkCall("printPlan", arguments, 1);
  return planText(plan);
}

/**
 * The direct operands of an expression.
 *
 * @param expr An expression of a plan.
 * @returns The operands, in the order in which `mapOperands` visits them.
 */
export function operandsOf(expr: Expr): readonly Expr[] {
  checkCall("operandsOf", arguments, 1);
  return walkExpr.operandsOf(expr);
}

/**
 * Replaces each direct operand of an expression.
 *
 * @param expr An expression of a plan.
 * @param change Gives the replacement for one operand.
 * @returns The expression with its new operands.
 */
export function mapOperands(expr: Expr, change: (operand: Expr) => Expr): Expr {
  checkCall("mapOperands", arguments, 2);
  return walkExpr.mapOperands(expr, change);
}

/**
 * Rewrites every part of an expression, operands first.
 *
 * @param expr An expression of a plan.
 * @param rewrite Gives the replacement for one part, or the part itself.
 * @returns The rewritten expression.
 */
export function rewriteExpr(expr: Expr, rewrite: (part: Expr) => Expr): Expr {
  checkCall("rewriteExpr", arguments, 2);
  return walkExpr.rewriteExpr(expr, rewrite);
}

/**
 * Searches an expression.
 *
 * @param expr An expression of a plan.
 * @param test Tells whether one part is what is sought.
 * @returns Whether it, or any part of it, passes the test.
 */
export function someExpr(expr: Expr, test: (part: Expr) => boolean): boolean {
  checkCall("someExpr", arguments, 2);
  return walkExpr.someExpr(expr, test);
}

/**
 * Writes an expression as `EXPLAIN` does.
 *
 * @param expr An expression of a plan.
 * @returns Its text, without column ids.
 */
export function printExpr(expr: Expr): string {
  checkCall("printExpr", arguments, 1);
  return exprText(expr);
}

/** Each function here takes a node, and some a callback after it. */
function checkCall(name: string, args: IArguments, count: 1 | 2): void {
  checkArity(name, args, count);
  if (typeof args[0]?.kind !== "string") throw new QuernError("config", `${name} takes a node of a logical plan`);
  if (count === 2 && typeof args[1] !== "function") {
    throw new QuernError("config", `${name} takes a function after the node`);
  }
}
