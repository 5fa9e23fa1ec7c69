import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { requireTool } from "../support/tools.ts";
import { Comparison, describeOutcome, isExplained } from "./compare.ts";
import { QuernEngine } from "./engines/quern.ts";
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

test("a difference is unexplained unless another peer has Quern's answer", async () => {
  const wrong = () => new QuernEngine("wrong", {}, (frame) => Promise.resolve(frame.limit(0)));
  const countUnexplained = async (...peers: QuernEngine[]) => {
    const comparison = new Comparison(peers);
    let count = 0;
    for (let seed = 0; seed < 6; seed++) count += Number(!isExplained(await comparison.check(seed)));
    return count;
  };
  assert.ok(await countUnexplained(wrong()) > 0);
  assert.equal(await countUnexplained(wrong(), new QuernEngine("right")), 0);
});

test("a missing peer is left out, but is a failure in CI", () => {
  const { CI } = process.env;
  try {
    delete process.env.CI;
    assert.equal(requireTool("./no_such_peer.cjs"), undefined);
    process.env.CI = "true";
    assert.throws(() => requireTool("./no_such_peer.cjs"), /CI needs/);
  } finally {
    if (CI === undefined) delete process.env.CI;
    else process.env.CI = CI;
  }
});
