// SQL text to syntax trees. A failure is a `QuernError` with the line, the column and a caret.
import type { Expression, Statement, TypeNode } from "../ast.ts";
import { parseType } from "./data_type.ts";
import { parseOperators } from "./expression.ts";
import { type Grammar, type ParseOptions, Parser } from "./parser.ts";
import { parseQuery } from "./query.ts";
import { parseStatement } from "./statement.ts";

export type { ParseOptions };

const GRAMMAR: Grammar = { expression: parseOperators, query: parseQuery };

/** Any number of statements, with semicolons between. */
export function parseStatements(text: string, options: ParseOptions = {}): Statement[] {
  const parser = new Parser(text, GRAMMAR, options);
  const statements: Statement[] = [];
  while (parser.peek().kind !== "end") {
    if (parser.accept(";")) continue;
    statements.push(parseStatement(parser));
    if (parser.peek().kind !== "end" && !parser.at(";")) parser.expected("the end of the statement");
  }
  return statements;
}

export function parseExpression(text: string, options: ParseOptions = {}): Expression {
  return parseWhole(text, options, (parser) => parser.expression());
}

export function parseDataType(text: string): TypeNode {
  return parseWhole(text, {}, (parser) => parseType(parser));
}

function parseWhole<Node>(text: string, options: ParseOptions, rule: (parser: Parser) => Node): Node {
  const parser = new Parser(text, GRAMMAR, options);
  const node = rule(parser);
  if (parser.into) parser.fail("INTO cannot stand within an expression", parser.into.span);
  return parser.peek().kind === "end" ? node : parser.expected("the end of the text");
}
