// What Tab offers. It goes by the tokens around the cursor, since the statement is seldom whole.
import { INFORMATION_SCHEMA, SYSTEM_TABLE_NAMES } from "../../catalog/information_schema/names.ts";
import { QuernError } from "../../common/errors.ts";
import { SETTING_KEYS } from "../../common/settings.ts";
import { schemeOf } from "../../fs/location.ts";
import { namesInFolder } from "../../runtime/shell_files.ts";
import { withExecution } from "../../session/execution.ts";
import { planTable } from "../../session/planning.ts";
import type { Session } from "../../session/session.ts";
import type { Identifier } from "../../sql/ast.ts";
import { quoteName } from "../../sql/parser/keywords.ts";
import { COMMAND_NAMES } from "../commands.ts";
import type { Completion } from "../editor/line_editor.ts";
import { PRINT_SETTINGS } from "../output/print_options.ts";
import { type Lexeme, lexemes } from "./lexemes.ts";
import { isReserved, KEYWORDS, spellName, STATEMENT_WORDS } from "./names.ts";

const BEFORE_TABLE: ReadonlySet<string> = new Set([
  "FROM",
  "JOIN",
  "INTO",
  "UPDATE",
  "TABLE",
  "VIEW",
  "DESCRIBE",
  "COPY",
]);
const BEFORE_PATH: ReadonlySet<string> = new Set([...BEFORE_TABLE, "TO", "LOCATION"]);
const CLAUSES: ReadonlySet<string> = new Set(["SELECT", "FROM", "WHERE", "BY", "HAVING", "SET", "VALUES", "(", ")"]);

/** A table that a statement names. */
interface Mention {
  readonly parts: readonly Identifier[];
  readonly alias?: string;
}

export async function complete(session: Session, text: string, cursor: number): Promise<Completion> {
  const before = ofLastStatement([...lexemes(text.slice(0, cursor))]);
  const last = before.at(-1);
  const isTouching = last !== undefined && last.end === cursor;
  if (isTouching && last.kind === "command") return completeCommand(session, last.text, cursor);
  if (isTouching && last.kind === "unclosed" && !last.text.startsWith('"')) {
    const isPath = last.text.startsWith("'") && BEFORE_PATH.has(before.at(-2)?.key ?? "");
    const paths = isPath ? pathsFrom(last.text.slice(1).replaceAll("''", "'")) : [];
    const quoted = paths.map((path) => path.replaceAll("'", "''") + (path.endsWith("/") ? "" : "'"));
    return { start: last.start + 1, candidates: quoted };
  }
  const setting = /^(?:SET|RESET|SHOW)\s+(?:datafusion\.)?([\w.]*)$/i.exec(text.slice(before[0]?.start, cursor))?.[1];
  if (setting !== undefined) {
    const lists = before[0].key === "SHOW"
      ? inCaseOf(setting, ["TABLES", "COLUMNS", "FUNCTIONS", "CREATE", "ALL"])
      : [];
    return { start: cursor - setting.length, candidates: startingWith(setting, [...lists, ...SETTING_KEYS]) };
  }
  const word = isTouching && (last.kind === "word" || last.kind === "unclosed") ? before.pop() : undefined;
  const after = [...lexemes(text, cursor)];
  const end = after.findIndex(({ key }) => key === ";");
  const mentions = mentionsIn([...before, ...after.slice(0, end < 0 ? undefined : end)]);
  return { start: word?.start ?? cursor, candidates: await completeName(session, word?.text ?? "", before, mentions) };
}

function ofLastStatement(all: readonly Lexeme[]): Lexeme[] {
  const end = all.findLastIndex(({ kind, key }, i) => key === ";" || (kind === "command" && i < all.length - 1));
  return all.slice(end + 1);
}

function completeCommand(session: Session, line: string, cursor: number): Completion {
  const words = line.split(/\s+/);
  const typed = words.at(-1)!;
  const choices = (): readonly string[] => {
    if (words.length === 1) return COMMAND_NAMES;
    if (["\\d", ".tables", ".schema"].includes(words[0])) {
      return tablesIn(session, session.settings["catalog.default_schema"]).map(spellName);
    }
    if (words[0] === "\\h") return functionNames(session);
    if (words[0] === "\\i" || words[0] === ".read") return pathsFrom(typed);
    if (words[0] === ".mode") return PRINT_SETTINGS.get("format")!.suggestions;
    if (words[0] !== "\\pset") return [];
    return words.length === 2 ? [...PRINT_SETTINGS.keys()] : PRINT_SETTINGS.get(words[1])?.suggestions ?? [];
  };
  return { start: cursor - typed.length, candidates: startingWith(typed, choices()) };
}

async function completeName(
  session: Session,
  typed: string,
  before: readonly Lexeme[],
  mentions: readonly Mention[],
): Promise<string[]> {
  const isQuoted = typed.startsWith('"');
  const prefix = isQuoted ? typed.slice(1) : typed;
  const names = (all: readonly string[]): string[] => startingWith(prefix, all).map(isQuoted ? quoteName : spellName);
  const words = (all: Iterable<string>): string[] => startingWith(typed, inCaseOf(typed, [...all]));
  const calls = (all: readonly string[]): string[] => startingWith(typed, all).map((name) => `${name}(`);
  if (before.length === 0) return words(STATEMENT_WORDS);

  if (before.length > 1 && before.at(-1)!.key === ".") {
    const qualifier = identifierOf(before.at(-2)!);
    const isMeant = ({ parts, alias }: Mention): boolean => sameName(alias ?? parts.at(-1)!.text, qualifier.text);
    const table = mentions.find(isMeant) ?? { parts: [qualifier] };
    const schema = qualifier.quoted ? qualifier.text : qualifier.text.toLowerCase();
    return names([...await columnsOf(session, [table]), ...tablesIn(session, schema)]);
  }
  const tables = tablesIn(session, session.settings["catalog.default_schema"]);
  if (expectsTable(before, before.length)) {
    const found = names(tables);
    if (typed === "" && found.length > 0) return found;
    const schemas = [...session.catalogs.schemas().map(({ schema }) => schema), INFORMATION_SCHEMA];
    return [...found, ...names(schemas).map((schema) => `${schema}.`), ...calls(functionNames(session, "table"))];
  }
  const everyTable = tables.map((text) => ({ parts: [{ text, quoted: true }] }));
  const columns = names(await columnsOf(session, mentions.length > 0 ? mentions : everyTable));
  if (typed === "") return columns;
  if (endsOperand(before)) return words(KEYWORDS);
  return [...new Set([...columns, ...words(KEYWORDS), ...calls(functionNames(session))])];
}

/** Whether the last lexeme ends an expression, after which comes a keyword and seldom anything else. */
function endsOperand(statement: readonly Lexeme[]): boolean {
  const { kind, key } = statement.at(-1)!;
  if (key === "*") return ["SELECT", ",", "."].includes(statement.at(-2)?.key ?? "");
  return kind === "symbol" ? key === ")" : !KEYWORDS.has(key);
}

/** Whether the lexeme at `position` stands where a table's name would. */
function expectsTable(statement: readonly Lexeme[], position: number): boolean {
  const previous = statement[position - 1]?.key ?? "";
  if (previous !== ",") return BEFORE_TABLE.has(previous);
  return statement.findLast(({ key }, i) => i < position && CLAUSES.has(key))?.key === "FROM";
}

function mentionsIn(statement: readonly Lexeme[]): Mention[] {
  const isName = (at: number): boolean => {
    const { kind, key } = statement[at] ?? {};
    return kind === "quoted" || (kind === "word" && !isReserved(key));
  };
  return statement.flatMap((first, start) => {
    if (!(isName(start) || first.kind === "string") || !expectsTable(statement, start)) return [];
    const parts = [identifierOf(first)];
    let at = start + 1;
    for (; statement[at]?.key === "." && isName(at + 1); at += 2) parts.push(identifierOf(statement[at + 1]));
    if (statement[at]?.key === "AS") at++;
    return [{ parts, alias: isName(at) ? statement[at].text : undefined }];
  });
}

function identifierOf({ kind, text }: Lexeme): Identifier {
  return { text, quoted: kind !== "word" };
}

/** A table that cannot be opened has none, and a key press makes no request over the network. */
async function columnsOf(session: Session, tables: readonly Mention[]): Promise<string[]> {
  const schemas = [];
  for (const { parts } of tables.filter(({ parts }) => schemeOf(parts[0].text) === undefined)) {
    try {
      schemas.push(
        (await withExecution(session, { origin: "sql" }, (execution) => planTable(execution, { parts }))).schema,
      );
    } catch (error) {
      if (!(error instanceof QuernError)) throw error;
    }
  }
  return schemas.flat().map(({ name }) => name);
}

function tablesIn({ catalogs, settings }: Session, schema: string): readonly string[] {
  if (schema === INFORMATION_SCHEMA) return SYSTEM_TABLE_NAMES;
  return catalogs.find(settings["catalog.default_catalog"])?.schema(schema)?.tableNames() ?? [];
}

function functionNames(session: Session, kind?: "table"): string[] {
  const functions = session.functions.all().filter((definition) => kind === undefined || definition.kind === kind);
  return functions.flatMap(({ name, aliases = [] }) => [name, ...aliases]).filter((name) => /^\w+$/.test(name));
}

function pathsFrom(typed: string): string[] {
  const folder = typed.slice(0, typed.lastIndexOf("/") + 1);
  const start = typed.slice(folder.length);
  const isWanted = (name: string): boolean => name.startsWith(start) && (start !== "" || !name.startsWith("."));
  return namesInFolder(folder || ".").filter(isWanted).sort().map((name) => folder + name);
}

function startingWith(prefix: string, names: readonly string[]): string[] {
  return [...new Set(names)].filter((name) => sameName(name.slice(0, prefix.length), prefix)).sort();
}

function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

/** Keywords follow the case in which they were begun. */
function inCaseOf(typed: string, keywords: readonly string[]): readonly string[] {
  return /^[a-z]/.test(typed) ? keywords.map((word) => word.toLowerCase()) : keywords;
}
