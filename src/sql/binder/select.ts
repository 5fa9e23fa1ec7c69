// One SELECT and its ORDER BY. All clauses are bound over the columns of FROM; then the plan is built, step by step.
import { QuernError } from "../../common/errors.ts";
import { buildGroups, type Grouping, hasAggregate, isGrouped } from "../../plan/builder/aggregate.ts";
import { asBoolean } from "../../plan/builder/cast.ts";
import { buildDistinct } from "../../plan/builder/distinct.ts";
import { ExprMap, formKey, replaceParts } from "../../plan/builder/expr_map.ts";
import { buildLogical } from "../../plan/builder/operators.ts";
import { buildCondition, checkPlacement } from "../../plan/builder/placement.ts";
import { outputName } from "../../plan/builder/output.ts";
import { buildProject } from "../../plan/builder/project.ts";
import { buildFilter } from "../../plan/builder/relation.ts";
import { buildDistinctOn, buildSort, checkDistinctOrder } from "../../plan/builder/sort.ts";
import { extractRepeatedCalls } from "../../plan/builder/volatile.ts";
import { type Extraction, extractWindows, hasWindow } from "../../plan/builder/window.ts";
import { hasVolatileCall } from "../../plan/copy_plan.ts";
import { type Column, columnExpr, type ColumnId, type Expr, type SortKey } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import { columnsRead } from "../../plan/walk_expr.ts";
import type { Expression, Located, Query, Select } from "../ast.ts";
import { type Binder, locating } from "./binder.ts";
import { bindFrom } from "./from.ts";
import { bindGrouping } from "./group_by.ts";
import { OuterAggregates } from "./outer_aggregates.ts";
import { bindRepeated } from "./picked_columns.ts";
import { reusingAliases } from "./reused_aliases.ts";
import { bindSample } from "./sample.ts";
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
  const tables = bindFrom(outer, node.from);
  const from = node.sample ? bindSample(outer, tables, node.sample) : tables;
  const rows = outer.over(from.plan.schema, from.hidden).with({ windows: namedWindows(outer, node.windows) });
  const adopted = new OuterAggregates();
  const binder = rows.with({ scope: rows.view.scope.collecting(adopted) });
  const { plan, selected } = bindWhere(rows, from.plan, node.where, () => bindSelectList(binder, node.items, true));
  const named = binder.with({ aliases: aliasesOf(selected), aliasesFirst: true });
  const aggregates = ({ expr }: Clause): boolean => hasAggregate(expr) || adopted.areReadBy(expr);
  const by = node.groupBy === "all"
    ? { keys: selected.filter((result) => !aggregates(result) && !hasWindow(result.expr)) }
    : bindGroupBy(named.with({ aliasesFirst: false }), node.groupBy, selected);
  const isGrouping = node.groupBy !== undefined || node.having !== undefined || selected.some(aggregates);
  const condition = (part: Expression | undefined, clause: string): Clause[] => {
    if (!part) return [];
    const expr = isGrouping ? bindOverGroups(named, part, plan, by) : bindOverRows(named, part, selected);
    return [{ expr: locating(part, () => asBoolean(expr, clause)), span: part.span }];
  };

  // With DISTINCT ON, as in PostgreSQL, an alias hides a column only where it is the whole key.
  const binderFor = (key: Expression): Binder => node.distinctOn && key.kind !== "name" ? binder : named;
  const resolve = (key: Expression): Expr[] => bindKeys(binderFor(key), key, selected, node.distinct);

  let block: Block = {
    plan,
    selected,
    having: condition(node.having, "HAVING"),
    qualify: condition(node.qualify, "QUALIFY"),
    distinctOn: (node.distinctOn ?? []).flatMap((key) => resolve(key).map((expr) => ({ expr, span: key.span }))),
    order: bindOrdering(named, ordering, selected, resolve),
  };
  // A key that names a result stays tied to it, however the two are rewritten.
  const positions = new Map(selected.map(({ expr }, i) => [expr, i]));
  const namedResults = block.order.map(({ expr }) => positions.get(expr));

  if (isGrouping || clausesOf(block).some(aggregates)) block = group(binder, block, by, adopted);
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

/** The rows that pass, and the select list over them. That is bound second, unless the condition needs its aliases. */
function bindWhere(
  outer: Binder,
  input: Plan,
  node: Expression | undefined,
  bindResults: () => Selected[],
): Pick<Block, "plan" | "selected"> {
  if (!node) return { plan: input, selected: bindResults() };
  let results: Selected[] | undefined;
  const binder = reusingAliases(outer, () => results ??= bindResults());
  const condition = locating(
    node,
    () => buildLogical("and", bindRepeated(binder, node).map(({ expr }) => buildCondition(expr, "WHERE"))),
  );
  if (!results) return { plan: buildFilter(input, condition), selected: bindResults() };
  const { plan, exprs } = extractRepeatedCalls(input, [condition, ...results.map(({ expr }) => expr)], [condition]);
  return { plan: buildFilter(plan, exprs[0]), selected: results.map((item, i) => ({ ...item, expr: exprs[i + 1] })) };
}

/** A condition on groups. A name is a column where that column is grouped, and an alias only otherwise. */
function bindOverGroups(binder: Binder, node: Expression, input: Plan, by: Grouping): Expr {
  const columnsOf = (keys: Grouping["keys"]): Column[] => {
    const ids = keys.reduce((ids, { expr }) => columnsRead(expr, ids), new Set<ColumnId>());
    return binder.view.scope.visible().filter(({ id }) => ids.has(id));
  };
  const plain = columnsOf(by.keys.filter(({ expr }) => expr.kind === "column"));
  const read = columnsOf(by.keys);
  // After `SELECT x / 10 AS x ... GROUP BY x / 10`, the column is meant in `x / 10 > 1`, and the alias in `x > 1`.
  if (read.some((column) => !plain.includes(column) && binder.view.aliases?.has(column.name.toLowerCase()))) {
    const expr = binder.with({ columnsFirst: read }).expr(node);
    if (isGrouped(input, by, expr)) return expr;
  }
  return binder.with({ columnsFirst: plain }).expr(node);
}

/** `QUALIFY` without groups. A name is a column, unless it is the alias of a window call, which the clause is for. */
function bindOverRows(binder: Binder, node: Expression, selected: readonly Selected[]): Expr {
  const windowed = selected.filter(({ expr }) => hasWindow(expr)).map((result) => outputName(result).toLowerCase());
  const columnsFirst = binder.view.scope.visible().filter(({ name }) => !windowed.includes(name.toLowerCase()));
  return binder.with({ columnsFirst }).expr(node);
}

/** The keys of `ORDER BY`, where `results` are what positions and `ALL` refer to. */
export function bindOrdering(
  binder: Binder,
  { orderBy = [], orderByAll }: Ordering,
  results: readonly Clause[],
  resolve: (key: Expression) => Expr[] = (key) => bindKeys(binder, key, results),
): OrderKey[] {
  if (orderByAll) return results.map(({ expr }) => sortKey(expr, orderByAll, binder.settings));
  return orderBy.flatMap((item) =>
    resolve(item.expr).map((expr) => ({ span: item.expr.span, ...sortKey(expr, item, binder.settings) }))
  );
}

/**
 * An integer is the position of a result. A volatile key that is written like a result is that result; with
 * `distinct`, where nothing else is left to read, so is such a part of a key. Only `COLUMNS` gives several keys.
 */
function bindKeys(binder: Binder, node: Expression, results: readonly Clause[], distinct: boolean = false): Expr[] {
  if (node.kind !== "number" || !/^-?\d+$/.test(node.text)) {
    const resultLike = (part: Expr): Expr | undefined =>
      (results.find(({ expr }) => expr === part) ?? results.find(({ expr }) => formKey(expr) === formKey(part)))?.expr;
    return bindRepeated(binder, node).map(({ expr: key }) => {
      if (!hasVolatileCall(key)) return key;
      return distinct ? replaceParts(key, resultLike) : resultLike(key) ?? key;
    });
  }
  const result = results[Number(node.text) - 1];
  if (result) return [binder.reuse(result.expr)];
  const reason = `There is no column ${node.text}: the select list has positions 1 to ${results.length}`;
  throw new QuernError("plan", reason, { span: node.span });
}

function bindGroupBy(binder: Binder, groupBy: readonly Expression[] = [], selected: readonly Selected[]): Grouping {
  return bindGrouping(binder, groupBy.map((expr) => ({ expr })), (node) => {
    const [key, ...more] = bindKeys(binder, node, selected);
    if (more.length > 0) {
      throw new QuernError("plan", "COLUMNS cannot stand in GROUP BY", {
        span: node.span,
        hint: "Write GROUP BY ALL.",
      });
    }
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
  const grouped = computeOnce(mapClauses(block, groups.plan, groups.rewrite), "having");
  return { ...grouped, plan: filter(grouped.plan, grouped.having, "HAVING"), having: [] };
}

/** Every window is computed before any row is dropped. */
function qualify(block: Block): Block {
  if (!clausesOf(block).some(({ expr }) => hasWindow(expr))) {
    const reason = "QUALIFY needs a window function, in its condition or in the select list";
    throw new QuernError("plan", reason, { span: block.qualify[0].span });
  }
  const windowed = computeOnce(extracting(computeOnce(block, "qualify", "order"), extractWindows), "qualify");
  return { ...windowed, plan: filter(windowed.plan, windowed.qualify, "QUALIFY"), qualify: [] };
}

/** Computes the volatile results that these clauses name, so that they test the very values that come out. */
function computeOnce(block: Block, ...clauses: ("having" | "qualify" | "order")[]): Block {
  const due = clauses.flatMap((clause) => block[clause].map(({ expr }) => expr));
  return extracting(block, (plan, exprs) => extractRepeatedCalls(plan, exprs, due));
}

function extracting(block: Block, extract: (input: Plan, exprs: readonly Expr[]) => Extraction): Block {
  const { plan, exprs } = extract(block.plan, clausesOf(block).map(({ expr }) => expr));
  let next = 0;
  return plan === block.plan ? block : mapClauses(block, plan, () => exprs[next++]);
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
