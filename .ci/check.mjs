// Everything that must hold before a change lands. The last line counts the tests and checks.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { installTools, ROOT, run } from "../scripts/tools.mjs";

const SHARED = join(ROOT, "../shared");

/** How many of the outside cases must pass. These only rise. */
const FLOORS = JSON.parse(readFileSync(new URL("floors.json", import.meta.url), "utf8"));

let passed = 0;
let failed = 0;

function record(name, ok, output) {
  if (!ok) console.log(output);
  console.log(`${ok ? "ok  " : "FAIL"} ${name}`);
  if (ok) passed++;
  else failed++;
}

function check(name, command, ...args) {
  const { ok, output } = run(command, args, { capture: true });
  record(name, ok, output);
}

/** Runs a command whose last line is "N passed, N failed", and adds those counts. */
function suite(command, ...args) {
  const { ok, output } = run(command, args, { capture: true });
  const [line = "", passes = 0, failures = 1] = /^(\d+) passed, (\d+) failed$/m.exec(output) ?? [];
  console.log(output.replace(line, "").trim());
  passed += Number(passes);
  failed += Math.max(Number(failures), ok ? 0 : 1);
}

function checkConformance() {
  const sql = run("deno", ["run", "-A", join(SHARED, "tools/slt.mjs")], { capture: true }).output;
  const formats = run("deno", ["run", "-A", join(SHARED, "tools/formats.mjs")], { capture: true }).output;
  for (const [group, floor] of Object.entries(FLOORS)) {
    const output = group === "formats" ? formats : sql;
    const count = Number(new RegExp(`${group}:? (\\d+)(/| passed)`).exec(output)?.[1] ?? 0);
    record(`${group}: ${count} outside cases hold, of at least ${floor}`, count >= floor, output);
  }
}

installTools();
check("format", "deno", "fmt", "--check");
check("lint", "deno", "lint");
check("types", "deno", "check", "mod.ts", "src/");
check("first example", "npm", "start");
suite("npm", "test");
if (existsSync(join(SHARED, "tools"))) checkConformance();
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed === 0 ? 0 : 1;
