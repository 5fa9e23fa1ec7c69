// The queries of TPC-H's shape on another engine, checked against Quern's answers on the same tables as files.
import { isDeepStrictEqual } from "node:util";
import { SessionContext } from "../../mod.ts";
import { isSentWhole } from "../../tests/support/sent_whole.ts";
import { prepareTables } from "./data/dataset.mjs";
import { TPCH_TABLES } from "./data/tpch.mjs";
import { parseOptions } from "./options.mjs";
import { queriesOf, SUITES } from "./suites.mjs";

/** The tables' files, and a context in which they are registered. */
export async function openTpchFiles(scale) {
  const tables = await prepareTables(TPCH_TABLES, { ...parseOptions([]), scale });
  const ctx = new SessionContext();
  for (const { name, path } of tables) await ctx.registerParquet(name, path);
  return { ctx, tables };
}

/** Prints how each query went, with its tables in a schema of the database. True if all are right. */
export async function checkTpch(database, schema, scale) {
  const { ctx: alone } = await openTpchFiles(scale);
  const attached = new SessionContext();
  await attached.attach("remote", database);
  await attached.script(`SET catalog.default_catalog = 'remote'; SET catalog.default_schema = '${schema}'`);
  const results = [];
  for (const { name, sql } of queriesOf(SUITES.tpch, scale)) {
    const frame = await attached.sql(sql);
    const start = performance.now();
    let moved = 0;
    const rows = await frame.toStrings({ onProgress: (progress) => moved = progress.rows });
    const ms = Math.round(performance.now() - start);
    const right = isDeepStrictEqual(rows, await (await alone.sql(sql)).toStrings());
    results.push({ name, right, whole: isSentWhole(frame.optimizedPlan()), rows: rows.length, moved, ms });
  }
  console.table(results);
  const total = (key) => results.reduce((sum, result) => sum + Number(result[key]), 0);
  console.log(`Of ${results.length}, ${total("right")} are right and ${total("whole")} were sent whole.`);
  console.log(`${total("moved")} rows were moved, for ${total("rows")} rows of results.`);
  return results.every(({ right }) => right);
}
