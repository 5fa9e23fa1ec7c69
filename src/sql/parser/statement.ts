// Statements, by their first word.
import type { Query, Statement } from "../ast.ts";
import { parseNames, parseTableAlias } from "./alias.ts";
import { parseCreate, parseDrop, parseFileClauses, parseSettingValue } from "./create.ts";
import { parseType } from "./data_type.ts";
import { parseTables } from "./from.ts";
import { wholeTable } from "../nodes.ts";
import { RESHAPING_WORDS } from "./keywords.ts";
import { type Parser, withSpan } from "./parser.ts";
import { parseAssignment } from "./query.ts";

/** Each rule begins after its word. */
const RULES: Readonly<Record<string, (parser: Parser) => Statement>> = {
  CREATE: parseCreate,
  DROP: parseDrop,
  INSERT: parseInsert,
  UPDATE: parseUpdate,
  DELETE: parseDelete,
  TRUNCATE: parseTruncate,
  COPY: parseCopy,
  PREPARE: parsePrepare,
  EXECUTE: parseExecute,
  EXEC: parseExecute,
  DEALLOCATE: parseDeallocate,
  SET: parseSet,
  RESET: (parser) => ({ kind: "reset", key: parseSettingKey(parser) }),
  SHOW: parseShow,
  DESCRIBE: parseDescribe,
  DESC: parseDescribe,
  EXPLAIN: parseExplain,
};

const UNSUPPORTED: ReadonlySet<string> = new Set(
  ["ALTER", "BEGIN", "START", "COMMIT", "ROLLBACK", "MERGE", "GRANT", "REVOKE", "USE", "CALL", "ANALYZE", "REPLACE"],
);

export function parseStatement(parser: Parser): Statement {
  const { start, key } = parser.peek();
  if (UNSUPPORTED.has(key)) parser.unsupported(key);
  const rule = parser.acceptOneOf(RULES) ?? parseQueryStatement;
  const statement = parser.nested(() => rule(parser));
  if (parser.into) parser.fail("INTO belongs to the SELECT that begins a statement", parser.into.span);
  return withSpan(statement, parser.spanFrom(start));
}

function parseQueryStatement(parser: Parser): Statement {
  if (!["SELECT", "WITH", "VALUES", "FROM", "(", ...RESHAPING_WORDS].some((key) => parser.at(key))) {
    parser.expected("a statement");
  }
  const query = parser.query();
  const name = parser.into;
  if (name === undefined) return query;
  parser.into = undefined;
  const flags = { orReplace: false, ifNotExists: false, temporary: false };
  return { kind: "createTable", name, ...flags, columns: [], constraints: [], query };
}

function parseInsert(parser: Parser): Statement {
  const overwrite = parser.accept("OVERWRITE");
  parser.accept("INTO");
  parser.accept("TABLE");
  const table = parser.objectName();
  const columns = parser.at("(") && !parser.atQuery(1) ? parseNames(parser) : [];
  const query = parser.query();
  if (parser.at("ON")) parser.unsupported("ON CONFLICT");
  refuseReturning(parser);
  return { kind: "insert", table, columns, query, overwrite };
}

function parseUpdate(parser: Parser): Statement {
  const table = parser.objectName();
  const alias = parseTableAlias(parser);
  parser.expect("SET");
  const names = [table.parts.at(-1)!, ...alias ? [alias.name] : []];
  const assignments = parser.list(() => parseAssignment(parser, names));
  const from = parser.accept("FROM") ? parseTables(parser) : undefined;
  const where = parser.accept("WHERE") ? parser.expression() : undefined;
  refuseReturning(parser);
  return { kind: "update", table, alias, assignments, from, where };
}

function parseDelete(parser: Parser): Statement {
  parser.accept("FROM");
  const table = parser.objectName();
  const alias = parseTableAlias(parser);
  const where = parser.accept("WHERE") ? parser.expression() : undefined;
  if (["USING", "ORDER", "LIMIT"].includes(parser.peek().key)) parser.unsupported(`DELETE with ${parser.peek().key}`);
  refuseReturning(parser);
  return { kind: "delete", table, alias, where };
}

function refuseReturning(parser: Parser): void {
  if (parser.at("RETURNING")) parser.unsupported("RETURNING");
}

function parseTruncate(parser: Parser): Statement {
  parser.accept("TABLE");
  return { kind: "truncate", table: parser.objectName() };
}

function parseCopy(parser: Parser): Statement {
  const query = parser.at("(") ? parser.parenthesized(() => parser.query()) : wholeTable(parser.objectName());
  if (parser.at("FROM")) parser.unsupported("COPY ... FROM");
  parser.expect("TO");
  const location = parser.identifier("a path").text;
  const { format, partitionedBy = [], options = [] } = parseFileClauses(parser);
  return { kind: "copy", query, location, format, partitionedBy, options };
}

function parsePrepare(parser: Parser): Statement {
  const name = parser.at("AS") ? parser.expected("the statement's name") : parser.identifier("the statement's name");
  const types = parser.accept("(") ? parser.listUntil(")", () => parseType(parser)) : [];
  parser.expect("AS");
  return { kind: "prepare", name, types, statement: parseStatement(parser) };
}

/** A missing name is left for the session, which has no statement of that name. */
function parseExecute(parser: Parser): Statement {
  const name = parser.at("(") ? { text: "", quoted: true } : parser.identifier("the statement's name");
  return { kind: "execute", name, args: parser.accept("(") ? parser.listUntil(")", () => parser.expression()) : [] };
}

function parseDeallocate(parser: Parser): Statement {
  parser.accept("PREPARE");
  return { kind: "deallocate", name: parser.identifier("the statement's name") };
}

function parseSettingKey(parser: Parser): string {
  if (parser.accept("TIME", "ZONE")) return "timezone";
  return parser.objectName("a setting").parts.map(({ text }) => text.toLowerCase()).join(".");
}

function parseSet(parser: Parser): Statement {
  parser.accept("SESSION");
  const key = parseSettingKey(parser);
  if (!parser.accept("=") && !parser.accept("TO") && key !== "timezone") parser.expected('"=" or TO');
  return { kind: "set", key, value: parseSettingValue(parser) };
}

function parseShow(parser: Parser): Statement {
  const list = parser.acceptOneOf({ TABLES: "showTables", FUNCTIONS: "showFunctions" } as const);
  if (list) return { kind: list, like: parser.accept("LIKE") ? parser.string("a pattern") : undefined };
  if (parser.accept("CREATE")) {
    if (!parser.accept("VIEW")) parser.expect("TABLE");
    return { kind: "showCreate", table: parser.objectName() };
  }
  const extended = parser.accept("EXTENDED");
  const full = parser.accept("FULL") || extended;
  if (parser.accept("COLUMNS")) {
    if (!parser.accept("IN")) parser.expect("FROM");
    return { kind: "showColumns", table: parser.objectName(), full };
  }
  if (full) parser.expected("COLUMNS");
  return { kind: "showVariable", key: parseSettingKey(parser), verbose: parser.accept("VERBOSE") };
}

function parseDescribe(parser: Parser): Statement {
  if (parser.peek(1).kind === "word" || parser.peek(1).kind === "quoted") parser.accept("TABLE");
  const query: Query = parser.atQuery() || parser.at("(") ? parser.query() : wholeTable(parser.objectName());
  return { kind: "describe", query };
}

/** Its options may stand bare, or in parentheses with commas between. */
function parseExplain(parser: Parser): Statement {
  const isListed = parser.at("(") && !parser.atQuery(1) && parser.accept("(");
  let analyze = false;
  let verbose = false;
  let format: string | undefined;
  const isOn = (): boolean =>
    !isListed || (parser.acceptOneOf({ TRUE: true, ON: true, FALSE: false, OFF: false }) ?? true);
  for (;;) {
    if (parser.accept("ANALYZE")) analyze = isOn();
    else if (parser.accept("VERBOSE")) verbose = isOn();
    else if (parser.accept("FORMAT")) format = parser.identifier("a format").text.toLowerCase();
    else if (!isListed || !parser.accept(",")) break;
  }
  if (isListed) parser.expect(")");
  return { kind: "explain", analyze, verbose, format, statement: parseStatement(parser) };
}
