// The examples run on the built package too. tests/examples_test.ts runs them on the source, in each runtime.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { buildExample } from "../npm/build_example.mjs";
import { buildPackage, ROOT } from "../scripts/tools.mjs";
import { outputOf } from "./workspace.mjs";

const FOR_OTHER_RUNTIMES = ["bun.ts", "deno.ts"];

buildPackage();
for (const file of readdirSync(join(ROOT, "examples"))) {
  if (!/\.(ts|mjs)$/.test(file) || FOR_OTHER_RUNTIMES.includes(file)) continue;
  test(`examples/${file} runs on the package`, async () => {
    assert.match(outputOf(ROOT, "node", await buildExample(file)), /\w/);
  });
}
