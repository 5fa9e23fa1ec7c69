// Finds the tables that a piece of syntax reads, without binding it.
import { DEFAULT_SETTINGS, type Settings } from "../../common/settings.ts";
import type { CommonTable, Expression, ObjectName, Query, QueryBody, Statement, TableExpression } from "../ast.ts";
import { branchesOf } from "../nodes.ts";
import { normalizeIdentifier } from "./names.ts";

type Node = Statement | QueryBody | TableExpression | Expression;

/** The common tables in view: the first `count` of one clause's, and those of the clauses around it. */
interface Names {
  readonly positions: ReadonlyMap<string, number>;
  readonly count: number;
  readonly outer: Names | undefined;
}

/** The term of a recursive common table that may read the table itself: the last of its union. */
export function recursiveTerm({ query: { body } }: CommonTable): QueryBody | undefined {
  return body.kind === "setOperation" && body.operator === "union" && !body.byName ? body.inputs.at(-1) : undefined;
}

/** The names in FROM clauses anywhere within `root`, but those that mean a common table defined within it. */
export function tablesNamed(root: object, settings: Settings = DEFAULT_SETTINGS): ObjectName[] {
  const found: ObjectName[] = [];
  const selfNames = new Map<object | undefined, string>();
  const pending: [node: object, names: Names | undefined][] = [[root, undefined]];

  function enterWith({ recursive, tables }: NonNullable<Query["with"]>, outer: Names | undefined): Names {
    const positions = new Map<string, number>();
    tables.forEach((table, i) => {
      const name = normalizeIdentifier(table.alias.name, settings);
      if (!positions.has(name)) positions.set(name, i);
      if (recursive) selfNames.set(recursiveTerm(table), name);
      pending.push([table.query, { positions, count: i, outer }]);
    });
    return { positions, count: tables.length, outer };
  }

  // The tree is plain data, and may be deeper than the stack, so it is walked as such, with a list.
  for (let next = pending.pop(); next; next = pending.pop()) {
    const node = next[0] as Node;
    let names = selfNames.has(node)
      ? { positions: new Map([[selfNames.get(node)!, 0]]), count: 1, outer: next[1] }
      : next[1];
    if (node.kind === "table" && !isCommon(node.name, names, settings)) found.push(node.name);
    if (node.kind === "query" && node.with) names = enterWith(node.with, names);
    const clause = node.kind === "query" ? node.with : undefined;
    for (const child of branchesOf(node).reverse()) if (child !== clause) pending.push([child, names]);
  }
  return found;
}

function isCommon({ parts }: ObjectName, names: Names | undefined, settings: Settings): boolean {
  if (parts.length > 1) return false;
  const wanted = normalizeIdentifier(parts[0], settings);
  for (; names; names = names.outer) if ((names.positions.get(wanted) ?? Infinity) < names.count) return true;
  return false;
}
