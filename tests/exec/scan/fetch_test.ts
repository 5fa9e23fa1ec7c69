import assert from "node:assert/strict";
import { test } from "node:test";
import { MemoryFileSystem, SessionContext } from "../../../mod.ts";
import { run, withFolder } from "../../support/session_fixtures.ts";

const SLOW = { timeout: 120_000 };
const ROWS_PER_FILE = 12_000;

/** `n` is in the table's order. The other keys rise, fall, tie or are scattered, and some have NULLs. */
function rowsOf(file: number): string {
  return `SELECT value AS n, value * 7919 % 10007 AS scattered, value // 5000 AS era, value % 3 AS kind,
    CASE WHEN value NOT BETWEEN 14000 AND 20000 THEN -value END AS falling,
    CASE WHEN value % 9001 = 9000 THEN 'NaN'::DOUBLE ELSE value / 7.0 END AS reading,
    md5(value::TEXT) AS text, CASE WHEN value % 4 > 0 THEN [value, value + 1] END AS list, {a: value, b: 'x'} AS pair
    FROM range(${file * ROWS_PER_FILE}, ${(file + 1) * ROWS_PER_FILE})`;
}

async function writeTable(ctx: SessionContext, folder: string): Promise<void> {
  for (const file of [0, 1, 2]) {
    const options = "OPTIONS (max_row_group_size 3000, data_page_row_count_limit 500)";
    await run(ctx, `COPY (${rowsOf(file)}) TO '${folder}/part=p${file}/rows.parquet' ${options}`);
  }
}

const QUERIES = [
  ["*", "", "n DESC"],
  ["*", "", "scattered"],
  ["*", "", "era DESC"],
  ["*", "", "kind DESC, era DESC"],
  ["*", "", "falling"],
  ["*", "", "falling DESC"],
  ["*", "", "falling DESC NULLS LAST"],
  ["*", "", "reading DESC"],
  ["*", "", "text DESC"],
  ["*", "", "part DESC"],
  ["*", "", "list DESC NULLS LAST"],
  ["n", "", "era DESC"],
  ["*", "WHERE text LIKE '%abc%'", "n DESC"],
  ["list", "WHERE part <> 'p0' AND kind = 1", "scattered DESC"],
  ["*", "WHERE text = 'none'", "n"],
  ["upper(text) AS loud, pair['a'], era AS age", "", "age DESC, scattered % 100"],
];

async function checkQueries(ctx: SessionContext, queries: readonly string[][]): Promise<void> {
  for (const [columns, filter, keys] of queries) {
    const select = `SELECT ${columns} FROM $table ${filter} ORDER BY ${keys}`;
    const expected = await run(ctx, `${select.replace("$table", "in_memory")}, n LIMIT 12 OFFSET 3`);
    assert.deepEqual(await run(ctx, `${select.replace("$table", "t")} LIMIT 12 OFFSET 3`), expected, select);
  }
}

async function register(ctx: SessionContext, folder: string): Promise<void> {
  await ctx.registerParquet("t", folder);
  await run(ctx, "CREATE TABLE in_memory AS SELECT * FROM t");
}

async function analyzed(ctx: SessionContext, query: string): Promise<string> {
  return (await run(ctx, `EXPLAIN ANALYZE ${query}`)).join("\n");
}

test("a top-k over Parquet gives the first rows, with ties in the table's order, on any threads", SLOW, async () => {
  await withFolder({}, async (folder) => {
    const ctx = new SessionContext({ targetPartitions: 1 });
    await writeTable(ctx, folder);
    await register(ctx, folder);
    await checkQueries(ctx, QUERIES);
    await run(ctx, "SET execution.target_partitions = 2", "SET execution.parallel_min_rows = 0");
    await checkQueries(ctx, QUERIES.slice(0, 4));

    await run(ctx, "SET execution.target_partitions = 1");
    const plan = await analyzed(ctx, "SELECT n, text FROM t ORDER BY n DESC LIMIT 5");
    assert.match(plan, /Fetch: t, columns=\[text, row id\] \[rows=5,/);
    assert.match(plan, /Scan: t, columns=\[n, row id\] .*rows_pruned=33000\]/);
    const positions = await run(ctx, "SELECT n, file_row_index() FROM t WHERE n > 20000 ORDER BY n LIMIT 2");
    assert.deepEqual(positions, ["20001 8001", "20002 8002"]);
  });
});

test("of remote files, a top-k fetches its keys and only the pages of its rows", SLOW, async () => {
  const files = new MemoryFileSystem();
  const ctx = new SessionContext({ targetPartitions: 1 });
  let bytes = 0;
  ctx.registerFileSystem("near://", files);
  ctx.registerFileSystem("far://", {
    isRemote: true,
    stat: (path) => files.stat(path),
    list: (folder) => files.list(folder),
    async open(info) {
      const file = await files.open(info);
      function read(offset: number, length: number): Promise<Uint8Array> {
        bytes += length;
        return file.read(offset, length);
      }
      return { ...info, read, close: () => file.close() };
    },
  });
  await writeTable(ctx, "near://t");
  await register(ctx, "far://t/");
  await checkQueries(ctx, QUERIES.slice(0, 4));

  bytes = 0;
  await run(ctx, "SELECT max(length(text)) FROM t");
  const ofText = bytes;
  bytes = 0;
  await run(ctx, "SELECT text FROM t ORDER BY scattered LIMIT 3");
  assert.ok(bytes < ofText / 3, `${bytes} bytes, where the text has ${ofText}`);
});
