import assert from "node:assert/strict";
import { test } from "node:test";
import { CONFIGURATIONS, runFile, sltFiles } from "./support/slt_runner.ts";

for (const file of sltFiles()) {
  for (const [name, options] of Object.entries(CONFIGURATIONS)) {
    test(`${file} holds with ${name}`, { timeout: 60_000 }, async () => {
      const problems = await runFile(file, options);
      assert.ok(problems.length === 0, problems.join("\n\n"));
    });
  }
}
