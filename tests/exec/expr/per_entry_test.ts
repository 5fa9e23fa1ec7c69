import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../../mod.ts";
import { Meter } from "../../../src/common/meter.ts";
import { perEntry } from "../../../src/exec/expr/per_entry.ts";
import { Int32 } from "../../../src/types/data_type.ts";
import { valuesOf } from "../../../src/vector/values.ts";
import { type Batch, numberVector } from "../../../src/vector/vector.ts";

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

test("a batch that the meter stops while its range is tabulated can be tried again", () => {
  const evaluate = perEntry(({ columns }) => columns[0], 0);
  const batchOf = (values: Int32Array): Batch => ({ length: values.length, columns: [numberVector(Int32, values)] });
  evaluate(batchOf(Int32Array.of(7)));
  const batch = batchOf(Int32Array.of(-20_000, 7));
  assert.throws(() => new Meter({ subject: "A test", bytes: 1 }).run(() => evaluate(batch)), /A test/);
  assert.deepEqual(valuesOf(evaluate(batch)), [-20_000, 7]);
});
