import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../mod.ts";

/** The cells of a query over the numbers 0 to 3 as `k`, and the arguments that `slow` was called with. */
async function run(select: string, where: string = "true") {
  const ctx = new SessionContext();
  const calls: number[] = [];
  const call = (x: number) => Promise.resolve(calls.push(x) && x);
  ctx.registerUdf({ name: "slow", args: ["DOUBLE"], returns: "DOUBLE", async: true, call });
  const cells = await (await ctx.sql(`SELECT ${select} FROM range(4) t(k) WHERE ${where}`)).toStrings();
  return { cells: cells.flat(), calls };
}

test("an asynchronous function is called only for the rows that reach it", async () => {
  assert.deepEqual(await run("CASE WHEN k = 0 THEN -1 WHEN k < 3 THEN slow(10 / k) END"), {
    cells: ["-1.0", "10.0", "5.0", null],
    calls: [10, 5],
  });
  assert.deepEqual((await run("coalesce(nullif(k, 2), slow(k))")).calls, [2]);
  assert.deepEqual(await run("k", "k < 3 AND (k = 0 OR slow(6 / k) > 4)"), { cells: ["0", "1"], calls: [6, 3] });
});

test("an asynchronous function in a lambda is refused", async () => {
  await assert.rejects(run("array_transform([k], x -> slow(x))"), { kind: "plan", message: /slow/ });
});
