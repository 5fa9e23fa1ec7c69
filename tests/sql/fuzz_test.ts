import assert from "node:assert/strict";
import { test } from "node:test";
import { fuzzSql } from "./fuzz.ts";

test("a mutated query ends in rows or in a clear error", { timeout: 120_000 }, async () => {
  assert.deepEqual(await fuzzSql(1, 100), []);
});
