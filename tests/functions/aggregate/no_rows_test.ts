import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../../mod.ts";
import { FUNCTION_FAMILIES } from "../../../src/functions/builtins.ts";

const ARGUMENT_LISTS = [
  "n",
  "b",
  "s",
  "n, n",
  "n, 0.5",
  "n, 2",
  "s, s",
  "n, [1, 2]",
  "n, n, 0.5",
  "n, n, 2",
  "n, 0, 9",
];

test("in a correlated subquery each aggregate gives for no rows what it gives alone", async () => {
  const ctx = new SessionContext();
  await ctx.sql("CREATE TABLE t AS SELECT 1 AS n, true AS b, 'rye' AS s");
  const aggregates = Object.values(FUNCTION_FAMILIES).flat().filter(({ kind }) => kind === "aggregate");
  for (const { name } of aggregates.filter(({ name }) => name !== "grouping")) {
    let isCompared = false;
    for (const args of ARGUMENT_LISTS) {
      const call = `${name}(${args})`;
      const alone = await ctx.query(`SELECT ${call} AS v FROM t WHERE n = 2`).catch(() => undefined);
      if (alone === undefined) continue;
      const correlated = await ctx.query(`SELECT (SELECT ${call} FROM t WHERE n = o.k) AS v FROM (VALUES (2)) o(k)`);
      assert.deepEqual(correlated, alone, call);
      isCompared = true;
      break;
    }
    assert.ok(isCompared, `None of the arguments suit ${name}`);
  }
});
