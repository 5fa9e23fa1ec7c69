// DuckDB, a peer that answers are checked against.
import { requireTool } from "./tools.ts";

/** The `@duckdb/node-api` module, or undefined where it is not installed. */
export const duckdb = requireTool("@duckdb/node-api");

/** Options for a test that needs DuckDB: `test(name, NEEDS_DUCKDB, body)`. */
export const NEEDS_DUCKDB = { skip: duckdb === undefined };

/** A connection to a new in-memory database. End it with `closeSync()`. */
export async function connectDuckDb() {
  const instance = await duckdb.DuckDBInstance.create(":memory:", { threads: "1" });
  return await instance.connect();
}
