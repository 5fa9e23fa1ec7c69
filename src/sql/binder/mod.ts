// Syntax trees to plans and expressions. An error carries its span; the caller, who has the SQL text, adds that.
import type { Grouping } from "../../plan/builder/aggregate.ts";
import type { Column, Expr, SortKey } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import type { Expression, OrderItem, Query, SelectItem, TableExpression } from "../ast.ts";
import { Binder, type Rules } from "./binder.ts";
import type { BindContext } from "./context.ts";
import { bindNode } from "./expression.ts";
import { bindFrom, relationOf, withoutHidden } from "./from.ts";
import { bindGrouping } from "./group_by.ts";
import { bindResultOrder, bindWholeQuery, type QueryTarget } from "./query.ts";
import { Scope } from "./scope.ts";
import { bindSelectList, type Selected } from "./select_list.ts";

export type { BindContext, ResolvedTable } from "./context.ts";
export { bindDataType } from "./data_type.ts";
export { findByName, getByName, normalizeIdentifier } from "./names.ts";
export type { Selected } from "./select_list.ts";
export { tablesNamed } from "./tables_named.ts";
export { nullsFirstOf } from "./window.ts";

const RULES: Rules = { expression: bindNode, query: bindWholeQuery };

function binderOver(context: BindContext, columns: readonly Column[] = []): Binder {
  return new Binder(context, RULES, { scope: new Scope(columns) });
}

export function bindQuery(context: BindContext, query: Query, target?: QueryTarget): Plan {
  return bindWholeQuery(binderOver(context), query, target);
}

/** The result may hold aggregates, window calls and `unnest`. The node builders place or refuse them. */
export function bindExpression(context: BindContext, node: Expression, columns: readonly Column[] = []): Expr {
  return binderOver(context, columns).expr(node);
}

/** As `bindExpression`, for many expressions over the same columns. */
export function expressionBinder(context: BindContext, columns: readonly Column[]): (node: Expression) => Expr {
  const binder = binderOver(context, columns);
  return (node) => binder.expr(node);
}

/** Expands wildcards too. */
export function bindSelectItems(
  context: BindContext,
  items: readonly SelectItem[],
  columns: readonly Column[],
): Selected[] {
  return bindSelectList(binderOver(context, columns), items);
}

/** Keys for `buildSort(plan, keys)`. They may also read columns that the plan's projection has dropped. */
export function bindSortKeys(context: BindContext, orderBy: readonly OrderItem[], plan: Plan): SortKey[] {
  return bindResultOrder(binderOver(context), relationOf(plan), { orderBy });
}

/** Keys and grouping sets for `buildAggregate`. */
export function bindGroupBy(context: BindContext, items: readonly SelectItem[], columns: readonly Column[]): Grouping {
  return bindGrouping(binderOver(context, columns), items);
}

export function bindTable(context: BindContext, table: TableExpression): Plan {
  return withoutHidden(bindFrom(binderOver(context), table));
}
