// Functions made by CREATE FUNCTION. Each call is replaced by the function's body, so it costs nothing when it runs.
import { QuernError } from "../../common/errors.ts";
import { buildCast } from "../../plan/builder/cast.ts";
import { rewritePlanExprs } from "../../plan/copy_plan.ts";
import { columnExpr, type Expr, newColumn } from "../../plan/expr.ts";
import { exprName, writtenAs } from "../../plan/print_expr.ts";
import { rewriteExpr } from "../../plan/walk_expr.ts";
import { type DataType, field } from "../../types/data_type.ts";
import type { Expression, ObjectName } from "../ast.ts";
import type { Binder } from "./binder.ts";
import type { ResolvedTable } from "./context.ts";
import { getByName } from "./names.ts";
import { Scope } from "./scope.ts";

export interface MacroParameter {
  /** `$1` and so on, where it was declared with none. */
  readonly name: string;
  /** Left out, it takes any type. */
  readonly type?: DataType;
  readonly default?: Expr;
}

/** A function whose body is a SQL expression. */
export interface Macro {
  readonly name: string;
  readonly parameters: readonly MacroParameter[];
  readonly returns?: DataType;
  readonly body: Expression;
  /** What the names in the body's subqueries meant when the function was made. */
  readonly tables: ReadonlyMap<ObjectName, ResolvedTable>;
  /** The statement that made it. */
  readonly definition?: string;
}

export function bindMacroCall(binder: Binder, macro: Macro, nodes: readonly Expression[]): Expr {
  const { name, parameters, returns } = macro;
  const given = bindArguments(binder, macro, nodes);
  const args = parameters.map((parameter, i) => {
    const arg = given[i] ?? parameter.default;
    if (arg === undefined) throw new QuernError("plan", `The parameter "${parameter.name}" of ${name} is missing`);
    return parameter.type ? buildCast(arg, parameter.type) : arg;
  });
  const body = binder.reuse(bindBody(binder, macro, args));
  const written = (): string => `${name}(${given.flatMap((arg) => arg ? exprName(arg) : []).join(",")})`;
  return writtenAs(returns ? buildCast(body, returns) : body, written);
}

/** In the order of the parameters, with gaps for those that are left out. */
function bindArguments(
  binder: Binder,
  { name, parameters }: Macro,
  nodes: readonly Expression[],
): (Expr | undefined)[] {
  if (nodes.length > parameters.length) {
    throw new QuernError(
      "plan",
      `${name} has ${parameters.length} parameters, but ${nodes.length} arguments are given`,
    );
  }
  const args: (Expr | undefined)[] = [];
  nodes.forEach((node, i) => {
    const isNamed = node.kind === "namedArgument";
    const position = isNamed ? parameters.indexOf(getByName(node.name, parameters, "parameter", binder.settings)) : i;
    if (args[position]) {
      const reason = `The parameter "${parameters[position].name}" of ${name} is given twice`;
      throw new QuernError("plan", reason, { span: node.span });
    }
    args[position] = binder.expr(isNamed ? node.value : node);
  });
  return args;
}

/** The parameters are bound as columns, so the body sees nothing of the query that calls it. */
function bindBody(binder: Binder, { name, parameters, body, tables }: Macro, args: readonly Expr[]): Expr {
  const columns = parameters.map((parameter, i) => newColumn(field(parameter.name, args[i].type)));
  const meanings = new Map(columns.map(({ id }, i) => [id, args[i]]));
  function parameter(position: string): Expr {
    const i = /^\d+$/.test(position) ? Number(position) - 1 : parameters.findIndex(({ name }) => name === position);
    if (columns[i] === undefined) throw new QuernError("plan", `There is no parameter $${position}`);
    return columnExpr(columns[i]);
  }
  const argumentFor = (part: Expr): Expr => {
    const arg = part.kind === "column" ? meanings.get(part.column.id) : undefined;
    return arg ? binder.reuse(arg) : part;
  };
  const table = (written: ObjectName): ResolvedTable => tables.get(written)!;
  try {
    const inner = binder.elsewhere({ ...binder.context, table, parameter }, { scope: new Scope(columns) });
    return rewriteExpr(
      inner.expr(body),
      (part) =>
        argumentFor(part.kind === "subquery" ? { ...part, plan: rewritePlanExprs(part.plan, argumentFor) } : part),
    );
  } catch (error) {
    if (!(error instanceof QuernError)) throw error;
    // The body's spans point into the text that made the function.
    const place = `In ${name}: `;
    const reason = error.reason.startsWith("In ") ? error.reason : place + error.reason;
    throw new QuernError(error.kind, reason, { ...error.details, span: undefined });
  }
}
