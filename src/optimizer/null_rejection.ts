// What an expression gives when some columns are all NULL, as they are in the rows that an outer join pads.
import type { FunctionRegistry } from "../functions/registry.ts";
import type { ColumnId, Expr } from "../plan/expr.ts";
import { operandOf } from "./expressions.ts";

/** Whether the expression is certain to be NULL when the `nulls` columns are. */
export function propagatesNulls(expr: Expr, nulls: ReadonlySet<ColumnId>, functions: FunctionRegistry): boolean {
  const isNull = (part: Expr): boolean => propagatesNulls(part, nulls, functions);
  switch (expr.kind) {
    case "column":
      return nulls.has(expr.column.id);
    case "literal":
      return expr.value === null;
    case "call":
      return functions.get("scalar", expr.name).strict && expr.args.some(isNull);
    case "cast":
      return isNull(expr.operand);
    case "inList":
      return expr.list.length > 0 && isNull(expr.operand);
    case "and":
    case "or":
    case "coalesce":
      return expr.operands.every(isNull);
    default:
      return false;
  }
}

/** Whether the condition is certain not to be true when the `nulls` columns are NULL. */
export function rejectsNulls(condition: Expr, nulls: ReadonlySet<ColumnId>, functions: FunctionRegistry): boolean {
  const rejects = (part: Expr): boolean => rejectsNulls(part, nulls, functions);
  if (condition.kind === "and") return condition.operands.some(rejects);
  if (condition.kind === "or") return condition.operands.every(rejects);
  return propagatesNulls(operandOf("is not null", condition) ?? condition, nulls, functions);
}
