import assert from "node:assert/strict";
import { test } from "node:test";
import { compareRandomQueries } from "./random_queries.ts";

for (const [storage, count] of [["tables", 300], ["shards", 150], ["files", 150]] as const) {
  test(`random queries have the same answers over ${storage}`, { timeout: 600_000 }, async () => {
    assert.deepEqual(await compareRandomQueries(storage, count, 0), []);
  });
}
