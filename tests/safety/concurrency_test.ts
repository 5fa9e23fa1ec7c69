import assert from "node:assert/strict";
import { getEventListeners } from "node:events";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { SessionContext } from "../../mod.ts";
import { run } from "../support/session_fixtures.ts";
import { contextWithPool, SLOW } from "./support.ts";

for (const targetPartitions of [1, 2]) {
  const options = { targetPartitions, settings: { "execution.parallel_min_rows": 0 } };

  test(`a running query sees its tables as they were, on ${targetPartitions} thread(s)`, SLOW, async () => {
    const ctx = new SessionContext(options);
    await run(ctx, "CREATE TABLE a AS SELECT * FROM range(200000)", "CREATE TABLE b AS SELECT * FROM range(5)");
    let rowCount = 0;
    for await (const batch of await ctx.sql("SELECT * FROM a UNION ALL SELECT * FROM b WHERE value < 5")) {
      if (rowCount === 0) await run(ctx, "DELETE FROM a", "UPDATE b SET value = 9", "INSERT INTO b VALUES (1)");
      rowCount += batch.numRows;
    }
    assert.equal(rowCount, 200_005);
  });

  test(`a reader that waits holds the query back, on ${targetPartitions} thread(s)`, SLOW, async () => {
    const ctx = new SessionContext(options);
    await run(ctx, "CREATE TABLE a AS SELECT * FROM range(1000000)");
    let rowsRead = 0;
    const frame = await ctx.sql("SELECT repeat('x', 500) || value FROM a");
    const batches = frame.stream({ onProgress: ({ rows }) => rowsRead = rows });
    for (let i = 0; i < 5; i++) await batches.next().then(() => sleep(60));
    await batches.return(undefined);
    assert.ok(rowsRead > 0 && rowsRead < 300_000, `${rowsRead} rows were read`);
  });
}

test("many queries at once, some failing and some cancelled, leave nothing reserved", SLOW, async () => {
  const { ctx, pool } = contextWithPool({ targetPartitions: 1, batchSize: 64 });
  await run(ctx, "CREATE TABLE t AS SELECT value AS v FROM range(500)", "CREATE TABLE log (n BIGINT)");
  const kinds = [
    async (n: number) => {
      const query = `SELECT count(DISTINCT a.v) FROM t a JOIN t b USING (v) WHERE a.v < ${n}`;
      assert.deepEqual(await run(ctx, query), [String(n)]);
    },
    (n: number) => run(ctx, `INSERT INTO log VALUES (${n})`),
    () => assert.rejects(run(ctx, "SELECT 1 / (v - 499) AS q FROM t ORDER BY q"), { kind: "execution" }),
    () => assert.rejects(ctx.query("SELECT sum(value) FROM range(10000000000000)", { signal: AbortSignal.timeout(5) })),
  ];
  await Promise.all(Array.from({ length: 200 }, (_, n) => kinds[n % kinds.length](n)));
  assert.equal(pool.used, 0);
  assert.deepEqual(await run(ctx, "SELECT count(DISTINCT n) FROM log"), ["50"]);
});

test("queries that share a signal put one listener on it, which stops them all and then goes", async () => {
  const ctx = new SessionContext({ targetPartitions: 1 });
  const controller = new AbortController();
  const { signal } = controller;
  const frame = await ctx.sql("SELECT sum(value) FROM range(10000000000000)");
  const queries = Array.from({ length: 20 }, () => assert.rejects(frame.toArray({ signal }), /enough/));
  await ctx.query("SELECT 1", { signal });
  assert.equal(getEventListeners(signal, "abort").length, 1);
  controller.abort(new Error("enough"));
  await Promise.all(queries);
  assert.equal(getEventListeners(signal, "abort").length, 0);
});
