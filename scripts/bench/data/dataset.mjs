// The files that suites read. Each is written when it is first needed, and kept for later runs.
import { existsSync, mkdirSync, renameSync } from "node:fs";
import { join, resolve } from "node:path";
import { connect } from "../drivers/duckdb.mjs";
import { h2oQuery } from "./h2o.mjs";
import { quote } from "./random.mjs";
import { TPCH_TABLES, tpchQueries } from "./tpch.mjs";

/** Part of the folder's name. Change it with the generator, so that stale files are left alone. */
const EDITION = 1;
const H2O_ROWS = 5_000_000;
const SMALL_ROWS = 1000;
const COPY_OPTIONS = {
  parquet: "FORMAT parquet, COMPRESSION snappy",
  csv: "FORMAT csv, HEADER",
};

/** Queries may also name any of these with `_csv` after it, to read it from CSV. */
export const TABLE_NAMES = [...TPCH_TABLES, "h2o", "small"];

/**
 * @typedef {object} Table
 * @property {string} name
 * @property {"parquet" | "csv"} format
 * @property {string} path
 * @property {[string, string][]} columns names and DuckDB types
 */

/** A file has its name only once it is whole, so an interrupted run leaves nothing that looks usable. */
async function write(db, source, path, format) {
  await db.run(
    `COPY ${source} TO ${quote(`${path}.partial`)} (${COPY_OPTIONS[format]})`,
  );
  renameSync(`${path}.partial`, path);
}

async function generate(db, table, folder, { scale, seed }) {
  const queries = TPCH_TABLES.includes(table) ? tpchQueries(scale, seed) : [[
    table,
    h2oQuery(
      table === "small" ? SMALL_ROWS : Math.round(H2O_ROWS * scale),
      seed,
    ),
  ]];
  for (const [name, query] of queries) {
    console.log(`Generating ${name} in ${folder}`);
    await db.run(`CREATE TABLE ${name} AS ${query}`);
    if (TABLE_NAMES.includes(name)) {
      await write(db, name, join(folder, `${name}.parquet`), "parquet");
    }
  }
}

/**
 * @param {string[]} names
 * @param {{ data: string, scale: number, seed: number, csvOnly?: boolean }} options
 * @returns {Promise<Table[]>}
 */
export async function prepareTables(names, options) {
  const folder = resolve(
    options.data,
    `edition${EDITION}-scale${options.scale}-seed${options.seed}`,
  );
  mkdirSync(folder, { recursive: true });
  const db = await connect({ temp_directory: join(folder, "spill") });
  try {
    const tables = [];
    for (const name of names) {
      const base = name.replace(/_csv$/, "");
      const format = options.csvOnly || name !== base ? "csv" : "parquet";
      const [parquet, path] = ["parquet", format].map((extension) => join(folder, `${base}.${extension}`));
      if (!existsSync(parquet)) await generate(db, base, folder, options);
      if (!existsSync(path)) {
        await write(db, `(FROM ${quote(parquet)})`, path, format);
      }
      const described = await db.runAndReadAll(
        `DESCRIBE FROM ${quote(parquet)}`,
      );
      tables.push({
        name,
        format,
        path,
        columns: described.getRows().map((row) => row.slice(0, 2)),
      });
    }
    return tables;
  } finally {
    db.closeSync();
  }
}
