// Scripts that DuckDB and Quern must end alike: functions of files, COPY, ALTER TABLE, RETURNING and macros.
import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { SessionContext } from "../../mod.ts";
import { connectDuckDb, NEEDS_DUCKDB } from "../support/duckdb.ts";

const FILES = {
  "plain.csv": "Grain Name,kg\nrye,25\noats,\n",
  "other.csv": "kg,bin\n5,2\n",
  "bare.txt": "a note\nrye|007|NA|03/04/2024\noats|12|-|25/04/2024\n",
  "rows.json": '{"id":1,"day":"2024-03-01"}\n{"id":2}\n',
};

const SACKS =
  "CREATE TABLE t (id INT, grain TEXT, kg INT DEFAULT 9); INSERT INTO t VALUES (1, 'rye', 25), (2, NULL, 5)";
const BARE = "'@/bare.txt', delim = '|', skip = 1, header = false";
const HIVE = `${SACKS}; COPY t TO '@/hive' (FORMAT parquet, PARTITION_BY (id))`;

/** `@` stands for the engine's own folder. */
const SCRIPTS = [
  "FROM read_csv('@/plain.csv', normalize_names = true)",
  "FROM read_csv(['@/plain.csv', '@/other.csv'], union_by_name = true)",
  "SELECT kg || '!' AS kg FROM read_csv('@/plain.csv', all_varchar = true)",
  `FROM read_csv(${BARE}, nullstr = ['NA', '-'], dateformat = '%d/%m/%Y', types = {'column1': 'INT'})`,
  `SELECT a, b FROM read_csv(${BARE}, names = ['a', 'b'], types = ['TEXT', 'TEXT'])`,
  "SELECT id, day + INTERVAL 1 DAY > DATE '2024-03-01' AS later FROM read_json('@/rows.json')",
  "FROM read_ndjson('@/rows.json', columns = {id: 'TEXT'})",
  "SELECT size, length(content) AS n FROM read_text('@/*.csv')",
  `${HIVE}; SELECT grain, id + 1 AS next FROM read_parquet('@/hive/*/*.parquet')`,
  `${HIVE}; FROM read_parquet('@/hive/id=2/*.parquet')`,
  `${HIVE}; COPY (SELECT 1 AS id, 'new' AS grain, 0 AS kg) TO '@/hive' (FORMAT parquet, PARTITION_BY id, OVERWRITE_OR_IGNORE);
   FROM read_parquet('@/hive/**/*.parquet')`,
  `${SACKS}; COPY t TO '@/t.parquet' (COMPRESSION zstd);
   SELECT path_in_schema, type, stats_min, stats_max_value, stats_null_count, compression FROM parquet_metadata('@/t.parquet')`,
  `${SACKS}; COPY t TO '@/t.csv' (DELIMITER ';', NULL 'none'); SELECT content FROM read_text('@/t.csv')`,
  `${SACKS}; COPY t (grain, id) FROM '@/plain.csv' (HEADER); FROM t`,
  `${SACKS}; ALTER TABLE t ADD bin INT DEFAULT 3; ALTER TABLE t ALTER kg TYPE TEXT USING kg || 'kg';
   ALTER TABLE t RENAME grain TO crop; ALTER TABLE t DROP id; ALTER TABLE t RENAME TO u; FROM u`,
  `${SACKS}; INSERT INTO t BY NAME SELECT 3 AS id RETURNING *, kg * 2 AS twice`,
  `${SACKS}; UPDATE t SET kg = kg + id, id = kg WHERE grain IS NULL RETURNING *`,
  `${SACKS}; DELETE FROM t WHERE kg > 9 RETURNING grain`,
  `${SACKS}; CREATE MACRO plus(a, b := 5) AS a + b; SELECT plus(id) AS x, plus(id, b := kg) AS y FROM t`,
  `${SACKS}; CREATE MACRO above(least) AS TABLE SELECT id FROM t WHERE kg > least; FROM above(7)`,
];

/** The names of the columns, and then the rows in a fixed order. */
function outcome(names: readonly string[], rows: readonly (readonly unknown[])[]): string[] {
  const lines = rows.map((row) => JSON.stringify(row.map((cell) => cell === null ? null : String(cell))));
  return [names.join(), ...lines.sort()];
}

test("statements and functions of files give DuckDB's columns and rows", NEEDS_DUCKDB, async () => {
  const root = mkdtempSync(join(tmpdir(), "quern-statements-"));
  const inFolder = (script: string, name: string): string => {
    mkdirSync(join(root, name));
    for (const [file, text] of Object.entries(FILES)) writeFileSync(join(root, name, file), text);
    return script.replaceAll("@", join(root, name));
  };
  try {
    for (const [i, script] of SCRIPTS.entries()) {
      const connection = await connectDuckDb();
      const theirs = await connection.runAndReadAll(inFolder(script, `duckdb${i}`));
      const expected = outcome(theirs.columnNames(), theirs.getRowsJson());
      connection.closeSync();
      const frame = await new SessionContext().script(inFolder(script, `quern${i}`));
      const names = frame.schema().fields.map(({ name }) => name);
      assert.deepEqual(outcome(names, await frame.toStrings()), expected, script);
    }
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
});
