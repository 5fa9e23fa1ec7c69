import assert from "node:assert/strict";
import { test } from "node:test";
import { Comparison, describeOutcome, isExplained } from "./compare.ts";
import { SEEDS_PER_DATABASE } from "./generator/mod.ts";
import { ZONES } from "./generator/zones.ts";

const SEEDS_PER_ZONE = 30;

// It is one test because PostgreSQL takes seconds to start.
test("random cases have the peers' answers, however Quern runs them", { timeout: 300_000 }, async () => {
  const comparison = await Comparison.open({ exhaustive: true });
  try {
    for (const database of ZONES.keys()) {
      for (let n = 0; n < SEEDS_PER_ZONE; n++) {
        const outcome = await comparison.check(database * SEEDS_PER_DATABASE + n);
        assert.ok(isExplained(outcome), describeOutcome(outcome));
      }
    }
  } finally {
    await comparison.close();
  }
});
