// Expressions that begin with a keyword. Each keyword is an ordinary name unless the right token follows it.
import type { Expression } from "../ast.ts";
import { parseArgument } from "./call.ts";
import { parseMembers, parseType } from "./data_type.ts";
import { atIntervalValue, parseInterval } from "./interval.ts";
import { callNode, stringNode } from "../nodes.ts";
import { type Parser, spanOf } from "./parser.ts";
import { COMPARISON } from "./precedence.ts";

type Form = (parser: Parser) => Expression;

const CURRENT: ReadonlyMap<string, string> = new Map([
  ["CURRENT_DATE", "current_date"],
  ["CURRENT_TIME", "current_time"],
  ["CURRENT_TIMESTAMP", "now"],
]);

/** The types that may stand before a string, as in `DATE '2024-01-01'`. */
const LITERAL_TYPES: ReadonlySet<string> = new Set([
  ...["DATE", "TIME", "TIMETZ", "TIMESTAMP", "TIMESTAMPTZ", "DATETIME", "BOOL", "BOOLEAN", "BYTEA", "DECIMAL"],
  ...["NUMERIC", "TINYINT", "SMALLINT", "INT", "INTEGER", "BIGINT", "REAL", "FLOAT", "DOUBLE", "TEXT", "STRING"],
  ...["CHAR", "VARCHAR", "INT2", "INT4", "INT8", "FLOAT4", "FLOAT8", "JSON", "JSONB"],
]);

/** By keyword and the symbol after it. Each rule begins after both. */
const BRACKETED: ReadonlyMap<string, Form> = new Map<string, Form>([
  ["CAST(", (parser) => parseCast(parser, false)],
  ["TRY_CAST(", (parser) => parseCast(parser, true)],
  ["SAFE_CAST(", (parser) => parseCast(parser, true)],
  ["EXISTS(", (parser) => closed(parser, { kind: "exists", query: parser.query() })],
  ["EXTRACT(", parseExtract],
  ["POSITION(", parsePosition],
  ["SUBSTRING(", parseSubstring],
  ["SUBSTR(", parseSubstring],
  ["OVERLAY(", parseOverlay],
  ["TRIM(", parseTrim],
  ["STRUCT(", parseStruct],
  ["ARRAY[", (parser) => callNode("make_array", parser.listUntil("]", () => parser.expression()))],
  ["MAP{", parseMap],
]);

/** The special form that begins here, if one does. */
export function parseSpecialForm(parser: Parser): Expression | undefined {
  const { key } = parser.peek();
  const following = parser.peek(1);
  const bracketed = BRACKETED.get(key + following.key);
  if (bracketed && key !== "" && following.kind === "symbol") {
    parser.expect(key, following.key);
    return bracketed(parser);
  }
  if (key === "CASE" && following.key !== ".") return parseCase(parser);
  if (key === "INTERVAL" && atIntervalValue(parser)) return parseInterval(parser);
  if (key === "STRUCT" && following.key === "<") return parseTypedStruct(parser);
  if (CURRENT.has(key) && following.key !== "(") return callNode(CURRENT.get(parser.next().key)!, []);
  if (LITERAL_TYPES.has(key) && atTypedLiteral(parser)) {
    const type = parseType(parser);
    const span = spanOf(parser.peek());
    return { kind: "cast", type, operand: stringNode(parser.string("a string"), span), lenient: false };
  }
  return undefined;
}

function closed(parser: Parser, node: Expression): Expression {
  parser.expect(")");
  return node;
}

function atTypedLiteral(parser: Parser): boolean {
  let ahead = 1;
  if (parser.peek(ahead).key === "(") {
    do ahead++; while (parser.peek(ahead).kind === "number" || parser.peek(ahead).key === ",");
    if (parser.peek(ahead++).key !== ")") return false;
  }
  if (parser.peek(ahead).key === "PRECISION") ahead++;
  if (parser.peek(ahead + 1).key === "TIME" && parser.peek(ahead + 2).key === "ZONE") {
    return parser.peek(ahead).key.startsWith("WITH");
  }
  return parser.peek(ahead).kind === "string";
}

function parseCast(parser: Parser, lenient: boolean): Expression {
  const operand = parser.expression();
  parser.expect("AS");
  return closed(parser, { kind: "cast", operand, type: parseType(parser), lenient });
}

function parseCase(parser: Parser): Expression {
  parser.expect("CASE");
  const operand = parser.at("WHEN") ? undefined : parser.expression();
  const branches = [];
  do {
    parser.expect("WHEN");
    const when = parser.expression();
    parser.expect("THEN");
    branches.push({ when, then: parser.expression() });
  } while (parser.at("WHEN"));
  const otherwise = parser.accept("ELSE") ? parser.expression() : undefined;
  parser.expect("END");
  return { kind: "case", operand, branches, otherwise };
}

function parseExtract(parser: Parser): Expression {
  const { text, quoted, span } = parser.identifier("a part of a date, such as YEAR");
  if (!parser.accept(",")) parser.expect("FROM");
  const part = stringNode(quoted ? text : text.toUpperCase(), span);
  return closed(parser, callNode("date_part", [part, parser.expression()]));
}

/** The rest of a call that was written with commas after all. */
function restOfCall(parser: Parser, name: string, first: Expression): Expression {
  return closed(parser, callNode(name, parser.accept(",") ? [first, ...parser.list(parseArgument)] : [first]));
}

function parsePosition(parser: Parser): Expression {
  const sought = parser.expression(COMPARISON);
  if (!parser.accept("IN")) return restOfCall(parser, "position", sought);
  return closed(parser, callNode("strpos", [parser.expression(), sought]));
}

function parseSubstring(parser: Parser): Expression {
  const text = parseArgument(parser);
  if (!parser.at("FROM") && !parser.at("FOR")) return restOfCall(parser, "substr", text);
  const from: Expression = parser.accept("FROM") ? parser.expression() : { kind: "number", text: "1" };
  return closed(parser, callNode("substr", parser.accept("FOR") ? [text, from, parser.expression()] : [text, from]));
}

function parseOverlay(parser: Parser): Expression {
  const args = [parseArgument(parser)];
  if (!parser.accept("PLACING")) return restOfCall(parser, "overlay", args[0]);
  args.push(parser.expression());
  parser.expect("FROM");
  args.push(parser.expression());
  if (parser.accept("FOR")) args.push(parser.expression());
  return closed(parser, callNode("overlay", args));
}

function parseTrim(parser: Parser): Expression {
  const name = parser.acceptOneOf({ BOTH: "btrim", LEADING: "ltrim", TRAILING: "rtrim" }) ?? "btrim";
  if (parser.accept("FROM")) return closed(parser, callNode(name, [parser.expression()]));
  const first = parseArgument(parser);
  if (!parser.accept("FROM")) return restOfCall(parser, name, first);
  return closed(parser, callNode(name, [parser.expression(), first]));
}

/** `STRUCT(1 AS a, 2)` */
function parseStruct(parser: Parser): Expression {
  const members = parser.listUntil(")", () => ({
    value: parser.expression(),
    name: parser.accept("AS") ? parser.identifier().text : undefined,
  }));
  if (members.every(({ name }) => name === undefined)) return callNode("struct", members.map(({ value }) => value));
  return callNode("named_struct", members.flatMap(({ name, value }, i) => [stringNode(name ?? `c${i}`), value]));
}

/** `STRUCT<a INT, b TEXT>(1, 'x')` */
function parseTypedStruct(parser: Parser): Expression {
  parser.expect("STRUCT");
  const members = parseMembers(parser);
  const values = parser.parenthesized(() => parser.list(() => parser.expression()));
  if (values.length !== members.length) parser.fail(`Expected ${members.length} values`, values[0].span);
  return callNode(
    "named_struct",
    members.flatMap(({ name, type }, i): Expression[] => [
      stringNode(name?.text ?? `c${i}`),
      { kind: "cast", operand: values[i], type, lenient: false },
    ]),
  );
}

function parseMap(parser: Parser): Expression {
  const entries = parser.listUntil("}", () => {
    const key = parser.expression();
    parser.expect(":");
    return { key, value: parser.expression() };
  });
  const keys = callNode("make_array", entries.map(({ key }) => key));
  return callNode("map", [keys, callNode("make_array", entries.map(({ value }) => value))]);
}
