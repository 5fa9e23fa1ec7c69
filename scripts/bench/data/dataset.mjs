// The files that suites read. Each is written when it is first needed, and kept for later runs.
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { connect } from "../drivers/duckdb.mjs";
import { h2oQuery } from "./h2o.mjs";
import { alarmsQuery, jobsQuery } from "./joins.mjs";
import { quote } from "./random.mjs";
import { TPCH_TABLES, tpchQueries } from "./tpch.mjs";
import { sensorsQuery, shipmentsQuery, viewsQuery } from "./web.mjs";

/** Part of the folder's name. Change it with the generator, so that stale files are left alone. */
const EDITION = 1;
const SNAPPY = "FORMAT parquet, COMPRESSION snappy";
const CSV = "FORMAT csv, HEADER";

/** The rows of each table of the growth check, at scale 1. */
export const JOINED_ROWS = 10_000;

/** The tables besides TPC-H's. Their `rows` are at scale 1, unless they are `unscaled`. */
const GENERATED = {
  h2o: { query: h2oQuery, rows: 5_000_000 },
  small: { query: h2oQuery, rows: 1000, unscaled: true },
  views: { query: viewsQuery, rows: 5_000_000, options: "FORMAT parquet, COMPRESSION zstd, ROW_GROUP_SIZE 1000000" },
  shipments: { query: shipmentsQuery, rows: 1_000_000 },
  sensors: { query: sensorsQuery, rows: 20_000 },
  alarms: { query: alarmsQuery, rows: JOINED_ROWS },
  jobs: { query: jobsQuery, rows: JOINED_ROWS },
};

const PARQUET_TABLES = [...TPCH_TABLES, ...Object.keys(GENERATED)];
const A_FIFTH = "WHERE view_id % 5 = 1";

/** Tables that hold the rows of a `base` table, or some of them, in another form. */
const COPIES = {
  ...Object.fromEntries(
    PARQUET_TABLES.map((base) => [`${base}_csv`, { base, format: "csv", file: `${base}.csv`, options: CSV }]),
  ),
  shipments_json: { base: "shipments", format: "json", file: "shipments.json", options: "FORMAT json" },
  views_gzip: {
    base: "views",
    format: "csv",
    file: "views.csv.gz",
    options: `${CSV}, COMPRESSION gzip`,
    where: A_FIFTH,
  },
  views_by_hour: {
    base: "views",
    format: "partitions",
    file: "views_by_hour",
    options: `${SNAPPY}, PARTITION_BY (on_day, at_hour)`,
    select: `seen_at, reader_id, section_id, address, payment,
      strftime(seen_at, '%b%d') AS on_day, strftime(seen_at, '%Hh') AS at_hour`,
    where: A_FIFTH,
  },
};

export const TABLE_NAMES = [...PARQUET_TABLES, ...Object.keys(COPIES)];

/**
 * @typedef {object} Table
 * @property {string} name
 * @property {"parquet" | "csv" | "json" | "partitions"} format the last is a folder of Parquet files
 * @property {string} path
 * @property {[string, string][]} columns names and DuckDB types, as in the Parquet file that it was made from
 */

/** A file has its name only once it is whole, so an interrupted run leaves nothing that looks usable. */
async function write(db, source, path, options) {
  const partial = `${path}.partial`;
  console.log(`Generating ${path}`);
  rmSync(partial, { recursive: true, force: true });
  await db.run(`COPY ${source} TO ${quote(partial)} (${options})`);
  renameSync(partial, path);
}

async function generate(db, table, folder, { scale, seed }) {
  const pathOf = (name) => join(folder, `${name}.parquet`);
  if (table in GENERATED) {
    const { query, rows, unscaled, options = SNAPPY } = GENERATED[table];
    return write(db, `(${query(unscaled ? rows : Math.round(rows * scale), seed)})`, pathOf(table), options);
  }
  for (const [name, query] of tpchQueries(scale, seed)) {
    await db.run(`CREATE TABLE ${name} AS ${query}`);
    if (TPCH_TABLES.includes(name)) await write(db, name, pathOf(name), SNAPPY);
  }
}

/** @returns {Promise<Table>} */
async function prepareTable(db, name, folder, options) {
  const copy = COPIES[name] ??
    (options.csvOnly ? COPIES[`${name}_csv`] : undefined);
  const {
    base = name,
    format = "parquet",
    file = `${name}.parquet`,
    select = "*",
    where = "",
  } = copy ?? {};
  const [parquet, path] = [join(folder, `${base}.parquet`), join(folder, file)];
  if (!existsSync(parquet)) await generate(db, base, folder, options);
  if (!existsSync(path)) {
    await write(db, `(SELECT ${select} FROM ${quote(parquet)} ${where})`, path, copy.options);
  }
  const described = await db.runAndReadAll(`DESCRIBE FROM ${quote(parquet)}`);
  return { name, format, path, columns: described.getRows().map((row) => row.slice(0, 2)) };
}

/**
 * @param {string[]} names
 * @param {{ data: string, scale: number, seed: number, csvOnly?: boolean }} options
 * @returns {Promise<Table[]>}
 */
export async function prepareTables(names, options) {
  const folder = resolve(options.data, `edition${EDITION}-scale${options.scale}-seed${options.seed}`);
  mkdirSync(folder, { recursive: true });
  const db = await connect({ temp_directory: join(folder, "spill") });
  try {
    const tables = [];
    for (const name of names) {
      tables.push(await prepareTable(db, name, folder, options));
    }
    return tables;
  } finally {
    db.closeSync();
  }
}
