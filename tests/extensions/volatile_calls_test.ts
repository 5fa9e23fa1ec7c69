import assert from "node:assert/strict";
import { test } from "node:test";
import { col, SessionContext } from "../../mod.ts";

/** A table `t` of the numbers 0 to 5, and functions that are volatile by default. `tick()` counts its calls. */
async function setUp() {
  const ctx = new SessionContext({ targetPartitions: 1 });
  let ticks = 0;
  const tick = ctx.registerUdf({ name: "tick", args: [], returns: "INT", call: () => ++ticks });
  ctx.registerUdf({ name: "pair", args: [], returns: "STRUCT<a INT, b INT>", call: () => ({ a: ++ticks, b: ticks }) });
  ctx.registerUdf({ name: "half", args: ["INT"], returns: "INT", call: (n) => n >> 1 });
  await ctx.query("CREATE TABLE t AS SELECT n::INT AS n FROM range(6) AS r (n)");
  const rows = async (sql: string): Promise<string[]> =>
    (await (await ctx.sql(sql)).toStrings()).map((row) => row.join(" "));
  return { ctx, tick, rows, ticks: () => ticks };
}

test("a volatile function is called once for each row, however often its value is read", async () => {
  const queries = [
    "SELECT tick() AS k FROM t GROUP BY n HAVING k > 0 AND k < 99 ORDER BY k + 1",
    "SELECT tick() AS k FROM t QUALIFY rank() OVER (ORDER BY k) <= k",
    "SELECT DISTINCT ON (k) tick() AS k FROM t ORDER BY k",
    "SELECT tick() AS k, count(*) FROM t GROUP BY k, k + 1",
    "SELECT unnest(pair()) FROM t",
    "SELECT rank() OVER w, sum(n) OVER w FROM t WINDOW w AS (ORDER BY tick())",
    "SELECT sum(6 / (n + 1)) FILTER (tick() > 2) FROM t",
    "SELECT array_agg(DISTINCT tick() ORDER BY tick()) FROM t",
    "SELECT tick() NOT IN (SELECT nullif(n, 0) FROM t) FROM t",
    "SELECT k, (SELECT count(*) FROM t WHERE n < k) FROM (SELECT tick() AS k FROM t)",
    "SELECT * FROM t LEFT JOIN LATERAL (SELECT n AS a, n AS b WHERE tick() > n) ON true",
    "SELECT * FROM (SELECT tick() AS k FROM t) FULL JOIN t ON k = (SELECT max(i.n) FROM t i WHERE i.n < k + t.n)",
    "SELECT (WITH c AS (SELECT tick() + t.n AS k) SELECT a.k - b.k FROM c a, c b) FROM t",
    "SELECT * FROM (SELECT tick() AS k FROM t) a JOIN t ON k = n WHERE k > 1 ORDER BY k LIMIT 9",
    "UPDATE t SET n = 1 WHERE tick() BETWEEN 2 AND 3",
  ];
  const calls: Record<string, number> = {};
  for (const sql of queries) {
    const { rows, ticks } = await setUp();
    await rows(sql);
    calls[sql] = ticks();
  }
  assert.deepEqual(calls, Object.fromEntries(queries.map((sql) => [sql, 6])));
});

test("a volatile key may be written out again", async () => {
  const { rows } = await setUp();
  const expected = {
    "SELECT half(n) + 1 FROM t GROUP BY half(n) HAVING half(n) > 0 ORDER BY half(n)": ["2", "3"],
    "SELECT half(n), count(*) FROM t GROUP BY 1 HAVING half(n) = 2": ["2 2"],
    "SELECT DISTINCT half(n) FROM t ORDER BY -half(n)": ["2", "1", "0"],
    "SELECT DISTINCT sum(half(n)) FROM t ORDER BY sum(half(n))": ["6"],
    "SELECT DISTINCT ON (half(n)) n FROM t ORDER BY half(n), n DESC": ["1", "3", "5"],
    "SELECT half(n) + 0, grouping(half(n)) FROM t WHERE n = 2 GROUP BY GROUPING SETS ((half(n)), (half(n), n))": [
      "1 0",
      "1 0",
    ],
  };
  for (const [sql, answer] of Object.entries(expected)) assert.deepEqual(await rows(sql), answer, sql);
});

test("each volatile call of a frame has a value of its own", async () => {
  const { ctx, tick, ticks } = await setUp();
  const frame = (await ctx.table("t")).groupBy(tick().alias("a"), tick().alias("b")).agg();
  assert.equal(await frame.filter(col("a").neq(col("b"))).count(), 6);
  assert.equal(ticks(), 12);
});

test("FILTER keeps rows from an asynchronous function", async () => {
  const { ctx, rows } = await setUp();
  const seen: number[] = [];
  ctx.registerUdf({
    name: "slow",
    args: ["INT"],
    returns: "INT",
    async: true,
    call: (n) => Promise.resolve(seen.push(n)),
  });
  assert.deepEqual(await rows("SELECT count(slow(n)) FILTER (n > 3) FROM t"), ["2"]);
  assert.deepEqual(seen, [4, 5]);
});

test("a frame may select a column twice", async () => {
  const { ctx } = await setUp();
  const frame = (await ctx.table("t")).select("n", "n").filter(col("n").eq(1));
  assert.deepEqual(await frame.toArray(), [{ "n": 1, "n:1": 1 }]);
});
