import { type Column, type Expr, newColumn } from "../../plan/expr.ts";
import { isNullable } from "../../plan/expr_properties.ts";
import { exprName } from "../../plan/print_expr.ts";
import type { ExprContext } from "../expr/evaluator.ts";
import type { MembersRead } from "./members_read.ts";

/** What planning one query needs. */
export interface Planning extends ExprContext {
  readonly membersRead: MembersRead;
  /** Whether any table declares an order, or may have no end. */
  readonly readsStream: boolean;
  /** The bytes that the query may hold. */
  readonly memoryLimit: number;
  nextId(): number;
}

/** A column to hold an expression's value; the column itself, if it is one. */
export function columnFor(expr: Expr): Column {
  if (expr.kind === "column") return expr.column;
  return newColumn({ name: exprName(expr), type: expr.type, nullable: isNullable(expr) });
}
