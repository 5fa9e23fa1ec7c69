// Whether a sub-plan can run on an engine and give what it would here.
import { QuernError } from "../common/errors.ts";
import type { OptimizerContext } from "../optimizer/mod.ts";
import { nodesOf } from "../plan/copy_plan.ts";
import type { Expr } from "../plan/expr.ts";
import type { Plan } from "../plan/plan.ts";
import { operandsOf, someExpr } from "../plan/walk_expr.ts";
import { exprsOf, inputsOf } from "../plan/walk_plan.ts";
import type { Engine } from "./engine.ts";
import { RemoteTable, sqlOf } from "./sources.ts";

/** What becomes, in SQL, of the order that sorts within a plan give its rows here. */
type Order = "none" | "kept" | "lost" | "misread";

export interface PlacementContext extends OptimizerContext {
  /** Whether to send only what needs no fallback. */
  readonly isCautious?: boolean;
}

/** The tables of engines that a plan reads. */
export function remoteTablesOf(plan: Plan): RemoteTable[] {
  return nodesOf(plan).flatMap((node) => node.kind === "scan" && node.source instanceof RemoteTable ? node.source : []);
}

/** Why the whole of a plan cannot be sent to the engine. Undefined if it can. */
export function objectionTo(plan: Plan, engine: Engine, context: PlacementContext): string | undefined {
  const order = orderOf(plan);
  return firstOf(nodesOf(plan), (node) => objectionToNode(node, engine, context)) ??
    (order === "lost" || order === "misread" ? "SQL would not keep the order of its sorted input" : undefined) ??
    objectionToHazard(plan, engine, context) ??
    objectionToWriting(plan, engine);
}

export function hasHazard(plan: Plan, engine: Engine): boolean {
  return nodesOf(plan).some((node) => isHazardous(node, engine));
}

export function reducesRows(node: Plan): boolean {
  return node.kind === "aggregate" || node.kind === "limit" || (node.kind === "sort" && node.fetch !== null);
}

function isHazardous(node: Plan, { hazard }: Engine): boolean {
  return hazard !== undefined && exprsOf(node).some((expr) => someExpr(expr, hazard.isIn));
}

/** A hazard stops a result from streaming, which is too dear for a last step that would save no rows. */
function objectionToHazard(plan: Plan, engine: Engine, { isCautious }: PlacementContext): string | undefined {
  const isNeedless = plan.kind === "project" && isHazardous(plan, engine) && !nodesOf(plan).some(reducesRows);
  return isNeedless || (isCautious && hasHazard(plan, engine))
    ? `${engine.name} may fail on it for some values`
    : undefined;
}

function objectionToNode(node: Plan, engine: Engine, context: OptimizerContext): string | undefined {
  if (node.kind === "scan" && !(node.source instanceof RemoteTable && node.source.engine === engine)) {
    return `"${node.table.table}" is not in the same database`;
  }
  return engine.objectionToNode(node) ?? firstOf(exprsOf(node), (expr) => objectionToExpr(expr, engine, context));
}

function objectionToExpr(expr: Expr, engine: Engine, context: OptimizerContext): string | undefined {
  if (expr.kind === "call" || expr.kind === "aggregate" || expr.kind === "window") {
    const kind = expr.kind === "window" ? expr.of : expr.kind === "call" ? "scalar" : "aggregate";
    if (context.functions.isUserDefined(kind, expr.name)) return `${expr.name} is a user's function`;
  }
  return engine.objectionToExpr(expr, context.environment.settings) ??
    firstOf(operandsOf(expr), (operand) => objectionToExpr(operand, engine, context));
}

function objectionToWriting(plan: Plan, engine: Engine): string | undefined {
  try {
    sqlOf(engine, plan);
    return undefined;
  } catch (error) {
    if (error instanceof QuernError && ["not_implemented", "resources"].includes(error.kind)) return error.reason;
    throw error;
  }
}

/** A later sort makes up for an order that was lost, but not once some step has counted on it. */
function orderOf(plan: Plan): Order {
  const inputs = inputsOf(plan).map(orderOf);
  if (inputs.includes("misread")) return "misread";
  const isUnsorted = inputs.every((order) => order === "none");
  switch (plan.kind) {
    case "filter":
    case "project":
      return inputs[0];
    case "sort":
      return inputs[0] === "lost" && plan.keepsTies ? "misread" : "kept";
    case "limit":
      return inputs[0] === "lost" ? "misread" : inputs[0];
    case "window":
      return isUnsorted ? "none" : "misread";
    case "aggregate":
      return isUnsorted || plan.keys.length === 0 ? "none" : "lost";
    case "with":
      return inputs[0] === "none" ? inputs[1] : "misread";
    default:
      return isUnsorted ? "none" : "lost";
  }
}

function firstOf<Item>(items: readonly Item[], find: (item: Item) => string | undefined): string | undefined {
  for (const item of items) {
    const found = find(item);
    if (found !== undefined) return found;
  }
  return undefined;
}
