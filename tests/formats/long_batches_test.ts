import assert from "node:assert/strict";
import { test } from "node:test";
import { batchSizeFor } from "../../src/formats/long_batches.ts";

test("a batch is long only while its rows are small, and never shorter than the setting", () => {
  const sizes = { batchSize: 8192, longBatchSize: 65536 };
  assert.deepEqual([0, 16, 128, 1e6].map((bytes) => batchSizeFor(sizes, bytes)), [65536, 65536, 32768, 8192]);
  assert.equal(batchSizeFor({ batchSize: 100 }, 4), 100);
});
