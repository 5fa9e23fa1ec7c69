// One SELECT and its ORDER BY. All clauses are bound over the columns of FROM; then the plan is built, step by step.
import { QuernError } from "../../common/errors.ts";
import { buildDistinct, buildGroups, type Grouping, hasAggregate } from "../../plan/builder/aggregate.ts";
import { asBoolean } from "../../plan/builder/cast.ts";
import { ExprMap, replaceParts } from "../../plan/builder/expr_map.ts";
import { buildCondition, checkPlacement } from "../../plan/builder/placement.ts";
import { buildProject } from "../../plan/builder/project.ts";
import { buildFilter } from "../../plan/builder/relation.ts";
import { buildDistinctOn, buildSort, checkDistinctOrder } from "../../plan/builder/sort.ts";
import { extractWindows, hasWindow } from "../../plan/builder/window.ts";
import { columnExpr, type Expr, type SortKey } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import type { Expression, Located, Query, Select } from "../ast.ts";
import { type Binder, locating } from "./binder.ts";
import { bindFrom } from "./from.ts";
import { bindGrouping } from "./group_by.ts";
import { OuterAggregates } from "./outer_aggregates.ts";
import { aliasesOf, bindSelectList, type Selected } from "./select_list.ts";
import { namedWindows, sortKey } from "./window.ts";

export type Ordering = Pick<Query, "orderBy" | "orderByAll">;

/** An expression of some clause, and where it was written. */
interface Clause extends Located {
  readonly expr: Expr;
}

interface OrderKey extends SortKey, Located {}

/** The clauses after WHERE and GROUP BY, as they read over `plan`. HAVING and QUALIFY have at most one item. */
interface Block {
  readonly plan: Plan;
  readonly selected: readonly Selected[];
  readonly having: readonly Clause[];
  readonly qualify: readonly Clause[];
  readonly distinctOn: readonly Clause[];
  readonly order: readonly OrderKey[];
}

export function bindSelect(outer: Binder, node: Select, ordering: Ordering = {}): Plan {
  const star = node.items.find(({ expr }) => expr.kind === "wildcard" && !expr.qualifier);
  if (star && !node.from) throw new QuernError("plan", "SELECT * needs a FROM clause", { span: star.expr.span });
  const from = bindFrom(outer, node.from);
  const rows = outer.over(from.plan.schema, from.hidden).with({ windows: namedWindows(outer, node.windows) });
  const where = node.where && locating(node.where, () => buildCondition(rows.expr(node.where!), "WHERE"));
  const adopted = new OuterAggregates();
  const binder = rows.with({ scope: rows.view.scope.collecting(adopted) });
  const selected = bindSelectList(binder, node.items);
  const named = binder.with({ aliases: aliasesOf(selected), aliasesFirst: true });
  const condition = (part: Expression | undefined, clause: string): Clause[] =>
    part ? [{ expr: locating(part, () => asBoolean(named.expr(part), clause)), span: part.span }] : [];

  // With DISTINCT ON, as in PostgreSQL, an alias hides a column only where it is the whole key.
  const binderFor = (key: Expression): Binder => node.distinctOn && key.kind !== "name" ? binder : named;
  const resolve = (key: Expression): Expr => bindKey(binderFor(key), key, selected);

  let block: Block = {
    plan: where ? buildFilter(from.plan, where) : from.plan,
    selected,
    having: condition(node.having, "HAVING"),
    qualify: condition(node.qualify, "QUALIFY"),
    distinctOn: (node.distinctOn ?? []).map((key) => ({ expr: resolve(key), span: key.span })),
    order: bindOrdering(named, ordering, selected, resolve),
  };
  // Two results of one form differ if they are volatile, so a key that names a result must stay tied to it.
  const positions = new Map(selected.map(({ expr }, i) => [expr, i]));
  const namedResults = block.order.map(({ expr }) => positions.get(expr));

  const aggregates = ({ expr }: Clause): boolean => hasAggregate(expr) || adopted.areReadBy(expr);
  if (node.groupBy || node.having || clausesOf(block).some(aggregates)) {
    const by = node.groupBy === "all"
      ? { keys: selected.filter((result) => !aggregates(result) && !hasWindow(result.expr)) }
      : bindGroupBy(named.with({ aliasesFirst: false }), node.groupBy, selected);
    block = group(binder, block, by, adopted);
  }
  if (node.qualify) block = qualify(block);
  if (!node.distinctOn) return project(binder, block, namedResults, node.distinct ?? false);
  return buildDistinctOn(
    binder.context,
    block.plan,
    block.distinctOn.map(({ expr }) => expr),
    block.selected,
    block.order,
  );
}

/** The keys of `ORDER BY`, where `results` are what positions and `ALL` refer to. */
export function bindOrdering(
  binder: Binder,
  { orderBy = [], orderByAll }: Ordering,
  results: readonly Clause[],
  resolve: (key: Expression) => Expr = (key) => bindKey(binder, key, results),
): OrderKey[] {
  if (orderByAll) return results.map(({ expr }) => sortKey(expr, orderByAll, binder.settings));
  return orderBy.map((item) => ({ span: item.expr.span, ...sortKey(resolve(item.expr), item, binder.settings) }));
}

/** An integer is the position of a result. */
function bindKey(binder: Binder, node: Expression, results: readonly Clause[]): Expr {
  if (node.kind !== "number" || !/^-?\d+$/.test(node.text)) return binder.expr(node);
  const result = results[Number(node.text) - 1];
  if (result) return binder.reuse(result.expr);
  const reason = `There is no column ${node.text}: the select list has positions 1 to ${results.length}`;
  throw new QuernError("plan", reason, { span: node.span });
}

function bindGroupBy(binder: Binder, groupBy: readonly Expression[] = [], selected: readonly Selected[]): Grouping {
  return bindGrouping(binder, groupBy.map((expr) => ({ expr })), (node) => {
    const key = bindKey(binder, node, selected);
    locating(node, () => checkPlacement(key, "GROUP BY", ["unnest"]));
    return key;
  });
}

function clausesOf({ selected, having, qualify, distinctOn, order }: Block): Clause[] {
  return [...selected, ...having, ...qualify, ...distinctOn, ...order];
}

/** Changes each expression, in the order of `clausesOf`. */
function mapClauses(block: Block, plan: Plan, change: (expr: Expr) => Expr): Block {
  const each = <Item extends Clause>(items: readonly Item[]): Item[] =>
    items.map((item) => ({ ...item, expr: locating(item, () => change(item.expr)) }));
  return {
    plan,
    selected: each(block.selected),
    having: each(block.having),
    qualify: each(block.qualify),
    distinctOn: each(block.distinctOn),
    order: each(block.order),
  };
}

function group({ context }: Binder, block: Block, by: Grouping, adopted: OuterAggregates): Block {
  const uses = [...clausesOf(block).map(({ expr }) => expr), ...adopted.calls];
  const groups = adopted.resolvedIn(buildGroups(context, block.plan, by, uses));
  const grouped = mapClauses(block, groups.plan, groups.rewrite);
  return { ...grouped, plan: filter(grouped.plan, grouped.having, "HAVING"), having: [] };
}

/** Every window is computed before any row is dropped. */
function qualify(block: Block): Block {
  const { plan, exprs } = extractWindows(block.plan, clausesOf(block).map(({ expr }) => expr));
  if (plan === block.plan) {
    const reason = "QUALIFY needs a window function, in its condition or in the select list";
    throw new QuernError("plan", reason, { span: block.qualify[0].span });
  }
  let next = 0;
  const windowed = mapClauses(block, plan, () => exprs[next++]);
  return { ...windowed, plan: filter(plan, windowed.qualify, "QUALIFY"), qualify: [] };
}

function filter(input: Plan, [condition]: readonly Clause[], clause: string): Plan {
  return condition ? locating(condition, () => buildFilter(input, buildCondition(condition.expr, clause))) : input;
}

/** Computes the results, and then orders them. What a key has in common with a result is not computed again. */
function project(
  { context }: Binder,
  { plan, selected, order }: Block,
  namedResults: readonly (number | undefined)[],
  distinct: boolean,
): Plan {
  const projection = buildProject(context, plan, selected);
  if (order.length === 0) return distinct ? buildDistinct(projection) : projection;
  const results = projection.schema.map(columnExpr);
  const computed = new ExprMap<Expr>();
  selected.forEach(({ expr }, i) => expr.kind !== "literal" && computed.intern(expr, () => results[i]));
  const keys = order.map(({ expr, descending, nullsFirst, span }, i): SortKey => {
    const position = namedResults[i];
    const key = position === undefined ? replaceParts(expr, (part) => computed.get(part)) : results[position];
    if (distinct) locating({ span }, () => checkDistinctOrder(projection, key));
    return { expr: key, descending, nullsFirst };
  });
  return buildSort(distinct ? buildDistinct(projection) : projection, keys);
}
