import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../../mod.ts";
import { randomCalls } from "./frame_queries.ts";

const ROWS = 60_000;

/** One partition has nine rows in ten. A third of the rows tie on `k`, and `x` has a long run of NULLs. */
const TABLE = `(SELECT value AS id, CASE WHEN value % 10 = 0 THEN value % 70 END AS p,
    CASE WHEN value % 3 = 0 THEN 5000 WHEN value % 50 <> 1 THEN value * 7919 % 10007 END AS k,
    CASE WHEN value % 7 <> 0 AND value * 7919 % 10007 NOT BETWEEN 6000 AND 9000 THEN value * 31 % 11 END AS x,
    CASE WHEN value % 5 <> 0 THEN 's' || (value * 13 % 997) END AS s, CAST(value % 9 AS DOUBLE) / 4 AS f,
    to_timestamp(1700000000 + value * 7919 % 60013 * 400) AS ts
  FROM range(${ROWS}))`;

/** A fingerprint of each call's results, tied to their rows. */
async function fingerprints(calls: string, count: number, memoryLimit?: string): Promise<unknown> {
  const sums = Array.from({ length: count }, (_, i) => {
    const text = `CAST(c${i} AS VARCHAR)`;
    return `sum((id % 1009 + 1) * (length(${text}) + ascii(${text}) * 7 + ascii(right(${text}, 1)) * 31)) AS c${i}`;
  });
  const ctx = new SessionContext({ memoryLimit });
  await ctx.sql("SET execution.target_partitions = 1");
  await ctx.sql("SET execution.batch_size = 2000");
  return await ctx.query(`SELECT count(*) AS n, ${sums.join(", ")} FROM (SELECT id, ${calls} FROM ${TABLE})`);
}

const WINDOWS = [
  { window: "ORDER BY k", distances: ["2", "7000"] },
  { window: "PARTITION BY p ORDER BY k DESC NULLS LAST", distances: ["0", "4000"] },
  { window: "ORDER BY ts", distances: ["INTERVAL '1' DAY", "INTERVAL '6' MONTH"] },
];

for (const [seed, { window, distances }] of WINDOWS.entries()) {
  test(`a partition beyond the memory limit gives what it does in memory: ${window}`, async () => {
    const calls = randomCalls(5, { seed, window, counts: [2, 40_000], distances });
    assert.deepEqual(await fingerprints(calls, 5, "6M"), await fingerprints(calls, 5), calls);
  });
}

const HOLISTIC = [
  "median(id % 5003)",
  "mad(f)",
  "quantile_disc(DISTINCT s, 0.3)",
  "approx_percentile_cont(k, 0.9) FILTER (WHERE x > 2)",
  "count(DISTINCT s)",
  "sum(DISTINCT k) FILTER (WHERE id % 3 = 1)",
  "approx_distinct(k)",
  "histogram(x > 3)",
  "last(s) FILTER (WHERE x = 2)",
];

for (const [seed, { window, distances }] of WINDOWS.entries()) {
  test(`frames whose values are beyond the memory limit give what they do in memory: ${window}`, async () => {
    const among = HOLISTIC.slice(3 * seed, 3 * seed + 3);
    const calls = randomCalls(3, { seed, window, counts: [40_000], distances: distances.slice(1), among });
    assert.deepEqual(await fingerprints(calls, 3, "6M"), await fingerprints(calls, 3), calls);
  });
}

test("a partition with EXCLUDE may be beyond the memory limit", async () => {
  const among = ["sum(x)", "min(s) FILTER (WHERE x > 3)", "nth_value(s, -2) IGNORE NULLS", "first_value(id)"];
  const options = { ...WINDOWS[0], seed: 1, counts: [2, 40_000], among, excludes: true };
  const calls = randomCalls(4, options);
  assert.deepEqual(await fingerprints(calls, 4, "6M"), await fingerprints(calls, 4), calls);
});

test("the values around a gap may be beyond the memory limit", async () => {
  const ctx = new SessionContext({ memoryLimit: "4M" });
  const text = `SELECT sum(middle) AS middles, min(kinds) AS kinds, sum(commonest) AS commonest FROM (
    SELECT median(value) OVER w AS middle, count(DISTINCT value) OVER w AS kinds,
      mode(least(value, 7)) OVER w AS commonest
    FROM range(50001)
    WINDOW w AS (ORDER BY value ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING EXCLUDE CURRENT ROW))`;
  assert.deepEqual(await ctx.query(text), [{ middles: 25_000 * 50_001, kinds: 50_000, commonest: 7 * 50_001 }]);
});

test("frames that reach over more than the memory limit go to disk", async () => {
  const ctx = new SessionContext({ memoryLimit: "4M" });
  const rows = 300_000;
  const text = `SELECT max(behind) AS behind, min(ahead) AS ahead, max(kinds) AS kinds, max(far) AS far FROM (
    SELECT sum(value) OVER (w ROWS 250000 PRECEDING) AS behind, lead(value, 275000) OVER w AS far,
      count(*) OVER (w ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) + value AS ahead,
      count(DISTINCT value) OVER (w ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING) AS kinds
    FROM range(${rows}) WINDOW w AS (ORDER BY value))`;
  const behind = 250_001 * (rows - 1 - 125_000);
  assert.deepEqual(await ctx.query(text), [{ behind, ahead: rows, kinds: rows, far: rows - 1 }]);
});

test("a running DISTINCT may see more values than fit in memory", async () => {
  const calls = `count(DISTINCT repeat('long', 20) || (id / 2)) OVER (ORDER BY k ROWS UNBOUNDED PRECEDING) AS c0,
    sum(DISTINCT x) FILTER (WHERE id % 3 = 1) OVER (ORDER BY k) AS c1,
    approx_distinct(repeat(s, 30) || (id / 2)) OVER (ORDER BY k) AS c2`;
  assert.deepEqual(await fingerprints(calls, 3, "8M"), await fingerprints(calls, 3));
});

test("a window in memory tells nine million distinct values apart", { timeout: 120_000 }, async () => {
  const ctx = new SessionContext({ targetPartitions: 1, memoryLimit: "4G" });
  const counts = "SELECT count(DISTINCT value) OVER (ORDER BY value ROWS 5 PRECEDING) AS n FROM range(9000000)";
  assert.deepEqual(await ctx.query(`SELECT sum(n) AS total FROM (${counts})`), [{ total: 6 * 9_000_000 - 15 }]);
});
