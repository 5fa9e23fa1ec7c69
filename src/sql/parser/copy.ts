// COPY, with DataFusion's clauses or with the list of options that PostgreSQL and DuckDB take.
import type { Copy, CopyFrom, CopyOption, ParameterNode, Query } from "../ast.ts";
import { wholeTable } from "../nodes.ts";
import { parseNames } from "./alias.ts";
import { parseFileClauses, parseSettingValue } from "./create.ts";
import type { Parser } from "./parser.ts";
import { parsePrimary } from "./primary.ts";

/** The options of PostgreSQL's older syntax, which has no parentheses, that take a string. */
const BARE_OPTIONS = { DELIMITER: "delimiter", NULL: "null", QUOTE: "quote", ESCAPE: "escape", ENCODING: "encoding" };

/** Begins after `COPY`. */
export function parseCopy(parser: Parser): Copy | CopyFrom {
  if (parser.at("(")) return parseCopyTo(parser, parser.parenthesized(() => parser.query()));
  const table = parser.objectName();
  const columns = parser.at("(") ? parseNames(parser) : [];
  if (parser.accept("FROM")) {
    return { kind: "copyFrom", table, columns, location: parsePath(parser), optionList: parseOptionList(parser) ?? [] };
  }
  if (columns.length === 0) return parseCopyTo(parser, wholeTable(table));
  const items = columns.map((column) => ({ expr: { kind: "name", parts: [column], span: column.span } as const }));
  const from = { kind: "table", name: table, span: table.span } as const;
  return parseCopyTo(parser, { kind: "query", body: { kind: "select", items, from }, span: table.span });
}

function parseCopyTo(parser: Parser, query: Query): Copy {
  parser.expect("TO");
  const location = parsePath(parser);
  const optionList = parseOptionList(parser);
  const { format, partitionedBy = [], options = [] } = optionList ? {} : parseFileClauses(parser);
  return { kind: "copy", query, location, format, partitionedBy, options, optionList };
}

function parsePath(parser: Parser): string | ParameterNode {
  const { kind, key } = parser.peek();
  if (["STDIN", "STDOUT", "PROGRAM"].includes(key)) {
    parser.refuse({ feature: `COPY with ${key}`, hint: "Name a file." });
  }
  return kind === "parameter" || key === "?" ? parsePrimary(parser) as ParameterNode : parser.identifier("a path").text;
}

function parseOptionList(parser: Parser): CopyOption[] | undefined {
  if (parser.at("WITH", "HEADER", "ROW")) return undefined;
  const hasWith = parser.accept("WITH");
  if (parser.accept("(")) return parser.listUntil(")", parseOption);
  const options: CopyOption[] = [];
  for (let option = parseBareOption(parser); option; option = parseBareOption(parser)) options.push(option);
  if (options.length > 0) return options;
  return hasWith ? parser.expected('"("') : undefined;
}

function parseOption(parser: Parser): CopyOption {
  const { start } = parser.peek();
  const name = parser.identifier("an option's name").text.toLowerCase();
  parser.accept("=");
  return { name, values: parseOptionValues(parser), span: parser.spanFrom(start) };
}

function parseOptionValues(parser: Parser): CopyOption["values"] {
  const value = (): CopyOption["values"][number] => {
    const { kind, start } = parser.peek();
    const text = parser.accept("*") ? "*" : parseSettingValue(parser);
    return { text, quoted: kind !== "word", span: parser.spanFrom(start) };
  };
  if (parser.at(",") || parser.at(")")) return [];
  const closer = parser.acceptOneOf({ "(": ")", "[": "]" });
  if (closer) return parser.listUntil(closer, value);
  if (!parser.accept("{")) return [value()];
  return parser.listUntil("}", () => {
    const key = value();
    parser.expect(":");
    return [key, value()];
  }).flat();
}

function parseBareOption(parser: Parser): CopyOption | undefined {
  if (parser.accept("CSV")) return { name: "format", values: [{ text: "csv", quoted: false }] };
  if (parser.accept("HEADER")) return { name: "header", values: [] };
  const name = parser.acceptOneOf(BARE_OPTIONS);
  if (name === undefined) return undefined;
  parser.accept("AS");
  return { name, values: [{ text: parser.string("a string"), quoted: true }] };
}
