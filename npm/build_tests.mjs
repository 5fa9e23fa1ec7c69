// Lays the project out in npm/test with JavaScript beside each TypeScript file, so that Node can run the test suite.
import { cpSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { testFiles } from "../scripts/test_files.mjs";
import { compile, ROOT } from "./compile.mjs";

const SHARD_COUNT = 2;

const target = join(ROOT, "npm/test");
rmSync(target, { recursive: true, force: true });
const entries = readdirSync(ROOT).filter((name) => !name.startsWith(".") && name !== "npm" && name !== "node_modules");
for (const name of entries) {
  cpSync(join(ROOT, name), join(target, name), { recursive: true, filter: (file) => !file.endsWith("node_modules") });
}
symlinkSync(join(ROOT, "scripts/node_modules"), join(target, "scripts/node_modules"), "junction");
compile(["mod.ts", "dialects.ts", "remote.ts", "cli.ts", "src", "tests", "scripts", "examples"], target, [
  "--declaration",
  "false",
]);

// Node gives each file a process, which would load and warm up the engine anew. So a few files import all the tests.
const tests = testFiles(process.argv.includes("--long"));
for (let shard = 0; shard < SHARD_COUNT; shard++) {
  const files = tests.filter((_, i) => i % SHARD_COUNT === shard);
  const imports = files.map((file) => `import "${file.replace(/ts$/, "js")}";\n`);
  writeFileSync(join(target, `shard_${shard}.js`), imports.join(""));
}
