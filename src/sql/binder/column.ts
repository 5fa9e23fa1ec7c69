// What a name in an expression means.
import { QuernError } from "../../common/errors.ts";
import { buildElement } from "../../plan/builder/operators.ts";
import { columnExpr, type Expr, literal } from "../../plan/expr.ts";
import { exprKey } from "../../plan/expr_properties.ts";
import { exprName } from "../../plan/print_expr.ts";
import { isCompound, isJson, Utf8, valueType } from "../../types/data_type.ts";
import { typeName } from "../../types/type_name.ts";
import type { Identifier } from "../ast.ts";
import type { Binder } from "./binder.ts";
import { bindImpliedName } from "./implied_names.ts";
import { getByName, matchesName } from "./names.ts";
import type { Scope } from "./scope.ts";

/** An exact match anywhere comes before one that differs in case. */
export function bindName(binder: Binder, parts: readonly Identifier[]): Expr {
  const found = lookUp(binder, parts, false) ?? lookUp(binder, parts, true);
  if (found) return found;
  const reused = binder.view.reusedAlias?.(parts[0], false);
  if (reused && (parts.length === 1 || isCompound(valueType(reused.type)))) {
    return bindMembers(binder, reused, parts.slice(1));
  }
  const implied = parts.length === 1 && bindImpliedName(binder, parts[0]);
  if (implied) return implied;
  const { scope, aliases, lambdaParameters = [] } = binder.view;
  const explicit = [...aliases?.values() ?? []].flat().filter((alias) => alias.explicit);
  throw scope.notFound(parts, [...lambdaParameters, ...explicit].map(({ name }) => name));
}

/** `operand.member` */
export function bindMember(binder: Binder, operand: Expr, member: Identifier): Expr {
  const type = valueType(operand.type);
  if (isJson(type)) return buildElement(binder.context, operand, literal(member.text, Utf8));
  if (type.kind !== "struct" && type.kind !== "map" && type.kind !== "null") {
    const reason = `${exprName(operand)} is ${typeName(type)}, which has no member "${member.text}"`;
    throw new QuernError("plan", reason, { span: member.span });
  }
  const name = type.kind === "struct"
    ? getByName(member, type.fields, "member", binder.settings).name
    : binder.name(member);
  return buildElement(binder.context, operand, literal(name, Utf8));
}

function bindMembers(binder: Binder, operand: Expr, members: readonly Identifier[]): Expr {
  return binder.nested(
    {},
    () => members.reduce((of, member) => bindMember(binder, of, member), operand),
    members.length,
  );
}

function lookUp(binder: Binder, parts: readonly Identifier[], loosely: boolean): Expr | undefined {
  const { settings, view } = binder;
  const withMembers = (expr: Expr | undefined, members: readonly Identifier[]): Expr | undefined =>
    expr && members.length > 0 ? bindMembers(binder, expr, members) : expr;
  const inScope = (scope: Scope): Expr | undefined => {
    const match = scope.find(parts, settings, loosely);
    return match && withMembers(columnExpr(match.column), match.members);
  };
  const asAlias = (): Expr | undefined => parts.length === 1 ? findAlias(binder, parts[0], loosely) : undefined;

  const parameter = view.lambdaParameters?.find(({ name }) => matchesName(parts[0], name, settings, loosely));
  if (parameter) return withMembers(columnExpr(parameter), parts.slice(1));
  let found = view.aliasesFirst ? asAlias() ?? inScope(view.scope) : inScope(view.scope) ?? asAlias();
  for (let scope = view.scope.outer; scope && !found; scope = scope.outer) found = inScope(scope);
  return found;
}

function findAlias(binder: Binder, name: Identifier, loosely: boolean): Expr | undefined {
  const { view, settings } = binder;
  const matches =
    view.aliases?.get(name.text.toLowerCase())?.filter((alias) => matchesName(name, alias.name, settings, loosely)) ??
      [];
  const namesakes = matches.length > 0 && view.aliasesFirst
    ? view.columnsFirst?.filter((column) => matchesName(name, column.name, settings, true))
    : undefined;
  if (namesakes?.length === 1) return columnExpr(namesakes[0]);
  const unqualified = matches.filter(({ expr, explicit }) =>
    explicit || expr.kind !== "column" || !expr.column.relation
  );
  const [first, ...others] = unqualified.length > 0 ? unqualified : matches;
  if (others.every(({ expr }) => exprKey(expr) === exprKey(first.expr))) return first && binder.reuse(first.expr);
  throw new QuernError("plan", `"${name.text}" is ambiguous: more than one column of the select list has that name`);
}
