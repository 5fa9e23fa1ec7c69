// DuckDB-Wasm in the page, in its own worker. It is the build that its own selection gives Chromium, on one thread.
import { AsyncDuckDB, DuckDBDataProtocol, VoidLogger } from "@duckdb/duckdb-wasm";

async function start(setUp) {
  const db = new AsyncDuckDB(new VoidLogger(), new Worker("/duckdb-browser-eh.worker.js"));
  await db.instantiate(new URL("/duckdb-eh.wasm", location.href).href);
  const connection = await db.connect();
  await connection.query(setUp);
  const textOf = async (sql) =>
    (await connection.query(`SELECT COLUMNS(*)::VARCHAR FROM (${sql})`)).toArray().map((row) => row.toArray());
  return { db, connection, textOf };
}

/** @returns {Promise<import("../child.mjs").Driver>} */
export async function open({ tables, setUp }, fileOf) {
  const { db, connection, textOf } = await start(setUp);
  for (const { path, registration } of tables) {
    await db.registerFileHandle(path, fileOf(path), DuckDBDataProtocol.BROWSER_FILEREADER, true);
    await connection.query(registration);
  }
  return { execute: ({ sql }) => connection.query(sql), answer: ({ sql }) => textOf(sql) };
}

export async function firstAnswer(url, sql, setUp) {
  const [{ db, textOf }, reply] = await Promise.all([start(setUp), fetch(url)]);
  await db.registerFileText("small.csv", await reply.text());
  return textOf(`WITH small AS (FROM 'small.csv') ${sql}`);
}
