// Each step of a plan adds to its input's SELECT where SQL's order of clauses allows, and nests it where not.
import { buildCast } from "../../plan/builder/cast.ts";
import { columnExpr, type Expr, idsOf, literal, type WindowExpr } from "../../plan/expr.ts";
import { conjunction, conjunctsOf } from "../../plan/expr_properties.ts";
import type {
  AliasPlan,
  FilterPlan,
  LimitPlan,
  Plan,
  ProjectPlan,
  SortPlan,
  UnnestPlan,
  WindowPlan,
} from "../../plan/plan.ts";
import { columnsRead } from "../../plan/walk_expr.ts";
import { Bool, listType } from "../../types/data_type.ts";
import { alsoGiving, type Block, giving, isRowByRow, isSealed, type OrderTerm, type Term } from "./block.ts";
import { called } from "./fragment.ts";
import { writeAggregate } from "./grouping.ts";
import { withInputOrder } from "./input_order.ts";
import { writeJoin } from "./joins.ts";
import {
  writeFileCall,
  writeRecursive,
  writeReference,
  writeScan,
  writeUnion,
  writeValues,
  writeView,
  writeWith,
} from "./sources.ts";
import { canInline, type Writer } from "./writer.ts";

/** `label` is the alias that the plan is about to get. */
export function writePlan(writer: Writer, plan: Plan, label?: string): Block {
  switch (plan.kind) {
    case "scan":
      return writeScan(writer, plan, label);
    case "values":
      return writeValues(writer, plan, label);
    case "reference":
      return writeReference(writer, plan, label);
    case "union":
      return writeUnion(writer, plan, label);
    case "with":
      return writeWith(writer, plan);
    case "recursive":
      return writeRecursive(writer, plan);
    case "alias":
      if (plan.fileCall) return writeFileCall(writer, plan, label);
      return plan.view ? writeView(writer, plan.view, plan.schema, label) : writeAlias(writer, plan);
    case "filter":
      return writeFilter(writer, plan);
    case "project":
      return writeProject(writer, plan);
    case "aggregate":
      return writeAggregate(writer, plan);
    case "window":
      return writeWindow(writer, plan);
    case "join":
      return writeJoin(writer, plan);
    case "sort":
      return writeSort(writer, plan);
    case "limit":
      return writeLimit(writer, plan);
    case "unnest":
      return writeUnnest(writer, plan);
  }
}

function writeAlias(writer: Writer, { input, name, schema }: AliasPlan): Block {
  const block = writePlan(writer, input.kind === "values" ? { ...input, schema } : input, name);
  return { ...block, label: name, schema: schema.filter(({ id }) => block.terms.has(id)) };
}

function writeFilter(writer: Writer, { input, predicate }: FilterPlan): Block {
  let block = writer.plan(input);
  block = isSealed(block) || block.hasWindow ? writer.nest(block) : writer.readyFor(block, [predicate]);
  const conditions = conjunctsOf(predicate).map((condition) => writer.over(block).term(condition));
  return block.groupBy === undefined
    ? { ...block, where: [...block.where, ...conditions] }
    : { ...block, having: [...block.having, ...conditions] };
}

function writeProject(writer: Writer, { input, exprs, schema }: ProjectPlan): Block {
  let block = writer.plan(input);
  block = keepsEffect(block, exprs) ? writer.readyFor(block, exprs, { selected: true }) : writer.nest(block);
  const inner = writer.over(block);
  // An outer query's column is no column of this block: it would not turn NULL in a join, nor make a group.
  const own = (expr: Expr, term: Term): Term =>
    expr.kind === "column" && !block.terms.has(expr.column.id) ? { ...term, form: "computed" } : term;
  return giving(block, schema, exprs.map((expr) => own(expr, inner.term(expr))));
}

/** Whether a select list of these expressions does to the rows what the block's own does. */
function keepsEffect({ selecting, terms }: Block, exprs: readonly Expr[]): boolean {
  if (!selecting) return true;
  const kept = new Set(exprs.map((expr) => expr.kind === "column" ? terms.get(expr.column.id) : undefined));
  return !kept.has(undefined) && selecting.terms.every((term) => kept.has(term));
}

function writeWindow(writer: Writer, plan: WindowPlan): Block {
  const { input, schema } = plan;
  let { block, calls } = withInputOrder(writer, writer.plan(input), plan.calls);
  const reads = (expr: Expr, trait: "hasWindow" | "hasAggregate"): boolean =>
    [...columnsRead(expr)].some((id) => block.terms.get(id)?.[trait]);
  // PostgreSQL allows no aggregate in a FILTER, not even a window's.
  const fits = (call: WindowExpr): boolean =>
    !reads(call, "hasWindow") && !(call.filter && reads(call.filter, "hasAggregate")) && canInline(block, [call]);
  if (isSealed(block) || block.orderBy.length > 0 || !calls.every(fits)) block = writer.enclose(block);
  const terms = calls.map((call) => writer.over(block).term(call));
  const own = idsOf(input.schema);
  const passedOn = block.schema.filter(({ id }) => own.has(id));
  return alsoGiving({ ...block, schema: passedOn, hasWindow: true }, schema.slice(input.schema.length), terms);
}

function writeSort(writer: Writer, { input, keys, fetch }: SortPlan): Block {
  const orderOver = (block: Block): OrderTerm[] =>
    keys.map(({ expr, descending, nullsFirst }) => {
      const term = writer.over(block).term(expr);
      return { term, type: expr.type, sortable: writer.target.sortable(term, expr.type), descending, nullsFirst };
    });
  const exprs = keys.map(({ expr }) => expr);
  let block = writer.plan(input);
  const isClosed = block.limit !== undefined || block.selecting?.effect === "unnest" ||
    (block.selecting !== undefined && exprs.some(({ kind }) => kind !== "column"));
  block = isClosed ? writer.nest(block) : writer.readyFor(block, exprs, { selected: true });
  let order = orderOver(block);
  // Such a key must be written as the name of a result, to which nothing can be added.
  const mustBeResult = (term: Term): boolean => block.selecting !== undefined || term.once === true;
  if (order.some(({ term, sortable }) => sortable.text !== term.text && mustBeResult(term))) {
    block = writer.nest(block);
    order = orderOver(block);
  }
  // The sort is stable, so an earlier order settles ties. A constant orders nothing, and could be read as a position.
  const orderBy = [...order.filter(({ term }) => term.form !== "literal"), ...block.orderBy];
  return { ...block, orderBy, limit: fetch === null ? undefined : `LIMIT ${fetch}` };
}

function writeLimit(writer: Writer, { input, skip, fetch }: LimitPlan): Block {
  // The optimizer tells a sort how many rows the limit above it needs.
  const [skipped, fetched] = [skip, fetch].map((count) => count?.kind === "literal" ? count.value : count && undefined);
  const isImplied = input.kind === "sort" && input.fetch !== null && typeof fetched === "number" &&
    skipped !== undefined && Number(skipped) + fetched <= input.fetch;
  const inner = writer.plan(isImplied ? { ...input, fetch: null } : input);
  const block = inner.limit === undefined ? inner : writer.nest(inner);
  const clauses = [
    fetch && `LIMIT ${fetched ?? writer.fragment(fetch).text}`,
    skip && `OFFSET ${skipped ?? writer.fragment(skip).text}`,
  ];
  return { ...block, limit: clauses.filter(Boolean).join(" ") || undefined };
}

function writeUnnest(writer: Writer, { input, lists, preserveNulls, schema }: UnnestPlan): Block {
  const columns = lists.map((id) => columnExpr(input.schema.find((column) => column.id === id)!));
  const exprs = preserveNulls ? [withNullItem(columns), ...columns.slice(1)] : columns;
  let block = writer.plan(input);
  const isRepeatable = [...block.terms.values()].every(({ once }) => !once);
  block = isRowByRow(block) && isRepeatable ? writer.readyFor(block, exprs) : writer.nest(block);
  const terms = exprs.map((list): Term => {
    writer.target.checkType(list.type);
    return { ...called("unnest", writer.over(block).fragment(list)), form: "computed" };
  });
  return alsoGiving({ ...block, selecting: { effect: "unnest", terms } }, schema.slice(input.schema.length), terms);
}

/** The first list or, where all are NULL, a list of one NULL. */
function withNullItem(lists: readonly Expr[]): Expr {
  const [first] = lists;
  const when = conjunction(
    lists.map((list) => ({ kind: "call", name: "is null", type: Bool, args: [list], nullable: false })),
  );
  const type = first.type.kind === "list" ? listType(first.type.item.type) : first.type;
  return { kind: "case", type, branches: [{ when, then: literal([null], type) }], otherwise: buildCast(first, type) };
}
