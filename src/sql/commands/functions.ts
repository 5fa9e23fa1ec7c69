// CREATE FUNCTION and DROP FUNCTION.
import { QuernError } from "../../common/errors.ts";
import { buildCast } from "../../plan/builder/mod.ts";
import type { CreateFunction, DropFunctions } from "../../plan/command.ts";
import { columnExpr, newColumn } from "../../plan/expr.ts";
import { field } from "../../types/data_type.ts";
import type * as ast from "../ast.ts";
import type { Macro, MacroParameter } from "../binder/macro.ts";
import { bindDataType, bindExpression, tablesNamed } from "../binder/mod.ts";
import { callNode } from "../nodes.ts";
import { bindConstant } from "./columns.ts";
import { at, type CommandContext, nameOf, textOf } from "./context.ts";
import { onConflictOf } from "./definitions.ts";

export function bindCreateFunction(context: CommandContext, node: ast.CreateFunction): CreateFunction {
  const { settings } = context.environment;
  const tables = new Map(tablesNamed(node.body, settings).map((name) => [name, context.table(name)]));
  const macro: Macro = {
    name: functionNameOf(node.name),
    parameters: bindParameters(context, node.parameters),
    returns: node.returns && bindDataType(node.returns, settings),
    body: node.body,
    tables,
    definition: textOf(context, node),
  };
  at(node.body, () => checkBody(context, macro));
  return { kind: "createFunction", macro, onConflict: onConflictOf(node) };
}

export function bindDropFunctions({ names, ifExists }: ast.DropFunctions): DropFunctions {
  return { kind: "dropFunctions", names: names.map(functionNameOf), ifExists };
}

function functionNameOf({ text, quoted }: ast.Identifier): string {
  return quoted ? text : text.toLowerCase();
}

function bindParameters(context: CommandContext, nodes: readonly ast.FunctionParameter[]): MacroParameter[] {
  const seen = new Set<string>();
  return nodes.map((node, i) => {
    const name = node.name ? nameOf(context, node.name) : `$${i + 1}`;
    const span = node.name?.span ?? node.type?.span;
    if (seen.has(name)) throw new QuernError("plan", `Two parameters are named "${name}"`, { span });
    seen.add(name);
    if (!node.default && nodes[i - 1]?.default) {
      throw new QuernError("plan", "A parameter without a default cannot follow one with a default", { span });
    }
    const type = node.type && bindDataType(node.type, context.environment.settings);
    const value = node.default && bindConstant(context, node.default, "DEFAULT");
    return { name, type, default: value && type ? at(node.default!, () => buildCast(value, type)) : value };
  });
}

/** Where the types are declared, a trial call finds an expression's faults now. Otherwise the first call does. */
function checkBody(context: CommandContext, macro: Macro): void {
  if (macro.body.kind === "query" || macro.parameters.some(({ type }) => type === undefined)) return;
  const columns = macro.parameters.map(({ name, type }) => newColumn(field(name, type!)));
  const args = columns.map((column) => ({ kind: "bound", expr: columnExpr(column) } as const));
  const macros = new Map(context.macros).set(macro.name, macro);
  bindExpression({ ...context, macros }, callNode(macro.name, args), columns);
}
