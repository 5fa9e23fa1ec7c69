// The examples run on the built package too. tests/examples_test.ts runs them on the source, in each runtime.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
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

test("the package's declarations carry the JSDoc, with its parameters and examples", () => {
  const tagsIn = (file) => readFileSync(join(ROOT, file), "utf8").match(/@(param|returns|example) .*/g);
  for (const module of ["context/session_context", "dataframe/dataframe", "dataframe/expressions/functions/strings"]) {
    const tags = tagsIn(`src/${module}.ts`);
    assert.ok(tags.length > 0);
    assert.deepEqual(tagsIn(`npm/dist/types/src/${module}.d.ts`), tags, module);
  }
});
