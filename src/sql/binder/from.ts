// The tables of a FROM clause, and their joins.
import { closestName } from "../../common/closest_name.ts";
import { QuernError } from "../../common/errors.ts";
import { buildJoin, buildJoinUsing, commonColumns, type Relation } from "../../plan/builder/join.ts";
import { outputsOf, projectNode } from "../../plan/builder/output.ts";
import { buildCondition } from "../../plan/builder/placement.ts";
import { buildAlias, buildScan, buildView, SINGLE_ROW } from "../../plan/builder/relation.ts";
import { checkPlanSize } from "../../plan/builder/size.ts";
import { buildSummary } from "../../plan/builder/summarize.ts";
import { columnsReadInPlan } from "../../plan/copy_plan.ts";
import type { Column, ColumnId } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import type {
  Identifier,
  JoinClause,
  JoinedTable,
  NamedTable,
  ObjectName,
  TableAlias,
  TableExpression,
} from "../ast.ts";
import { type Binder, locating } from "./binder.ts";
import { findByName, getByName } from "./names.ts";
import { bindPivot, bindUnpivot } from "./reshape.ts";
import { bindSample } from "./sample.ts";
import { aliasOf, bindFunctionTable, isUnnestTable, unnestBeside } from "./table_function.ts";

const NONE_HIDDEN: ReadonlySet<ColumnId> = new Set();

export function relationOf(plan: Plan): Relation {
  return { plan, hidden: NONE_HIDDEN };
}

/** The relation's plan, without the columns that `*` leaves out. */
export function withoutHidden(relation: Relation): Plan {
  return relation.hidden.size === 0 ? relation.plan : projectNode(relation.plan, outputsOf(visibleColumns(relation)));
}

function visibleColumns({ plan, hidden }: Relation): Column[] {
  return plan.schema.filter(({ id }) => !hidden.has(id));
}

export function bindFrom(binder: Binder, node: TableExpression | undefined): Relation {
  if (node === undefined) return relationOf(SINGLE_ROW);
  const joins: JoinedTable[] = [];
  for (; node.kind === "join"; node = node.left) joins.push(node);
  return joins.reduceRight((left, join) => bindJoin(binder, left, join), bindTable(binder, node));
}

function bindTable(binder: Binder, node: Exclude<TableExpression, JoinedTable>): Relation {
  return binder.nested(node, () => {
    const aliased = (plan: Plan): Relation => {
      binder.spend(plan.schema.length);
      return relationOf(withAlias(binder, plan, aliasOf(node, plan.schema)));
    };
    switch (node.kind) {
      case "table":
        return aliased(bindNamedTable(binder, node.name));
      case "derived": {
        const table = node.unlessTable && bindIfFound(binder, node.unlessTable);
        return aliased(table ?? binder.query(node.query));
      }
      case "function":
        return aliased(bindFunctionTable(binder, node));
      case "nested": {
        const inner = bindFrom(binder, node.table);
        return node.alias ? aliased(withoutHidden(inner)) : inner;
      }
      case "sampled":
        return bindSample(binder, bindFrom(binder, node.source), node.sample);
      case "pivot":
        return aliased(bindPivot(binder, withoutHidden(bindFrom(binder, node.source)), node));
      case "unpivot":
        return aliased(bindUnpivot(binder, withoutHidden(bindFrom(binder, node.source)), node));
      case "summary":
        return aliased(buildSummary(binder.context, binder.query(node.query)));
    }
  });
}

function bindIfFound(binder: Binder, { name, alias }: NamedTable): Plan | undefined {
  try {
    return withAlias(binder, bindNamedTable(binder, name), alias);
  } catch (error) {
    if (error instanceof QuernError && error.kind === "plan") return undefined;
    throw error;
  }
}

export function withAlias(binder: Binder, plan: Plan, alias: TableAlias | undefined): Plan {
  if (!alias) return plan;
  const columns = alias.columns?.map((column) => binder.name(column));
  return locating(alias.name, () => buildAlias(plan, binder.name(alias.name), columns));
}

function bindNamedTable(binder: Binder, name: ObjectName): Plan {
  const wanted = name.parts.length === 1 ? binder.name(name.parts[0]) : undefined;
  const { commonTables = [] } = binder.view;
  for (const tables of commonTables) if (wanted !== undefined && tables.has(wanted)) return tables.get(wanted)!();
  try {
    const table = binder.context.table(name);
    if ("source" in table) return buildScan(table.name, table.source);
    const plan = binder.copy(table.plan);
    return table.isView ? buildView(plan, table.name) : buildAlias(plan, table.name);
  } catch (error) {
    if (!(error instanceof QuernError) || wanted === undefined) throw error;
    // As with columns, a name that differs in case counts only where nothing has the name itself.
    for (const tables of commonTables) {
      const matches = findByName(name.parts[0], [...tables], ([known]) => known, binder.settings);
      if (matches.length === 1) return matches[0][1]();
    }
    throw error.with({ suggestion: closestName(wanted, commonTables.flatMap((tables) => [...tables.keys()])) });
  }
}

export function bindJoin(binder: Binder, left: Relation, join: JoinClause): Relation {
  return locating(join, () => {
    const joined = joinSides(binder, left, join);
    checkPlanSize(joined.plan);
    return joined;
  });
}

function joinSides(binder: Binder, left: Relation, { type, right: node, on, using, natural }: JoinClause): Relation {
  const beside = binder.over(left.plan.schema, left.hidden);
  if (type === "cross" && isUnnestTable(binder, node)) return { ...left, plan: unnestBeside(beside, left.plan, node) };
  const mayRead = mayReadLeft(node);
  const right = bindFrom(mayRead ? beside : binder, node);
  const options = { lateral: mayRead && beside.view.scope.hasAny(columnsReadInPlan(right.plan)) };
  const hidden = new Set([...left.hidden, ...right.hidden]);

  if (using || natural) {
    const [leftColumns, rightColumns] = [visibleColumns(left), visibleColumns(right)];
    const pairs = using
      ? usingPairs(binder, using, leftColumns, rightColumns)
      : commonColumns(leftColumns, rightColumns);
    const joined = buildJoinUsing(binder.context, left.plan, right.plan, type, pairs, options);
    return { plan: joined.plan, hidden: new Set([...hidden, ...joined.hidden]) };
  }
  if (!on && type !== "cross" && type !== "inner") throw new QuernError("plan", "This join needs ON or USING");
  const both = binder.over([...left.plan.schema, ...right.plan.schema], hidden);
  const condition = on ? locating(on, () => buildCondition(both.expr(on), "a join condition")) : null;
  return { plan: buildJoin(left.plan, right.plan, type, condition, options), hidden };
}

function mayReadLeft(table: TableExpression): boolean {
  for (; table.kind === "join"; table = table.left) if (mayReadLeft(table.right)) return true;
  if (table.kind === "nested") return mayReadLeft(table.table);
  if ("source" in table) return mayReadLeft(table.source);
  return table.kind === "function" || (table.kind === "derived" && table.lateral);
}

function usingPairs(
  { settings }: Binder,
  names: readonly Identifier[],
  left: readonly Column[],
  right: readonly Column[],
): [Column, Column][] {
  const seen = new Set<Column>();
  return names.map((name) => {
    const key = getByName(name, left, "left column", settings);
    if (seen.has(key)) throw new QuernError("plan", `Column "${name.text}" is listed twice`, { span: name.span });
    seen.add(key);
    return [key, getByName(name, right, "right column", settings)];
  });
}
