import assert from "node:assert/strict";
import { test } from "node:test";
import { loadedContext } from "../workloads.ts";

const CALLS = [
  "count(DISTINCT name), count(DISTINCT wide), median(id), count(*), min(pair), stddev(few) > 1",
  "count(DISTINCT few), count(*), count(few)",
  "count(DISTINCT k, few), sum(DISTINCT k) FILTER (WHERE id % 3 = 0), count(DISTINCT k) FILTER (WHERE few > 2)",
  "count(DISTINCT 100 / (id % 5)) FILTER (WHERE few > 0), count(DISTINCT k), count(DISTINCT 1)",
  "avg(DISTINCT k), first_value(name ORDER BY id DESC), array_agg(DISTINCT few ORDER BY few)",
];

test("distinct aggregates give the same results in two steps as in one", async () => {
  const options = { targetPartitions: 1, batchSize: 3000 };
  const [optimized, plain] = [await loadedContext(options, 12_000), await loadedContext(options, 12_000)];
  await plain.sql("SET optimizer.enabled = false");
  for (const calls of CALLS) {
    for (const rest of ["", "WHERE id % 7 > 9", "GROUP BY few ORDER BY few"]) {
      const query = `SELECT ${calls} FROM facts ${rest}`;
      const [actual, expected] = [await optimized.sql(query), await plain.sql(query)];
      assert.match(String(await (await optimized.sql(`EXPLAIN ${query}`)).toStrings()), /Aggregate[^]*Aggregate/);
      assert.deepEqual(await actual.toStrings(), await expected.toStrings(), query);
    }
  }
});
