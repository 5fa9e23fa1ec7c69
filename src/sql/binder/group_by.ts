// GROUP BY, with ROLLUP, CUBE and GROUPING SETS spelled out as sets of keys.
import { QuernError } from "../../common/errors.ts";
import type { Grouping } from "../../plan/builder/aggregate.ts";
import { ExprMap, formKey } from "../../plan/builder/expr_map.ts";
import type { Output } from "../../plan/builder/output.ts";
import type { Expr } from "../../plan/expr.ts";
import type { Expression, GroupingNode, Identifier, SelectItem } from "../ast.ts";
import { type Binder, locating } from "./binder.ts";

export const MAX_GROUPING_SETS = 4096;

/** Positions among the keys. */
type KeySet = readonly number[];

/** `bindKey` binds one key, which in a `SELECT` may be a position or an alias. */
export function bindGrouping(
  binder: Binder,
  items: readonly SelectItem[],
  bindKey: (node: Expression) => Expr = (node) => binder.expr(node),
): Grouping {
  const keys: Output[] = [];
  const positions = new ExprMap<number>();
  const written = new ExprMap<Expr>(formKey);

  /** Volatile keys that are written alike are one key, but not those that a position or an alias points to. */
  function keyFor(node: Expression): Expr {
    const expr = bindKey(node);
    return node.kind === "number" || node.kind === "name" ? expr : written.intern(expr, () => expr);
  }

  function keysOf(node: Expression, alias?: Identifier): KeySet {
    if (node.kind === "tuple" && !alias) return node.items.flatMap((item) => keysOf(item));
    const key = { expr: alias ? bindKey(node) : keyFor(node), name: alias && binder.name(alias) };
    if (alias) return [keys.push(key) - 1];
    return [positions.intern(key.expr, () => keys.push(key) - 1)];
  }

  function setsOf(node: Expression, alias?: Identifier): KeySet[] {
    const sets = node.kind === "grouping" ? locating(node, () => expand(node)) : [keysOf(node, alias)];
    binder.spend(sets.reduce((size, set) => size + 1 + set.length, 0));
    return sets;
  }

  function expand({ form, items }: GroupingNode): KeySet[] {
    if (form === "sets") return items.flatMap((item) => setsOf(item));
    const parts = items.map((item) => keysOf(item));
    if (form === "cube") return product(parts.map((part) => [part, []]));
    checkCount(parts.length + 1);
    return [...parts.keys(), parts.length].map((dropped) => parts.slice(0, parts.length - dropped).flat());
  }

  const choices = items.map(({ expr, alias }) => setsOf(expr, alias));
  return items.some(({ expr }) => expr.kind === "grouping") ? { keys, sets: product(choices) } : { keys };
}

/** Every way to take one set from each list, and join them. */
function product(choices: readonly (readonly KeySet[])[]): KeySet[] {
  checkCount(choices.reduce((count, sets) => count * sets.length, 1));
  return choices.reduce<KeySet[]>((joined, sets) => joined.flatMap((a) => sets.map((b) => [...a, ...b])), [[]]);
}

function checkCount(count: number): void {
  if (count <= MAX_GROUPING_SETS) return;
  throw new QuernError("resources", `GROUP BY makes ${count} grouping sets; the limit is ${MAX_GROUPING_SETS}`);
}
