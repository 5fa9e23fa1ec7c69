import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../mod.ts";
import { assertPlan, optimized, outline } from "./planning.ts";

test("a test against a scalar subquery filters its own table before the joins", () => {
  assertPlan(
    "SELECT amount FROM sales JOIN items ON item = id WHERE kind = (SELECT DISTINCT x FROM u)",
    `
    Inner Join: sales.item = items.id
      TableScan: sales [item, amount]
      Inner Join: items.kind = u.x
        TableScan: items [id, kind]
        Single Join:
          Values: ()
          Aggregate: groupBy=[u.x], []
            TableScan: u [x]`,
  );
});

test("a subquery that is tested in each branch of a union is computed once", () => {
  const lines = outline(optimized(`
    SELECT * FROM (SELECT shop, sum(amount) FROM sales GROUP BY shop UNION ALL SELECT shop, held FROM stock)
    WHERE shop > (SELECT avg(id) FROM shops)`));
  assert.equal(lines.filter((line) => line.includes("Scan: shops")).length, 1);
  const parents = ["sales", "stock"].map((table) =>
    lines[lines.findIndex((line) => line.includes(`Scan: ${table}`)) - 1]
  );
  for (const parent of parents) assert.match(parent, /Join/);
});

const ctx = new SessionContext({ targetPartitions: 1 });
const ready = ctx.sql("CREATE TABLE t AS SELECT value AS id, value % 10 AS k FROM range(5000)")
  .then(() => ctx.sql("CREATE TABLE d AS SELECT value AS k, nullif(value, 3) AS v FROM range(8)"));

async function countWhere(condition: string): Promise<number> {
  await ready;
  const frame = await ctx.sql(`SELECT count(*) FROM t LEFT JOIN d USING (k) WHERE ${condition}`);
  return Number((await frame.toStrings())[0][0]);
}

test("a moved test keeps the same rows", async () => {
  assert.equal(await countWhere("id BETWEEN (SELECT v FROM d WHERE k = 2) AND (SELECT max(v) FROM d) * 10"), 69);
  assert.equal(await countWhere("id < (SELECT max(v) FROM d) + (SELECT v FROM d WHERE k = 4)"), 11);
  assert.equal(await countWhere("v > (SELECT avg(v) FROM d)"), 2000);
  assert.equal(await countWhere("coalesce(v, 99) > (SELECT max(v) FROM d)"), 1500);
  assert.equal(await countWhere("id + v < (SELECT max(v) FROM d)"), 3);
});

test("a subquery without a row is NULL, and one with two is an error", async () => {
  assert.equal(await countWhere("id = (SELECT v FROM d WHERE k = 99)"), 0);
  assert.equal(await countWhere("id < 5 OR id = (SELECT v FROM d WHERE k = 99)"), 5);
  assert.equal(await countWhere("v IS NOT DISTINCT FROM (SELECT v FROM d WHERE k = 99 LIMIT 1)"), 1500);
  await assert.rejects(countWhere("id = (SELECT v FROM d)"), /more than one row/i);
});

test("a subquery's value is tested by the scan", async () => {
  await ready;
  const frame = await ctx.sql("EXPLAIN ANALYZE SELECT k FROM t WHERE id > (SELECT max(v) FROM d) * 700");
  assert.match(String(await frame.toStrings()), /Scan: t, .*\[rows=99,/);
});
