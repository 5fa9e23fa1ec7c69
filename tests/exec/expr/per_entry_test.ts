import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../../mod.ts";

/** Checks an expression of `x` against the same of `x + zero`, which reads two columns and so is done row by row. */
async function check(value: string, expression: string) {
  const ctx = new SessionContext({ batchSize: 200 });
  await ctx.sql(`CREATE TABLE t AS SELECT ${value} AS x, (value * 0)::INT AS zero FROM range(3000)`);
  const cells = async (x: string) =>
    await (await ctx.sql(`SELECT ${expression.replaceAll("$", x)} FROM t`)).toStrings();
  assert.deepEqual(await cells("x"), await cells("(x + zero)"), `${expression} of ${value}`);
}

test("a function of dates or small integers gives the same from a table of their range", async () => {
  await check("DATE '1969-12-01' + nullif(value * 7 % 90, 3)", "date_trunc('month', $)");
  await check("DATE '2024-01-01' + value / 100", "coalesce(to_char($, '%j'), 'none')");
  await check("CASE WHEN value < 1000 THEN value % 9 - 4 ELSE value * 1000 END", "$::TEXT");
  await check("(value % 5 - 2147483648)::INT", "$::TEXT");
  await check("nullif(value % 2, 0) + NULL", "to_hex($)");
});

test("a value in the range that no row holds cannot fail the query", async () => {
  await check("value % 2 * 2 - 1", "abs(10 / $)");
});
