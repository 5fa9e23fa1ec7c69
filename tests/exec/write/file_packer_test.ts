import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { SessionContext } from "../../../mod.ts";
import { connectDuckDb, NEEDS_DUCKDB } from "../../support/duckdb.ts";
import { hyparquet } from "../../support/peer_libraries.ts";
import { quernError, run, withFolder } from "../../support/session_fixtures.ts";

const SLOW = { timeout: 120_000 };
const ROWS = 3000;

/** `h` is a seeded hash of the row's number. */
const SOURCE = `
  SELECT i, CAST(h % 7 AS INT) AS small, CASE WHEN h % 5 > 0 THEN h * 4294967291 END AS wide,
    CAST(h % 100000 / 8.0 AS DOUBLE) AS real, CASE WHEN h % 3 > 0 THEN 'say "' || (h % 40) || '", then' END AS phrase,
    'row ' || h AS text, h % 2 = 0 AS flag,
    CASE WHEN h % 11 > 0 THEN named_struct('n', h % 9, 'tags', array_repeat('t' || (h % 4), h % 3)) END AS nested
  FROM (SELECT value AS i, (value * value % 1000003 * 48271 + 11) % 2147483647 AS h FROM range(${ROWS}))`;

/** Gives `use` a context that forces threads on, and whose table `t` has morsels of 125 rows. */
function withThreads(use: (ctx: SessionContext, folder: string) => Promise<void>): Promise<void> {
  return withFolder({}, async (folder: string) => {
    const ctx = new SessionContext({ targetPartitions: 3 });
    await run(
      ctx,
      `COPY (${SOURCE}) TO '${folder}/t.parquet' OPTIONS (max_row_group_size 125)`,
      `CREATE VIEW t AS SELECT * FROM '${folder}/t.parquet'`,
      "SET datafusion.execution.parallel_min_rows = 0",
    );
    await use(ctx, folder);
  });
}

function bufferOf(path: string): ArrayBuffer {
  return new Uint8Array(readFileSync(path)).buffer;
}

function rowGroupSizes(path: string): number[] {
  return hyparquet.parquetMetadata(bufferOf(path)).row_groups.map((group) => Number(group.num_rows));
}

const QUERIES = [
  "SELECT * FROM t",
  "SELECT * FROM t WHERE small = 3 OR i BETWEEN 1000 AND 2000",
  "SELECT * FROM t WHERE i < 0",
  "SELECT * FROM t ORDER BY text",
  "SELECT * FROM t WHERE small = 1 UNION ALL SELECT * FROM t",
];

test("threads write the same text as one thread does", SLOW, () =>
  withThreads(async (ctx, folder) => {
    const targets = [["csv", "null_value 'NA'"], ["json", "explicit_nulls false"], ["json", "newline_delimited false"]];
    for (const [ending, options] of targets) {
      for (const query of QUERIES) {
        const texts: string[] = [];
        for (const threads of [1, 3]) {
          const copy = `COPY (${query}) TO '${folder}/out.${ending}' OPTIONS (${options})`;
          await run(ctx, `SET datafusion.execution.target_partitions = ${threads}`, copy);
          texts.push(readFileSync(`${folder}/out.${ending}`, "utf8"));
        }
        assert.equal(texts[1], texts[0], `${query}, ${options}`);
      }
    }
  }));

test("binary files that threads write read back in the query's order", SLOW, () =>
  withThreads(async (ctx, folder) => {
    const targets = [["parquet", "OPTIONS (max_row_group_size 300, bloom_filter_enabled true)"], ["avro"], ["arrow"]];
    for (const [i, query] of QUERIES.entries()) {
      const expected = await run(ctx, query);
      for (const [ending, options = ""] of targets) {
        const path = `${folder}/out${i}.${ending}`;
        assert.deepEqual(await run(ctx, `COPY (${query}) TO '${path}' ${options}`), [String(expected.length)]);
        assert.deepEqual(await run(ctx, `SELECT * FROM '${path}'`), expected, `${query} as ${ending}`);
      }
    }
  }));

test(
  "DuckDB and hyparquet read what threads write",
  { ...SLOW, ...NEEDS_DUCKDB },
  () =>
    withThreads(async (ctx, folder) => {
      const duckdb = await connectDuckDb();
      const rowsOf = async (path: string) => (await duckdb.runAndReadAll(`FROM '${path}'`)).getRowsJson();
      try {
        const expected = await rowsOf(`${folder}/t.parquet`);
        for (
          const options of ["compression zstd", "compression gzip", "writer_version '2.0'", "bloom_filter_enabled true"]
        ) {
          await run(ctx, `COPY t TO '${folder}/out.parquet' OPTIONS (max_row_group_size 300, ${options})`);
          assert.deepEqual(await rowsOf(`${folder}/out.parquet`), expected, options);
        }
      } finally {
        duckdb.closeSync();
      }
      const columns = ["i", "small", "wide", "real", "phrase", "text", "flag"];
      const rows = await hyparquet.parquetReadObjects({ file: bufferOf(`${folder}/out.parquet`) });
      const lines = rows.map((
        row,
      ) => [...columns.map((name) => row[name]), row.nested?.n, row.nested?.tags?.join("+")]);
      const expected = await ctx.query(`SELECT ${columns}, nested.n, array_to_string(nested.tags, '+') FROM t`);
      assert.deepEqual(lines.map(String), expected.map((row) => String(Object.values(row))));
    }),
);

test(
  "small morsels and selective filters do not make small row groups",
  SLOW,
  () =>
    withThreads(async (ctx, folder) => {
      const path = `${folder}/out.parquet`;
      await run(ctx, `COPY t TO '${path}'`);
      assert.deepEqual(rowGroupSizes(path), [ROWS]);
      await run(ctx, `COPY t TO '${path}' OPTIONS (max_row_group_size 400)`);
      assert.deepEqual(rowGroupSizes(path), Array(8).fill(375));
      await run(ctx, `COPY (SELECT * FROM t WHERE i % 10 = 0) TO '${path}' OPTIONS (max_row_group_size 250)`);
      assert.deepEqual(rowGroupSizes(path), [250, 50]);
    }),
);

test(
  "threads write one file for each partition, with its rows in order",
  SLOW,
  () =>
    withThreads(async (ctx, folder) => {
      const expected = await run(ctx, "SELECT i, text, small FROM t ORDER BY small, i");
      for (const [format, options] of [["parquet", "OPTIONS (max_row_group_size 300)"], ["csv", ""]]) {
        const path = `${folder}/${format}/`;
        await run(ctx, `COPY t TO '${path}' STORED AS ${format} PARTITIONED BY (small) ${options}`);
        assert.deepEqual(readdirSync(path).map((name) => readdirSync(path + name).length), Array(7).fill(1));
        assert.deepEqual(await run(ctx, `SELECT i, text, small FROM '${path}'`), expected);
      }
    }),
);

test("a failure on any thread leaves no file", SLOW, () =>
  withThreads(async (ctx, folder) => {
    await run(ctx, `CREATE EXTERNAL TABLE strict (i BIGINT NOT NULL) STORED AS CSV LOCATION '${folder}/strict/'`);
    await assert.rejects(
      run(ctx, "INSERT INTO strict SELECT nullif(i, 2500) FROM t"),
      quernError("execution", /The column "i" of "strict" cannot be NULL/),
    );
    await assert.rejects(
      run(ctx, `COPY (SELECT 1 / (i - 2500) FROM t) TO '${folder}/out.parquet' OPTIONS (max_row_group_size 300)`),
      quernError("execution", /zero/),
    );
    const files = readdirSync(folder, { recursive: true }).filter((name) => String(name).includes("."));
    assert.deepEqual(files, ["t.parquet"]);
    assert.deepEqual(await run(ctx, "INSERT INTO strict SELECT i FROM t"), [String(ROWS)]);
    assert.deepEqual(await run(ctx, "SELECT i FROM strict"), await run(ctx, "SELECT i FROM t"));
  }));

test(
  "threads stop writing when cancelled, even within a batch that expands to gigabytes",
  SLOW,
  () =>
    withThreads(async (ctx, folder) => {
      const sql = `COPY (SELECT i, repeat('x', 10000000) AS filler FROM t) TO '${folder}/out.csv'`;
      await assert.rejects(ctx.sql(sql, { signal: AbortSignal.timeout(100) }), { name: "TimeoutError" });
      assert.deepEqual(readdirSync(folder), ["t.parquet"]);
    }),
);
