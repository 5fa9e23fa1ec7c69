// PIVOT and UNPIVOT after a table.
import type { Expression, Identifier, PivotKey, PivotTable, TableExpression, UnpivotTable } from "../ast.ts";
import { parseItem, parseNames, parseTableAlias } from "./alias.ts";
import { type Parser, withSpan } from "./parser.ts";
import { COMPARISON } from "./precedence.ts";

const CLAUSES: Readonly<Record<string, (parser: Parser, source: TableExpression) => PivotTable | UnpivotTable>> = {
  PIVOT: parsePivotClause,
  UNPIVOT: parseUnpivotClause,
};

const KEY_ENDS: ReadonlySet<string> = new Set([",", ";", "USING", "GROUP", "ORDER", "LIMIT", "UNION"]);

/** The table, with any `PIVOT (...)` and `UNPIVOT (...)` that follow it. */
export function parseReshapingClauses(parser: Parser, source: TableExpression): TableExpression {
  const { start } = parser.peek();
  const parseClause = parser.acceptOneOf(CLAUSES);
  if (!parseClause) return source;
  const table = withSpan(parseClause(parser, source), parser.spanFrom(start));
  const alias = parseTableAlias(parser, false);
  return parser.nested(() => parseReshapingClauses(parser, { ...table, alias }));
}

function parsePivotClause(parser: Parser, source: TableExpression): PivotTable {
  parser.expect("(");
  const using = parser.list(() => {
    const expr = parser.expression();
    return { expr, alias: parser.at("FOR") || parser.at(",") ? undefined : parseLabel(parser) };
  });
  parser.expect("FOR");
  const on = [];
  do on.push(parsePivotKey(parser)); while (parser.accept(",") || !(parser.at("GROUP") || parser.at(")")));
  const groupBy = parsePivotGroups(parser);
  parser.expect(")");
  return { kind: "pivot", source, on, using, groupBy };
}

export function parsePivotGroups(parser: Parser): Expression[] | undefined {
  return parser.accept("GROUP", "BY") ? parser.list(() => parser.expression()) : undefined;
}

function parseLabel(parser: Parser): Identifier {
  parser.accept("AS");
  return parser.identifier("an alias");
}

/** `key`, `key IN (value [AS name], ...)` or `key IN (query)`. */
export function parsePivotKey(parser: Parser): PivotKey {
  if (!listsValues(parser)) return { expr: parser.expression() };
  const expr = parser.expression(COMPARISON);
  parser.expect("IN", "(");
  if (parser.accept("ANY", ")")) return { expr };
  if (!parser.atQuery()) return { expr, values: parser.listUntil(")", parseItem) };
  const query = parser.query();
  parser.expect(")");
  return { expr, query };
}

/** Whether `IN` follows the key that begins here. An expression would take it for its own. */
function listsValues(parser: Parser): boolean {
  for (let ahead = 0, depth = 0; depth >= 0 && parser.peek(ahead).kind !== "end"; ahead++) {
    const { key } = parser.peek(ahead);
    if (depth === 0 && (key === "IN" || KEY_ENDS.has(key))) return key === "IN";
    if (key === "(" || key === "[" || key === "CASE") depth++;
    if (key === ")" || key === "]" || key === "END") depth--;
  }
  return false;
}

function parseUnpivotClause(parser: Parser, source: TableExpression): UnpivotTable {
  const includeNulls = parser.accept("INCLUDE", "NULLS");
  if (!includeNulls) parser.accept("EXCLUDE", "NULLS");
  parser.expect("(");
  const values = parser.at("(") ? parseNames(parser) : [parser.identifier()];
  parser.expect("FOR");
  const name = parser.identifier();
  parser.expect("IN");
  const on = parser.parenthesized(() => parser.list(parseItem));
  parser.expect(")");
  return { kind: "unpivot", source, on, name, values, includeNulls };
}
