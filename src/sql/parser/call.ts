// Calls, with their windows and orderings.
import { BUILTIN_FUNCTIONS } from "../../functions/builtins.ts";
import type { BoundSpec, CallNode, Expression, FrameSpec, Identifier, OrderItem, WindowSpec } from "../ast.ts";
import { atLambdaArrow } from "./json.ts";
import type { Parser } from "./parser.ts";
import { AND, TIME_ZONE } from "./precedence.ts";

const FRAME_UNITS = { ROWS: "rows", RANGE: "range", GROUPS: "groups" } as const;
const WINDOW_CLAUSES: ReadonlySet<string> = new Set(["PARTITION", "ORDER", ...Object.keys(FRAME_UNITS), ")"]);

/** Begins at the opening parenthesis. */
export function parseCall(parser: Parser, name: Identifier): CallNode {
  parser.expect("(");
  const distinct = parser.accept("DISTINCT");
  if (!distinct && ![",", ")"].includes(parser.peek(1).key)) parser.accept("ALL");
  const args = !distinct && parser.at(")") ? [] : parser.list(() => parseArgument(parser, name.text.toLowerCase()));
  let nulls = parseNullTreatment(parser);
  const orderBy = parseOrderBy(parser);
  nulls ??= parseNullTreatment(parser);
  if (!parser.accept(")")) parser.expected('"," or ")"');

  const withinGroup = parser.accept("WITHIN", "GROUP")
    ? parser.parenthesized(() => parseOrderBy(parser) ?? parser.expected("ORDER BY"))
    : undefined;
  nulls ??= parseTrailingNullTreatment(parser, name);
  const filter = parseFilter(parser);
  nulls ??= parseTrailingNullTreatment(parser, name);
  const over = parser.accept("OVER") ? parseWindow(parser) : undefined;
  return { kind: "call", name, args, distinct, orderBy, withinGroup, filter, nulls, over };
}

/** In `last_value(f(x) IGNORE NULLS)`, the words after `f(x)` belong to the call around it. */
function parseTrailingNullTreatment(parser: Parser, callee: Identifier): CallNode["nulls"] {
  const mayEndArguments = parser.peek(1).key === "NULLS" && [")", "ORDER"].includes(parser.peek(2).key);
  const takesNone = mayEndArguments && !BUILTIN_FUNCTIONS.find("aggregate", callee.text.toLowerCase());
  return takesNone ? undefined : parseNullTreatment(parser);
}

/** An expression, `name => value` or a lambda. `callee` is the function that is given it. */
export function parseArgument(parser: Parser, callee?: string): Expression {
  const { start } = parser.peek();
  if (parser.peek(1).key === "=>" || parser.peek(1).key === ":=") {
    const name = parser.identifier();
    parser.next();
    return { kind: "namedArgument", name, value: parser.expression(), span: parser.spanFrom(start) };
  }
  if (parser.peek().key === "SELECT") return { kind: "subquery", query: parser.query(), span: parser.spanFrom(start) };
  if (atLambdaKeyword(parser)) {
    parser.next();
    const parameters = parser.list(() => parser.identifier("a parameter"));
    parser.expect(":");
    return { kind: "lambda", parameters, body: parser.expression(), span: parser.spanFrom(start) };
  }
  if (!atLambdaArrow(parser, callee)) return parser.expression();
  const first = parser.expression(TIME_ZONE);
  parser.expect("->");
  const parameters = (first.kind === "tuple" ? first.items : [first]).map((item) =>
    item.kind === "name" && item.parts.length === 1
      ? item.parts[0]
      : parser.fail("A lambda's parameters must be plain names", item.span)
  );
  return { kind: "lambda", parameters, body: parser.expression(), span: parser.spanFrom(start) };
}

/** `lambda x: ...` or `lambda x, i: ...`. Anywhere else, `lambda` is a name. */
function atLambdaKeyword(parser: Parser): boolean {
  if (parser.peek().key !== "LAMBDA") return false;
  let ahead = 2;
  while (parser.peek(ahead).key === ",") ahead += 2;
  return parser.peek(ahead).key === ":" && parser.peek(1).kind !== "symbol";
}

function parseNullTreatment(parser: Parser): CallNode["nulls"] {
  if (parser.accept("IGNORE", "NULLS")) return "ignore";
  return parser.accept("RESPECT", "NULLS") ? "respect" : undefined;
}

function parseFilter(parser: Parser): Expression | undefined {
  if (!parser.accept("FILTER", "(")) return undefined;
  parser.accept("WHERE");
  const condition = parser.expression();
  parser.expect(")");
  return condition;
}

/** An `ORDER BY` clause, if one comes next. */
export function parseOrderBy(parser: Parser): OrderItem[] | undefined {
  if (!parser.accept("ORDER")) return undefined;
  parser.expect("BY");
  return parser.list(parseOrderItem);
}

export function parseOrderItem(parser: Parser): OrderItem {
  return { expr: parser.expression(), ...parseDirection(parser) };
}

export function parseDirection(parser: Parser): Omit<OrderItem, "expr"> {
  const descending = parser.acceptOneOf({ ASC: false, DESC: true }) ?? false;
  if (!parser.accept("NULLS")) return { descending };
  return {
    descending,
    nullsFirst: parser.acceptOneOf({ FIRST: true, LAST: false }) ?? parser.expected("FIRST or LAST"),
  };
}

/** A window's name, or its definition in parentheses. */
export function parseWindow(parser: Parser): WindowSpec {
  const { start } = parser.peek();
  if (!parser.accept("(")) {
    return { base: parser.identifier("a window"), partitionBy: [], orderBy: [], span: parser.spanFrom(start) };
  }
  const base = WINDOW_CLAUSES.has(parser.peek().key) ? undefined : parser.identifier("a window");
  const partitionBy = parser.accept("PARTITION", "BY") ? parser.list(() => parser.expression()) : [];
  const orderBy = parseOrderBy(parser) ?? [];
  const frame = parseFrame(parser);
  parser.expect(")");
  return { base, partitionBy, orderBy, frame, span: parser.spanFrom(start) };
}

function parseFrame(parser: Parser): FrameSpec | undefined {
  const from = parser.peek().start;
  const units = parser.acceptOneOf(FRAME_UNITS);
  if (units === undefined) return undefined;
  const hasEnd = parser.accept("BETWEEN");
  const start = parseBound(parser);
  if (hasEnd) parser.expect("AND");
  const end: BoundSpec = hasEnd ? parseBound(parser) : { kind: "current" };
  return { units, start, end, exclude: parseExclusion(parser), span: parser.spanFrom(from) };
}

function parseExclusion(parser: Parser): FrameSpec["exclude"] {
  if (!parser.accept("EXCLUDE") || parser.accept("NO", "OTHERS")) return undefined;
  if (parser.accept("CURRENT", "ROW")) return "current row";
  return parser.acceptOneOf({ GROUP: "group", TIES: "ties" } as const) ??
    parser.expected("CURRENT ROW, GROUP, TIES or NO OTHERS");
}

function parseBound(parser: Parser): BoundSpec {
  if (parser.accept("CURRENT", "ROW")) return { kind: "current" };
  const offset = parser.accept("UNBOUNDED") ? null : parseOffset(parser);
  const kind = parser.acceptOneOf({ PRECEDING: "preceding", FOLLOWING: "following" } as const) ??
    parser.expected("PRECEDING or FOLLOWING");
  return { kind, offset };
}

/** Here an interval needs no keyword: `'2' DAY PRECEDING`. */
function parseOffset(parser: Parser): Expression {
  const { kind, start } = parser.peek();
  const value = parser.expression(AND);
  const hasUnit = kind === "string" && ["PRECEDING", "FOLLOWING"].includes(parser.peek(1).key);
  if (!hasUnit) return value;
  return { kind: "interval", value, unit: parser.next().text.toLowerCase(), span: parser.spanFrom(start) };
}
