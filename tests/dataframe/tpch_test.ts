import assert from "node:assert/strict";
import { test } from "node:test";
import { QUERIES } from "./tpch_queries.ts";
import { tpchTables } from "./tpch_tables.ts";

const { ctx, tables } = await tpchTables();

test("all 22 TPC-H queries are asked", () => assert.equal(QUERIES.length, 22));

QUERIES.forEach(({ sql, frame }, i) => {
  test(`TPC-H query ${i + 1} gives the same rows by methods as in SQL`, async () => {
    const expected = await (await ctx.sql(sql)).toStrings();
    assert.ok(expected.length > 0 && !expected[0].includes(null), "the query finds no rows");
    assert.deepEqual(await frame(tables).toStrings(), expected);
  });
});
