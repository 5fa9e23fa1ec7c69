// Walking, rewriting and printing logical plans. A rewrite that changes nothing gives back the very same node.
export { nodesOf, rewritePlanExprs } from "../plan/copy_plan.ts";
export { printExpr } from "../plan/print_expr.ts";
export { printPlan } from "../plan/print_plan.ts";
export { mapOperands, operandsOf, rewriteExpr, someExpr } from "../plan/walk_expr.ts";
export { exprsOf, inputsOf, mapExprs, mapInputs } from "../plan/walk_plan.ts";
