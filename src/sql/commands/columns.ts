// Lists of columns in statements: declared, named and cast to.
import { QuernError } from "../../common/errors.ts";
import { castForField } from "../../plan/build_command.ts";
import { buildCollate, collatedMetadata } from "../../plan/builder/collation.ts";
import { checkPlacement } from "../../plan/builder/mod.ts";
import type { DeclaredColumn, DeclaredKey } from "../../plan/command.ts";
import { type Expr, literal } from "../../plan/expr.ts";
import { someExpr } from "../../plan/walk_expr.ts";
import type { Field } from "../../types/data_type.ts";
import type { ColumnDefinition, Expression, Identifier, TableConstraint } from "../ast.ts";
import type { BindContext } from "../binder/context.ts";
import { bindDataType, bindExpression, getByName } from "../binder/mod.ts";
import { at, nameOf } from "./context.ts";

export function bindColumns(context: BindContext, definitions: readonly ColumnDefinition[]): DeclaredColumn[] {
  const seen = new Set<string>();
  return definitions.map((definition) => {
    const name = nameOf(context, definition.name);
    if (seen.has(name)) throw new QuernError("plan", `Two columns are named "${name}"`, { span: definition.name.span });
    seen.add(name);
    const { nullable, collation } = definition;
    const type = bindDataType(definition.type, context.environment.settings);
    const collated = collation === undefined
      ? undefined
      : at(definition, () => buildCollate(literal(null, type), collation));
    const field = { name, type, nullable, metadata: collated && collatedMetadata(collated) };
    const initial = definition.default && bindConstant(context, definition.default, "DEFAULT");
    return { ...field, default: initial ? at(definition, () => castForField(initial, field)) : null };
  });
}

/** An expression that reads no column and no table. */
export function bindConstant(context: BindContext, node: Expression, place: string): Expr {
  return at(node, () => {
    const expr = bindExpression(context, node);
    checkPlacement(expr, place);
    if (someExpr(expr, ({ kind }) => kind === "subquery")) {
      throw new QuernError("plan", `Cannot use a subquery in ${place}`);
    }
    return expr;
  });
}

export function bindKeys(
  context: BindContext,
  constraints: readonly TableConstraint[],
  fields: readonly Field[],
): DeclaredKey[] {
  return constraints.map(({ kind, columns, span }) => {
    if (kind === "foreignKey" || kind === "check") {
      const reason = `A table cannot have a ${kind === "check" ? "CHECK" : "FOREIGN KEY"} constraint`;
      throw new QuernError("plan", reason, { span, hint: "Nothing would enforce it." });
    }
    const names = findColumns(context, columns, fields).map((position) => fields[position].name);
    return { columns: names, primary: kind === "primaryKey" };
  });
}

/** The positions of some columns, none of which may be named twice. */
export function findColumns(context: BindContext, names: readonly Identifier[], fields: readonly Field[]): number[] {
  const positions = new Map(fields.map(({ name }, position) => [name, position]));
  const { settings } = context.environment;
  const seen = new Set<number>();
  return names.map((identifier) => {
    const name = nameOf(context, identifier);
    const position = positions.get(name) ?? fields.indexOf(getByName(identifier, fields, "column", settings));
    if (seen.has(position)) {
      throw new QuernError("plan", `The column "${name}" is named twice`, { span: identifier.span });
    }
    seen.add(position);
    return position;
  });
}
