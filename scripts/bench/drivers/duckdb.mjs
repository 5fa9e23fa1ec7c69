// Native DuckDB, whose answers and times the other sides are compared with.
import { createRequire } from "node:module";
import { quote } from "../data/random.mjs";
import { sampleOfObjects } from "./objects.mjs";

const SPELLINGS = { zstd: "(COMPRESSION zstd, COMPRESSION_LEVEL 3)", approximate_percentile: "approx_quantile" };

/** Keeps DuckDB off the network. */
export const NO_EXTENSIONS = { autoinstall_known_extensions: "false", autoload_known_extensions: "false" };

/** A connection to a new in-memory database, which ends with `closeSync()`. */
export async function connect(settings) {
  const { DuckDBInstance } = createRequire(import.meta.url)("@duckdb/node-api");
  const instance = await DuckDBInstance.create(":memory:", { ...NO_EXTENSIONS, ...settings });
  const connection = await instance.connect();
  instance.closeSync();
  return connection;
}

/**
 * The statement that gives a file its name. The columns of CSV and JSON are spelled out, or a view would detect them anew in
 * every query, which Quern does not.
 * @param {(sql: string) => Promise<string[][]> | string[][]} rowsOf
 */
export async function registration({ name, format, path, columns }, inMemory, rowsOf) {
  const create = `CREATE ${inMemory ? "TABLE" : "VIEW"} ${name} AS FROM`;
  if (format === "parquet") return `${create} read_parquet(${quote(path)})`;
  if (format === "partitions") {
    return `${create} read_parquet(${quote(`${path}/**/*.parquet`)}, hive_partitioning = true)`;
  }
  // Suites that scan text use the types that each engine detects; those in memory need the Parquet file's.
  const types = inMemory ? columns : await rowsOf(`DESCRIBE FROM read_${format}(${quote(path)})`);
  const struct = types.map(([column, type]) => `${quote(column)}: ${quote(type)}`).join(", ");
  const layout = format === "csv" ? "auto_detect = false, header = true" : "format = 'newline_delimited'";
  return `${create} read_${format}(${quote(path)}, ${layout}, columns = {${struct}})`;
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
export async function open({ tables, inMemory, threads, spillFolder, asObjects }) {
  const db = await connect({ threads: String(threads), temp_directory: spillFolder });
  const rowsOf = async (sql) => asText(await (await db.run(sql)).getRows());
  for (const table of tables) {
    await db.run(await registration(table, inMemory, rowsOf));
  }
  if (asObjects) {
    return {
      execute: async ({ sql }) => (await db.run(sql)).getRowObjectsJS(),
      answer(_, objects) {
        const rows = sampleOfObjects(objects);
        return { names: ["sample"], kinds: ["text"], rows, rowCount: rows.length };
      },
    };
  }
  return {
    spellings: SPELLINGS,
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
