import assert from "node:assert/strict";
import { test } from "node:test";
import { MemoryFileSystem, SessionContext } from "../../../mod.ts";

/** A Parquet table of ten row groups, in which every column rises with the row. */
async function sortedTable() {
  const ctx = new SessionContext({ targetPartitions: 1, batchSize: 1000 });
  ctx.registerFileSystem("mem://", new MemoryFileSystem());
  await ctx.sql(`COPY (
      SELECT value AS big, value::INT AS small, value::DECIMAL(9, 2) AS money, value::DOUBLE AS float,
        lpad(value::TEXT, 5, '0') AS text, DATE '2000-01-01' + value AS day
      FROM range(20000)
    ) TO 'mem://t.parquet' OPTIONS ('format.max_row_group_size' 2000)`);
  await ctx.registerParquet("t", "mem://t.parquet");
  return ctx;
}

/** A query's only cell, and the metrics of its scan of `t`. */
async function measure(ctx: SessionContext, query: string) {
  const [[answer]] = await (await ctx.sql(query)).toStrings();
  const plan = String(await (await ctx.sql(`EXPLAIN ANALYZE ${query}`)).toStrings());
  const [, rows, pruned] = /Scan: t\b.*?\[rows=(\d+).*?rows_pruned=(\d+)/.exec(plan)!;
  return { answer, rows: Number(rows), pruned: Number(pruned) };
}

test("a filter on a column of any common type skips row groups", async () => {
  const ctx = await sortedTable();
  const filters = [
    "big < 10",
    "10 > small",
    "money < 10",
    "float < 10",
    "text < '00010'",
    "day < '2000-01-11'",
    "big BETWEEN 0 AND 9",
  ];
  for (const filter of filters) {
    const { answer, pruned } = await measure(ctx, `SELECT count(*) FROM t WHERE ${filter}`);
    assert.equal(answer, "10", filter);
    assert.ok(pruned >= 18_000, filter);
  }
});

test("the keys of a join's build side filter and prune the other side's scan", async () => {
  const ctx = await sortedTable();
  for (const [column, key] of [["small", "2 * value"], ["text", "lpad((2 * value)::TEXT, 5, '0')"]]) {
    const query = `SELECT count(*) FROM t WHERE ${column} IN (SELECT ${key} FROM range(10))`;
    const { answer, rows, pruned } = await measure(ctx, query);
    assert.deepEqual([answer, rows < 100, pruned >= 18_000], ["10", true, true], column);
  }
});

test("a top-k's cutoff drops rows in the scan", async () => {
  const { answer, rows } = await measure(await sortedTable(), "SELECT text FROM t ORDER BY money LIMIT 1");
  assert.equal(answer, "00000");
  assert.ok(rows <= 2000);
});

test("a condition that can fail runs only on the rows that those before it passed", async () => {
  const { answer } = await measure(
    await sortedTable(),
    "SELECT count(*) FROM t WHERE big % 2 <> 0 AND 1 / (big % 2) = 1",
  );
  assert.equal(answer, "10000");
});

test("a scan's long batches reach neither the caller nor a user's function", async () => {
  const ctx = new SessionContext({ targetPartitions: 1 });
  ctx.registerFileSystem("mem://", new MemoryFileSystem());
  await ctx.sql("CREATE TABLE kept AS SELECT value FROM range(70000)");
  await ctx.sql("COPY kept TO 'mem://t.parquet'");
  await ctx.registerParquet("stored", "mem://t.parquet");
  let calls = 0;
  ctx.registerUdf({ name: "counted", args: ["BIGINT"], returns: "BIGINT", call: (value) => (calls++, value) });
  for (const table of ["kept", "stored"]) {
    const lengths = (await (await ctx.sql(`SELECT value + 1 FROM ${table}`)).collect()).map(({ numRows }) => numRows);
    assert.deepEqual([Math.max(...lengths), lengths.reduce((a, b) => a + b)], [8192, 70000], table);
    calls = 0;
    for await (const _ of await ctx.sql(`SELECT counted(value) FROM ${table}`)) break;
    assert.equal(calls, 8192, table);
  }
});
