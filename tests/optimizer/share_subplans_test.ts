import assert from "node:assert/strict";
import { test } from "node:test";
import { col, max, SessionContext } from "../../mod.ts";
import { optimized, outline } from "./planning.ts";

const scansOfSales = (sql: string) => outline(optimized(sql)).filter((line) => line.includes("Scan: sales")).length;
const inTown = (town: string) => `sales JOIN shops ON shop = id WHERE town = ${town}`;
const aboveShare = (outer: string, inner: string) =>
  `SELECT item FROM ${outer} GROUP BY item HAVING sum(amount) > (SELECT sum(amount) / 100 FROM ${inner})`;
const totals = "(SELECT item, sum(amount) AS total FROM sales GROUP BY item)";

test("a selective join that is written twice runs once", () => {
  assert.equal(scansOfSales(aboveShare(inTown("7"), inTown("7"))), 1);
});

test("an aggregate that is joined to its own summary runs once", () => {
  const pairs = "(SELECT item, shop, sum(amount) AS total FROM sales GROUP BY item, shop)";
  const usual = `(SELECT shop, avg(total) AS mean FROM ${pairs} GROUP BY shop)`;
  assert.equal(scansOfSales(`SELECT item FROM ${pairs} a JOIN ${usual} b USING (shop) WHERE total < mean`), 1);
});

test("aggregates of the same groups run as one, whatever they compute", () => {
  const counts = "(SELECT count(*) AS n, item FROM sales GROUP BY item)";
  assert.equal(scansOfSales(`SELECT item FROM ${totals} WHERE total > (SELECT max(n) FROM ${counts})`), 1);
  const of = (call: string) => `(SELECT ${call} FROM sales WHERE amount > 5)`;
  assert.equal(scansOfSales(`SELECT ${of("count(*)")}, ${of("avg(shop)")}, ${of("max(item)")}`), 1);
});

test("parts that pick other columns, or list their conditions in another order, run once", () => {
  const from = (columns: string, conditions: string) =>
    `(SELECT ${columns} FROM sales WHERE ${conditions}) s JOIN (SELECT id FROM shops) p ON shop = id GROUP BY shop`;
  const sums = `SELECT sum(amount) FROM ${from("shop, amount", "amount > 5 AND item > 9")}`;
  const highest = `SELECT max(item) FROM ${from("item, shop", "item > 9 AND amount > 5")}`;
  assert.equal(scansOfSales(`${sums} UNION ALL ${highest}`), 1);
});

test("each use of merged aggregates gets its own keys and results", async () => {
  const ctx = new SessionContext({ targetPartitions: 1 });
  await ctx.sql("CREATE TABLE t AS SELECT value AS id, value % 2 AS a, value % 2 + 5 AS b FROM range(120000)");
  const both = await ctx.sql(`SELECT a, b, max(id) FROM t GROUP BY a, b
    UNION ALL SELECT b, a, min(id) FROM t GROUP BY b, a ORDER BY 1`);
  assert.deepEqual((await both.toStrings()).map(String), ["0,5,119998", "1,6,119999", "5,0,0", "6,1,1"]);
  assert.equal(String(await both.explain().toStrings()).match(/TableScan: t/g)?.length, 1);
});

test("parts that differ, or may give other rows each time, both run", () => {
  assert.equal(scansOfSales(aboveShare(inTown("7"), inTown("8"))), 2);
  assert.equal(scansOfSales(aboveShare(inTown("7"), "sales JOIN shops ON item = id WHERE town = 7")), 2);
  const sampled = "sales WHERE amount = 1 + floor(random())::BIGINT";
  assert.equal(scansOfSales(aboveShare(sampled, sampled)), 2);
});

test("a part is not kept if it is large, or if its uses need little of it", () => {
  assert.equal(scansOfSales(aboveShare("sales WHERE amount > 5", "sales WHERE amount > 5")), 2);
  const narrowed = `items JOIN ${totals} a ON id = a.item JOIN ${totals} b ON id + 1 = b.item WHERE kind = 7`;
  assert.equal(scansOfSales(`SELECT * FROM ${narrowed}`), 2);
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
