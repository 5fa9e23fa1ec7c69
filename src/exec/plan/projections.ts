// The projections that the physical planner puts around other operators.
import { type Column, columnExpr, type Expr, literal } from "../../plan/expr.ts";
import { exprKey, isVolatile } from "../../plan/expr_properties.ts";
import { columnsRead, someExpr } from "../../plan/walk_expr.ts";
import { evaluateConstant } from "../expr/compile.ts";
import { awaitCalls } from "./await_calls.ts";
import type { PhysicalPlan } from "./physical_plan.ts";
import { columnFor, type Planning } from "./planning.ts";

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
  return { ...input, columns: [...needed].filter((id) => byId.has(id)).map((id) => byId.get(id)!) };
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

  /** What stands for an expression after the projection. A constant is a literal, since functions look at it. */
  replace(planning: Planning, expr: Expr): Expr {
    return asLiteral(planning, expr) ?? columnExpr(this.columns[this.position(expr)]);
  }

  over(planning: Planning, input: PhysicalPlan): PhysicalPlan {
    return project(planning, input, this.exprs, this.columns);
  }
}

/** With the optimizer off, nothing else folds a constant. One that fails is left to fail on a row. */
function asLiteral(planning: Planning, expr: Expr): Expr | undefined {
  if (expr.kind === "literal") return expr;
  if (someExpr(expr, (part) => part.kind === "column") || isVolatile(expr, planning.functions)) return undefined;
  try {
    return literal(evaluateConstant(expr, planning), expr.type);
  } catch {
    return undefined;
  }
}
