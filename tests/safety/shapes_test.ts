import assert from "node:assert/strict";
import { test } from "node:test";
import { QuernError, SessionContext } from "../../mod.ts";
import { run } from "../support/session_fixtures.ts";
import { GROWING, LARGE, OVERGROWN } from "./shapes.ts";
import { SLOW } from "./support.ts";

for (const [name, [statements, answer]] of Object.entries(LARGE)) {
  test(`a statement with ${name} runs`, SLOW, async () => {
    assert.deepEqual(await run(new SessionContext({ targetPartitions: 1 }), ...statements), [answer]);
  });
}

/** Just within the limits on nesting, for what takes two levels and what takes one, and then far beyond. */
const SIZES = [95, 195, 5000];

for (const [name, statementsOf] of Object.entries(GROWING)) {
  test(`${name} of any size end in rows or a refusal, never in a stack overflow`, SLOW, async () => {
    for (const size of SIZES) {
      await run(new SessionContext({ targetPartitions: 1 }), ...statementsOf(size)).catch((error) => {
        assert.ok(error instanceof QuernError && error.kind !== "internal", `${size}: ${error}`);
        assert.doesNotMatch(error.message, /call stack/, `${size}`);
      });
    }
  });
}

for (const [name, statements] of Object.entries(OVERGROWN)) {
  test(`${name} are refused`, SLOW, async () => {
    await assert.rejects(run(new SessionContext(), ...statements), { kind: "resources", message: /^The query/ });
  });
}
