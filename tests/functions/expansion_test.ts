import assert from "node:assert/strict";
import { test } from "node:test";
import { col, SessionContext, year } from "../../mod.ts";
import { linesOf, run } from "../support/session_fixtures.ts";

const TABLE = "CREATE TABLE t AS VALUES (DATE '2024-05-17'), (DATE '2023-01-01')";

test("year() in a filter is planned as date_part is, as a range of dates", async () => {
  const ctx = new SessionContext();
  await run(ctx, TABLE);
  const planOf = (test: string) => run(ctx, `EXPLAIN SELECT * FROM t WHERE ${test} = 2024`);
  const plan = await planOf("year(column1)");
  assert.deepEqual(plan, await planOf("date_part('year', column1)"));
  assert.doesNotMatch(plan.join("\n"), /date_part/);
});

test("a call that stands for another keeps its own name, in a frame too", async () => {
  const ctx = new SessionContext();
  await run(ctx, TABLE);
  const frame = (await ctx.table("t")).select(year(col("column1")));
  assert.match(frame.schema().fields[0].name, /^year\(/);
  assert.deepEqual(await linesOf(frame), ["2024", "2023"]);
});

test("a user's function hides a built-in one whose name differs only in case", async () => {
  const ctx = new SessionContext();
  ctx.registerUdf({ name: "dayName", args: ["BIGINT"], returns: "TEXT", call: () => "mine" });
  assert.deepEqual(await run(ctx, "SELECT dayName(1), dayname(DATE '2024-05-17')"), ["mine Friday"]);
});

test("a user's aggregate hides a built-in scalar function", async () => {
  const ctx = new SessionContext();
  ctx.registerUdaf({
    name: "even",
    args: ["BIGINT"],
    returns: "BIGINT",
    start: () => 0,
    add: (count, n) => count + (n + 1) % 2,
  });
  assert.deepEqual(await run(ctx, "SELECT even(n) FROM (VALUES (1), (2), (4)) AS t (n)"), ["2"]);
});
