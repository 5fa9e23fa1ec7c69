// Moves each call of an asynchronous function into an operator of its own, under the expressions that use it.
import { type CallExpr, type CaseExpr, columnExpr, type Expr, literal } from "../../plan/expr.ts";
import { conjunction } from "../../plan/expr_properties.ts";
import { mapOperands, operandsOf } from "../../plan/walk_expr.ts";
import { Bool } from "../../types/data_type.ts";
import type { PhysicalPlan } from "./physical_plan.ts";
import { columnFor, type Planning } from "./planning.ts";

/**
 * Whether an expression calls an asynchronous function, which only a user's can be. One in a lambda does not count: it
 * is refused when run.
 */
export function callsAsync(planning: Planning, expr: Expr): boolean {
  if (!planning.functions.hasUserDefined) return false;
  return isAsync(planning, expr) ||
    (expr.kind !== "lambda" && operandsOf(expr).some((operand) => callsAsync(planning, operand)));
}

function isAsync({ functions }: Planning, expr: Expr): expr is CallExpr {
  return expr.kind === "call" && functions.get("scalar", expr.name).asyncKernel !== undefined;
}

/** The expressions with each such call replaced by a column, and the input with those columns added. */
export function awaitCalls(
  planning: Planning,
  input: PhysicalPlan,
  exprs: readonly Expr[],
): { input: PhysicalPlan; exprs: readonly Expr[] } {
  if (!planning.functions.hasUserDefined) return { input, exprs };
  const hoister = new Hoister(planning, input);
  const rewritten = exprs.map((expr) => hoister.hoist(expr, []));
  return { input: hoister.input, exprs: rewritten };
}

/** The conditions under which a part of an expression is evaluated. */
type Reached = readonly Expr[];

function test(name: string, ...args: Expr[]): Expr {
  return { kind: "call", name, args, type: Bool, nullable: false };
}

class Hoister {
  input: PhysicalPlan;
  readonly #planning: Planning;

  constructor(planning: Planning, input: PhysicalPlan) {
    this.#planning = planning;
    this.input = input;
  }

  hoist(expr: Expr, reached: Reached): Expr {
    if (!callsAsync(this.#planning, expr)) return expr;
    if (expr.kind === "case") return this.#hoistCase(expr, reached);
    if (expr.kind === "and" || expr.kind === "or" || expr.kind === "coalesce") {
      return mapOperands(expr, (operand) => {
        const value = this.#decided(operand, reached);
        const goesOn = expr.kind === "coalesce"
          ? test("is null", value)
          : test("is distinct from", value, literal(expr.kind === "or", Bool));
        reached = [...reached, goesOn];
        return value;
      });
    }
    const call = mapOperands(expr, (operand) => this.hoist(operand, reached));
    if (!isAsync(this.#planning, call)) return call;
    const { input } = this;
    const column = columnFor(call);
    this.input = {
      kind: "await",
      id: this.#planning.nextId(),
      input,
      call,
      when: conjunction(reached),
      columns: [...input.columns, column],
    };
    return columnExpr(column);
  }

  #hoistCase(expr: CaseExpr, reached: Reached): Expr {
    const branches = expr.branches.map((branch) => {
      const when = this.#decided(branch.when, reached);
      const then = this.hoist(branch.then, [...reached, when]);
      reached = [...reached, test("is distinct from", when, literal(true, Bool))];
      return { when, then };
    });
    return { ...expr, branches, otherwise: this.hoist(expr.otherwise, reached) };
  }

  /** A part that decides whether others are reached, as a column: it is read twice, and may be volatile. */
  #decided(part: Expr, reached: Reached): Expr {
    const then = this.hoist(part, reached);
    if (then.kind === "column" || then.kind === "literal") return then;
    const { input } = this;
    const value: Expr = {
      kind: "case",
      type: then.type,
      branches: [{ when: conjunction(reached), then }],
      otherwise: literal(null, then.type),
    };
    const column = columnFor(value);
    const exprs = [...input.columns.map(columnExpr), value];
    this.input = { kind: "project", id: this.#planning.nextId(), input, exprs, columns: [...input.columns, column] };
    return columnExpr(column);
  }
}
