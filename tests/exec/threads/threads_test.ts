import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../../mod.ts";
import { takeWorkers } from "../../../src/exec/threads/worker_pool.ts";
import { loadedContext, WORKLOADS } from "../workloads.ts";

const SLOW = { timeout: 120_000 };
const THREADED = { targetPartitions: 3, batchSize: 1000, settings: { "execution.parallel_min_rows": 0 } };
const ENDLESS = "SELECT count(*) FROM facts a, facts b WHERE a.id + b.k < 0";

test("several threads give the answers that one gives, with many queries at once", SLOW, async () => {
  const [alone, together] = [
    await loadedContext({ targetPartitions: 1 }, 180_000),
    await loadedContext(THREADED, 180_000),
  ];
  const run = (ctx: typeof alone) =>
    Promise.all(Object.values(WORKLOADS).map(async (query) => (await ctx.sql(query)).toStrings()));
  assert.deepEqual(await run(together), await run(alone));
});

test("threads keep the order of rows, and of ties", SLOW, async () => {
  const ctx = await loadedContext(THREADED, 60_000);
  const ids = async (query: string) => (await (await ctx.sql(query)).toStrings()).map(([id]) => Number(id));
  const every = (step: number, count: number, first = 0) => Array.from({ length: count }, (_, i) => first + step * i);
  assert.deepEqual(await ids("SELECT id FROM facts WHERE id % 3 = 0"), every(3, 20_000));
  assert.deepEqual(await ids("SELECT id FROM facts WHERE id % 2 = 0 LIMIT 3 OFFSET 20000"), every(2, 3, 40_000));
  assert.deepEqual(await ids("SELECT id FROM facts ORDER BY few LIMIT 5000"), every(5, 5000, 1));
});

test("an error on any thread reaches the caller as it was thrown", SLOW, async () => {
  const ctx = await loadedContext(THREADED, 60_000);
  for (const query of ["SELECT sum(1 / (id % 8000)) FROM facts", "SELECT 1 / (id % 8000) FROM facts"]) {
    await assert.rejects((await ctx.sql(query)).collect(), {
      name: "QuernError",
      kind: "execution",
      message: /by zero/i,
    });
  }
});

test("a signal stops every thread, and timers fire meanwhile", SLOW, async () => {
  const ctx = await loadedContext(THREADED, 300_000);
  const endless = [ENDLESS, "WITH RECURSIVE r AS (SELECT 1 AS n UNION ALL SELECT n FROM r) SELECT count(*) FROM r"];
  for (const query of endless) {
    const stopper = new AbortController();
    const running = (await ctx.sql(query)).collect({ signal: stopper.signal });
    setTimeout(() => stopper.abort("enough"), 50);
    await assert.rejects(running, (reason) => reason === "enough");
  }
  assert.deepEqual(await (await ctx.sql("SELECT max(id) FROM facts WHERE k >= 0")).toStrings(), [["299999"]]);
});

test("a worker that dies fails its query only", SLOW, async () => {
  const ctx = await loadedContext({ ...THREADED, targetPartitions: 2 }, 300_000);
  const [worker] = takeWorkers(1);
  await worker.waitFor(worker.started);
  const running = (await ctx.sql(ENDLESS)).collect({
    // The calling thread has one batch in hand, so more rows than that mean that the worker has joined.
    onProgress: ({ rows }) => rows > 300_000 + THREADED.batchSize && worker.terminate(),
  });
  await assert.rejects(running, { kind: "resources", message: /worker thread died/ });
  assert.equal((await (await ctx.sql(WORKLOADS.distinct)).toStrings())[0][0], "300000");
});

test("progress rises to the whole", SLOW, async () => {
  const ctx = await loadedContext(THREADED, 180_000);
  const reports: { rows: number; fraction: number }[] = [];
  await (await ctx.sql(WORKLOADS["inner join"])).collect({ onProgress: (progress) => reports.push(progress) });
  const fractions = reports.map(({ fraction }) => fraction);
  assert.deepEqual(fractions, fractions.toSorted((a, b) => a - b));
  assert.equal(fractions.indexOf(1), fractions.length - 1);
  assert.ok(reports.at(-1)!.rows > 180_000);
});

test("the context and EXPLAIN ANALYZE tell of threads that are missing, and of no others", SLOW, async () => {
  const planOf = async (ctx: SessionContext) => (await ctx.query("EXPLAIN ANALYZE SELECT 1"))[0].plan;
  for (const count of [1, 3]) {
    const ctx = new SessionContext({ targetPartitions: count, memoryLimit: "1G" });
    assert.deepEqual(await ctx.threads, { count });
    assert.doesNotMatch(await planOf(ctx), /Threads/);
  }
  const tight = { targetPartitions: 3, memoryLimit: "200M" };
  const reason = "the memory limit is 200 MB, and each worker needs 160 MB";
  assert.deepEqual(await new SessionContext(tight).threads, { count: 2, reason });
  assert.ok((await planOf(new SessionContext(tight))).endsWith(`\nThreads: 2, because ${reason}`));
  assert.match(await planOf(new SessionContext({ ...tight, policy: {} })), /Threads: 2, for a reason that the context/);
});
