// The projections that the physical planner puts around other operators.
import { type Column, columnExpr, type Expr, newColumn } from "../../plan/expr.ts";
import { exprKey, isNullable } from "../../plan/expr_properties.ts";
import { exprName } from "../../plan/print_expr.ts";
import { columnsRead, rewriteExpr, someExpr } from "../../plan/walk_expr.ts";
import type { ExprContext } from "../expr/evaluator.ts";
import type { PhysicalPlan } from "./physical_plan.ts";

/** What planning one query needs. */
export interface Planning extends ExprContext {
  nextId(): number;
}

/** A column to hold an expression's value; the column itself, if it is one. */
export function columnFor(expr: Expr): Column {
  if (expr.kind === "column") return expr.column;
  return newColumn({ name: exprName(expr), type: expr.type, nullable: isNullable(expr) });
}

/** `input`, giving `exprs` as `columns`. Where the input can choose its own columns, it is told which are needed. */
export function project(
  planning: Planning,
  input: PhysicalPlan,
  exprs: readonly Expr[],
  columns: readonly Column[],
): PhysicalPlan {
  const awaited = awaitCalls(planning, input, exprs);
  const narrowed = narrow(awaited.input, awaited.exprs);
  const passesThrough = (expr: Expr, i: number): boolean =>
    expr.kind === "column" && expr.column.id === columns[i].id && narrowed.columns[i].id === columns[i].id;
  if (narrowed.columns.length === exprs.length && awaited.exprs.every(passesThrough)) return narrowed;
  return { kind: "project", id: planning.nextId(), input: narrowed, exprs: awaited.exprs, columns };
}

function narrow(input: PhysicalPlan, exprs: readonly Expr[]): PhysicalPlan {
  if (input.kind !== "scan" && input.kind !== "filter" && input.kind !== "join" && input.kind !== "window") {
    return input;
  }
  const needed = new Set<number>();
  for (const expr of exprs) columnsRead(expr, needed);
  if (input.kind === "window") {
    const firstCall = input.columns.length - input.calls.length;
    return { ...input, columns: input.columns.filter(({ id }, i) => i >= firstCall || needed.has(id)) };
  }
  const byId = new Map(input.columns.map((column) => [column.id, column]));
  return { ...input, columns: [...needed].flatMap((id) => byId.get(id) ?? []) };
}

/** Moves each call of an asynchronous function into an operator of its own, under the expressions that use it. */
export function awaitCalls(
  planning: Planning,
  input: PhysicalPlan,
  exprs: readonly Expr[],
): { input: PhysicalPlan; exprs: readonly Expr[] } {
  if (!exprs.some((expr) => callsAsync(planning, expr))) return { input, exprs };
  const rewritten = exprs.map((expr) =>
    rewriteExpr(expr, (call) => {
      if (call.kind !== "call" || !isAsync(planning, call)) return call;
      const column = columnFor(call);
      input = { kind: "await", id: planning.nextId(), input, call, columns: [...input.columns, column] };
      return columnExpr(column);
    })
  );
  return { input, exprs: rewritten };
}

/** Whether any part of an expression is a call of an asynchronous function. */
export function callsAsync(planning: Planning, expr: Expr): boolean {
  return someExpr(expr, (part) => isAsync(planning, part));
}

function isAsync({ functions }: Planning, expr: Expr): boolean {
  return expr.kind === "call" && functions.get("scalar", expr.name).asyncKernel !== undefined;
}

/** Gathers the expressions that an operator wants computed before it runs, each once. */
export class Precomputed {
  readonly exprs: Expr[] = [];
  readonly columns: Column[] = [];
  readonly #positions: Map<string, number> = new Map();

  /** Begins with the columns of `passed`, in order. */
  constructor(passed: readonly Column[] = []) {
    for (const column of passed) this.add(columnExpr(column), column);
  }

  /** Adds an expression as `column`, even if it is there already. */
  add(expr: Expr, column: Column): number {
    this.#positions.set(exprKey(expr), this.exprs.length);
    this.columns.push(column);
    return this.exprs.push(expr) - 1;
  }

  /** The position of an expression's column. */
  position(expr: Expr): number {
    return this.#positions.get(exprKey(expr)) ?? this.add(expr, columnFor(expr));
  }

  /** What stands for an expression after the projection. A literal stays one, since functions look at it. */
  replace(expr: Expr): Expr {
    return expr.kind === "literal" ? expr : columnExpr(this.columns[this.position(expr)]);
  }

  over(planning: Planning, input: PhysicalPlan): PhysicalPlan {
    return project(planning, input, this.exprs, this.columns);
  }
}
