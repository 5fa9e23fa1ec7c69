import assert from "node:assert/strict";
import { test } from "node:test";
import { compareQueries, describeOutcome } from "./compare.ts";

const SEEDS_PER_TEST = 40;

for (let first = 0; first < 240; first += SEEDS_PER_TEST) {
  test(`random queries from seed ${first} have one answer however they are planned`, { timeout: 120_000 }, async () => {
    for await (const outcome of compareQueries(first, SEEDS_PER_TEST)) {
      assert.ok(outcome.agrees, describeOutcome(outcome));
    }
  });
}
