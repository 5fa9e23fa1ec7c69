// Functions made by CREATE FUNCTION. Each call is replaced by the function's body, so it costs nothing when it runs.
import { QuernError } from "../../common/errors.ts";
import { buildCast } from "../../plan/builder/cast.ts";
import { checkPlacement } from "../../plan/builder/placement.ts";
import { buildAlias } from "../../plan/builder/relation.ts";
import { rewritePlanExprs } from "../../plan/copy_plan.ts";
import { columnExpr, type Expr, newColumn } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import { exprName, writtenAs } from "../../plan/print_expr.ts";
import { rewriteExpr } from "../../plan/walk_expr.ts";
import { type DataType, field } from "../../types/data_type.ts";
import type { Expression, ObjectName, Query } from "../ast.ts";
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

/** A function whose body is a SQL expression, or a query. */
export interface Macro {
  readonly name: string;
  readonly parameters: readonly MacroParameter[];
  readonly returns?: DataType;
  readonly body: Expression | Query;
  /** What the names in the body's subqueries meant when the function was made. */
  readonly tables: ReadonlyMap<ObjectName, ResolvedTable>;
  /** The statement that made it. */
  readonly definition?: string;
}

export function bindMacroCall(binder: Binder, macro: Macro, nodes: readonly Expression[]): Expr {
  const { name, body, returns } = macro;
  if (body.kind === "query") throw new QuernError("plan", `${name} is a table function, so it belongs in FROM`);
  const given = bindArguments(binder, macro, nodes);
  const value = withinMacro(
    binder,
    macro,
    given,
    (inner, substitute) =>
      rewriteExpr(
        inner.expr(body),
        (part) =>
          substitute(part.kind === "subquery" ? { ...part, plan: rewritePlanExprs(part.plan, substitute) } : part),
      ),
  );
  const written = (): string => `${name}(${given.flatMap((arg) => arg ? exprName(arg) : []).join(",")})`;
  return writtenAs(returns ? buildCast(value, returns) : value, written);
}

/** The rows of a function whose body is `query`. */
export function bindMacroTable(binder: Binder, macro: Macro, query: Query, nodes: readonly Expression[]): Plan {
  const given = bindArguments(binder, macro, nodes);
  for (const arg of given) if (arg) checkPlacement(arg, `the arguments of ${macro.name}`);
  const rows = withinMacro(
    binder,
    macro,
    given,
    (inner, substitute) => rewritePlanExprs(inner.query(query), substitute),
  );
  return buildAlias(rows, macro.name);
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

/**
 * Binds a function's body. Its parameters are columns there, so it sees nothing of the query that calls it, and
 * `substitute` puts the arguments in their place.
 */
function withinMacro<Bound>(
  binder: Binder,
  { name, parameters, tables }: Macro,
  given: readonly (Expr | undefined)[],
  bind: (inner: Binder, substitute: (part: Expr) => Expr) => Bound,
): Bound {
  const args = parameters.map((parameter, i) => {
    const arg = given[i] ?? parameter.default;
    if (arg === undefined) throw new QuernError("plan", `The parameter "${parameter.name}" of ${name} is missing`);
    return parameter.type ? buildCast(arg, parameter.type) : arg;
  });
  const columns = parameters.map((parameter, i) => newColumn(field(parameter.name, args[i].type)));
  const meanings = new Map(columns.map(({ id }, i) => [id, args[i]]));
  function parameter(position: string): Expr {
    const i = /^\d+$/.test(position) ? Number(position) - 1 : parameters.findIndex(({ name }) => name === position);
    if (columns[i] === undefined) throw new QuernError("plan", `There is no parameter $${position}`);
    return columnExpr(columns[i]);
  }
  const substitute = (part: Expr): Expr => {
    const arg = part.kind === "column" ? meanings.get(part.column.id) : undefined;
    return arg ? binder.reuse(arg) : part;
  };
  const table = (written: ObjectName): ResolvedTable => tables.get(written)!;
  try {
    const inner = binder.elsewhere({ ...binder.context, table, parameter }, { scope: new Scope(columns) });
    return bind(inner, substitute);
  } catch (error) {
    if (!(error instanceof QuernError)) throw error;
    // The body's spans point into the text that made the function.
    const place = `In ${name}: `;
    const reason = error.reason.startsWith("In ") ? error.reason : place + error.reason;
    throw new QuernError(error.kind, reason, { ...error.details, span: undefined });
  }
}
