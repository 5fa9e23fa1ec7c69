// `*` and `t.*`, with their options.
import { closestName } from "../../common/closest_name.ts";
import { QuernError } from "../../common/errors.ts";
import type { Output } from "../../plan/builder/output.ts";
import { type Column, columnExpr } from "../../plan/expr.ts";
import type { Identifier, WildcardNode } from "../ast.ts";
import { type Binder, locating } from "./binder.ts";
import { Scope, spell } from "./scope.ts";

export function expandWildcard(binder: Binder, node: WildcardNode): Output[] {
  const columns = wildcardColumns(binder, node);
  const scope = new Scope(columns);
  const changes = new Map<Column, Output | null>();
  const change = (parts: readonly Identifier[], make: (column: Column) => Output | null): void =>
    locating(parts.at(-1), () => {
      const match = scope.find(parts, binder.settings, false) ?? scope.find(parts, binder.settings, true);
      if (!match || match.members.length > 0) throw scope.notFound(parts);
      if (changes.has(match.column)) throw new QuernError("plan", `Column "${spell(parts)}" is listed twice after *`);
      changes.set(match.column, make(match.column));
    });

  for (const { parts } of node.exclude ?? []) change(parts, () => null);
  for (const { name, expr } of node.replace ?? []) change([name], ({ name }) => ({ expr: binder.expr(expr), name }));
  for (const { name, alias } of node.rename ?? []) {
    change([name], (column) => ({ expr: columnExpr(column), name: binder.name(alias) }));
  }
  return columns.flatMap((column) => changes.has(column) ? changes.get(column) ?? [] : { expr: columnExpr(column) });
}

/** What `*` or `t.*` stands for, before any of its options. */
export function wildcardColumns({ view: { scope }, settings }: Binder, { qualifier }: WildcardNode): Column[] {
  if (!qualifier) return scope.visible();
  for (const candidate of scope.chain()) {
    const columns = candidate.ofRelation(qualifier.parts, settings);
    if (columns.length > 0) return columns;
  }
  const name = spell(qualifier.parts);
  const suggestion = closestName(name, scope.columns.flatMap(({ relation }) => relation?.table ?? []));
  throw new QuernError("plan", `Cannot find table "${name}" in FROM`, { span: qualifier.span, suggestion });
}
