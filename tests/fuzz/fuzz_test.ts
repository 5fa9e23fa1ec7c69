import assert from "node:assert/strict";
import { test } from "node:test";
import { fuzz, TARGETS } from "./fuzz.ts";

const INPUTS = 600;

for (const target of TARGETS) {
  test(`mutated ${target} ends in rows or in a clear error`, { timeout: 120_000 }, async () => {
    const { refused, failures } = await fuzz(target, 1, INPUTS);
    assert.deepEqual(failures, []);
    assert.ok(refused > 0 && refused < INPUTS);
  });
}
