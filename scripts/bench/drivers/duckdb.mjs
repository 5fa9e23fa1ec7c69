// Native DuckDB, whose answers and times the other sides are compared with.
import { createRequire } from "node:module";
import { quote } from "../data/random.mjs";

/** Keeps DuckDB off the network. */
export const NO_EXTENSIONS = {
  autoinstall_known_extensions: "false",
  autoload_known_extensions: "false",
};

/** A connection to a new in-memory database, which ends with `closeSync()`. */
export async function connect(settings) {
  const { DuckDBInstance } = createRequire(import.meta.url)("@duckdb/node-api");
  const instance = await DuckDBInstance.create(":memory:", {
    ...NO_EXTENSIONS,
    ...settings,
  });
  const connection = await instance.connect();
  instance.closeSync();
  return connection;
}

/**
 * The statement that gives a file its name. A CSV file's columns are spelled out, or a view would detect them anew in
 * every query, which Quern does not.
 * @param {(sql: string) => Promise<string[][]> | string[][]} rowsOf
 */
export async function registration(
  { name, format, path, columns },
  inMemory,
  rowsOf,
) {
  const create = `CREATE ${inMemory ? "TABLE" : "VIEW"} ${name} AS FROM`;
  if (format === "parquet") return `${create} read_parquet(${quote(path)})`;
  // Suites that scan CSV use the types that each engine detects; those in memory need the Parquet file's.
  const types = inMemory ? columns : await rowsOf(`DESCRIBE FROM read_csv(${quote(path)})`);
  const struct = types.map(([column, type]) => `${quote(column)}: ${quote(type)}`).join(", ");
  return `${create} read_csv(${quote(path)}, auto_detect = false, header = true, columns = {${struct}})`;
}

/** @returns {import("../answers.mjs").Kind} */
function kindOf(type) {
  if (/^U?(TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT)$/.test(type)) {
    return "integer";
  }
  if (/^(FLOAT|DOUBLE)$/.test(type)) return "float";
  return type.startsWith("DECIMAL") ? "decimal" : "text";
}

const asText = (rows) => rows.map((row) => row.map((cell) => cell === null ? null : String(cell)));

/** @returns {Promise<import("../child.mjs").Driver>} */
export async function open({ tables, inMemory, threads, spillFolder }) {
  const db = await connect({
    threads: String(threads),
    temp_directory: spillFolder,
  });
  const rowsOf = async (sql) => asText(await (await db.run(sql)).getRows());
  for (const table of tables) {
    await db.run(await registration(table, inMemory, rowsOf));
  }
  return {
    execute: ({ sql, sampledSql }) => db.run(sampledSql ?? sql),
    async answer({ sqlWithTies }, timed) {
      const result = sqlWithTies === undefined ? timed : await db.run(sqlWithTies);
      return {
        names: result.columnNames(),
        kinds: result.columnTypes().map((type) => kindOf(String(type))),
        rows: asText(await result.getRows()),
        rowCount: timed.rowCount,
      };
    },
  };
}
