// DuckDB-Wasm, on one thread. Its Parquet reader is an extension that it would download, so it is given CSV files.
import { createRequire } from "node:module";
import { NO_EXTENSIONS, registration } from "./duckdb.mjs";

const require = createRequire(import.meta.url);

/** @returns {Promise<import("../child.mjs").Driver>} */
export async function open({ tables, inMemory }) {
  const { createDuckDB, DuckDBDataProtocol, NODE_RUNTIME, VoidLogger } = require("@duckdb/duckdb-wasm/blocking");
  const bundle = (name) => ({
    mainModule: require.resolve(`@duckdb/duckdb-wasm/dist/duckdb-${name}.wasm`),
  });
  const db = await createDuckDB(
    { mvp: bundle("mvp"), eh: bundle("eh") },
    new VoidLogger(),
    NODE_RUNTIME,
  );
  await db.instantiate();
  const connection = db.connect();
  for (const [setting, value] of Object.entries(NO_EXTENSIONS)) {
    connection.query(`SET ${setting} = ${value}`);
  }

  const rowsOf = (sql) => connection.query(sql).toArray().map((row) => row.toArray());
  for (const table of tables) {
    db.registerFileURL(
      table.path,
      table.path,
      DuckDBDataProtocol.NODE_FS,
      false,
    );
    connection.query(await registration(table, inMemory, rowsOf));
  }
  return {
    execute: ({ sql }) => connection.query(sql),
    answer: ({ sql }) => rowsOf(`SELECT COLUMNS(*)::VARCHAR FROM (${sql})`),
  };
}
