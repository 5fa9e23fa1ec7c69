// The databases whose answers Quern's are checked against.
import { postgres } from "../../../remote.ts";
import { connectDuckDb } from "../../support/duckdb.ts";
import { startPGlite } from "../../support/pglite.ts";
import type { Engine } from "./engine.ts";
import { attachedVariant } from "./quern.ts";

export async function openDuckDb(): Promise<Engine> {
  let connection = await connectDuckDb();
  let tables: readonly string[] = [];
  const execute = async (statements: readonly string[]) => {
    for (const statement of statements) await connection.run(statement);
  };
  /** After an internal error, DuckDB refuses all further work on that database. */
  async function rowsOf(sql: string) {
    try {
      return (await connection.runAndReadAll(sql)).getRows();
    } catch (error) {
      if (!/INTERNAL Error|FATAL Error/.test(String(error))) throw error;
      connection.closeSync();
      connection = await connectDuckDb();
      await execute(tables);
      throw error;
    }
  }
  return {
    name: "DuckDB",
    dialect: "duckdb",
    execute: (statements) => execute(tables = statements),
    async run({ setup = [], change, query }) {
      await execute(setup);
      const changed = change && (await rowsOf(change))[0][0];
      return { changed, rows: await rowsOf(query) };
    },
    close: () => connection.closeSync(),
  };
}

/** The ids of `date`, `timestamp` and `timestamptz`, which would be read as a `Date` in the host's zone. */
const TEMPORAL_TYPE_IDS = [1082, 1114, 1184];

export async function openPostgres(): Promise<Engine> {
  const database = await startPGlite();
  const options = { rowMode: "array", parsers: Object.fromEntries(TEMPORAL_TYPE_IDS.map((id) => [id, String])) };
  const resultOf = async (sql: string) => (await database.exec(sql, options)).at(-1);
  const execute = async (statements: readonly string[]) => {
    if (statements.length > 0) await database.exec(statements.join("; "));
  };
  return {
    name: "PostgreSQL",
    dialect: "postgresql",
    attached: attachedVariant(postgres(database), "public"),
    execute,
    async run({ setup = [], change, query }) {
      await execute(setup);
      const changed = change && (await resultOf(change)).affectedRows;
      return { changed, rows: (await resultOf(query)).rows };
    },
    close: () => database.close(),
  };
}
