import assert from "node:assert/strict";
import { test } from "node:test";
import { MemoryFileSystem, SessionContext } from "../../../mod.ts";
import { run } from "../../support/session_fixtures.ts";

/** The same rows in memory, as `kept`, and in a folder of Parquet files, as `stored`. */
async function tables(): Promise<SessionContext> {
  const ctx = new SessionContext({ targetPartitions: 1 });
  ctx.registerFileSystem("mem://", new MemoryFileSystem());
  await run(
    ctx,
    `CREATE TABLE kept AS SELECT value * 100000000000000001 AS big, CASE WHEN value > 40 THEN -value END AS late,
      NULL::INT AS never, (value / 8.0)::DECIMAL(30, 3) AS money, DATE '2000-01-01' + value AS day,
      'n' || value AS short, repeat('x', 100) || value AS long, value::DOUBLE AS zeroed,
      CASE WHEN value = 7 THEN 'NaN'::DOUBLE ELSE value + 0.5 END AS odd, CASE WHEN value > 3 THEN [value] END AS list, 'p' || (value % 2) AS part
    FROM range(60)`,
    "COPY kept TO 'mem://t/' STORED AS PARQUET PARTITIONED BY (part) OPTIONS (max_row_group_size 10)",
    "CREATE EXTERNAL TABLE stored STORED AS PARQUET LOCATION 'mem://t/'",
  );
  return ctx;
}

/** Checks the answer, and tells whether any row was read for it. */
async function readsRows(ctx: SessionContext, query: string): Promise<boolean> {
  const stored = query.replace("$t", "stored");
  assert.deepEqual(await run(ctx, stored), await run(ctx, query.replace("$t", "kept")), query);
  return !/Scan: stored\b.*?\[rows=0\b/.test(String(await run(ctx, `EXPLAIN ANALYZE ${stored}`)));
}

test("count, min and max of a whole table come from its footers", async () => {
  const ctx = await tables();
  for (const column of ["big", "late", "never", "money", "day", "short"]) {
    assert.equal(
      await readsRows(ctx, `SELECT count(*), count(${column}), min(${column}), max(${column}) FROM $t`),
      false,
      column,
    );
  }
});

test("rows are read where the statistics are not exact, or do not answer the question", async () => {
  const ctx = await tables();
  const selections = [
    "min(long)",
    "max(long)",
    "min(zeroed)",
    "max(odd)",
    "count(list)",
    "min(-big)",
    "count(DISTINCT part)",
    "count(*) FILTER (WHERE late < -50)",
    "min(big), sum(late)",
  ];
  for (const selection of selections) assert.ok(await readsRows(ctx, `SELECT ${selection} FROM $t`), selection);
  assert.ok(await readsRows(ctx, "SELECT max(big) FROM $t WHERE part = 'p0'"));
  assert.ok(await readsRows(ctx, "SELECT count(*) FROM (SELECT * FROM $t LIMIT 5)"));
});

test("the statistics are those of the files that the table has now", async () => {
  const ctx = await tables();
  await run(ctx, "COPY (SELECT -5 AS big) TO 'mem://t/part=p2/more.parquet'");
  assert.deepEqual(await run(ctx, "SELECT count(*), count(late), min(big), count(part) FROM stored"), ["61 19 -5 61"]);
});
