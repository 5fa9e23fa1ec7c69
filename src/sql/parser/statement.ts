// Statements, by their first word.
import type { Query, SelectItem, Statement } from "../ast.ts";
import { parseNames, parseTableAlias } from "./alias.ts";
import { parseAlter } from "./alter.ts";
import { parseCopy } from "./copy.ts";
import { parseCreate, parseDrop, parseSettingValue } from "./create.ts";
import { parseType } from "./data_type.ts";
import { parseTables } from "./from.ts";
import { wholeTable } from "../nodes.ts";
import { RESHAPING_WORDS } from "./keywords.ts";
import { type Parser, withSpan } from "./parser.ts";
import { parseAssignment } from "./query.ts";
import { parseSelectItems } from "./select.ts";

/** Each rule begins after its word. */
const RULES: Readonly<Record<string, (parser: Parser) => Statement>> = {
  CREATE: parseCreate,
  ALTER: parseAlter,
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

const NO_TRANSACTIONS = "Each statement takes effect wholly or not at all, by itself.";
const UPSERT = "Write UPDATE ... FROM, and then INSERT ... WHERE NOT EXISTS.";

/** Statements of other databases, and what to write instead. */
const UNSUPPORTED: Readonly<Record<string, string>> = {
  ANALYZE: "Leave it out: statistics are always current.",
  ATTACH: "Register a catalog from code.",
  BEGIN: NO_TRANSACTIONS,
  CALL: "Write SELECT * FROM the function.",
  CHECKPOINT: "Write tables to files with COPY.",
  COMMENT: "Write a comment after --.",
  COMMIT: NO_TRANSACTIONS,
  EXPORT: "Write each table with COPY.",
  GRANT: "Give the context a policy.",
  INSTALL: "Leave it out: all formats are built in.",
  LOAD: "Leave it out: all formats are built in.",
  MERGE: UPSERT,
  PRAGMA: "Write SET, SHOW or DESCRIBE.",
  REPLACE: UPSERT,
  REVOKE: "Give the context a policy.",
  ROLLBACK: NO_TRANSACTIONS,
  START: NO_TRANSACTIONS,
  USE: "Write SET catalog.default_schema = 'name'.",
  VACUUM: "Leave it out: deleted rows are freed at once.",
};

export function parseStatement(parser: Parser): Statement {
  const { start, key } = parser.peek();
  if (Object.hasOwn(UNSUPPORTED, key)) parser.refuse({ feature: key, hint: UNSUPPORTED[key] });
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
  if (parser.at("OR")) parser.refuse({ feature: `INSERT OR ${parser.peek(1).key}`, hint: UPSERT });
  const overwrite = parser.accept("OVERWRITE");
  parser.accept("INTO");
  parser.accept("TABLE");
  const table = parser.objectName();
  const columns = parser.at("(") && !parser.atQuery(1) ? parseNames(parser) : [];
  const byName = columns.length === 0 && parser.accept("BY", "NAME");
  if (!byName) parser.accept("BY", "POSITION");
  if (columns.length === 0 && parser.accept("DEFAULT", "VALUES")) {
    // One row that names no column.
    const query: Query = { kind: "query", body: { kind: "values", rows: [[]] } };
    return { kind: "insert", table, columns, query, byName: true, overwrite, returning: parseReturning(parser) };
  }
  const query = parser.query();
  if (parser.at("ON")) parser.refuse({ feature: "ON CONFLICT", hint: UPSERT });
  return { kind: "insert", table, columns, query, byName, overwrite, returning: parseReturning(parser) };
}

function parseUpdate(parser: Parser): Statement {
  const table = parser.objectName();
  const alias = parseTableAlias(parser);
  parser.expect("SET");
  const names = [table.parts.at(-1)!, ...alias ? [alias.name] : []];
  const assignments = parser.list(() => parseAssignment(parser, names));
  const from = parser.accept("FROM") ? parseTables(parser) : undefined;
  const where = parser.accept("WHERE") ? parser.expression() : undefined;
  return { kind: "update", table, alias, assignments, from, where, returning: parseReturning(parser) };
}

function parseDelete(parser: Parser): Statement {
  parser.accept("FROM");
  const table = parser.objectName();
  const alias = parseTableAlias(parser);
  const from = parser.accept("USING") ? parseTables(parser) : undefined;
  const where = parser.accept("WHERE") ? parser.expression() : undefined;
  if (parser.at("ORDER") || parser.at("LIMIT")) {
    parser.refuse({ feature: `DELETE with ${parser.peek().key}`, hint: "Choose the rows with WHERE key IN (query)." });
  }
  return { kind: "delete", table, alias, from, where, returning: parseReturning(parser) };
}

function parseReturning(parser: Parser): SelectItem[] | undefined {
  return parser.accept("RETURNING") ? parseSelectItems(parser) : undefined;
}

function parseTruncate(parser: Parser): Statement {
  parser.accept("TABLE");
  return { kind: "truncate", table: parser.objectName() };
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
  if (parser.at("VARIABLE") || parser.peek().text.startsWith("@")) {
    parser.refuse({
      feature: "Setting a variable in SQL",
      hint: "Use registerVariable, or CREATE MACRO name() AS value.",
    });
  }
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
  if (["word", "quoted", "string"].includes(parser.peek(1).kind) && parser.accept("OPTIONS")) {
    return { kind: "describe", options: true, query: wholeTable(parser.objectName()) };
  }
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
  if (isListed && parser.peek().kind === "word") {
    parser.refuse({
      feature: `The EXPLAIN option ${parser.peek().key}`,
      hint: "The options are ANALYZE, VERBOSE and FORMAT.",
    });
  }
  if (isListed) parser.expect(")");
  return { kind: "explain", analyze, verbose, format, statement: parseStatement(parser) };
}
