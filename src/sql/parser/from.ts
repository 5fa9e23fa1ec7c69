// Tables and joins.
import type {
  DerivedTable,
  Expression,
  FunctionTable,
  JoinClause,
  JoinKind,
  NamedTable,
  NestedTable,
  TableExpression,
  Values,
} from "../ast.ts";
import { atAsofJoin, foreignJoinAhead, parseNames, parseTableAlias } from "./alias.ts";
import { parseArgument } from "./call.ts";
import { NOT_AN_EXPRESSION } from "./keywords.ts";
import { identifierOf, type Parser, withSpan } from "./parser.ts";
import { parseReshapingClauses } from "./reshape.ts";
import { parseSample } from "./sample.ts";

const SIDES = { LEFT: "left", RIGHT: "right", FULL: "full", INNER: "inner", CROSS: "cross" } as const;

/** What follows `FROM`. */
export function parseTables(parser: Parser): TableExpression {
  const tables = parser.list(parseJoins);
  return tables.reduce((left, right) => ({ kind: "join", type: "cross", left, right, span: right.span }));
}

/** Joins go from left to right, unless a late condition nests them, as in `a JOIN b JOIN c ON p ON q`. */
function parseJoins(parser: Parser): TableExpression {
  let first = parseTable(parser);
  const joins: JoinClause[] = [];
  for (let join = parseJoin(parser); join; join = parseJoin(parser)) {
    joins.push(join);
    nestJoins(parser, joins);
    // After a join's condition, these apply to all that is joined so far.
    if (parser.at("PIVOT") || parser.at("UNPIVOT")) {
      first = parseReshapingClauses(parser, chain(first, joins.splice(0)));
    }
  }
  return chain(first, joins);
}

/** Gives each condition that comes next to the last join without one, whose right side takes in the later joins. */
function nestJoins(parser: Parser, joins: JoinClause[]): void {
  if (!parser.at("ON") && !atUsing(parser)) return;
  const at = joins.findLastIndex((join) => takesCondition(join) && !join.on && !join.using);
  if (at < 0) return;
  const [open, ...inner] = joins.splice(at);
  const right: TableExpression = { kind: "nested", table: chain(open.right, inner), span: open.right.span };
  joins.push({ ...open, right, ...parseCondition(parser), span: parser.spanFrom(open.span!.start) });
  parser.nested(() => nestJoins(parser, joins));
}

function chain(first: TableExpression, joins: readonly JoinClause[]): TableExpression {
  return joins.reduce<TableExpression>((left, join) => ({ kind: "join", left, ...join }), first);
}

/** The join that comes next, if one does. */
export function parseJoin(parser: Parser): JoinClause | undefined {
  const { start } = parser.peek();
  const natural = parser.accept("NATURAL");
  const kind = !natural && atAsofJoin(parser) ? parseAsofKind(parser) : parseJoinKind(parser);
  const type = kind ?? (natural ? parser.expected("JOIN") : undefined);
  if (type === undefined) return undefined;
  const right = parseTable(parser);
  const condition = takesCondition({ type, natural }) ? parseCondition(parser) : {};
  return { type, right, natural, ...condition, span: parser.spanFrom(start) };
}

function takesCondition({ type, natural }: Pick<JoinClause, "type" | "natural">): boolean {
  return !natural && type !== "cross";
}

function parseCondition(parser: Parser): Pick<JoinClause, "on" | "using"> {
  if (parser.accept("ON")) return { on: parser.expression() };
  return atUsing(parser) && parser.accept("USING") ? { using: parseNames(parser) } : {};
}

/** Whether a join's `USING` comes next. */
function atUsing(parser: Parser): boolean {
  return parser.at("USING") && parser.peek(1).key !== "SAMPLE";
}

function parseJoinKind(parser: Parser): JoinKind | undefined {
  const side = parser.acceptOneOf(SIDES);
  const foreign = foreignJoinAhead(parser);
  if (foreign) parser.refuse(foreign);
  const mayFilter = side === undefined || side === "left" || side === "right";
  const filtering = mayFilter ? parser.acceptOneOf({ SEMI: "Semi", ANTI: "Anti" } as const) : undefined;
  if (side === undefined && filtering === undefined) return parser.accept("JOIN") ? "inner" : undefined;
  if (!filtering && side !== "inner" && side !== "cross") parser.accept("OUTER");
  parser.expect("JOIN");
  return filtering ? `${side === "right" ? side : "left"}${filtering}` : side;
}

function parseAsofKind(parser: Parser): JoinKind {
  const { start } = parser.peek();
  parser.expect("ASOF");
  const kind = parseJoinKind(parser);
  if (kind === "inner" || kind === "left") return kind === "inner" ? "asof" : "leftAsof";
  return parser.fail(
    "An ASOF join must be inner or left",
    parser.spanFrom(start),
    "Write ASOF JOIN or ASOF LEFT JOIN.",
  );
}

function parseTable(parser: Parser): TableExpression {
  const { start } = parser.peek();
  const table = parser.nested(() => parseUnaliasedTable(parser));
  const span = parser.spanFrom(start);
  const alias = parseTableAlias(parser, table.kind === "table");
  const source = withSpan({ alias, ...table }, span);
  const sample = parser.accept("TABLESAMPLE") ? parseSample(parser) : undefined;
  return parseReshapingClauses(parser, sample ? { kind: "sampled", source, sample, span } : source);
}

/** The other reading of `(summarize s)`, if that is what comes next. */
function summarizeAsTable(parser: Parser): NamedTable | undefined {
  if (parser.peek(1).key !== "SUMMARIZE" || parser.peek(3).key !== ")") return undefined;
  const [table, name] = [parser.peek(1), parser.peek(2)].map(identifierOf);
  return { kind: "table", name: { parts: [table] }, alias: { name } };
}

function parseUnaliasedTable(parser: Parser): NamedTable | DerivedTable | FunctionTable | NestedTable {
  const lateral = parser.accept("LATERAL");
  if (parser.at("(")) {
    if (!parser.atQuery(1)) return { kind: "nested", table: parser.parenthesized(parseTables) };
    const unlessTable = summarizeAsTable(parser);
    return { kind: "derived", lateral, query: parser.parenthesized(() => parser.query()), unlessTable };
  }
  if (parser.at("VALUES") && parser.atQuery()) {
    return { kind: "derived", lateral, query: { kind: "query", body: parseValues(parser) } };
  }
  if (NOT_AN_EXPRESSION.has(parser.peek().key)) parser.expected("a table name");
  const name = parser.objectName();
  if (name.parts.length > 1 || !parser.accept("(")) return { kind: "table", name };
  const args = parser.listUntil(")", parseArgument);
  if (parser.at("WITH", "OFFSET")) {
    parser.refuse({ feature: "WITH OFFSET", hint: "Write WITH ORDINALITY, which counts from 1." });
  }
  return { kind: "function", name: name.parts[0], args, withOrdinality: parser.accept("WITH", "ORDINALITY") };
}

export function parseValues(parser: Parser): Values {
  const { start } = parser.peek();
  parser.expect("VALUES");
  const row = (): Expression[] => {
    parser.accept("ROW");
    return parser.parenthesized(() => parser.list(() => parser.expression()));
  };
  const rows = [row()];
  while ((parser.at(",", "(") || parser.at(",", "ROW", "(")) && parser.accept(",")) rows.push(row());
  if (parser.at(",", ")") || parser.at(",", ";") || parser.peek(1).kind === "end") parser.accept(",");
  return { kind: "values", rows, span: parser.spanFrom(start) };
}
