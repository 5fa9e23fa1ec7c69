/**
 * Other databases' queries as Quern's syntax tree. The text is split into tokens (lexer.ts), and each level of brackets
 * is masked (mask.ts), parsed by node-sql-parser (grammar.ts) and translated with its dialect's meaning.
 *
 * A `Flavor` says what one database means by its operators and functions. Each becomes a `Dialect`.
 *
 * May import: common, deps, types, plan, sql.
 *
 * @module
 */
import { checkArity } from "../common/arguments.ts";
import { closestName } from "../common/closest_name.ts";
import { QuernError } from "../common/errors.ts";
import type { Statement } from "../sql/ast.ts";
import type { Dialect } from "../sql/dialect.ts";
import { parseStatements } from "../sql/parser/mod.ts";
import { unsupported } from "./errors.ts";
import { translateExpression } from "./expression.ts";
import type { Flavor } from "./flavor.ts";
import { BIGQUERY } from "./flavors/bigquery.ts";
import { MSSQL } from "./flavors/mssql.ts";
import { MARIADB, MYSQL } from "./flavors/mysql.ts";
import { SQLITE } from "./flavors/sqlite.ts";
import { type Grammar, loadGrammar } from "./grammar.ts";
import { tokenize } from "./lexer.ts";
import { translateQuery } from "./query.ts";
import { isQuery, spanOf, splitAt } from "./token.ts";
import { Translator } from "./translator.ts";

/** `mssql` is T-SQL, the dialect of SQL Server. */
export type DialectName = "mysql" | "mariadb" | "sqlite" | "mssql" | "bigquery";

const FLAVORS: ReadonlyMap<string, Flavor> = new Map<DialectName, Flavor>([
  ["mysql", MYSQL],
  ["mariadb", MARIADB],
  ["sqlite", SQLITE],
  ["mssql", MSSQL],
  ["bigquery", BIGQUERY],
]);

/** These are about the session, and are read as Quern's own, so that the dialect can be set back. */
const SESSION_STATEMENTS: readonly string[] = ["SET", "RESET", "SHOW"];

/**
 * Loads the front end for another database's queries.
 *
 * @param name Whose SQL it is to read.
 * @returns A front end for `registerDialect`.
 *
 * @example Run T-SQL
 * ```ts
 * import assert from "node:assert/strict";
 * import { SessionContext } from "quern";
 * import { loadDialect } from "quern/dialects";
 *
 * const ctx = new SessionContext();
 * ctx.registerDialect(await loadDialect("mssql"));
 * assert.deepEqual(await ctx.query("SELECT TOP 1 'a' + 'b' AS [both]", { dialect: "mssql" }), [{ both: "ab" }]);
 * ```
 */
export async function loadDialect(name: DialectName): Promise<Dialect> {
  checkArity("loadDialect", arguments, 1);
  const flavor = FLAVORS.get(name);
  if (!flavor) {
    throw new QuernError("config", `There is no front end for "${String(name)}"`, {
      suggestion: closestName(String(name), FLAVORS.keys()),
      hint: `The dialects are: ${[...FLAVORS.keys()].join(", ")}`,
    });
  }
  const grammars = await Promise.all(flavor.grammars.map(loadGrammar));
  return { name, parse: (sql) => parse(sql, flavor, grammars) };
}

function parse(sql: string, flavor: Flavor, grammars: readonly Grammar[]): Statement[] {
  const translator = new Translator(sql, flavor, grammars, { expression: translateExpression, query: translateQuery });
  try {
    const statements = splitAt(tokenize(sql, flavor), ";").filter((tokens) => tokens.length > 0);
    return statements.flatMap((tokens): Statement[] => {
      if (isQuery(tokens)) return [translator.query(tokens)];
      const [first] = tokens;
      const { start, end } = spanOf(tokens);
      if (SESSION_STATEMENTS.includes(first.key)) return parseStatements(" ".repeat(start) + sql.slice(start, end));
      const hint = "Only queries are translated. Write other statements in Quern's own dialect.";
      return unsupported(`A statement that begins with ${first.key || first.text}`, first, hint);
    });
  } catch (error) {
    throw error instanceof QuernError ? error.with({ sql }) : error;
  }
}
