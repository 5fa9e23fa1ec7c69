import assert from "node:assert/strict";
import { test } from "node:test";
import { col, SessionContext } from "../../mod.ts";
import { linesOf, quernError } from "../support/session_fixtures.ts";

async function tables() {
  const ctx = new SessionContext();
  await ctx.sql(
    "CREATE TABLE sacks (grain TEXT, day INT, kg INT) AS VALUES ('rye', 1, 5), ('rye', 4, 6), ('oats', 9, 7)",
  );
  await ctx.sql(
    "CREATE TABLE prices (grain TEXT, day INT, kg INT) AS VALUES ('rye', 4, 1), ('rye', 2, 2), ('oats', 3, 3)",
  );
  return { ctx, sacks: await ctx.table("sacks"), prices: await ctx.table("prices") };
}

test("joinAsof keeps every left row, and shows a shared key once", async () => {
  const { sacks, prices } = await tables();
  const options = { on: "day", by: "grain", suffix: "_priced" };
  assert.deepEqual(await linesOf(sacks.joinAsof(prices, options)), ["rye 1 5 NULL", "rye 4 6 1", "oats 9 7 3"]);
  const forward = sacks.joinAsof(prices, { ...options, direction: "forward" });
  assert.deepEqual(await linesOf(forward), ["rye 1 5 2", "rye 4 6 1", "oats 9 7 NULL"]);
  const paired = sacks.select("day").joinAsof(prices.select("kg"), { on: ["day", "kg"] });
  assert.deepEqual(await linesOf(paired), ["1 1", "4 3", "9 3"]);
});

test("an as-of join is written as ASOF JOIN, or as a lateral join for PostgreSQL", async () => {
  const { ctx, sacks, prices } = await tables();
  const frame = sacks.joinAsof(prices.filter(col("kg").gt(1)), { on: "day", by: ["grain"], suffix: "_priced" });
  const [own, postgres] = [frame.toSql(), frame.toSql({ dialect: "postgresql" })];
  assert.match(own, /ASOF LEFT JOIN/);
  assert.match(postgres, /LEFT JOIN LATERAL .* DESC NULLS LAST LIMIT 1/s);
  for (const text of [own, postgres]) assert.deepEqual(await linesOf(await ctx.sql(text)), await linesOf(frame));
});

test("joinAsof names the option that is wrong", async () => {
  const { sacks, prices } = await tables();
  assert.throws(() => sacks.joinAsof(prices, {}), quernError("config", /must be a name/));
  assert.throws(() => sacks.joinAsof(prices, { on: "day", direction: "up" }), quernError("config", /direction/));
  assert.throws(() => sacks.joinAsof(prices, { on: "day", how: "left" }), quernError("config", /how/));
});
