// PREPARE and EXECUTE. A prepared statement is bound again for each set of values, against the tables as they are then.
import { closestName } from "../../common/closest_name.ts";
import { QuernError } from "../../common/errors.ts";
import { placedIn } from "../../common/public_error.ts";
import { buildCast } from "../../plan/builder/mod.ts";
import { asDeclared, foldKeepingDigits } from "../../plan/builder/written_digits.ts";
import type { Execute, LogicalPlan, Prepare } from "../../plan/command.ts";
import { type Expr, literal } from "../../plan/expr.ts";
import type * as ast from "../ast.ts";
import { bindDataType } from "../binder/mod.ts";
import { bindConstant } from "./columns.ts";
import { at, type CommandContext, nameOf, type PreparedStatement, textOf } from "./context.ts";

/** Binds the statement inside another. */
export type BindInner = (context: CommandContext, statement: ast.Statement) => LogicalPlan;

export function bindPrepare(context: CommandContext, node: ast.Prepare, bindInner: BindInner): Prepare {
  const { kind, span } = node.statement;
  const sql = textOf(context, node.statement);
  if (sql === undefined || !["query", "insert", "update", "delete", "copy", "copyFrom"].includes(kind)) {
    throw new QuernError("plan", "Only a query, INSERT, UPDATE, DELETE or COPY can be prepared", { span });
  }
  const types = node.types.map((type) => bindDataType(type, context.environment.settings));
  let parameterCount = 0;
  function parameter(name: string): Expr | undefined {
    if (!/^[1-9]\d*$/.test(name)) {
      throw new QuernError("plan", `The parameters of a prepared statement are $1, $2 and so on, not $${name}`);
    }
    parameterCount = Math.max(parameterCount, Number(name));
    const type = types[Number(name) - 1];
    return type && { kind: "parameter", name, type };
  }
  const statement = bindInner({ ...context, parameter }, node.statement);
  if (types.length > 0 && types.length !== parameterCount) {
    const reason = `The statement has ${parameterCount} parameters, but ${types.length} types are given`;
    throw new QuernError("plan", reason, { span: node.name.span });
  }
  return {
    kind: "prepare",
    name: nameOf(context, node.name),
    types,
    parameterCount,
    statement,
    sql,
    dialect: context.dialect,
  };
}

export function bindExecute(context: CommandContext, node: ast.Execute, bindInner: BindInner): Execute {
  const name = nameOf(context, node.name);
  const { syntax, sql, types, parameterCount } = at(node.name, () => findPrepared(context.prepared, name));
  if (node.args.length !== parameterCount) {
    const reason = `"${name}" takes ${parameterCount} values, but ${node.args.length} are given`;
    throw new QuernError("plan", reason, { span: node.name.span });
  }
  const values = node.args.map((arg, i) =>
    at(arg, () => {
      const given = bindConstant(context, arg, "EXECUTE");
      if (types.length > 0) return asDeclared(literal(context.evaluate(buildCast(given, types[i])), types[i]));
      return foldKeepingDigits(given, (expr) => context.evaluate(expr));
    })
  );
  try {
    const statement = bindInner({ ...context, sql, parameter: (position) => values[Number(position) - 1] }, syntax);
    return { kind: "execute", name, statement };
  } catch (error) {
    throw error instanceof QuernError ? placedIn(sql, error) : error;
  }
}

export function findPrepared(prepared: ReadonlyMap<string, PreparedStatement>, name: string): PreparedStatement {
  const found = prepared.get(name);
  if (found) return found;
  const suggestion = closestName(name, prepared.keys());
  throw new QuernError("plan", `Cannot find the prepared statement "${name}"`, { suggestion });
}
