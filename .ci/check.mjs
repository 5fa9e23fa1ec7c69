// Everything that must hold before a change lands. The last line counts the tests and checks.
// Steps may be named to run only those: .ci/run source packages
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { findPrograms } from "../scripts/postgres/server.mjs";
import { buildPackage, install, installTools, mustRun, ROOT, run, runBeside } from "../scripts/tools.mjs";
import { installChromium } from "./chromium.mjs";

const SHARED = join(ROOT, "../shared");

/** How many of the outside cases must pass. These only rise. */
const FLOORS = JSON.parse(readFileSync(new URL("floors.json", import.meta.url), "utf8"));

const TOTALS = /^(\d+) passed, (\d+) failed$/m;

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

/** Runs tests, and adds the counts of passes and failures that `summary` finds. The rest is shown, skips included. */
function suite(summary, command, ...args) {
  addCounts(summary, run(command, args, { capture: true }));
}

function addCounts(summary, { ok, output }) {
  const [counts = "", passes = 0, failures = 1] = summary.exec(output) ?? [];
  console.log(output.replace(counts, "").trim());
  passed += Number(passes);
  failed += Math.max(Number(failures), ok ? 0 : 1);
}

function nodeSuite(file) {
  const summary = /^ℹ tests \d+$[^]*^ℹ pass (\d+)\nℹ fail (\d+)$[^]*^ℹ duration_ms .*/m;
  suite(summary, "node", "--test", "--test-reporter=spec", `.ci/${file}`);
}

function checkSource() {
  // Bun's types clash with Deno's, so its example is checked with the packages.
  const examples = readdirSync(join(ROOT, "examples")).filter((file) => file.endsWith(".ts") && file !== "bun.ts");
  check("format", "deno", "fmt", "--check");
  check("lint", "deno", "lint");
  const typed = ["mod.ts", "dialects.ts", "remote.ts", "cli.ts", "src/", "tests/dataframe/row_types_check.ts"];
  check("types", "deno", "check", ...typed, ...examples.map((file) => `examples/${file}`));
  check("types of the playground", "deno", "check", "examples/playground/main.ts");
}

function checkHosts() {
  installChromium();
  nodeSuite("hosts_test.mjs");
}

function checkBrowser() {
  installChromium();
  nodeSuite("browser_test.mjs");
  nodeSuite("browser_build_test.mjs");
  install("scripts/bundlers");
  nodeSuite("browser_hosts_test.mjs");
}

/** Its packages have no lock file, since one that is made on one platform lacks chdb's library for the others. */
function checkClickHouse() {
  const cwd = join(ROOT, "scripts/clickhouse");
  mustRun("npm", ["install", "--no-package-lock", "--ignore-scripts", "--no-audit", "--no-fund"], { cwd });
  check("ClickHouse", "deno", "test", "-A", "--no-check", "scripts/clickhouse/");
}

function checkPostgres() {
  if (findPrograms() === undefined && process.getuid?.() === 0 && run("apt-get", ["update"]).ok) {
    run("apt-get", ["install", "--yes", "postgresql"]);
  }
  const withServer = ["node", "scripts/postgres/run.mjs", "deno"];
  check("PostgreSQL", ...withServer, "test", "-A", "--no-check", "scripts/postgres/");
  check("random queries on PostgreSQL", ...withServer, "run", "-A", "scripts/postgres/differential.mjs", "300");
  check("the PostgreSQL cluster", "node", "scripts/postgres/cluster.mjs", "0.01");
}

function checkConformance() {
  if (!existsSync(join(SHARED, "tools"))) return console.log("skip the outside cases, which are not here");
  const sql = run("deno", ["run", "-A", join(SHARED, "tools/slt.mjs")], { capture: true }).output;
  const formats = run("deno", ["run", "-A", join(SHARED, "tools/formats.mjs")], { capture: true }).output;
  for (const [group, floor] of Object.entries(FLOORS)) {
    const output = group === "formats" ? formats : sql;
    const count = Number(new RegExp(`${group}:? (\\d+)(/| passed)`).exec(output)?.[1] ?? 0);
    record(`${group}: ${count} outside cases hold, of at least ${floor}`, count >= floor, output);
  }
}

const STEPS = new Map([
  ["source", checkSource],
  ["tests", () => suite(TOTALS, "npm", "test")],
  ["long", () => suite(TOTALS, "npm", "test", "--", "--long")],
  ["examples", () => nodeSuite("examples_test.mjs")],
  ["packages", () => nodeSuite("packages_test.mjs")],
  ["browser", checkBrowser],
  ["hosts", checkHosts],
  ["postgres", checkPostgres],
  ["clickhouse", checkClickHouse],
  ["conformance", checkConformance],
]);

/** Each of these mostly keeps one core busy, so a whole run takes two at a time. The longest come first. */
const SIDE_BY_SIDE = ["browser", "hosts", "packages", "clickhouse", "postgres", "conformance", "examples"];
const LANES = 2;

function runStep(name) {
  if (!STEPS.has(name)) throw new Error(`There is no step "${name}". The steps are ${[...STEPS.keys()].join(", ")}.`);
  const start = performance.now();
  STEPS.get(name)();
  console.log(`---- ${name} took ${Math.round((performance.now() - start) / 1000)} s\n`);
}

async function runSideBySide(names) {
  // The steps share these, and must not make them under each other.
  buildPackage();
  installChromium();
  const waiting = names.values();
  await Promise.all(Array.from({ length: LANES }, async () => {
    for (const name of waiting) addCounts(TOTALS, await runBeside("node", [".ci/check.mjs", name]));
  }));
}

installTools();
const named = process.argv.slice(2);
(named.length > 0 ? named : [...STEPS.keys()].filter((name) => !SIDE_BY_SIDE.includes(name))).forEach(runStep);
if (named.length === 0) await runSideBySide(SIDE_BY_SIDE);
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed === 0 ? 0 : 1;
