import assert from "node:assert/strict";
import { test } from "node:test";
import { col, max, SessionContext } from "../../mod.ts";
import { optimized, outline } from "./planning.ts";

const scansOfSales = (sql: string) => outline(optimized(sql)).filter((line) => line.includes("Scan: sales")).length;
const inTown = (town: string) => `sales JOIN shops ON shop = id WHERE town = ${town}`;
const aboveShare = (outer: string, inner: string) =>
  `SELECT item FROM ${outer} GROUP BY item HAVING sum(amount) > (SELECT sum(amount) / 100 FROM ${inner})`;

test("a selective join that is written twice runs once", () => {
  assert.equal(scansOfSales(aboveShare(inTown("7"), inTown("7"))), 1);
});

test("parts that differ, or may give other rows each time, both run", () => {
  assert.equal(scansOfSales(aboveShare(inTown("7"), inTown("8"))), 2);
  assert.equal(scansOfSales(aboveShare(inTown("7"), "sales JOIN shops ON item = id WHERE town = 7")), 2);
  const sampled = "sales WHERE amount = 1 + floor(random())::BIGINT";
  assert.equal(scansOfSales(aboveShare(sampled, sampled)), 2);
});

test("a part is not kept if it is large, or if no use needs all of it", () => {
  assert.equal(scansOfSales(aboveShare("sales WHERE amount > 5", "sales WHERE amount > 5")), 2);
  const totals = "(SELECT item, sum(amount) AS total FROM sales GROUP BY item)";
  assert.equal(
    scansOfSales(`SELECT * FROM items JOIN ${totals} a ON id = a.item JOIN ${totals} b ON kind = b.item`),
    2,
  );
  const first = "(SELECT item FROM sales WHERE amount = 1 LIMIT 3)";
  assert.equal(scansOfSales(`${first} UNION ALL ${first}`), 2);
});

test("a DataFrame that is used twice is computed once, and each use has its own columns", async () => {
  const ctx = new SessionContext({ targetPartitions: 1 });
  await ctx.sql("CREATE TABLE t AS SELECT value AS id, value % 1000 AS k, -value AS debt FROM range(120000)");
  const some = (await ctx.table("t")).filter(col("k").eq(7));
  const both = some.aggregate([], [max(col("id"))]).union(some.aggregate([], [max(col("debt"))]));
  assert.deepEqual(await both.toStrings(), [["119007"], ["-7"]]);
  assert.equal(String(await both.explain().toStrings()).match(/TableScan: t/g)?.length, 1);
});
