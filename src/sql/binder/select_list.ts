// The items of a select list, with their wildcards expanded.
import { closestName } from "../../common/closest_name.ts";
import { QuernError } from "../../common/errors.ts";
import { type Output, outputName, withFixedName } from "../../plan/builder/output.ts";
import { checkColumnCount } from "../../plan/builder/size.ts";
import { expandStruct } from "../../plan/builder/unnest.ts";
import { type Column, columnExpr } from "../../plan/expr.ts";
import type { Identifier, Located, SelectItem, WildcardNode } from "../ast.ts";
import { type Alias, type Binder, locating } from "./binder.ts";
import { indexByFoldedName, Scope, spell } from "./scope.ts";

/** A result column, with its name fixed. */
export interface Selected extends Output, Located {
  readonly explicit: boolean;
}

export function bindSelectList(binder: Binder, items: readonly SelectItem[]): Selected[] {
  const selected: Selected[] = [];
  for (const { expr: node, alias } of items) {
    const outputs = locating(node, () => {
      if (node.kind === "wildcard") return expandWildcard(binder, node);
      return expandStruct(binder.context, { expr: binder.expr(node), name: alias && binder.name(alias) });
    });
    checkColumnCount(selected.length + outputs.length);
    binder.spend(outputs.length);
    for (const output of outputs) {
      const { expr, name } = withFixedName(output);
      selected.push({ expr, name, explicit: output.name !== undefined, span: node.span });
    }
  }
  const excluding = items.find(({ expr }) => expr.kind === "wildcard" && expr.exclude);
  if (excluding && selected.length === 0) {
    throw new QuernError("plan", "Every column is excluded", { span: excluding.expr.span });
  }
  return selected;
}

/** The result columns as later clauses may name them. */
export function aliasesOf(selected: readonly Selected[]): Map<string, Alias[]> {
  const aliases = selected.map((item) => ({ name: outputName(item), expr: item.expr, explicit: item.explicit }));
  return indexByFoldedName(aliases, ({ name }) => name);
}

function expandWildcard(binder: Binder, node: WildcardNode): Output[] {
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
