import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../../mod.ts";

const TABLE = `CREATE TABLE t AS SELECT value % 7 - 3 AS a, value % 5 - 2 AS b, (value % 9 - 4)::DOUBLE AS x,
  (value % 4 - 1)::DOUBLE AS y, (value % 11 - 5)::DECIMAL(9, 2) AS d FROM range(1301)`;

const VALUES = "a + b, a - b, (a * b)::DOUBLE, x + y, x - y, x * y, x / y, d + a, 1 - d, d::DOUBLE, d / 3, abs(x) % 2";
const TESTS = ["=", "<>", "<", "<=", ">", ">="].map((operator) => `a ${operator} b AND x < y OR d ${operator} 1`);

test("expressions give the same values and select the same rows without generated code", async () => {
  const queries = [`SELECT ${VALUES} FROM t`, ...TESTS.map((condition) => `SELECT a, b, d FROM t WHERE ${condition}`)];
  const answers = async (generate: boolean) => {
    // The last batch has one row.
    const ctx = new SessionContext({ batchSize: 650, settings: { "execution.code_generation": generate } });
    await ctx.sql(TABLE);
    return await Promise.all(queries.map(async (query) => await (await ctx.sql(query)).toStrings()));
  };
  assert.deepEqual(await answers(false), await answers(true));
});
