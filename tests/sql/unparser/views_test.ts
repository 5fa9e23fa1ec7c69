import assert from "node:assert/strict";
import { test } from "node:test";
import { col, scalarSubquery, SessionContext, sum } from "../../../mod.ts";

const ctx = new SessionContext({ targetPartitions: 1 });
const rows = ctx.fromRows([{ grain: "rye", kg: 25 }, { grain: "oats", kg: 10 }, { grain: "rye", kg: 5 }]);
ctx.registerTable("sacks", rows);
ctx.registerTable('"Heavy"', rows.filter(col("kg").gt(7)).select("grain", { Pounds: col("kg").mul(2) }));
ctx.registerTable("cached", await rows.cache());
const sacks = await ctx.table("sacks");

test("a registered frame of data is written by its name", async () => {
  assert.equal(sacks.filter(col("kg").gt(7)).toSql(), "SELECT sacks.grain, sacks.kg FROM sacks WHERE sacks.kg > 7");
  assert.equal(
    (await ctx.table('"Heavy"')).select("grain").toSql({ dialect: "postgresql" }),
    'SELECT "Heavy".grain FROM "Heavy"',
  );
});

test("the SQL of a query over registered frames gives the same rows", async () => {
  const frames = [
    sacks.alias("s").select(col("s", "kg")),
    sacks.join(sacks, { on: "grain", suffix: "_2" }).sort("kg", "kg_2"),
    sacks.filter(col("kg").lt(scalarSubquery(sacks.select(sum("kg"))))),
    await ctx.sql('SELECT h."Pounds", c.kg FROM public."Heavy" h JOIN cached c USING (grain) ORDER BY 1, 2'),
    await ctx.sql("SELECT b, a FROM sacks AS s (a, b)"),
  ];
  for (const frame of frames) assert.deepEqual(await ctx.query(frame.toSql()), await frame.toArray(), frame.toSql());
});

test("a frame of data that was not read by a name has no SQL", () => {
  for (const frame of [rows, rows.alias("sacks"), sacks.filter(col("kg").isIn(rows.select("kg")))]) {
    assert.throws(() => frame.toSql(), { kind: "not_implemented", message: /table that has no name/ });
  }
});
