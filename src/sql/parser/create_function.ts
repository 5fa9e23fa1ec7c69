// CREATE FUNCTION, and DuckDB's CREATE MACRO. A body is one SQL expression, or a query.
import type { CreateFunction, Expression, FunctionParameter, Query } from "../ast.ts";
import { parseType } from "./data_type.ts";
import type { Parser } from "./parser.ts";

/** What may follow the name of a parameter that has no type. */
const AFTER_UNTYPED: ReadonlySet<string> = new Set([",", ")", ":=", "=>", "=", "DEFAULT"]);

/** The words of types whose names have several. They begin a type, not a parameter's name. */
const LATER_TYPE_WORDS: ReadonlySet<string> = new Set([
  "PRECISION",
  "VARYING",
  "UNSIGNED",
  "WITH",
  "WITHOUT",
  "(",
  "[",
]);

const ONE_EXPRESSION = "Write RETURN and one expression, or use registerUdf.";

/** Begins after `FUNCTION` or `MACRO`. */
export function parseCreateFunction(parser: Parser, orReplace: boolean): CreateFunction {
  const ifNotExists = parser.accept("IF", "NOT", "EXISTS");
  const name = parser.identifier("the function's name");
  parser.expect("(");
  const isTyped = hasReturnClause(parser);
  const parameters = parser.listUntil(")", () => parseParameter(parser, isTyped));
  if (parser.at("RETURNS", "TABLE") || parser.at("RETURNS", "SETOF")) {
    parser.refuse({ feature: `RETURNS ${parser.peek(1).key}`, hint: "Write AS TABLE and a query." });
  }
  const returns = parser.accept("RETURNS") ? parseType(parser) : undefined;
  skipAttributes(parser);
  const body = !returns && parser.accept("AS", "TABLE") ? parser.query() : parseBody(parser, isTyped);
  skipAttributes(parser);
  return { kind: "createFunction", name, orReplace, ifNotExists, parameters, returns, body };
}

/** A lone word among the parameters is a type in `f(INT) RETURN $1`, but a name in `f(x) AS x`. */
function hasReturnClause(parser: Parser): boolean {
  let ahead = 0;
  for (let depth = 1; depth > 0 && parser.peek(ahead).kind !== "end"; ahead++) {
    const { key } = parser.peek(ahead);
    depth += Number(key === "(") - Number(key === ")");
  }
  return parser.peek(ahead).key !== "AS";
}

function parseParameter(parser: Parser, isTyped: boolean): FunctionParameter {
  const { key } = parser.peek(1);
  const isNameless = isTyped && (AFTER_UNTYPED.has(key) || LATER_TYPE_WORDS.has(key));
  const name = isNameless ? undefined : parser.identifier("a parameter");
  const type = name && AFTER_UNTYPED.has(key) ? undefined : parseType(parser);
  const hasDefault = ["DEFAULT", ":=", "=>", "="].some((word) => parser.accept(word));
  return { name, type, default: hasDefault ? parser.expression() : undefined };
}

/** The body is put in place of each call, so how volatile it is follows from what it calls. */
function skipAttributes(parser: Parser): void {
  while (["IMMUTABLE", "STABLE", "VOLATILE"].some((word) => parser.accept(word)) || parser.accept("LANGUAGE", "SQL"));
  if (parser.at("LANGUAGE")) parser.refuse({ feature: `LANGUAGE ${parser.peek(1).text}`, hint: ONE_EXPRESSION });
  if (parser.at("STRICT")) parser.refuse({ feature: "STRICT", hint: "Test for NULL with CASE." });
}

function parseBody(parser: Parser, isTyped: boolean): Expression {
  if (parser.accept("RETURN")) return parser.expression();
  if (!parser.accept("AS")) parser.expected("RETURN or AS");
  return isTyped && parser.peek().kind === "string" ? parseQuotedBody(parser.withinString()) : parser.expression();
}

/** PostgreSQL's `AS $$ SELECT a + b $$`, or DataFusion's `AS '$1 + $2'`. */
function parseQuotedBody(parser: Parser): Expression {
  const body = parser.atQuery() ? valueOf(parser.query()) : parser.expression();
  parser.accept(";");
  return parser.peek().kind === "end" ? body : parser.expected("the end of the body");
}

/** `SELECT x` is `x` itself. Any other query is a subquery. */
function valueOf(query: Query): Expression {
  const hasOnly = (node: object, ...clauses: string[]): boolean =>
    Object.entries(node).every(([key, value]) =>
      !value || value.length === 0 || ["kind", "span", ...clauses].includes(key)
    );
  const { body } = query;
  const isBare = body.kind === "select" && body.items.length === 1 && hasOnly(query, "body") && hasOnly(body, "items");
  return isBare ? body.items[0].expr : { kind: "subquery", query, span: query.span };
}
