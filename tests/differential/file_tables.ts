// Tables of thousands of rows in files, with the kinds of values that have fast paths of their own.
import { join } from "node:path";
import type { SessionContext } from "../../mod.ts";

/** Columns of one family can be compared with each other. */
export type Family =
  | "integer"
  | "long"
  | "decimal"
  | "float"
  | "date"
  | "timestamp"
  | "text"
  | "boolean"
  | "odd"
  | "list"
  | "unsigned";

export interface FileColumn {
  readonly name: string;
  readonly family: Family;
  readonly type: string;
  /** DuckDB's SQL for a value, from the row number `i` and a random number `r`. */
  readonly value: string;
  readonly neverNull?: boolean;
}

/** Sorted columns let row groups be skipped. Floats are quarters, so that sums are exact in any order. */
export const FILE_COLUMNS: readonly FileColumn[] = [
  { name: "id", family: "integer", type: "INT", value: "i", neverNull: true },
  { name: "few", family: "integer", type: "SMALLINT", value: "r % 9 - 3" },
  { name: "many", family: "integer", type: "BIGINT", value: "r % 3000 - 200" },
  { name: "runs", family: "integer", type: "INT", value: "CASE WHEN i // 2100 <> 1 THEN i // 7 END" },
  { name: "huge", family: "long", type: "BIGINT", value: "(9007199254740000 + r % 2000) * (1 - 2 * (r % 3 = 0)::INT)" },
  { name: "late", family: "long", type: "BIGINT", value: "CASE WHEN i < 2500 THEN i ELSE 9007199254737000 + i END" },
  { name: "price", family: "decimal", type: "DECIMAL(12, 2)", value: "(r % 4000 - 500) * 0.05" },
  {
    name: "wide",
    family: "decimal",
    type: "DECIMAL(28, 4)",
    value: "(r % 900) * 0.25 + (r % 4 // 3) * 123456789012345678",
  },
  { name: "ratio", family: "float", type: "DOUBLE", value: "(r % 2000 - 300) / 4" },
  { name: "single", family: "float", type: "FLOAT", value: "(i // 3 - 100) / 4" },
  { name: "due", family: "date", type: "DATE", value: "DATE '1968-06-01' + (r % 2500)::INT" },
  { name: "born", family: "date", type: "DATE", value: "DATE '1969-01-01' + (i // 4)::INT" },
  { name: "seen", family: "timestamp", type: "TIMESTAMP", value: "make_timestamp((i - 900) * 7200000001)" },
  { name: "sent", family: "timestamp", type: "TIMESTAMP", value: "make_timestamp((r % 3000 - 900) * 7200000001)" },
  { name: "tag", family: "text", type: "VARCHAR", value: "['a', 'ab', 'é', '日本', '😀', 'ｚ', 'k0007'][r % 7 + 1]" },
  { name: "code", family: "text", type: "VARCHAR", value: "'k' || lpad((i // 2)::VARCHAR, 4, '0')" },
  {
    name: "note",
    family: "text",
    type: "VARCHAR",
    value: "repeat('a long, \"shared\" prefix ', r % 4) || ['é', 'e', '😀', 'ｚ'][r % 11 % 4 + 1] || (r % 301)",
  },
  {
    name: "odd",
    family: "odd",
    type: "DOUBLE",
    value: "CASE WHEN r % 97 > 3 THEN (i // 5 - 9)::VARCHAR ELSE ['nan', 'inf', '-inf', '0'][r % 97 + 1] END",
  },
  {
    name: "serial",
    family: "unsigned",
    type: "UBIGINT",
    value: "(i // 2)::UBIGINT + (i // 3000 % 2)::UBIGINT * 18446744073709000000",
  },
  { name: "mask", family: "unsigned", type: "UINTEGER", value: "r % 1500 + r % 2 * 4294960000" },
  {
    name: "items",
    family: "list",
    type: "BIGINT[]",
    value: "[r % 1000, r % 3, i % 2][1:r % 199 % 4 + (r % 50 > 0)::INT]",
  },
  { name: "flag", family: "boolean", type: "BOOLEAN", value: "r % 3 = 0" },
];

/** The rows of each table. */
export const FILE_TABLES = new Map([["big", 7000], ["mid", 2300], ["small", 60]]);

export const STORES = [
  "duckdb.parquet",
  "quern.parquet",
  "plain.parquet",
  "v2.parquet",
  "arrow",
  "csv",
  "memory",
] as const;
export type Store = typeof STORES[number];

/** Where a CSV column is not declared with DuckDB's name for its type. */
const CSV_TYPES = new Map([["UBIGINT", "BIGINT UNSIGNED"], ["UINTEGER", "INT UNSIGNED"], ["BIGINT[]", "VARCHAR"]]);

const SMALL_PAGES = "'max_row_group_size' '900', 'data_page_row_count_limit' '128'";

/** Makes each table in DuckDB, and writes its files. */
export async function writeTables(
  peer: { run(sql: string): Promise<unknown> },
  writer: SessionContext,
  folder: string,
): Promise<void> {
  for (const [table, rows] of FILE_TABLES) {
    const path = (store: Store) => join(folder, `${table}.${store}`);
    const items = FILE_COLUMNS.map(({ name, type, value, neverNull }) => {
      const random = `(hash('${table}.${name}' || i) % 1000003)::BIGINT`;
      const isPresent = neverNull ? "TRUE" : `hash(i || '${name}') % 13 > 0`;
      return `CAST(CASE WHEN ${isPresent} THEN ${value.replace(/\br\b/g, random)} END AS ${type}) AS ${name}`;
    });
    await peer.run(`CREATE TABLE ${table} AS SELECT ${items.join(", ")} FROM range(${rows}) AS t (i)`);
    await peer.run(`COPY ${table} TO '${path("duckdb.parquet")}' (ROW_GROUP_SIZE 2048)`);
    await peer.run(`COPY ${table} TO '${path("csv")}'`);
    await peer.run(
      `COPY (FROM ${table} ORDER BY id) TO '${path("v2.parquet")}' (ROW_GROUP_SIZE 2048, PARQUET_VERSION v2)`,
    );
    const copy = `COPY (SELECT * FROM '${path("duckdb.parquet")}' ORDER BY id)`;
    await writer.sql(`${copy} TO '${path("quern.parquet")}' OPTIONS (${SMALL_PAGES}, 'bloom_filter_enabled' 'true')`);
    await writer.sql(`${copy} TO '${path("arrow")}'`);
    await writer.sql(`${copy} TO '${path("plain.parquet")}' OPTIONS (${SMALL_PAGES}, 'dictionary_enabled' 'false')`);
  }
}

/** The statements that make a table's name stand for one of its copies. */
export function declareTable(table: string, store: Store, folder: string): string[] {
  const path = join(folder, `${table}.${store === "memory" ? "duckdb.parquet" : store}`);
  if (store === "memory") return [`CREATE TABLE ${table} AS SELECT * FROM '${path}'`];
  if (store !== "csv") return [`CREATE VIEW ${table} AS SELECT * FROM '${path}'`];
  const columns = FILE_COLUMNS.map(({ name, type }) => `${name} ${CSV_TYPES.get(type) ?? type}`).join(", ");
  const items = "CAST(string_to_array(btrim(items, '[]'), ', ') AS BIGINT[])";
  return [
    `CREATE EXTERNAL TABLE ${table}_text (${columns}) STORED AS CSV LOCATION '${path}'`,
    `CREATE VIEW ${table} AS SELECT * REPLACE (${items} AS items) FROM ${table}_text`,
  ];
}
