// Operators, by precedence climbing.
import type { BinaryOperator, ComparisonOperator, Expression, MatchNode } from "../ast.ts";
import { callNode } from "../nodes.ts";
import { parseCall } from "./call.ts";
import { parseCollation, parseType } from "./data_type.ts";
import { parseJsonOperator } from "./json.ts";
import { NOT_A_COLUMN_ALIAS } from "./keywords.ts";
import type { Token } from "./lexer.ts";
import { type Parser, withSpan } from "./parser.ts";
import {
  AND,
  BIT_AND,
  BIT_OR,
  BIT_SHIFT,
  COMPARISON,
  EXPONENT,
  IS,
  LIKE,
  NOT,
  OR,
  POSTFIX,
  PRODUCT,
  SUM,
  TIME_ZONE,
} from "./precedence.ts";
import { parsePrimary } from "./primary.ts";

/** Reads an infix or postfix operator, which is the next token, and what it takes on its right. */
type InfixRule = (parser: Parser, left: Expression) => Expression;

interface Infix {
  readonly precedence: number;
  readonly parse: InfixRule;
}

function binary(operator: BinaryOperator, precedence: number): Infix {
  const parse: InfixRule = (parser, left) => {
    parser.next();
    return { kind: "binary", operator, left, right: parser.expression(precedence) };
  };
  return { precedence, parse };
}

function doubled(operator: BinaryOperator, precedence: number): Infix {
  const fromSecondSymbol = binary(operator, precedence).parse;
  const parse: InfixRule = (parser, left) => {
    parser.next();
    return fromSecondSymbol(parser, left);
  };
  return { precedence, parse };
}

function comparison(operator: ComparisonOperator): Infix {
  const plain = binary(operator, COMPARISON).parse;
  const parse: InfixRule = (parser, left) => {
    if (!["ANY", "SOME", "ALL"].includes(parser.peek(1).key) || parser.peek(2).key !== "(") return plain(parser, left);
    parser.next();
    const quantifier = parser.next().key === "ALL" ? "all" : "any";
    return { kind: "quantified", operator, quantifier, left, right: parsePrimary(parser) };
  };
  return { precedence: COMPARISON, parse };
}

function logical(kind: "and" | "or", precedence: number): Infix {
  const parse: InfixRule = (parser, left) => {
    const operands = [left];
    while (parser.accept(kind.toUpperCase())) operands.push(parser.expression(precedence));
    return { kind, operands };
  };
  return { precedence, parse };
}

function match(operator: MatchNode["operator"], precedence: number): Infix {
  const parse: InfixRule = (parser, operand) => {
    const negated = parser.accept("NOT") || parser.peek().key.startsWith("!");
    parser.next();
    if (operator === "similar to") parser.expect("TO");
    if (["ANY", "ALL"].includes(parser.peek().key) && parser.peek(1).key === "(") {
      return parseQuantifiedMatch(parser, (pattern) => ({ kind: "match", operator, negated, operand, pattern }));
    }
    const pattern = parser.expression(precedence);
    const escape = parser.accept("ESCAPE") ? parsePrimary(parser) : undefined;
    return { kind: "match", operator, negated, operand, pattern, escape };
  };
  return { precedence, parse };
}

/** `ANY (ARRAY['a%', 'b%'])` or `ALL ('a%', '%b')` after `LIKE` and its kin. */
function parseQuantifiedMatch(parser: Parser, matching: (pattern: Expression) => Expression): Expression {
  const kind = parser.next().key === "ANY" ? "or" : "and";
  const given = parsePrimary(parser);
  const isList = given.kind === "call" && given.name.text === "make_array";
  const patterns = isList ? given.args : given.kind === "tuple" ? given.items : [];
  if (patterns.length > 0) return { kind, operands: patterns.map(matching) };
  const hint = "Write array_any_match(patterns, p -> text LIKE p), or EXISTS.";
  return parser.refuse({ feature: "ANY or ALL of patterns that are not written out", hint }, given.span);
}

/** The operators that may follow NOT. */
const NEGATABLE: ReadonlyMap<string, Infix> = new Map([
  ["IN", { precedence: COMPARISON, parse: parseIn }],
  ["BETWEEN", { precedence: COMPARISON, parse: parseBetween }],
  ["LIKE", match("like", LIKE)],
  ["ILIKE", match("ilike", LIKE)],
  ["SIMILAR", match("similar to", LIKE)],
]);

const INFIX: ReadonlyMap<string, Infix> = new Map([
  ...NEGATABLE,
  ["OR", logical("or", OR)],
  ["AND", logical("and", AND)],
  ["IS", { precedence: IS, parse: parseIs }],
  ["ISNULL", { precedence: IS, parse: parseNullTestWord }],
  ["NOTNULL", { precedence: IS, parse: parseNullTestWord }],
  ...(["=", "<>", "<", "<=", ">", ">="] as const).map((operator) => [operator, comparison(operator)] as const),
  ["==", comparison("=")],
  ["!=", comparison("<>")],
  ["<=>", binary("is not distinct from", COMPARISON)],
  ...([["~", "~"], ["~*", "~*"], ["~~", "like"], ["~~*", "ilike"]] as const).flatMap(([symbol, operator]) =>
    [symbol, `!${symbol}`].map((key) => [key, match(operator, COMPARISON)] as const)
  ),
  ["@>", binary("@>", COMPARISON)],
  ["<@", binary("<@", COMPARISON)],
  ["^@", { precedence: COMPARISON, parse: parseStartsWith }],
  ["|", binary("|", BIT_OR)],
  ["^", binary("^", BIT_SHIFT)],
  ["#", binary("^", BIT_SHIFT)],
  ["<<", binary("<<", BIT_SHIFT)],
  [">>", binary(">>", BIT_SHIFT)],
  ["&", binary("&", BIT_AND)],
  ["+", binary("+", SUM)],
  ["-", binary("-", SUM)],
  ["*", binary("*", PRODUCT)],
  ["/", binary("/", PRODUCT)],
  ["%", binary("%", PRODUCT)],
  ["||", binary("||", PRODUCT)],
  ...["->", "->>", "#>", "#>>"].map((key) => [key, { precedence: TIME_ZONE, parse: parseJsonOperator }] as const),
  ["::", { precedence: POSTFIX, parse: parseCast }],
  ["[", { precedence: POSTFIX, parse: parseSubscript }],
  [".", { precedence: POSTFIX, parse: parseMember }],
]);

/** Operators of one symbol written twice. They are two tokens, since the second may begin a comment instead. */
const DOUBLED: ReadonlyMap<string, Infix> = new Map([
  ["/", doubled("//", PRODUCT)],
  ["*", doubled("**", EXPONENT)],
  ["&", doubled("&&", COMPARISON)],
]);

const AT_TIME_ZONE: Infix = { precedence: TIME_ZONE, parse: parseAtTimeZone };
const COLLATE: Infix = { precedence: POSTFIX, parse: parseCollate };
const POWER: Infix = { precedence: TIME_ZONE, parse: parsePower };

/** An expression whose operators all bind more tightly than `minimumPrecedence`. */
export function parseOperators(parser: Parser, minimumPrecedence: number): Expression {
  const { start } = parser.peek();
  let left = parsePrefix(parser);
  for (let infix = nextInfix(parser); infix && infix.precedence > minimumPrecedence; infix = nextInfix(parser)) {
    left = withSpan(infix.parse(parser, left), parser.spanFrom(start));
  }
  return left;
}

function nextInfix(parser: Parser): Infix | undefined {
  const { key, end } = parser.peek();
  if (DOUBLED.has(key) && parser.peek(1).key === key && parser.peek(1).start === end) return DOUBLED.get(key);
  if (key === "NOT") return NEGATABLE.get(parser.peek(1).key);
  if (key === "COLLATE") return isCollation(parser.peek(1)) ? COLLATE : undefined;
  if (key === "AT" && parser.at("AT", "TIME", "ZONE")) return AT_TIME_ZONE;
  return key === "^" && parser.dialect.caretIsPower ? POWER : INFIX.get(key);
}

function parsePrefix(parser: Parser): Expression {
  const { key, start } = parser.peek();
  if (key !== "NOT" && key !== "-" && key !== "+" && key !== "~") return parsePrimary(parser);
  parser.next();
  const operand = parser.expression(key === "NOT" ? NOT : EXPONENT);
  const span = parser.spanFrom(start);
  // The sign is part of the number, or the least Int64 could not be written.
  if (key === "-" && operand.kind === "number" && !operand.text.startsWith("-")) {
    return { kind: "number", text: `-${operand.text}`, span };
  }
  return { kind: "unary", operator: key === "NOT" ? "not" : key, operand, span };
}

function parseIs(parser: Parser, operand: Expression): Expression {
  parser.expect("IS");
  const negated = parser.accept("NOT");
  if (parser.accept("DISTINCT", "FROM")) {
    const operator = negated ? "is not distinct from" : "is distinct from";
    return { kind: "binary", operator, left: operand, right: parser.expression(IS) };
  }
  const test = parser.acceptOneOf({ NULL: "null", TRUE: "true", FALSE: "false", UNKNOWN: "unknown" } as const) ??
    parser.expected("NULL, TRUE, FALSE, UNKNOWN or DISTINCT FROM");
  return { kind: "is", test, negated, operand };
}

function parseNullTestWord(parser: Parser, operand: Expression): Expression {
  return { kind: "is", test: "null", negated: parser.next().key === "NOTNULL", operand };
}

function parseIn(parser: Parser, operand: Expression): Expression {
  const negated = parser.accept("NOT");
  parser.expect("IN");
  if (parser.peek().kind === "parameter" || parser.at("?")) {
    return { kind: "inList", operand, negated, list: [parsePrimary(parser)] };
  }
  if (!parser.accept("(")) {
    const test = callNode("contains", [parser.expression(COMPARISON), operand]);
    return negated ? { kind: "unary", operator: "not", operand: test } : test;
  }
  if (!parser.atQuery()) {
    return { kind: "inList", operand, negated, list: parser.listUntil(")", () => parser.expression()) };
  }
  const query = parser.query();
  parser.expect(")");
  return { kind: "inQuery", operand, negated, query };
}

function parseBetween(parser: Parser, operand: Expression): Expression {
  const negated = parser.accept("NOT");
  parser.expect("BETWEEN");
  const low = parser.expression(COMPARISON);
  parser.expect("AND");
  return { kind: "between", operand, negated, low, high: parser.expression(COMPARISON) };
}

function parseAtTimeZone(parser: Parser, operand: Expression): Expression {
  parser.expect("AT", "TIME", "ZONE");
  return { kind: "atTimeZone", operand, zone: parsePrimary(parser) };
}

/** Before anything else, `collate` is an alias. */
function isCollation({ kind, key }: Token): boolean {
  return kind === "quoted" || kind === "string" || (kind === "word" && !NOT_A_COLUMN_ALIAS.has(key));
}

function parseCollate(parser: Parser, operand: Expression): Expression {
  parser.expect("COLLATE");
  return { kind: "collate", operand, collation: parseCollation(parser) };
}

function parsePower(parser: Parser, base: Expression): Expression {
  parser.expect("^");
  return callNode("power", [base, parser.expression(TIME_ZONE)]);
}

function parseStartsWith(parser: Parser, text: Expression): Expression {
  parser.expect("^@");
  return callNode("starts_with", [text, parser.expression(COMPARISON)]);
}

function parseCast(parser: Parser, operand: Expression): Expression {
  parser.expect("::");
  return { kind: "cast", operand, type: parseType(parser), lenient: false };
}

function parseMember(parser: Parser, operand: Expression): Expression {
  parser.expect(".");
  const name = parser.identifier("a member's name");
  if (!parser.at("(")) return { kind: "member", operand, name };
  const call = parseCall(parser, name);
  return { ...call, args: [operand, ...call.args] };
}

function parseSubscript(parser: Parser, operand: Expression): Expression {
  const bound = (): Expression | undefined => parser.at(":") || parser.at("]") ? undefined : parser.expression();
  parser.expect("[");
  const from = parser.at(":") ? undefined : parser.expression();
  if (from && parser.accept("]")) return { kind: "element", operand, index: from };
  if (!parser.accept(":")) parser.expected('":" or "]"');
  const to = bound();
  const stride = parser.accept(":") ? bound() : undefined;
  parser.expect("]");
  return { kind: "slice", operand, from, to, stride };
}
