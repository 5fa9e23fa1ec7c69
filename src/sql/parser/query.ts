// Whole queries: WITH, set operations, ordering, limits and pipe operators.
import type {
  CommonTable,
  Expression,
  Identifier,
  PipeOperator,
  Query,
  QueryBody,
  SetOperation,
  Update,
} from "../ast.ts";
import { parseColumnAlias, parseNames } from "./alias.ts";
import { parseDirection, parseOrderBy } from "./call.ts";
import { parseJoin, parseValues } from "./from.ts";
import type { Parser } from "./parser.ts";
import { parseRenaming } from "./primary.ts";
import { parseReshapingQuery } from "./reshaping_query.ts";
import { parseGroupingItem, parseSelect, parseSelectItems } from "./select.ts";

type SetOperator = Pick<SetOperation, "operator" | "all" | "byName">;
type Limits = Pick<Query, "limit" | "offset" | "withTies">;

const LOOSE_OPERATORS = { UNION: "union", EXCEPT: "except" } as const;
const TIGHT_OPERATORS = { INTERSECT: "intersect" } as const;

export function parseQuery(parser: Parser): Query {
  const { start } = parser.peek();
  const commonTables = parser.accept("WITH")
    ? { recursive: parser.accept("RECURSIVE"), tables: parser.list(parseCommonTable) }
    : undefined;
  const body = parseChain(parser, LOOSE_OPERATORS, () => parseChain(parser, TIGHT_OPERATORS, parseTerm));
  const orderByAll = parser.accept("ORDER", "BY", "ALL") ? parseDirection(parser) : undefined;
  const orderBy = orderByAll ? undefined : parseOrderBy(parser);
  const limits = parseLimits(parser, orderByAll !== undefined || orderBy !== undefined);
  const pipes: PipeOperator[] = [];
  while (parser.accept("|>")) {
    const from = parser.peek().start;
    pipes.push({ ...parsePipe(parser), span: parser.spanFrom(from) });
  }
  const span = parser.spanFrom(start);
  return { kind: "query", with: commonTables, body, orderBy, orderByAll, ...limits, pipes, span };
}

function parseCommonTable(parser: Parser): CommonTable {
  const alias = { name: parser.identifier(), columns: parser.at("(") ? parseNames(parser) : undefined };
  parser.expect("AS");
  // A hint for planning, which changes no answer: the number of reads decides whether the rows are kept.
  if (!parser.accept("MATERIALIZED")) parser.accept("NOT", "MATERIALIZED");
  return { alias, query: parser.parenthesized(() => parser.query()) };
}

/** A run of one operator makes one node, however long it is. */
function parseChain(
  parser: Parser,
  operators: Readonly<Record<string, SetOperation["operator"]>>,
  parseInput: (parser: Parser) => QueryBody,
): QueryBody {
  const { start } = parser.peek();
  let left = parseInput(parser);
  let next = parseSetOperator(parser, operators);
  while (next) {
    const run: SetOperator = next;
    const inputs = [left];
    let span;
    do {
      inputs.push(parseInput(parser));
      span = parser.spanFrom(start);
      next = parseSetOperator(parser, operators);
    } while (next?.operator === run.operator && next.all === run.all && next.byName === run.byName);
    left = { kind: "setOperation", ...run, inputs, span };
  }
  return left;
}

function parseSetOperator(
  parser: Parser,
  operators: Readonly<Record<string, SetOperation["operator"]>>,
): SetOperator | undefined {
  const operator = parser.acceptOneOf(operators);
  if (operator === undefined) return undefined;
  const all = parser.acceptOneOf({ ALL: true, DISTINCT: false }) ?? false;
  return { operator, all, byName: parser.accept("BY", "NAME") };
}

function parseTerm(parser: Parser): QueryBody {
  if (parser.at("(")) return parser.parenthesized(() => parser.query());
  if (parser.at("VALUES")) return parseValues(parser);
  if (parser.at("SELECT") || parser.at("FROM")) return parseSelect(parser);
  return parseReshapingQuery(parser) ?? parser.expected("a query");
}

/** `LIMIT` or `FETCH`, and `OFFSET`, in either order. */
function parseLimits(parser: Parser, isOrdered: boolean = false): Limits {
  let offset = parseOffset(parser);
  let limit: Expression | undefined;
  if (parser.accept("LIMIT") && !parser.accept("ALL")) {
    limit = parser.expression();
    if (!offset && parser.accept(",")) [offset, limit] = [limit, parser.expression()];
  }
  offset ??= parseOffset(parser);
  const fetch = limit ? undefined : parseFetch(parser, isOrdered);
  return { limit, ...fetch, offset: offset ?? parseOffset(parser) };
}

function acceptRows(parser: Parser): boolean {
  return parser.accept("ROWS") || parser.accept("ROW");
}

function parseOffset(parser: Parser): Expression | undefined {
  if (!parser.accept("OFFSET")) return undefined;
  const offset = parser.expression();
  acceptRows(parser);
  return offset;
}

function parseFetch(parser: Parser, isOrdered: boolean): Limits | undefined {
  if (!parser.accept("FETCH")) return undefined;
  if (!parser.accept("FIRST") && !parser.accept("NEXT")) parser.expected("FIRST or NEXT");
  const count: Expression = parser.at("ROW") || parser.at("ROWS") ? { kind: "number", text: "1" } : parser.expression();
  if (parser.at("PERCENT")) {
    parser.refuse({ feature: "FETCH ... PERCENT", hint: "Write QUALIFY cume_dist() OVER (ORDER BY ...) <= 0.1." });
  }
  acceptRows(parser);
  if (parser.at("WITH", "TIES") && !isOrdered) parser.fail("WITH TIES needs an ORDER BY");
  if (parser.accept("WITH", "TIES")) return { limit: count, withTies: true };
  parser.expect("ONLY");
  return { limit: count };
}

function parsePipe(parser: Parser): PipeOperator {
  if (parser.accept("WHERE")) return { kind: "where", condition: parser.expression() };
  if (parser.accept("SELECT")) return { kind: "select", items: parseSelectItems(parser) };
  if (parser.accept("EXTEND")) return { kind: "extend", items: parseSelectItems(parser) };
  if (parser.accept("AGGREGATE")) return parseAggregatePipe(parser);
  if (parser.accept("AS")) return { kind: "as", alias: { name: parser.identifier("an alias") } };
  if (parser.accept("DISTINCT")) return { kind: "distinct" };
  if (parser.at("LIMIT")) return { kind: "limit", ...parseLimits(parser) };
  if (parser.at("ORDER")) return { kind: "orderBy", keys: parseOrderBy(parser)! };
  if (parser.accept("DROP")) {
    const exclude = parser.list(() => parser.objectName("a column name"));
    return { kind: "select", items: [{ expr: { kind: "wildcard", exclude } }] };
  }
  if (parser.accept("RENAME")) {
    return { kind: "select", items: [{ expr: { kind: "wildcard", rename: parser.list(parseRenaming) } }] };
  }
  if (parser.accept("SET")) {
    const replace = parser.list(parseAssignment).map(({ column, value }) => ({ name: column, expr: value }));
    return { kind: "select", items: [{ expr: { kind: "wildcard", replace } }] };
  }
  const operator = parseSetOperator(parser, { ...LOOSE_OPERATORS, ...TIGHT_OPERATORS });
  if (operator) {
    return { kind: "setOperation", ...operator, inputs: parser.list(() => parser.parenthesized(() => parser.query())) };
  }
  return { kind: "join", join: parseJoin(parser) ?? parser.expected("a pipe operator") };
}

function parseAggregatePipe(parser: Parser): PipeOperator {
  const items = parser.at("GROUP", "BY") ? [] : parseSelectItems(parser);
  const groupBy = parser.accept("GROUP", "BY")
    ? parser.list(() => ({ expr: parseGroupingItem(parser), alias: parseColumnAlias(parser) }))
    : [];
  return { kind: "aggregate", items, groupBy };
}

/** `column = value`. Where `tableNames` are given, only one of them may qualify the column. */
export function parseAssignment(parser: Parser, tableNames?: readonly Identifier[]): Update["assignments"][number] {
  const { parts, span } = parser.objectName("a column name");
  const column = parts.at(-1)!;
  const qualifier = parts.at(-2)?.text.toLowerCase();
  if (qualifier !== undefined && tableNames?.every(({ text }) => text.toLowerCase() !== qualifier)) {
    parser.fail("SET takes a whole column of the table that is updated", span);
  }
  parser.expect("=");
  return { column, value: parser.expression() };
}
