// The dialects in which a session reads SQL: those of our own parser, and the front ends that a user registers.
import { closestName } from "../common/closest_name.ts";
import { QuernError } from "../common/errors.ts";
import { callUserCode } from "../common/public_error.ts";
import type { Statement } from "../sql/ast.ts";
import type { Dialect } from "../sql/dialect.ts";
import { parseStatements } from "../sql/parser/mod.ts";

/** DataFusion's names, which our own grammar answers to. */
const BUILT_IN: readonly string[] = [
  "generic",
  "ansi",
  "bigquery",
  "clickhouse",
  "databricks",
  "duckdb",
  "hive",
  "mssql",
  "mysql",
  "postgres",
  "postgresql",
  "redshift",
  "snowflake",
  "sqlite",
];

/** Those for which there is a faithful front end to load. */
const LOADABLE: readonly string[] = ["bigquery", "mariadb", "mssql", "mysql", "sqlite"];

export class Dialects {
  readonly #registered: Map<string, Dialect> = new Map();

  /** Adds a front end, in place of any dialect of that name. */
  register(dialect: Dialect): void {
    if (typeof dialect?.name !== "string" || typeof dialect.parse !== "function") {
      throw new QuernError("config", "A dialect needs a name and a parse function");
    }
    this.#registered.set(dialect.name.toLowerCase(), dialect);
  }

  /** The name, for the setting `sql_parser.dialect`. As in DataFusion, it takes every built-in one. */
  forSetting(given: string): string {
    const name = given.toLowerCase();
    if (this.#registered.has(name) || BUILT_IN.includes(name)) return name;
    if (LOADABLE.includes(name)) throw notLoaded(name);
    const suggestion = closestName(name, [...BUILT_IN, ...this.#registered.keys()]);
    throw new QuernError("config", `There is no dialect "${given}"`, { option: "dialect", suggestion });
  }

  /** The name, for text that is said to be another database's. Our own grammar would read only some of that. */
  forText(given: string): string {
    const name = this.forSetting(String(given));
    if (LOADABLE.includes(name) && !this.#registered.has(name)) throw notLoaded(name);
    return name;
  }

  /** `name` comes from one of the methods above. */
  parse(sql: string, name: string): Statement[] {
    const dialect = this.#registered.get(name);
    if (dialect === undefined) return parseStatements(sql, { dialect: name });
    return callUserCode(`The dialect "${name}"`, () => dialect.parse(sql));
  }
}

function notLoaded(name: string): QuernError {
  const hint = `Call ctx.registerDialect(await loadDialect("${name}")), from "quern/dialects".`;
  return new QuernError("config", `The dialect "${name}" is not registered`, { option: "dialect", hint });
}
