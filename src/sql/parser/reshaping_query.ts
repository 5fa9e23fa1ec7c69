// PIVOT, UNPIVOT and SUMMARIZE as queries of their own.
import type { PivotTable, Select, TableExpression, UnpivotTable } from "../ast.ts";
import { selectAll, wholeTable } from "../nodes.ts";
import { parseItem, parseNames } from "./alias.ts";
import { parseTables } from "./from.ts";
import { type Parser, withSpan } from "./parser.ts";
import { parsePivotGroups, parsePivotKey } from "./reshape.ts";

/** Each rule begins after its word. */
const STATEMENTS: Readonly<Record<string, (parser: Parser) => TableExpression>> = {
  PIVOT: parsePivotStatement,
  PIVOT_WIDER: parsePivotStatement,
  UNPIVOT: parseUnpivotStatement,
  PIVOT_LONGER: parseUnpivotStatement,
  SUMMARIZE: parseSummarize,
};

/** The query that begins here, if it is one of these. */
export function parseReshapingQuery(parser: Parser): Select | undefined {
  const { start } = parser.peek();
  const table = parser.acceptOneOf(STATEMENTS)?.(parser);
  return table && selectAll(withSpan(table, parser.spanFrom(start)));
}

function parsePivotStatement(parser: Parser): PivotTable {
  const source = parseTables(parser);
  const on = parser.accept("ON") ? parser.list(parsePivotKey) : [];
  const using = parser.accept("USING") ? parser.list(parseItem) : [];
  const groupBy = parsePivotGroups(parser);
  if (on.length === 0 && using.length === 0 && !groupBy) parser.expected("ON, USING or GROUP BY");
  return { kind: "pivot", source, on, using, groupBy };
}

function parseUnpivotStatement(parser: Parser): UnpivotTable {
  const source = parseTables(parser);
  parser.expect("ON");
  const table = { kind: "unpivot", source, on: parser.list(parseItem), includeNulls: false } as const;
  if (!parser.accept("INTO")) {
    return { ...table, name: { text: "name", quoted: true }, values: [{ text: "value", quoted: true }] };
  }
  parser.expect("NAME");
  const name = parser.identifier();
  if (!parser.accept("VALUES")) parser.expect("VALUE");
  return { ...table, name, values: parser.at("(") ? parseNames(parser) : parser.list(() => parser.identifier()) };
}

function parseSummarize(parser: Parser): TableExpression {
  if (parser.atQuery() || parser.at("(")) return { kind: "summary", query: parser.query() };
  if (parser.peek(1).kind === "word" || parser.peek(1).kind === "quoted") parser.accept("TABLE");
  if (parser.peek(1).key !== "(") return { kind: "summary", query: wholeTable(parser.objectName()) };
  return { kind: "summary", query: { kind: "query", body: selectAll(parseTables(parser)) } };
}
