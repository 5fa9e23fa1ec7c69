import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext, type SessionOptions } from "../../../mod.ts";

const TABLE = `CREATE TABLE t AS SELECT value AS id, nullif(value % 7, 3) AS few, value % 1301 AS many,
  nullif(value * 7919 % 211, 5) AS n,
  CASE value % 97 WHEN 0 THEN 'NaN'::DOUBLE WHEN 1 THEN '-inf'::DOUBLE WHEN 2 THEN NULL ELSE value % 89 - 44 END AS x,
  CASE WHEN value % 13 > 0 THEN substr('common prefix', 1, value % 9) || (value * 31 % 17) END AS s,
  (value * 7919 % 41 - 20)::DECIMAL(38, 0) * CASE WHEN value % 2 = 0 THEN 1000000000000000000 ELSE 1 END AS wide
  FROM range(4000)`;

async function rowsOf(ctx: SessionContext, sql: string): Promise<string[]> {
  return (await (await ctx.sql(sql)).toStrings()).map(String);
}

/** Compares the limited window with one whose bound the planner cannot see. */
async function assertSameRanks(ctx: SessionContext, call: string, window: string, most: number): Promise<void> {
  const ranked = `SELECT id, r FROM (SELECT id, ${call}() OVER (${window}) AS r FROM t) WHERE`;
  assert.match(String(await rowsOf(ctx, `EXPLAIN ${ranked} r <= ${most}`)), new RegExp(`(top|fetch)=${most}`));
  assert.deepEqual(
    await rowsOf(ctx, `${ranked} r <= ${most} ORDER BY id`),
    await rowsOf(ctx, `${ranked} abs(r) <= ${most} ORDER BY id`),
    `${call} over ${window}`,
  );
}

async function withTable(options: SessionOptions): Promise<SessionContext> {
  const ctx = new SessionContext(options);
  await ctx.sql(TABLE);
  return ctx;
}

test("the first ranks of each group are those of the whole window, with ties, NULLs and NaN", async () => {
  const ctx = await withTable({ targetPartitions: 1, batchSize: 500 });
  const orders = [
    "n",
    "n DESC NULLS LAST, s",
    "x DESC",
    "x NULLS FIRST",
    "s",
    "s DESC",
    "wide",
    "wide DESC",
    "id DESC",
  ];
  const partitions = ["PARTITION BY few", "PARTITION BY many", "", "PARTITION BY s, few"];
  for (const [i, order] of orders.entries()) {
    for (const [j, call] of ["row_number", "rank", "dense_rank"].entries()) {
      await assertSameRanks(ctx, call, `${partitions[(i + j) % 4]} ORDER BY ${order}`, [1, 2, 20][i % 3]);
    }
  }
  await assertSameRanks(ctx, "row_number", "PARTITION BY few", 2);
});

test("threads and a memory limit do not change the first ranks", async () => {
  const ctx = await withTable({ targetPartitions: 2, batchSize: 256, memoryLimit: 2 * 2 ** 20 });
  await ctx.sql("SET execution.parallel_min_rows = 0");
  await assertSameRanks(ctx, "row_number", "PARTITION BY few ORDER BY n", 3);
  await assertSameRanks(ctx, "rank", "PARTITION BY many ORDER BY x DESC", 1);
});

test("QUALIFY and DISTINCT ON rank only the rows that may come first", async () => {
  const ctx = await withTable({ targetPartitions: 1 });
  const queries = [
    "SELECT id FROM t QUALIFY row_number() OVER (PARTITION BY few ORDER BY id DESC) = 1",
    "SELECT DISTINCT ON (few) id FROM t ORDER BY few, id DESC",
  ];
  for (const sql of queries) assert.match(String(await rowsOf(ctx, `EXPLAIN ANALYZE ${sql}`)), /top=1 \[rows=7,/);
});

test("a window that also looks at later rows keeps them all", async () => {
  const ctx = await withTable({ targetPartitions: 1 });
  const sql = `SELECT lead(id) OVER w FROM t WHERE few = 1 WINDOW w AS (PARTITION BY few ORDER BY id)
    QUALIFY row_number() OVER w = 1`;
  assert.deepEqual(await rowsOf(ctx, sql), ["8"]);
});
