// Recognises parts of a plan that give the same rows, though their columns have other ids.
import type { FunctionRegistry } from "../functions/registry.ts";
import { columnExpr, type ColumnId, type Expr } from "../plan/expr.ts";
import { exprKey } from "../plan/expr_properties.ts";
import type { Plan } from "../plan/plan.ts";
import type { TableSource } from "../plan/table_source.ts";
import { exprsOf, inputsOf } from "../plan/walk_plan.ts";
import { typeKey } from "../types/data_type.ts";
import { isRepeatable, substitute } from "./expressions.ts";

/** A number for each node, the same only for nodes with the same rows. One that may vary between runs has none. */
export function shapesOf(root: Plan, functions: FunctionRegistry): ReadonlyMap<Plan, number> {
  const shapes = new Map<Plan, number>();
  const numbers = new Map<string | TableSource, number>();
  const numberOf = (key: string | TableSource): number => {
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    return numbers.get(key)!;
  };
  const visit = (plan: Plan): void => {
    const inputs = inputsOf(plan);
    for (const input of inputs) visit(input);
    const details = detailsOf(plan, numberOf);
    if (details === undefined || !inputs.every((input) => shapes.has(input))) return;
    const exprs = exprsOf(plan);
    if (!exprs.every((expr) => isRepeatable(expr, functions))) return;
    const positional = byPosition(plan.kind === "scan" ? [plan] : inputs);
    const exprKeys = exprs.map((expr) => [typeKey(expr.type), exprKey(substitute(expr, positional))]);
    // The order of a scan's conditions does not change its rows.
    if (plan.kind === "scan") exprKeys.sort();
    const inputShapes = inputs.map((input) => shapes.get(input));
    shapes.set(plan, numberOf(JSON.stringify([plan.kind, details, inputShapes, exprKeys])));
  };
  visit(root);
  return shapes;
}

/** What decides a node's rows, beside its inputs and expressions. Undefined for the kinds that are not compared. */
function detailsOf(plan: Plan, numberOf: (source: TableSource) => number): readonly unknown[] | undefined {
  switch (plan.kind) {
    case "scan":
      return [numberOf(plan.source), plan.projection, plan.limit];
    case "filter":
    case "project":
    case "union":
    case "window":
      return [];
    case "aggregate":
      return [plan.keys.length, plan.groupingSets];
    case "join":
      return [
        plan.type,
        plan.keys.map(({ nullsEqual }) => nullsEqual),
        plan.order?.map(({ descending, nullsFirst }) => [descending, nullsFirst]),
      ];
    default:
      return undefined;
  }
}

/** Each column of the plans, under a negative id that says only where it stands. */
function byPosition(plans: readonly Plan[]): Map<ColumnId, Expr> {
  const columns = plans.flatMap(({ schema }) => schema);
  return new Map(columns.map((column, i) => [column.id, columnExpr({ ...column, id: -1 - i })]));
}
