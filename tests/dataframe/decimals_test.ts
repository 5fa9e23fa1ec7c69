import assert from "node:assert/strict";
import { test } from "node:test";
import { col, type DataFrame, Decimal, lit, SessionContext, sql } from "../../mod.ts";

async function withPrices(): Promise<SessionContext> {
  const ctx = new SessionContext();
  await ctx.sql("CREATE TABLE t (id INT, price DECIMAL(10, 2), rate DECIMAL(38, 18))");
  await ctx.sql("INSERT INTO t VALUES (1, 4.35, NULL), (2, 8.70, 1.123456789012345678)");
  return ctx;
}

async function firstColumn(frame: DataFrame | Promise<DataFrame>): Promise<string[]> {
  return (await (await frame).toArray()).map((row) => String(Object.values(row)[0]));
}

test("a JavaScript number beside a decimal means its digits", async () => {
  const ctx = await withPrices();
  const prices = await ctx.table("t");
  assert.deepEqual(await firstColumn(prices.filter(col("price").eq(8.7))), ["2"]);
  assert.deepEqual(await firstColumn(prices.select(col("price").mul(1.1))), ["4.785", "9.570"]);
  assert.deepEqual(await firstColumn(prices.fillNull(8.7, ["rate"]).select("rate").limit(1)), ["8.700000000000000000"]);
  assert.deepEqual(await firstColumn(ctx.sql(sql`SELECT id FROM t WHERE price IN (${[8.7, 0.1]})`)), ["2"]);
  assert.deepEqual(await firstColumn(ctx.sql("SELECT id FROM t WHERE price <= $1", { params: [8.7] })), ["1", "2"]);
  assert.deepEqual(await firstColumn(prices.limit(1).select(lit([new Decimal("1.50"), 8.7]))), ["1.50,8.70"]);
});

test("toSql keeps the digits and the types that literals have beside decimals", async () => {
  const ctx = await withPrices();
  const selections = [
    "price * 1.10",
    "price * (1 - 0.1) / 7",
    "price * 1.1::DOUBLE",
    "price::DOUBLE * 1.1",
    "coalesce(rate, 0.100000000000000001)",
    "rate = 1.123456789012345679",
    "CAST(1.123456789012345678 AS DECIMAL(38, 18))",
    "rate * 1.5 + 1e3",
    "sum(price * 0.5) OVER ()",
    "100000000000000000000001",
  ];
  for (const selection of selections) {
    const frame = await ctx.sql(`SELECT ${selection} AS x FROM t`);
    const again = await ctx.sql(frame.toSql());
    assert.deepEqual(await firstColumn(again), await firstColumn(frame), selection);
    assert.equal(String(again.schema().fields[0].type), String(frame.schema().fields[0].type), selection);
  }
});
