// Type names.
import type { StructMember, TypeNode } from "../ast.ts";
import { isIntervalUnit } from "./interval.ts";
import type { Parser } from "./parser.ts";

/** Words that continue a type's name, after its first word or its arguments. */
const SUFFIXES: readonly (readonly string[])[] = [
  ["PRECISION"],
  ["VARYING"],
  ["UNSIGNED"],
  ["WITH", "TIME", "ZONE"],
  ["WITHOUT", "TIME", "ZONE"],
];

/** The lexer reads the end of `ARRAY<ARRAY<INT>>` as one token, so an inner type may close its parent too. */
interface Brackets {
  open: number;
  closedAhead: boolean;
}

export function parseType(parser: Parser, brackets: Brackets = { open: 0, closedAhead: false }): TypeNode {
  const { start } = parser.peek();
  const withSuffixes = (type: TypeNode): TypeNode => {
    const size = brackets.closedAhead ? undefined : parseArraySuffix(parser);
    if (size === undefined) return type;
    return parser.nested(() => withSuffixes({ kind: "array", item: type, size, span: parser.spanFrom(start) }));
  };
  return parser.nested(() => withSuffixes({ ...parseBaseType(parser, brackets), span: parser.spanFrom(start) }));
}

/** The size in `[]`, `[3]`, `ARRAY` or `ARRAY[3]` after a type: null for any size, undefined for no such suffix. */
function parseArraySuffix(parser: Parser): number | null | undefined {
  const hasKeyword = parser.accept("ARRAY");
  if (!parser.accept("[")) return hasKeyword ? null : undefined;
  const size = parser.at("]") ? null : parseInteger(parser);
  parser.expect("]");
  return size;
}

function parseBaseType(parser: Parser, brackets: Brackets): TypeNode {
  const inner = (): TypeNode => parseType(parser, brackets);
  if (parser.accept("ARRAY")) {
    const [item, extra] = parseParameters(parser, brackets, inner);
    return extra ? parser.fail("ARRAY takes one type", extra.span) : { kind: "array", item, size: null };
  }
  if (parser.accept("MAP")) {
    const types = parseParameters(parser, brackets, inner);
    if (types.length !== 2) parser.fail("MAP takes the type of its keys and that of its values", types[0].span);
    return { kind: "map", key: types[0], value: types[1] };
  }
  if (parser.accept("STRUCT")) return { kind: "struct", fields: parseMembers(parser, brackets) };
  if (parser.peek().kind !== "word") parser.expected("a type");
  const words = [parser.next().key, ...parseSuffix(parser)];
  if (words[0] === "INTERVAL" && isIntervalUnit(parser.peek().key)) parser.unsupported("A unit in the type INTERVAL");
  const args = parser.at("(") ? parser.parenthesized(() => parser.list(parseInteger)) : [];
  return { kind: "named", name: [...words, ...parseSuffix(parser)].join(" "), args };
}

/** `<a INT, TEXT>` or `(a INT, b TEXT)` */
export function parseMembers(parser: Parser, brackets: Brackets = { open: 0, closedAhead: false }): StructMember[] {
  return parseParameters(parser, brackets, () => {
    const { kind, key } = parser.peek(1);
    const isNamed = key === ":" || (kind === "word" && !SUFFIXES.some(([word]) => word === key));
    const name = isNamed ? parser.identifier() : null;
    parser.accept(":");
    return { name, type: parseType(parser, brackets) };
  });
}

function parseParameters<Item>(parser: Parser, brackets: Brackets, item: () => Item): Item[] {
  if (!parser.accept("<")) return parser.parenthesized(() => parser.list(item));
  brackets.open++;
  const items = [item()];
  while (!brackets.closedAhead && parser.accept(",")) items.push(item());
  brackets.open--;
  if (brackets.closedAhead) brackets.closedAhead = false;
  else if (brackets.open > 0 && parser.accept(">>")) brackets.closedAhead = true;
  else parser.expect(">");
  return items;
}

function parseSuffix(parser: Parser): readonly string[] {
  return SUFFIXES.find((words) => parser.accept(...words)) ?? [];
}

function parseInteger(parser: Parser): number {
  const sign = parser.accept("-") ? -1 : 1;
  if (parser.peek().kind !== "number" || !/^\d{1,9}$/.test(parser.peek().text)) parser.expected("an integer");
  return sign * Number(parser.next().text);
}

/** The name after `COLLATE`. */
export function parseCollation(parser: Parser): string {
  parser.accept("PG_CATALOG", ".");
  return parser.objectName("a collation").parts.map(({ text }) => text).join(".");
}
