// The items of a select list, with their wildcards expanded.
import { QuernError } from "../../common/errors.ts";
import { type Output, outputName, withFixedName } from "../../plan/builder/output.ts";
import { checkColumnCount } from "../../plan/builder/size.ts";
import { expandStruct } from "../../plan/builder/unnest.ts";
import type { Located, SelectItem } from "../ast.ts";
import { type Alias, type Binder, locating } from "./binder.ts";
import { bindFlattened } from "./flattened.ts";
import { bindRepeated, outputOf } from "./picked_columns.ts";
import { reusingAliases } from "./reused_aliases.ts";
import { indexByFoldedName } from "./scope.ts";
import { expandWildcard } from "./wildcard.ts";

/** A result column, with its name fixed. */
export interface Selected extends Output, Located {
  readonly explicit: boolean;
}

/** With `reusesAliases`, an item may name those before it. */
export function bindSelectList(
  outer: Binder,
  items: readonly SelectItem[],
  reusesAliases: boolean = false,
): Selected[] {
  const selected: Selected[] = [];
  const binder = reusesAliases ? reusingAliases(outer, () => selected) : outer;
  for (const { expr: node, alias } of items) {
    const outputs = locating(node, () => {
      const name = alias && binder.name(alias);
      const flattened = bindFlattened(binder, node, name);
      if (flattened) return flattened;
      if (node.kind === "wildcard") return expandWildcard(binder, node);
      return bindRepeated(binder, node).flatMap((copy) => expandStruct(binder.context, outputOf(copy, name)));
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
