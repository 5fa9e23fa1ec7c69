// Queries: WITH, set operations, the clauses of SELECT, and the many ways to limit rows.
import type { Span } from "../common/errors.ts";
import type { CommonTable, Expression, OrderItem, Query, QueryBody, Select, SetOperation } from "../sql/ast.ts";
import { malformed, unsupported } from "./errors.ts";
import { translateAlias, translateFrom } from "./from.ts";
import type { Tree } from "./grammar.ts";
import { asCondition } from "./meaning.ts";
import { translateOrder } from "./ordering.ts";
import { selectLists, translateItems } from "./select_list.ts";
import { isQuery, SET_OPERATORS, spanOf, type Token } from "./token.ts";
import type { Translator } from "./translator.ts";

const CLAUSES: readonly string[] = ["distinct", "top", "from", "where", "groupby", "having"];

type Operator = Pick<SetOperation, "operator" | "all">;

export function translateQuery(translator: Translator, tokens: readonly Token[]): Query {
  const span = spanOf(tokens);
  const { rest, qualifies } = takeQualifies(tokens, translator.flavor.keywords.includes("QUALIFY"));
  const selects: Tree[] = [translator.parse(rest)];
  for (const { _next: next } of selects) if (next) selects.push(next);
  const [first, last] = [selects[0], selects.at(-1)!];
  const lists = selectLists(rest, translator.flavor.keywords.includes("TOP"));

  const inputs = selects.map((tree) => {
    // The grammars hang the whole query's WITH on the first SELECT, and its order and limit on the last.
    const own = [...tree === first ? ["with"] : [], ...tree === last ? ["orderby", "limit"] : ["_next", "set_op"]];
    const nested = nestedQuery(translator, tree);
    translator.fields(tree, span, "type", "columns", ...own, ...nested ? [] : CLAUSES);
    if (nested) return nested;
    const qualify = qualifies.shift();
    const select = translateSelect(translator, tree, lists.shift() ?? [], span);
    return qualify ? { ...select, qualify: translator.one(qualify.slice(1), qualify[0]) } : select;
  });
  const top = (tree: Tree): Expression | undefined => tree.top ? translateCount(translator, tree.top, span) : undefined;
  const limited = (body: QueryBody, i: number): QueryBody =>
    selects[i].top ? { kind: "query", body, limit: top(selects[i]), span } : body;
  const operators = selects.slice(0, -1).map(({ set_op: words }) => operatorOf(words, span));
  const body = operators.length === 0 ? inputs[0] : combine(translator, inputs.map(limited), operators);

  const limits = translateLimits(translator, last.limit, span);
  if (first === last && first.top && last.limit) malformed("A query cannot have both TOP and OFFSET", span);
  const orderBy = translateOrder(translator, last.orderby, span).map((key) => byAlias(key, inputs[0]));
  return {
    kind: "query",
    with: first.with?.length > 0 ? translateWith(translator, first.with, span) : undefined,
    body,
    orderBy: orderBy.length > 0 ? orderBy : undefined,
    ...first === last && first.top ? { limit: top(first) } : limits,
    span,
  };
}

/** No grammar reads `QUALIFY`, so each `SELECT`'s is taken out. */
function takeQualifies(
  tokens: readonly Token[],
  isReserved: boolean,
): { rest: Token[]; qualifies: (Token[] | undefined)[] } {
  const rest: Token[] = [];
  const qualifies: (Token[] | undefined)[] = [];
  let clause = rest;
  for (const token of tokens) {
    if (token.key === "SELECT") qualifies.push(undefined);
    if ([...SET_OPERATORS, "ORDER", "LIMIT"].includes(token.key)) clause = rest;
    const mayBegin = isReserved && qualifies.length > 0 && qualifies.at(-1) === undefined;
    if (token.key === "QUALIFY" && mayBegin) clause = qualifies[qualifies.length - 1] = [];
    clause.push(token);
  }
  return { rest, qualifies };
}

/** The query in parentheses that a masked `SELECT` stands for, if it does. */
function nestedQuery(translator: Translator, { columns }: Tree): Query | undefined {
  const atom = translator.atom(columns?.[0]?.expr);
  if (atom?.kind !== "query") return undefined;
  const isAlone = columns.length === 1 && !columns[0].as && columns[0].expr.type === "column_ref";
  if (!isAlone || !isQuery(atom.token.inner)) malformed("Expected a query", atom.span);
  return translator.query(atom.token.inner);
}

function translateWith(translator: Translator, trees: readonly Tree[], span: Span): Query["with"] {
  const tables = trees.map((tree): CommonTable => {
    const { name, stmt } = translator.fields(tree, span, "name", "stmt", "recursive");
    const query = nestedQuery(translator, stmt.ast ?? stmt) ?? malformed("Expected a query", span);
    return { alias: translateAlias(translator, name, span), query };
  });
  return { recursive: translator.flavor.isAlwaysRecursive || trees.some((tree) => tree.recursive), tables };
}

function translateSelect(translator: Translator, tree: Tree, list: readonly Token[][], span: Span): Select {
  const condition = (part: Tree | null): Expression | undefined =>
    part ? asCondition(translator.flavor, translator.expression(part, span)) : undefined;
  const from = tree.from && !isDual(translator, tree.from) ? translateFrom(translator, tree.from, span) : undefined;
  return {
    kind: "select",
    distinct: Boolean(tree.distinct),
    items: translateItems(translator, tree.columns, list, span),
    from,
    where: condition(tree.where),
    groupBy: tree.groupby ? translateGroupBy(translator, tree.groupby, span) : undefined,
    having: condition(tree.having),
    span,
  };
}

/** MySQL's name for no table. */
function isDual(translator: Translator, from: Tree): boolean {
  const atom = translator.flavor.hasDual ? translator.atom(from) : undefined;
  return atom?.kind === "name" && atom.parts.length === 1 && atom.parts[0].key === "DUAL";
}

function translateGroupBy(translator: Translator, tree: Tree, span: Span): Expression[] {
  const { columns, modifiers = [] } = translator.fields(tree, span, "columns", "modifiers");
  const items = (columns as Tree[]).map((key) => translator.expression(key, span));
  const [modifier] = (modifiers as Tree[]).filter(Boolean);
  if (!modifier) return items;
  if (modifier.value?.toUpperCase() !== "WITH ROLLUP") unsupported(`GROUP BY ... ${modifier.value}`, span);
  return [{ kind: "grouping", form: "rollup", items, span }];
}

/** A key that is a result's alias means that result, even where a column has the name in another case. */
function byAlias(key: OrderItem, body: QueryBody): OrderItem {
  const { expr } = key;
  if (body.kind !== "select" || expr.kind !== "name" || expr.parts.length > 1) return key;
  const alias = body.items.find((item) => item.alias?.text.toLowerCase() === expr.parts[0].text.toLowerCase())?.alias;
  return alias ? { ...key, expr: { ...expr, parts: [alias] } } : key;
}

function operatorOf(words: string, span: Span): Operator {
  const [, operator, all] = /^(union|intersect|except)( all)?$/.exec(words.toLowerCase()) ?? unsupported(words, span);
  return { operator: operator as Operator["operator"], all: all !== undefined };
}

/** The library leans set operations to the right. They go from the left, and in most dialects `INTERSECT` first. */
function combine({ flavor }: Translator, inputs: readonly QueryBody[], operators: readonly Operator[]): QueryBody {
  const join = (left: QueryBody, how: Operator, right: QueryBody): QueryBody => {
    const goesOn = left.kind === "setOperation" && left.operator === how.operator && left.all === how.all;
    return {
      kind: "setOperation",
      ...how,
      byName: false,
      inputs: [...goesOn ? left.inputs : [left], right],
      span: left.span,
    };
  };
  const terms = [inputs[0]];
  const loose: Operator[] = [];
  operators.forEach((how, i) => {
    const isTight = how.operator === "intersect" && !flavor.hasFlatSetOperations;
    terms.push(isTight ? join(terms.pop()!, how, inputs[i + 1]) : inputs[i + 1]);
    if (!isTight) loose.push(how);
  });
  return terms.reduce((left, right, i) => join(left, loose[i - 1], right));
}

function translateLimits(translator: Translator, tree: Tree | null, span: Span): Pick<Query, "limit" | "offset"> {
  if (!tree) return {};
  const count = (part: Tree | undefined): Expression | undefined => part && translateCount(translator, part, span);
  // The misspelling is the library's.
  const { seperator, value = [], offset, fetch } = translator.fields(
    tree,
    span,
    "seperator",
    "value",
    "offset",
    "fetch",
  );
  if (offset || fetch) return { offset: count(offset?.value), limit: translator.atom(fetch) && count(fetch.value) };
  const [first, second] = (value as Tree[]).map(count);
  const [limit, skipped] = seperator === "," ? [second, first] : [first, second];
  // MySQL's way to say "all the rows" is the greatest unsigned number.
  return { limit: limit?.kind === "number" && Number(limit.text) >= 2 ** 63 ? undefined : limit, offset: skipped };
}

function translateCount(translator: Translator, tree: Tree, span: Span): Expression {
  return translator.expression({ type: "number", value: translator.fields(tree, span, "type", "value").value }, span);
}
