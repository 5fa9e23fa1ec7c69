import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../../mod.ts";

test("no row is lost to an ALTER TABLE that runs beside inserts", async () => {
  const ctx = new SessionContext();
  await ctx.sql("CREATE TABLE t (n BIGINT)");
  const insert = (): Promise<unknown> => ctx.sql("INSERT INTO t (n) FROM range(1000)");
  const outcomes = await Promise.allSettled([insert(), ctx.sql("ALTER TABLE t ADD m INT"), insert(), insert()]);
  assert.equal(outcomes[1].status, "fulfilled");
  const inserted = outcomes.filter(({ status }) => status === "fulfilled").length - 1;
  assert.deepEqual(await ctx.query("SELECT count(*) AS n FROM t"), [{ n: 1000 * inserted }]);
});

test("RETURNING gives the volatile values that were stored", async () => {
  const ctx = new SessionContext();
  await ctx.sql("CREATE TABLE t (n INT, luck DOUBLE DEFAULT random())");
  for (const text of ["INSERT INTO t (n) VALUES (1), (2)", "UPDATE t SET luck = random()"]) {
    assert.deepEqual(await ctx.query(`${text} RETURNING *`), await ctx.query("FROM t"));
  }
});
