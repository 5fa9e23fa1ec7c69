// Lays the project out in npm/test with JavaScript beside each TypeScript file, so that Node can run the test suite.
import { cpSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { compile, ROOT } from "./compile.mjs";

const target = join(ROOT, "npm/test");
rmSync(target, { recursive: true, force: true });
const entries = readdirSync(ROOT).filter((name) => !name.startsWith(".") && name !== "npm" && name !== "node_modules");
for (const name of entries) {
  cpSync(join(ROOT, name), join(target, name), { recursive: true, filter: (file) => !file.endsWith("node_modules") });
}
symlinkSync(join(ROOT, "scripts/node_modules"), join(target, "scripts/node_modules"), "junction");
compile(["mod.ts", "dialects.ts", "cli.ts", "src", "tests", "scripts", "examples"], target, ["--declaration", "false"]);
