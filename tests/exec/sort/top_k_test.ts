import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../../mod.ts";

test("the first rows are those of the whole order when the first keys tie", async () => {
  const ctx = new SessionContext({ targetPartitions: 1, batchSize: 1000 });
  await ctx.sql(`CREATE TABLE t AS SELECT value AS id, nullif(value % 3, 1) AS a, nullif(value * 7 % 1500, 4) AS b,
    'n' || (value * 31 % 701) AS c FROM range(9000)`);
  for (const first of ["a", "a DESC", "a NULLS FIRST", "a DESC NULLS LAST"]) {
    for (const rest of ["b", "b DESC", "c DESC", "b NULLS FIRST, id DESC", "c, b DESC"]) {
      const query = `SELECT id FROM t ORDER BY ${first}, ${rest}`;
      const all = await (await ctx.sql(query)).toStrings();
      assert.deepEqual(await (await ctx.sql(`${query} LIMIT 5`)).toStrings(), all.slice(0, 5), query);
    }
  }
});
