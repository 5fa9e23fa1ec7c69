// SQL that asks for far more time or memory than it may have.
import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../mod.ts";
import { quernError, run } from "../support/session_fixtures.ts";
import { contextWithPool, SLOW, terms } from "./support.ts";

const ROWS = "range(100000) t(v)";
const COSTLY = "levenshtein(repeat('a', 3000) || v, repeat('b', 3000))";

/** Any one batch of these would take minutes, so a test that cannot stop within one runs out of time. */
const ENDLESS = {
  "a projection": `SELECT sum(${COSTLY}) FROM ${ROWS}`,
  "a filter": `SELECT count(*) FROM ${ROWS} WHERE ${COSTLY} > 1`,
  "a join condition": `SELECT count(*) FROM ${ROWS} LEFT JOIN range(100) ON ${COSTLY} > value`,
  "constants": `VALUES ${terms(2000, (i) => `(${COSTLY.replace("|| v", `|| ${i}`)})`)}`,
  "a pattern": `SELECT count(*) FROM ${ROWS} WHERE repeat(md5(v::TEXT) || v, 3000) ~ '[a-c].{900}z$'`,
  "a hash": `SELECT max(sha512(repeat('a', 2000000) || v)) FROM ${ROWS}`,
  "a window": `SELECT approx_percentile_cont(v, 0.5) OVER (ORDER BY v ROWS 500000 PRECEDING) FROM range(1000000) t(v)`,
  "a recursion": "WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n FROM r) SELECT count(*) FROM r",
};

for (const [place, query] of Object.entries(ENDLESS)) {
  test(`timers fire, and a signal stops the query, within ${place}`, SLOW, async () => {
    const { ctx, pool } = contextWithPool({ targetPartitions: 1 });
    const frame = await ctx.sql(query);
    const controller = new AbortController();
    let ticks = 0;
    const timer = setInterval(() => ++ticks === 10 && controller.abort(new Error("enough")), 1);
    await assert.rejects(frame.collect({ signal: controller.signal }), /enough/).finally(() => clearInterval(timer));
    assert.equal(pool.used, 0);
  });
}

test("timeoutMs stops the work on a single row", SLOW, async () => {
  const ctx = new SessionContext({ targetPartitions: 1, policy: { timeoutMs: 100 } });
  const query = `SELECT array_transform(range(20000), v -> ${COSTLY})`;
  await assert.rejects(run(ctx, query), { kind: "resources", option: "timeoutMs" });
});

test("a batch that is too large at once gives the same rows in pieces", SLOW, async () => {
  const ctx = new SessionContext({ targetPartitions: 1, memoryLimit: "16M" });
  const size = "octet_length(repeat('x', 40000 + v))";
  const rows = "range(4000) t(v)";
  assert.deepEqual(await run(ctx, `SELECT sum(${size} - v), count(*) FROM ${rows}`), ["160000000 4000"]);
  assert.deepEqual(await run(ctx, `SELECT v FROM ${rows} WHERE v % 2 = 1 AND ${size} % 1000 = 1`), [
    "1",
    "1001",
    "2001",
    "3001",
  ]);
  const join = `SELECT count(*), sum(value) FROM ${rows} LEFT JOIN range(2) ON ${size} % 1000 = value`;
  assert.deepEqual(await run(ctx, join), ["4000 4"]);
});

test("a user's function is called once for each row, however large the batch", SLOW, async () => {
  const ctx = new SessionContext({ targetPartitions: 1 });
  let calls = 0;
  ctx.registerUdf({ name: "counted", args: ["BIGINT"], returns: "BIGINT", call: () => ++calls });
  await run(ctx, "SELECT sum(length(repeat('x', 40000 + counted(v)))) FROM range(1000) t(v)");
  assert.equal(calls, 1000);
});

const HUGE = {
  "nested calls": "SELECT length(repeat(repeat(repeat('x', 1000), 1000), 400))",
  "many constants": `SELECT ${terms(300, (i) => `repeat('x', ${3e7 + i}) AS c${i}`)}`,
  "nested lists": "SELECT array_repeat(array_repeat(array_repeat(v, 1000), 1000), 40) FROM range(100) t(v)",
  "a string split apart": "SELECT string_to_array(repeat('a', 40000000), NULL)",
  "a string that doubles": "WITH RECURSIVE r(s) AS (SELECT 'x' UNION ALL SELECT s || s FROM r) SELECT count(*) FROM r",
  "a list that doubles": "WITH RECURSIVE r(s) AS (SELECT [1] UNION ALL SELECT s || s FROM r) SELECT count(*) FROM r",
  "an accumulator": "SELECT array_agg(v) FROM range(10000000000) t(v)",
  "a window's lists": "SELECT array_agg(v) OVER () FROM range(100000) t(v)",
  "a constant in each row": "CREATE TABLE t AS SELECT repeat('x', 1000000) FROM range(1000000000000)",
};

for (const [cause, statement] of Object.entries(HUGE)) {
  test(`the memory taken by ${cause} ends in a resources error`, SLOW, async () => {
    const { ctx, pool } = contextWithPool({ targetPartitions: 1, memoryLimit: "16M" });
    await assert.rejects(run(ctx, statement), quernError("resources", /^(?!.*this runtime)/));
    assert.equal(pool.used, 0);
    assert.deepEqual(await run(ctx, "SELECT 1"), ["1"]);
  });
}

test("under maxRows a result is bounded in bytes too", SLOW, async () => {
  const ctx = new SessionContext({ memoryLimit: "16M", policy: { maxRows: 1000 } });
  await assert.rejects(run(ctx, "SELECT repeat('x', 1000000) FROM range(1000)"), { option: "memoryLimit" });
});

test("tables in memory are bounded together, even those that only a view still holds", SLOW, async () => {
  const ctx = new SessionContext({ targetPartitions: 1, memoryLimit: "4M" });
  const create = (name: string) => `CREATE TABLE ${name} AS SELECT random() AS x FROM range(300000)`;
  await run(ctx, create("a"), "CREATE VIEW v AS SELECT * FROM a", "DROP TABLE a", create("b"));
  for (const statement of [create("c"), "INSERT INTO b VALUES (1)", "UPDATE b SET x = 1 WHERE false"]) {
    await assert.rejects(run(ctx, statement), quernError("resources", /tables in memory/));
  }
  await run(ctx, "DROP VIEW v", create("c"), "TRUNCATE b");
  assert.deepEqual(await run(ctx, "INSERT INTO b VALUES (1)"), ["1"]);
});

test("an UPDATE counts the copies that it makes of a constant", SLOW, async () => {
  const ctx = new SessionContext({ targetPartitions: 1, memoryLimit: "16M" });
  await run(ctx, "CREATE TABLE t AS SELECT value::TEXT AS s FROM range(10000)");
  await assert.rejects(run(ctx, "UPDATE t SET s = repeat('x', 100000)"), quernError("resources"));
  assert.deepEqual(await run(ctx, "SELECT max(length(s)) FROM t"), ["4"]);
});
