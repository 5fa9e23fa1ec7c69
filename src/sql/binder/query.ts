// Whole queries: their bodies, ordering, limits and pipe operators.
import { buildAggregate } from "../../plan/builder/aggregate.ts";
import { buildDistinct } from "../../plan/builder/distinct.ts";
import type { Relation } from "../../plan/builder/join.ts";
import { outputsOf } from "../../plan/builder/output.ts";
import { buildLimitWithTies } from "../../plan/builder/positions.ts";
import { buildProject } from "../../plan/builder/project.ts";
import { buildFilter, buildLimit, buildRowCount, buildValues } from "../../plan/builder/relation.ts";
import { buildSetOperation } from "../../plan/builder/set_operation.ts";
import { checkPlanSize } from "../../plan/builder/size.ts";
import { buildSort, droppedColumns } from "../../plan/builder/sort.ts";
import type { Expr, SortKey } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import type { Field } from "../../types/data_type.ts";
import type { Expression, PipeOperator, Query, QueryBody, SetOperation, Values } from "../ast.ts";
import { type Binder, locating } from "./binder.ts";
import { withCommonTables } from "./common_table.ts";
import { bindJoin, relationOf, withAlias, withoutHidden } from "./from.ts";
import { bindGrouping } from "./group_by.ts";
import { foldConstant, isConstant } from "./literal.ts";
import { bindOrdering, bindSelect, type Ordering } from "./select.ts";
import { bindSelectList } from "./select_list.ts";

/** What a statement knows of the table that a query's rows go to. */
export interface QueryTarget {
  /** The query's columns go to these by position. In `VALUES`, each cell is cast straight to its field's type. */
  readonly valuesFields?: readonly Field[];
  /** What `DEFAULT` stands for in the column at this position. */
  defaultOf?(position: number): Expr;
}

export function bindWholeQuery(outer: Binder, query: Query, target: QueryTarget = {}): Plan {
  const plan = withCommonTables(outer, query, (binder) => {
    const ordered = bindBody(binder, query.body, query, query.pipes?.length ? {} : target);
    let relation = relationOf(bindLimits(binder, ordered, query));
    for (const pipe of query.pipes ?? []) {
      relation = locating(pipe, () => bindPipe(binder, relation, pipe));
      checkPlanSize(relation.plan);
    }
    return withoutHidden(relation);
  });
  return checkPlanSize(plan);
}

function bindBody(binder: Binder, body: QueryBody, ordering: Ordering = {}, target: QueryTarget = {}): Plan {
  const ordered = (plan: Plan): Plan => buildSort(plan, bindResultOrder(binder, relationOf(plan), ordering));
  return binder.nested(body, () => {
    switch (body.kind) {
      case "select":
        return bindSelect(binder, body, ordering);
      case "values":
        return ordered(bindValues(binder, body, target));
      case "setOperation": {
        const first = bindBody(binder, body.inputs[0]);
        const plan = bindSetOperation(binder, first, body, body.inputs.slice(1));
        // ORDER BY may still qualify a column as the first input did.
        const qualified = first.schema.map(({ relation }, i) => ({ ...plan.schema[i], relation }));
        return buildSort(plan, bindResultOrder(binder.over(qualified), relationOf(plan), ordering));
      }
      case "query":
        return isBare(body) ? bindBody(binder, body.body, ordering, target) : ordered(binder.query(body));
    }
  });
}

function bindSetOperation(binder: Binder, first: Plan, operation: SetOperation, others: readonly QueryBody[]): Plan {
  return buildSetOperation([first, ...others.map((input) => bindBody(binder, input))], operation);
}

/** Whether the query is only its body, in parentheses. */
function isBare(query: Query): boolean {
  return !query.with && !query.orderBy && !query.orderByAll && !query.limit && !query.offset && !query.pipes?.length;
}

/** The keys by which to order a finished result. They may also read what its projection has dropped. */
export function bindResultOrder(binder: Binder, { plan, hidden }: Relation, ordering: Ordering): SortKey[] {
  if (!ordering.orderBy && !ordering.orderByAll) return [];
  const inner = binder.over(droppedColumns(plan)).over(plan.schema, hidden);
  return bindOrdering(inner, ordering, outputsOf(inner.view.scope.visible()))
    .map(({ expr, descending, nullsFirst }) => ({ expr, descending, nullsFirst }));
}

function bindValues(outer: Binder, { rows }: Values, { valuesFields, defaultOf }: QueryTarget): Plan {
  const binder = outer.over([]);
  const bindCell = (cell: Expression, position: number): Expr => {
    const [word] = cell.kind === "name" && cell.parts.length === 1 ? cell.parts : [];
    const isDefault = word && !word.quoted && word.text.toUpperCase() === "DEFAULT";
    return isDefault && defaultOf && position < (valuesFields?.length ?? 0) ? defaultOf(position) : binder.expr(cell);
  };
  return buildValues(rows.map((row) => row.map(bindCell)), valuesFields);
}

function bindLimits(binder: Binder, input: Plan, limits: Pick<Query, "limit" | "offset" | "withTies">): Plan {
  const bindCount = (node: Expression | undefined, clause: string): Expr | undefined =>
    node && locating(node, () => {
      const count = binder.expr(node);
      return buildRowCount(isConstant(count) ? foldConstant(binder, count, clause) : count, clause);
    });
  const [skip, fetch] = [bindCount(limits.offset, "OFFSET"), bindCount(limits.limit, "LIMIT")];
  if (!limits.withTies) return buildLimit(input, { skip, fetch });
  return locating(limits.limit, () => buildLimitWithTies(binder.context, input, skip, fetch!));
}

function bindPipe(outer: Binder, input: Relation, pipe: PipeOperator): Relation {
  const { context } = outer;
  const { plan, hidden } = input;
  const binder = outer.over(plan.schema, hidden);
  switch (pipe.kind) {
    case "where":
      return { hidden, plan: buildFilter(plan, binder.expr(pipe.condition)) };
    case "select":
      return relationOf(buildProject(context, plan, bindSelectList(binder, pipe.items, true)));
    case "extend":
      return {
        hidden,
        plan: buildProject(context, plan, [...outputsOf(plan.schema), ...bindSelectList(binder, pipe.items, true)]),
      };
    case "aggregate":
      return relationOf(
        buildAggregate(context, plan, bindGrouping(binder, pipe.groupBy), bindSelectList(binder, pipe.items)),
      );
    case "orderBy":
      return { hidden, plan: buildSort(plan, bindResultOrder(outer, input, { orderBy: pipe.keys })) };
    case "limit":
      return { hidden, plan: bindLimits(outer, plan, pipe) };
    case "as":
      return relationOf(withAlias(outer, withoutHidden(input), pipe.alias));
    case "distinct":
      return relationOf(buildDistinct(withoutHidden(input)));
    case "join":
      return bindJoin(outer, input, pipe.join);
    case "setOperation":
      return relationOf(bindSetOperation(outer, withoutHidden(input), pipe, pipe.inputs));
  }
}
