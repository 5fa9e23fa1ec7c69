import assert from "node:assert/strict";
import { test } from "node:test";
import { recycle, segmentMemory } from "../../src/formats/segment_memory.ts";

test("a recycled buffer serves one later array of about its size", () => {
  const first = segmentMemory.uint8(3_000_000);
  recycle([first.buffer]);
  const second = segmentMemory.uint8(2_900_000);
  assert.equal(second.length, 2_900_000);
  assert.ok(second.buffer === first.buffer);
  assert.ok(segmentMemory.uint8(2_900_000).buffer !== first.buffer);
});
