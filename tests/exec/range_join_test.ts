import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../mod.ts";

const VALUES = {
  integers: "nullif(value * 37 % 101 - 50, 7)",
  floats:
    "CASE value % 40 WHEN 0 THEN 'NaN'::DOUBLE WHEN 1 THEN '-inf'::DOUBLE WHEN 2 THEN NULL ELSE value * 37 % 101 / 2.0 END",
  "integers that doubles cannot tell apart": "4611686018427387904 + value * 37 % 101",
};

const CONDITIONS = [
  "a.x < b.x",
  "a.x BETWEEN b.x - 2 AND b.x + b.id % 5",
  "b.x >= a.x AND b.id < a.id",
  "b.id > 0 AND a.id > 100 / b.id",
];

test("a join on inequalities gives the rows that trying every pair gives", async () => {
  for (const [name, value] of Object.entries(VALUES)) {
    const ctx = new SessionContext({ batchSize: 50, targetPartitions: 1 });
    await ctx.sql(`CREATE TABLE t AS SELECT value AS id, ${value} AS x FROM range(120)`);
    for (const join of ["JOIN", "FULL JOIN", "LEFT SEMI JOIN", "RIGHT ANTI JOIN"]) {
      const rows = async (on: string) =>
        (await (await ctx.sql(`SELECT * FROM t a ${join} t b ON ${on}`)).toStrings()).sort();
      for (const on of CONDITIONS) {
        assert.deepEqual(await rows(on), await rows(`coalesce(${on}, a.id + b.id < 0)`), `${name}: ${join} ON ${on}`);
      }
    }
  }
});
