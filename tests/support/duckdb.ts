// DuckDB, the peer that answers are checked against. It is installed with the tools: `npm ci` in `scripts/`.
import { createRequire } from "node:module";

function load() {
  try {
    return createRequire(new URL("../../scripts/", import.meta.url))("@duckdb/node-api");
  } catch (error) {
    if ((error as { code?: string }).code === "MODULE_NOT_FOUND") return undefined;
    throw error;
  }
}

/** The `@duckdb/node-api` module, or undefined where it is not installed. */
export const duckdb = load();

/** Options for a test that needs DuckDB: `test(name, NEEDS_DUCKDB, body)`. */
export const NEEDS_DUCKDB = { skip: duckdb === undefined };

/** A connection to a new in-memory database. End it with `closeSync()`. */
export async function connectDuckDb() {
  const instance = await duckdb.DuckDBInstance.create(":memory:", { threads: "1" });
  return await instance.connect();
}
