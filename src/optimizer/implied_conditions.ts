// Conditions that follow from others and read only some columns, such as one side of a join, and so can be tested sooner.
import type { ColumnId, Expr } from "../plan/expr.ts";
import { conjunction, conjunctsOf } from "../plan/expr_properties.ts";
import { sameType } from "../types/data_type.ts";
import { asComparison, disjunction, isHarmless, readsOnly, substitute } from "./expressions.ts";
import { asEquality } from "./nodes.ts";

/** From `a.x = 1 AND b.y = 2 OR a.x = 3 AND b.y = 4` follows `a.x = 1 OR a.x = 3`. */
export function impliedByAlternatives(condition: Expr, side: ReadonlySet<ColumnId>): Expr | undefined {
  if (condition.kind !== "or") return undefined;
  const alternatives: Expr[] = [];
  for (const alternative of condition.operands) {
    const parts = conjunctsOf(alternative).flatMap((part) =>
      readsOnly(part, side) && isHarmless(part) ? part : impliedByAlternatives(part, side) ?? []
    );
    if (parts.length === 0) return undefined;
    alternatives.push(conjunction(parts));
  }
  return disjunction(alternatives);
}

/** From `a = b` and `a < 5` follows `b < 5`. Gives such conditions on the columns of `side`. */
export function impliedByEqualities(conditions: readonly Expr[], side: ReadonlySet<ColumnId>): Expr[] {
  const bounded = conditions.filter((condition) => boundedColumn(condition) !== undefined);
  if (bounded.length === 0) return [];
  const classes = equalColumns(conditions);
  return bounded.flatMap((condition) => {
    const id = boundedColumn(condition)!;
    if (side.has(id)) return [];
    const twin = classes.get(id)?.find((member) => readsOnly(member, side));
    return twin ? substitute(condition, new Map([[id, twin]])) : [];
  });
}

/** The column that the condition compares with literals, if that is all it does. */
function boundedColumn(condition: Expr): ColumnId | undefined {
  if (condition.kind === "inList") {
    const { operand, list } = condition;
    return operand.kind === "column" && list.every((item) => item.kind === "literal") ? operand.column.id : undefined;
  }
  const comparison = asComparison(condition);
  if (comparison?.left.kind !== "column" || comparison.right.kind !== "literal") return undefined;
  return comparison.left.column.id;
}

/** For each column that some condition equates with another: all the columns that it equals, itself included. */
function equalColumns(conditions: readonly Expr[]): Map<ColumnId, Expr[]> {
  const classes = new Map<ColumnId, Extract<Expr, { kind: "column" }>[]>();
  for (const condition of conditions) {
    const equality = asEquality(condition);
    if (equality === undefined) continue;
    const { left, right } = equality;
    if (left.kind !== "column" || right.kind !== "column" || !sameType(left.type, right.type)) continue;
    const first = classes.get(left.column.id) ?? [left];
    const second = classes.get(right.column.id) ?? [right];
    if (first === second) continue;
    const merged = [...first, ...second];
    for (const { column } of merged) classes.set(column.id, merged);
  }
  return classes;
}
