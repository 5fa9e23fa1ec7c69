import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../../mod.ts";

test("the first and last values of large groups are the ends of the whole sorted list", async () => {
  const ctx = new SessionContext({ targetPartitions: 1, batchSize: 1000 });
  await ctx.sql(`CREATE TABLE t AS SELECT value % 3 AS g, CASE WHEN value % 7 > 2 THEN value END AS x,
    nullif(value * 31 % 11, 4) AS y FROM range(20000)`);
  const rows = async (list: string) => await (await ctx.sql(`SELECT ${list} FROM t GROUP BY g ORDER BY g`)).toStrings();
  for (const order of ["y", "y DESC", "y NULLS FIRST, x DESC"]) {
    for (const [treatment, filter] of [["", ""], ["IGNORE NULLS", "FILTER (WHERE x IS NOT NULL)"]]) {
      const list = `(array_agg(x ORDER BY ${order}) ${filter})`;
      assert.deepEqual(
        await rows(`first_value(x ORDER BY ${order}) ${treatment}, last_value(x ORDER BY ${order}) ${treatment}`),
        await rows(`${list}[1], ${list}[-1]`),
        `${order} ${treatment}`,
      );
    }
  }
});

test("the first value of one huge group needs little memory", async () => {
  const ctx = new SessionContext({ targetPartitions: 1, memoryLimit: "2M" });
  const frame = await ctx.sql("SELECT first_value(value ORDER BY value % 1000 DESC) FROM range(1000000)");
  assert.deepEqual(await frame.toStrings(), [["999"]]);
});
