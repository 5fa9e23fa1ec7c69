// Expressions, as far as all dialects write them alike.
import { QuernError } from "../../common/errors.ts";
import { projectNode } from "../../plan/builder/output.ts";
import { columnsReadAtAnyDepth } from "../../plan/copy_plan.ts";
import {
  type AggregateExpr,
  type CallExpr,
  type CaseExpr,
  type Expr,
  type FrameBound,
  idsOf,
  type InListExpr,
  type LambdaExpr,
  type SortKey,
  type SubqueryExpr,
  type WindowExpr,
} from "../../plan/expr.ts";
import { MAX_SQL_LENGTH } from "../parser/limits.ts";
import { type Block, direction, isSealed, type Term, writeBlock } from "./block.ts";
import { ATOM, atom, type Fragment, joined, listed, predicate } from "./fragment.ts";
import { type Parts, refuse } from "./target.ts";
import type { Writer } from "./writer.ts";

export function writeExpr(writer: Writer, expr: Expr): Fragment {
  const fragment = writeNode(writer, expr);
  if (fragment.text.length <= MAX_SQL_LENGTH) return fragment;
  throw new QuernError("resources", `The SQL would be longer than ${MAX_SQL_LENGTH} characters`);
}

function writeNode(writer: Writer, expr: Expr): Fragment {
  const { target } = writer;
  const each = (exprs: readonly Expr[]): Fragment[] => exprs.map((operand) => writer.fragment(operand));
  switch (expr.kind) {
    case "column":
      return writer.column(expr.column);
    case "literal":
      return target.literal(expr);
    case "parameter":
      return target.parameter(expr);
    case "cast":
      return target.cast(expr, partsOf(writer));
    case "call":
      return writeNegated(writer, expr) ?? target.call(expr, partsOf(writer));
    case "and":
    case "or":
      return joined(expr.kind, each(expr.operands));
    case "case":
      return writeCase(writer, expr);
    case "coalesce":
      return atom(`COALESCE(${listed(each(expr.operands))})`);
    case "inList":
      return writeInList(writer, expr, "IN");
    case "lambda":
      return writeLambda(writer, expr);
    case "subquery":
      return writeSubquery(writer, expr);
    case "aggregate":
    case "window":
      return target.summary(expr, partsOf(writer));
  }
}

export function partsOf(writer: Writer): Parts {
  return {
    expr: (expr) => writer.fragment(expr),
    order: (keys) => writeOrder(writer, keys),
    suffix: (call) => writeSuffix(writer, call),
  };
}

function writeNegated(writer: Writer, { name, args: [operand] }: CallExpr): Fragment | undefined {
  return name === "not" && operand.kind === "inList" ? writeInList(writer, operand, "NOT IN") : undefined;
}

function writeInList(writer: Writer, { operand, list }: InListExpr, words: string): Fragment {
  writer.target.checkType(operand.type);
  const items = list.map((item) => writer.fragment(item));
  return predicate(writer.fragment(operand), words, atom(`(${listed(items)})`));
}

function writeCase(writer: Writer, { branches, otherwise }: CaseExpr): Fragment {
  const text = (expr: Expr): string => writer.fragment(expr).text;
  const cases = branches.map(({ when, then }) => `WHEN ${text(when)} THEN ${text(then)}`);
  const isImplied = otherwise.kind === "literal" && otherwise.value === null;
  return atom(`CASE ${cases.join(" ")}${isImplied ? "" : ` ELSE ${text(otherwise)}`} END`);
}

function writeLambda(writer: Writer, { parameters, body }: LambdaExpr): Fragment {
  const names = parameters.map(({ name }): Term => ({ form: "column", text: writer.alias(name), precedence: ATOM }));
  const inner = writer.over({ terms: new Map(parameters.map(({ id }, i) => [id, names[i]])) });
  return atom(`${names.length === 1 ? names[0].text : `(${listed(names)})`} -> ${inner.fragment(body).text}`);
}

function writeSubquery(writer: Writer, expr: SubqueryExpr): Fragment {
  if (expr.mode === "any") return writeQuantified(writer, expr);
  if (expr.mode === "exists") return writeExists(writer, writer.plan(expr.plan));
  return atom(`(${writer.text(writer.whole(expr.plan))})`);
}

export function writeExists(writer: Writer, block: Block): Fragment {
  const rows = isSealed(block) ? writer.enclose(block) : block;
  return atom(`EXISTS (${writeBlock({ ...rows, orderBy: [] }, [], writer.target)})`);
}

/** The test must compare outer values, on the left, with the subquery's, as the plan builder makes it. */
function writeQuantified(writer: Writer, { plan, test }: SubqueryExpr): Fragment {
  const tests = test!.kind === "and" || test!.kind === "or" ? test!.operands : [test!];
  const own = idsOf(plan.schema);
  const rowOperator = test!.kind === "and" ? "=" : "<>";
  const comparisons = tests.map((part) => {
    const fits = part.kind === "call" && (tests.length > 1 ? part.name === rowOperator : /^[<=>]+$/.test(part.name)) &&
      ![...columnsReadAtAnyDepth(part.args[0])].some((id) => own.has(id));
    return fits ? part : refuse("a subquery whose test is not a comparison with its columns");
  });
  const operator = comparisons[0].name;
  const row = comparisons.map(({ args: [value] }) => {
    writer.target.checkType(value.type);
    const fragment = writer.fragment(value);
    return operator === "=" || operator === "<>" ? fragment : writer.target.sortable(fragment, value.type);
  });
  const rows = writer.text(writer.whole(projectNode(plan, comparisons.map(({ args }) => ({ expr: args[1] })))));
  const left = row.length === 1 ? row[0] : atom(`(${listed(row)})`);
  return predicate(left, operator === "=" ? "IN" : `${operator} ANY`, atom(`(${rows})`));
}

function writeOrder(writer: Writer, keys: readonly SortKey[]): string {
  const write = (key: SortKey): string =>
    writer.target.sortable(writer.fragment(key.expr), key.expr.type).text + direction(key);
  return keys.map(write).join(", ");
}

function writeSuffix(writer: Writer, call: AggregateExpr | WindowExpr): string {
  const filter = call.filter ? ` FILTER (WHERE ${writer.fragment(call.filter).text})` : "";
  if (call.kind === "aggregate") return filter;
  const { partitionBy, orderBy } = call;
  for (const { type } of partitionBy) writer.target.checkType(type);
  const clauses = [
    partitionBy.length > 0 && `PARTITION BY ${listed(partitionBy.map((key) => writer.fragment(key)))}`,
    orderBy.length > 0 && `ORDER BY ${writeOrder(writer, orderBy)}`,
    writeFrame(writer, call),
  ];
  return `${filter} OVER (${clauses.filter(Boolean).join(" ")})`;
}

/** Undefined for the frame that a window has anyway. */
function writeFrame(writer: Writer, { frame, orderBy }: WindowExpr): string | undefined {
  const { units, start, end, exclude } = frame;
  const endsAsImplied = orderBy.length === 0 ? end.kind === "unbounded" : units === "range" && end.kind === "current";
  if (start.kind === "unbounded" && endsAsImplied && !exclude) return undefined;
  function writeBound(bound: FrameBound, side: string): string {
    if (!("offset" in bound)) return bound.kind === "current" ? "CURRENT ROW" : `UNBOUNDED ${side}`;
    const { offset } = bound;
    return `${offset.type.kind === "int" ? offset.value : writer.fragment(offset).text} ${bound.kind.toUpperCase()}`;
  }
  const bounds = `${units.toUpperCase()} BETWEEN ${writeBound(start, "PRECEDING")} AND ${writeBound(end, "FOLLOWING")}`;
  return exclude ? `${bounds} EXCLUDE ${exclude.toUpperCase()}` : bounds;
}
