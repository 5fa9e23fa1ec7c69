import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../mod.ts";

/** Some customers share an id, some share all their text, and some have none. Some orders have no customer. */
async function shop(): Promise<SessionContext> {
  const ctx = new SessionContext({ targetPartitions: 1 });
  await ctx.sql(`CREATE TABLE customers AS SELECT value % 4900 AS id, value % 3 AS tier,
    CASE WHEN value % 50 > 0 THEN 'name ' || (value % 4000) END AS name,
    CASE WHEN value % 25 > 0 THEN 'street ' || (value % 2000) END AS street FROM range(5000)`);
  await ctx.sql(
    "CREATE TABLE orders AS SELECT value % 5100 AS buyer, value % 7 AS day, value AS due FROM range(110000)",
  );
  return ctx;
}

const QUERIES = [
  "SELECT name, street, day, sum(due * tier), max(name) FROM orders JOIN customers ON buyer = id GROUP BY 1, 2, 3",
  "SELECT street, name, median(due), count(*) FROM orders LEFT JOIN customers ON buyer = id GROUP BY 1, 2",
  "SELECT id, name, street, median(due) FROM orders JOIN customers ON buyer = id GROUP BY 1, 2, 3",
];

test("text keys from a dimension are grouped by number, though its keys repeat or are NULL", async () => {
  const ctx = await shop();
  const rowsOf = async (sql: string) => (await (await ctx.sql(sql)).toStrings()).map(String).sort();
  for (const sql of QUERIES) {
    await ctx.sql("SET optimizer.enabled = false");
    const expected = await rowsOf(sql);
    await ctx.sql("SET optimizer.enabled = true");
    assert.match(String(await rowsOf(`EXPLAIN ${sql}`)), /HashAggregate: keys=\[key_number/, sql);
    assert.deepEqual(await rowsOf(sql), expected, sql);
  }
});
