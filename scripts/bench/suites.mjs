// The suites, and the reading of their queries from queries/*.sql.
import { readFileSync } from "node:fs";
import { TABLE_NAMES } from "./data/dataset.mjs";

/** How many rows beyond a LIMIT DuckDB is asked for, among which to find those that tie with the last. */
const TIED_ROWS = 1000;
const SAMPLE_EVERY = 10_000;
const SORT_KEYS = "l_shipdate, l_orderkey, l_linenumber";

/**
 * @typedef {object} Query
 * @property {string} name
 * @property {string} about
 * @property {string} sql
 * @property {string[]} orderBy the output columns that it is sorted by
 * @property {string} [check] for a statement that writes, the query that reads its work back and gives the answer
 * @property {string} [sqlWithTies] the same with a higher LIMIT
 * @property {{ every: number, columns: string[] }} [sampling] set if the result is streamed, and only a sample kept
 * @property {string} [sampledSql] gives DuckDB that sample
 */

/** @type {Query} */
const FULL_SORT = {
  name: "sort",
  about: "every column of lineitem, sorted and streamed",
  sql: `SELECT * FROM lineitem ORDER BY ${SORT_KEYS}`,
  orderBy: ["place"],
  sampling: { every: SAMPLE_EVERY, columns: ["l_orderkey", "l_linenumber", "l_comment"] },
  sampledSql: `SELECT row_number() OVER (ORDER BY ${SORT_KEYS}) AS place, l_orderkey, l_linenumber, l_comment
    FROM lineitem
    QUALIFY place % ${SAMPLE_EVERY} = 1 OR place = (SELECT count(*) FROM lineitem)
    ORDER BY place`,
};

/** `compared` suites make up the main table and the chart. `peers` are those that can do the work offline. */
export const SUITES = {
  tpch: { title: "TPC-H-shaped, Parquet", file: "tpch", compared: true },
  "tpch-memory": {
    title: "TPC-H-shaped, in memory",
    file: "tpch",
    compared: true,
    inMemory: true,
    peers: ["duckdb-wasm"],
  },
  groupby: { title: "Group-bys, Parquet", file: "groupby", compared: true },
  "groupby-memory": {
    title: "Group-bys, in memory",
    file: "groupby",
    compared: true,
    inMemory: true,
    peers: ["duckdb-wasm", "arquero"],
  },
  ops: { title: "Sorts, windows and text", file: "ops", compared: true },
  csv: { title: "CSV scans", file: "csv", compared: true, peers: ["duckdb-wasm"] },
  web: { title: "Web analytics, zstd Parquet", file: "web", compared: true },
  files: { title: "JSON, nested and many files", file: "files", compared: true },
  write: { title: "Writing files and tables", file: "write", compared: true },
  shapes: { title: "Queries that need a good plan", file: "shapes", compared: true },
  objects: { title: "Rows as JavaScript objects", file: "objects", compared: true, asObjects: true },
  interpreted: {
    title: "q1 without generated code",
    file: "tpch",
    only: ["q1"],
    compared: true,
    settings: { "execution.code_generation": false },
  },
  joins: { title: "Joins and subqueries on ten times the rows", file: "joins", inMemory: true },
  small: { title: "Small queries", file: "small", inMemory: true, runs: 2000 },
  limited: { title: "Under a memory limit", file: "tpch", extra: [FULL_SORT], memoryLimit: 128 * 2 ** 20, runs: 0 },
  growth: { title: "TPC-H-shaped, five times the data", file: "tpch", scaleFactor: 5 },
};

/**
 * Each query starts with `-- name: what it does` and ends with a semicolon. Its outermost ORDER BY and LIMIT, and no
 * others, start a line, and it sorts by output columns only. A statement that writes is followed by `-- check` and a
 * query. Words that begin with `$`, other than `$scale`, are left for each driver to spell.
 * @returns {Query[]}
 */
export function parseQueries(text, scale) {
  return [...text.matchAll(/^-- (\w+): (.*)\n([^]*?);$(?:\n-- check\n([^]*?);$)?/gm)].map(
    ([, name, about, body, check]) => {
      const sql = body.replaceAll("$scale", String(scale));
      const orderBy = /^ORDER BY (.*)/m.exec(sql)?.[1].split(", ").map((key) => key.replace(/ DESC$/, "")) ?? [];
      const raised = sql.replace(/^LIMIT (\d+)/m, (_, limit) => `LIMIT ${Number(limit) + TIED_ROWS}`);
      return { name, about, sql, check, orderBy, sqlWithTies: raised === sql ? undefined : raised };
    },
  );
}

/** @returns {Query[]} */
export function queriesOf({ file, only, extra = [] }, scale) {
  const text = readFileSync(new URL(`queries/${file}.sql`, import.meta.url), "utf8").replaceAll("\r\n", "\n");
  return [...parseQueries(text, scale).filter(({ name }) => only?.includes(name) ?? true), ...extra];
}

export function tablesNamedIn(queries) {
  const words = new Set(queries.flatMap(({ sql }) => sql.match(/\w+/g)));
  return TABLE_NAMES.filter((name) => words.has(name));
}
