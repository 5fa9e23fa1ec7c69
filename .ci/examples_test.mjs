// Every example runs to its end, in each runtime that it is for.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join, parse } from "node:path";
import { test } from "node:test";
import { buildExample } from "../npm/build_example.mjs";
import { buildPackage, ROOT } from "../scripts/tools.mjs";
import { outputOf } from "./workspace.mjs";

const RUNTIMES = new Map([
  ["deno", (file) => outputOf(ROOT, "deno", "run", "--quiet", "--allow-all", `examples/${file}`)],
  ["bun", (file) => outputOf(ROOT, "bun", `examples/${file}`)],
  ["node", async (file) => outputOf(ROOT, "node", await buildExample(file))],
]);

buildPackage();
for (const file of readdirSync(join(ROOT, "examples")).filter((name) => /\.(ts|mjs)$/.test(name))) {
  const { name } = parse(file);
  for (const runtime of RUNTIMES.has(name) ? [name] : RUNTIMES.keys()) {
    test(`examples/${file} runs in ${runtime}`, async () => {
      assert.match(await RUNTIMES.get(runtime)(file), /\w/);
    });
  }
}
