import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../mod.ts";
import type { Untyped } from "../../src/values/js_types.ts";

test("a variable has the value of the moment when its statement was planned", async () => {
  const ctx = new SessionContext();
  ctx.registerVariable("@Least", 2);
  ctx.registerVariable("@@odd", [1, 3]);
  const frame = await ctx.sql("SELECT value, @least FROM range(5) WHERE value >= @least AND value IN (@@odd)");
  ctx.registerVariable("@least", 0);
  assert.deepEqual(await frame.toArray(), [{ value: 3, "@least": 2 }]);
  await assert.rejects(ctx.sql("SELECT @most"), /Cannot find the variable @most/);
  assert.throws(() => ctx.registerVariable("least", 1), { kind: "config" });
});

test("a frame's expressions see variables and SQL functions", async () => {
  const ctx = new SessionContext();
  ctx.registerVariable("@step", 2);
  await ctx.sql("CREATE MACRO twice(x) AS 2 * x");
  const frame = ctx.fromRows([{ n: 1 }]).select({ n: ctx.parseSqlExpr("twice(n + @step)") });
  assert.deepEqual(await frame.toArray(), [{ n: 6 }]);
});

test("deregistering a function brings back the built-in one that it hid", async () => {
  const ctx = new SessionContext();
  ctx.registerUdf({ name: "abs", args: ["INT"], returns: "INT", call: () => 7 });
  await assert.rejects(ctx.sql("CREATE OR REPLACE MACRO abs(x) AS 8"), /belongs to the program/);
  assert.deepEqual([ctx.deregisterUdaf("abs"), ctx.deregisterUdf("ABS"), ctx.deregisterUdf("abs")], [
    false,
    true,
    false,
  ]);
  assert.deepEqual(await ctx.query("SELECT abs(-1) AS n"), [{ n: 1 }]);
});

test("a user's table function hides the function of files of its name", async () => {
  const ctx = new SessionContext();
  ctx.registerUdtf({ name: "read_csv", args: [], schema: { n: "INT" }, call: () => [{ n: 1 }] });
  assert.deepEqual(await ctx.query("FROM read_csv()"), [{ n: 1 }]);
  assert.equal(ctx.deregisterUdtf("read_csv"), true);
  await assert.rejects(ctx.query("FROM read_csv()"), /takes a path/);
});

test("a rule that is removed is applied no more", async () => {
  const ctx = new SessionContext();
  ctx.addOptimizerRule({ name: "none", order: "root", rewrite: (plan) => ctx.fromPlan(plan).limit(0).logicalPlan() });
  assert.deepEqual(await ctx.query("SELECT 1 AS n"), []);
  assert.deepEqual([ctx.removeOptimizerRule("none"), ctx.removeOptimizerRule("none")], [true, false]);
  assert.deepEqual(await ctx.query("SELECT 1 AS n"), [{ n: 1 }]);
});

test("the format settings change how values are printed, but not casts", async () => {
  const ctx = new SessionContext({
    settings: { "format.date_format": "%d/%m/%Y", "format.time_format": "%Hh", "format.duration_format": "iso8601" },
  });
  await ctx.script(
    "SET format.timestamp_format = '%Y'; SET format.timestamp_tz_format = '%z'; SET format.types_info = true",
  );
  const frame = await ctx.sql(`SELECT [day], CAST(day AS TEXT), TIME '09:30:00', CAST(day AS TIMESTAMP),
    CAST(day AS TIMESTAMP) AT TIME ZONE '+02:00', arrow_cast(90, 'Duration(s)') FROM (SELECT DATE '2024-03-01' AS day)`);
  assert.deepEqual(await frame.toStrings(), [["[01/03/2024]", "2024-03-01", "09h", "2024", "+0200", "PT90S"]]);
  const display = (await ctx.sql("SELECT 1 AS n") as Untyped)[Symbol.for("Jupyter.display")]();
  assert.match((await display)["text/plain"], /\| n +\|\n\| Int64 \|/);
  await ctx.script("SET format.datetime_format = '%Y %H'; SET format.null = 'none'");
  const cells = await ctx.sql("SELECT arrow_cast(DATE '2024-03-01', 'Date64') AS day, NULL AS n") as Untyped;
  assert.match((await cells[Symbol.for("Jupyter.display")]())["text/plain"], /\| 2024 00 +\| none +\|/);
  await assert.rejects(ctx.sql("SET format.date_format = '%!'"), { kind: "config" });
});
