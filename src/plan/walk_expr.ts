// Reading and rewriting expression trees. None of these enter the plan of a subquery.
import type { ColumnId, Expr, SortKey } from "./expr.ts";

/** Maps a list, and returns the same list when no item changes. */
export function mapShared<Item>(items: readonly Item[], change: (item: Item, index: number) => Item): readonly Item[] {
  let changed: Item[] | undefined;
  for (let i = 0; i < items.length; i++) {
    const item = change(items[i], i);
    if (item !== items[i]) (changed ??= items.slice())[i] = item;
  }
  return changed ?? items;
}

/** The node with some fields replaced, or the same node when they are all as they were. */
export function update<Node extends object>(node: Node, changes: Partial<Node>): Node {
  for (const name in changes) if (changes[name] !== node[name]) return { ...node, ...changes };
  return node;
}

export function mapSortKeys(keys: readonly SortKey[], change: (expr: Expr) => Expr): readonly SortKey[] {
  return mapShared(keys, (key) => update(key, { expr: change(key.expr) }));
}

/** Replaces each direct operand. */
export function mapOperands(expr: Expr, change: (operand: Expr) => Expr): Expr {
  if (expr.kind === "column" || expr.kind === "literal" || expr.kind === "parameter") return expr;
  const each = (operands: readonly Expr[]): readonly Expr[] => mapShared(operands, (operand) => change(operand));
  switch (expr.kind) {
    case "call":
      return update(expr, { args: each(expr.args) });
    case "cast":
      return update(expr, { operand: change(expr.operand) });
    case "and":
    case "or":
    case "coalesce":
      return update(expr, { operands: each(expr.operands) });
    case "case":
      return update(expr, {
        branches: mapShared(
          expr.branches,
          (branch) => update(branch, { when: change(branch.when), then: change(branch.then) }),
        ),
        otherwise: change(expr.otherwise),
      });
    case "inList":
      return update(expr, { operand: change(expr.operand), list: each(expr.list) });
    case "lambda":
      return update(expr, { body: change(expr.body) });
    case "subquery":
      return update(expr, { test: expr.test && change(expr.test) });
    case "aggregate":
      return update(expr, {
        args: each(expr.args),
        filter: expr.filter && change(expr.filter),
        orderBy: mapSortKeys(expr.orderBy, change),
      });
    case "window":
      return update(expr, {
        args: each(expr.args),
        filter: expr.filter && change(expr.filter),
        partitionBy: each(expr.partitionBy),
        orderBy: mapSortKeys(expr.orderBy, change),
      });
  }
}

const NO_OPERANDS: readonly Expr[] = [];

/** The direct operands, in the order in which `mapOperands` visits them. */
export function operandsOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case "column":
    case "literal":
      return NO_OPERANDS;
    case "call":
      return expr.args;
    case "cast":
      return [expr.operand];
    case "and":
    case "or":
      return expr.operands;
    case "aggregate":
      return expr.filter === null && expr.orderBy.length === 0 ? expr.args : visitedOperands(expr);
    default:
      return visitedOperands(expr);
  }
}

function visitedOperands(expr: Expr): Expr[] {
  const operands: Expr[] = [];
  mapOperands(expr, (operand) => {
    operands.push(operand);
    return operand;
  });
  return operands;
}

/** Whether the expression or any part of it passes the test. */
export function someExpr(expr: Expr, test: (part: Expr) => boolean): boolean {
  if (test(expr)) return true;
  const operands = operandsOf(expr);
  for (let i = 0; i < operands.length; i++) if (someExpr(operands[i], test)) return true;
  return false;
}

/** Rewrites the operands first, then the expression that holds them. */
export function rewriteExpr(expr: Expr, rewrite: (part: Expr) => Expr): Expr {
  return rewrite(mapOperands(expr, (operand) => rewriteExpr(operand, rewrite)));
}

/** Adds the columns that an expression reads to `ids`. A lambda's own parameters are left out. */
export function columnsRead(expr: Expr, ids: Set<ColumnId> = new Set()): Set<ColumnId> {
  if (expr.kind === "column") return ids.add(expr.column.id);
  for (const operand of operandsOf(expr)) columnsRead(operand, ids);
  if (expr.kind === "lambda") {
    for (const { id } of expr.parameters) ids.delete(id);
  }
  return ids;
}
