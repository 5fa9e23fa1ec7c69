// The operands of operators: literals, names, calls and whatever stands in brackets.
import { Bool, Null } from "../../types/data_type.ts";
import type { Expression, Identifier, WildcardNode } from "../ast.ts";
import { parseCall } from "./call.ts";
import { foreignLiteral } from "./foreign_syntax.ts";
import { NOT_AN_EXPRESSION } from "./keywords.ts";
import { callNode, stringNode } from "../nodes.ts";
import { parseList } from "./list.ts";
import { type Parser, spanOf, withSpan } from "./parser.ts";
import { parseSpecialForm } from "./special_forms.ts";

const CONSTANTS: ReadonlyMap<string, Expression> = new Map([
  ["TRUE", { kind: "literal", type: Bool, value: true }],
  ["FALSE", { kind: "literal", type: Bool, value: false }],
  ["NULL", { kind: "literal", type: Null, value: null }],
]);

export function parsePrimary(parser: Parser): Expression {
  const token = parser.peek();
  switch (token.kind) {
    case "number":
    case "hex":
      return { kind: token.kind, text: token.text, span: spanOf(parser.next()) };
    case "string":
      return parseString(parser);
    case "parameter":
      return { kind: "parameter", name: token.text, span: spanOf(parser.next()) };
    case "word":
    case "quoted":
      return withSpan(parseWord(parser), parser.spanFrom(token.start));
    default: {
      const node = parseSymbol(parser);
      return node.span ? node : withSpan(node, parser.spanFrom(token.start));
    }
  }
}

/** As the standard says, a string goes on in one that follows it on a later line. */
function parseString(parser: Parser): Expression {
  const { start } = parser.peek();
  let { text } = parser.next();
  while (parser.peek().kind === "string" && (parser.dialect.joinsAdjacentStrings || parser.atNewLine())) {
    text += parser.next().text;
  }
  return stringNode(text, parser.spanFrom(start));
}

function parseSymbol(parser: Parser): Expression {
  if (parser.accept("(")) return parseParenthesized(parser);
  if (parser.accept("[")) return parseList(parser);
  if (parser.accept("{")) return callNode("named_struct", parser.listUntil("}", parseStructEntry).flat());
  if (parser.accept("?")) return { kind: "parameter", name: String(parser.nextQuestionMark()) };
  if (parser.at("*", "COLUMNS", "(") && parser.accept("*")) return callNode("unpack", [parsePrimary(parser)]);
  if (parser.accept("*")) return parseWildcardOptions(parser, { kind: "wildcard" });
  return parser.expected("an expression");
}

function parseParenthesized(parser: Parser): Expression {
  if (parser.atQuery()) {
    const query = parser.query();
    parser.expect(")");
    return { kind: "subquery", query };
  }
  const items = parser.listUntil(")", () => parser.expression());
  return items.length === 1 ? items[0] : { kind: "tuple", items };
}

function parseStructEntry(parser: Parser): Expression[] {
  const { text, span } = parser.identifier("a member's name");
  parser.expect(":");
  return [stringNode(text, span), parser.expression()];
}

function parseWord(parser: Parser): Expression {
  const { key, start, end } = parser.peek();
  if (CONSTANTS.has(key)) return CONSTANTS.get(parser.next().key)!;
  if (NOT_AN_EXPRESSION.has(key) && parser.peek(1).key !== ".") parser.expected("an expression");
  const special = parseSpecialForm(parser);
  if (special) return special;
  const foreign = parser.peek(1).kind === "string" && foreignLiteral(key, parser.peek(1).start === end);
  if (foreign) parser.refuse(foreign);

  const parts = [parser.identifier()];
  while (parser.accept(".")) {
    if (parser.accept("*")) {
      return parseWildcardOptions(parser, { kind: "wildcard", qualifier: { parts, span: parser.spanFrom(start) } });
    }
    parts.push(parser.identifier());
  }
  if (!parser.at("(")) return { kind: "name", parts };
  const call = parseCall(parser, parts.at(-1)!);
  return parts.length === 1 ? call : { ...call, name: dottedName(parts), parts };
}

function dottedName(parts: readonly Identifier[]): Identifier {
  return { text: parts.map(({ text }) => text).join("."), quoted: parts.some(({ quoted }) => quoted) };
}

function parseWildcardOptions(parser: Parser, wildcard: WildcardNode): WildcardNode {
  const oneOrMore = <Item>(item: () => Item): Item[] =>
    parser.at("(") ? parser.parenthesized(() => parser.list(item)) : [item()];
  const excludes = parser.accept("EXCLUDE") || (atExceptColumns(parser) && parser.accept("EXCEPT"));
  const exclude = excludes ? oneOrMore(() => parser.objectName("a column name")) : undefined;
  const replace = parser.accept("REPLACE")
    ? oneOrMore(() => ({ expr: parser.expression(), name: parseNewName(parser) }))
    : undefined;
  const rename = parser.accept("RENAME") ? oneOrMore(() => parseRenaming(parser)) : undefined;
  return { exclude, replace, rename, ...wildcard };
}

/** Whether `EXCEPT` comes next, and is not the set operator. */
function atExceptColumns(parser: Parser): boolean {
  if (!parser.at("EXCEPT")) return false;
  return parser.peek(1).key === "("
    ? !parser.atQuery(2)
    : !parser.atQuery(1) && !["ALL", "DISTINCT", "BY"].includes(parser.peek(1).key);
}

/** `name AS alias` */
export function parseRenaming(parser: Parser): { name: Identifier; alias: Identifier } {
  return { name: parser.identifier(), alias: parseNewName(parser) };
}

function parseNewName(parser: Parser): Identifier {
  parser.accept("AS");
  return parser.identifier();
}
