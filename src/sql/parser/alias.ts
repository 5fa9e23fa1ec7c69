// Aliases. One without AS is refused where another database would read the word as syntax.
import type { Identifier, SelectItem, TableAlias } from "../ast.ts";
import { foreignJoin, type ForeignSyntax, foreignWord } from "./foreign_syntax.ts";
import { JOIN_WORDS, NOT_A_COLUMN_ALIAS, NOT_A_TABLE_ALIAS } from "./keywords.ts";
import type { Parser } from "./parser.ts";

/** An expression and any alias, which may also come first: `total: a + b`. */
export function parseItem(parser: Parser): SelectItem {
  if (parser.peek(1).key === ":" && parser.peek(1).kind === "symbol") {
    const alias = parser.identifier("an alias");
    parser.next();
    return { expr: parser.expression(), alias };
  }
  const expr = parser.expression();
  return expr.kind === "wildcard" ? { expr } : { expr, alias: parseColumnAlias(parser) };
}

export function parseColumnAlias(parser: Parser): Identifier | undefined {
  if (parser.accept("AS")) return parser.identifier("an alias");
  if (!atBareAlias(parser, NOT_A_COLUMN_ALIAS)) return undefined;
  const { kind, key, start } = parser.peek();
  const before = parser.previous();
  if (kind === "word" && before.end === start && (before.kind === "number" || before.kind === "hex")) {
    const hint = "Numbers are decimal and have no suffix. Before an alias, write AS.";
    parser.fail("A number cannot run on into letters", { start: before.start, end: parser.peek().end }, hint);
  }
  if (parser.at("NOT", "NULL")) parser.refuse({ feature: "NOT NULL as a test", hint: "Write IS NOT NULL." });
  if (key === "EXPORT_STATE" && before.key === ")") parser.refuse(foreignWord(key)!);
  return parser.bareAlias();
}

/** `isNamed` tells whether a table's name came before, and not a query or a call. */
export function parseTableAlias(parser: Parser, isNamed: boolean = true): TableAlias | undefined {
  const name = parser.accept("AS") ? parser.identifier("an alias") : parseBareTableAlias(parser, isNamed);
  return name && { name, columns: parser.at("(") ? parseNames(parser) : undefined };
}

/** A word that the statement also puts before a dot, as in `final.id`, was meant as an alias. */
function parseBareTableAlias(parser: Parser, isNamed: boolean): Identifier | undefined {
  if (!atBareAlias(parser, NOT_A_TABLE_ALIAS) || atAsofJoin(parser)) return undefined;
  const foreign = foreignJoinAhead(parser) ?? foreignClauseAhead(parser, isNamed);
  if (foreign && !parser.isQualifier(parser.peek().key)) {
    parser.refuse({ ...foreign, hint: `${foreign.hint} For an alias, write AS.` });
  }
  return parser.bareAlias();
}

export function atAsofJoin(parser: Parser): boolean {
  return parser.at("ASOF") && JOIN_WORDS.includes(parser.peek(1).key);
}

/** The kind of join that begins here, if Quern lacks it. */
export function foreignJoinAhead(parser: Parser): ForeignSyntax | undefined {
  return JOIN_WORDS.includes(parser.peek(1).key) ? foreignJoin(parser.peek().key) : undefined;
}

/** The clauses that would pass for an alias, with or without its columns. Any other ends in a syntax error. */
function foreignClauseAhead(parser: Parser, isNamed: boolean): ForeignSyntax | undefined {
  const { key } = parser.peek();
  const following = parser.peek(1).key;
  const isClause = (key === "FINAL" && isNamed && following !== "(") ||
    (key === "MINUS" && (following === "SELECT" || (following === "(" && parser.atQuery(2)))) ||
    (["PARTITION", "PREWHERE"].includes(key) && isNamed && following === "(");
  return isClause ? foreignWord(key) : undefined;
}

function atBareAlias(parser: Parser, reserved: ReadonlySet<string>): boolean {
  const { kind, key } = parser.peek();
  return kind === "quoted" || kind === "string" || (kind === "word" && !reserved.has(key));
}

/** `(a, b, c)` */
export function parseNames(parser: Parser): Identifier[] {
  return parser.parenthesized(() => parser.list(() => parser.identifier("a column name")));
}
