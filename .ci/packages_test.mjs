// Quern as a user gets it: from a fresh clone, in empty folders outside it.
import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { ROOT } from "../scripts/tools.mjs";
import { emptyFolder, freshClone, outputOf } from "./workspace.mjs";

const ON_THREADS = { orders: 60, kg: 3515, workerHelped: true };
const STRICT = ["--noEmit", "--strict", "--module", "nodenext", "--target", "esnext"];

const { peerDependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const clone = freshClone("clone");

/** A user's folder, with a data file and scripts that import Quern as `specifier`. */
function userFolder(name, specifier = "quern") {
  const folder = emptyFolder(name);
  cpSync(join(ROOT, "examples/data/orders.csv"), join(folder, "orders.csv"));
  cpSync(join(ROOT, ".ci/consumer/types.mts"), join(folder, "types.mts"));
  const script = readFileSync(join(ROOT, ".ci/consumer/on_threads.mjs"), "utf8");
  writeFileSync(join(folder, "on_threads.mjs"), script.replace('"quern"', JSON.stringify(specifier)));
  return folder;
}

function install(folder, spec) {
  outputOf(folder, "npm", "install", "--prefix", ".", "--no-audit", "--no-fund", "--prefer-offline", spec);
}

/** What on_threads.mjs found. It must print nothing else: no warning, and no prompt. */
function findings(folder, ...command) {
  return JSON.parse(outputOf(folder, ...command));
}

function assertOnOneThread({ reason, ...found }, why) {
  assert.deepEqual(found, { ...ON_THREADS, workerHelped: false });
  assert.match(reason, why);
}

function typeCheck(folder, ...args) {
  outputOf(folder, "node", join(ROOT, "node_modules/typescript/bin/tsc"), ...STRICT, ...args);
}

function checkInstalled(folder) {
  assert.deepEqual(findings(folder, "node", "on_threads.mjs"), ON_THREADS);
  const query = ["orders.csv", "-q", "--format", "csv", "-c", "SELECT sum(kg) AS kg FROM orders"];
  assert.equal(outputOf(folder, join(folder, "node_modules/.bin/quern"), ...query), "kg\n3515\n");
  typeCheck(folder, "--types", "node", "types.mts");
}

test("with only Deno, the first example and the shell run from a fresh clone", () => {
  assert.match(outputOf(clone, "deno", "task", "start"), /\| grain +\| kg +\| revenue/);
  assert.match(outputOf(clone, "deno", "task", "quern", "-c", "SELECT 6 * 7"), /\| 42 +\|/);
});

test("a Deno script imports the clone, and asks only to read its data and, for threads, the source", () => {
  const folder = userFolder("deno", pathToFileURL(join(clone, "mod.ts")).href);
  const deno = (readable) => findings(folder, "deno", "run", "--quiet", `--allow-read=${readable}`, "on_threads.mjs");
  assertOnOneThread(deno("orders.csv"), /Deno has not granted read access/);
  assert.deepEqual(deno(`orders.csv,${clone}`), ON_THREADS);
});

test("with only Node and npm, the first example runs from a fresh clone", () => {
  assert.match(outputOf(clone, "npm", "start"), /\| grain +\| kg +\| revenue/);
});

test("a Bun script imports the clone, and runs on threads", () => {
  assert.deepEqual(findings(userFolder("bun", join(clone, "mod.ts")), "bun", "on_threads.mjs"), ON_THREADS);
});

test("installed from a git URL, it has threads, the shell and types", () => {
  const folder = userFolder("from_git");
  install(folder, `git+${pathToFileURL(clone)}`);
  checkInstalled(folder);
});

const fromTarball = userFolder("from_tarball");

test("installed from a tarball, it has threads, the shell and types", () => {
  outputOf(clone, "npm", "pack", "--pack-destination", fromTarball);
  install(fromTarball, `./${readdirSync(fromTarball).find((name) => name.endsWith(".tgz"))}`);
  checkInstalled(fromTarball);
});

test("the installed package spills in a Node from before 20.16", () => {
  cpSync(join(ROOT, ".ci/consumer/early_node.mjs"), join(fromTarball, "early_node.mjs"));
  assert.deepEqual(findings(fromTarball, "node", "early_node.mjs"), [{ n: 0 }]);
});

test("require gives the ES modules where Node can load them, and CommonJS elsewhere", () => {
  cpSync(join(ROOT, ".ci/consumer/required.cjs"), join(fromTarball, "required.cjs"));
  const { require_module: isSame = false } = process.features;
  assert.deepEqual(findings(fromTarball, "node", "required.cjs"), { isSame, threads: { count: 2 } });
  if (!isSame) return;
  const found = findings(fromTarball, "node", "--no-experimental-require-module", "required.cjs");
  assert.deepEqual(found, { isSame: false, threads: { count: 2 } });
});

test("the installed package runs on threads in Bun too", () => {
  assert.deepEqual(findings(fromTarball, "bun", "on_threads.mjs"), ON_THREADS);
});

test("results are of the user's own Arrow classes, however the loading of the two overlaps", () => {
  cpSync(join(ROOT, ".ci/consumer/arrow.mjs"), join(fromTarball, "arrow.mjs"));
  for (const runtime of ["node", "bun"]) {
    for (const delay of ["0", "10", "30"]) {
      const found = findings(fromTarball, runtime, "arrow.mjs", delay);
      assert.deepEqual(found, { isSchema: true, isBatch: true, hasOwnTypes: true }, `${runtime} after ${delay} ms`);
    }
  }
});

test("the installed package loads no Arrow for a query that gives rows", () => {
  const arrow = join(fromTarball, "node_modules/apache-arrow");
  renameSync(arrow, `${arrow}-away`);
  try {
    const canRequireModules = process.features.require_module;
    for (const runtime of canRequireModules ? ["node", "bun"] : ["bun"]) {
      assert.deepEqual(findings(fromTarball, runtime, "on_threads.mjs"), ON_THREADS);
    }
  } finally {
    renameSync(`${arrow}-away`, arrow);
  }
});

test("the Bun example agrees with Bun's own types", () => {
  const example = readFileSync(join(ROOT, "examples/bun.ts"), "utf8");
  writeFileSync(join(fromTarball, "bun.mts"), example.replace('"../mod.ts"', '"quern"'));
  const types = ["--typeRoots", join(ROOT, "scripts/node_modules"), "--types", "bun-types", "--skipLibCheck"];
  typeCheck(fromTarball, ...types, "bun.mts");
});

for (const [format, file] of [["esm", "app.mjs"], ["cjs", "app.cjs"]]) {
  test(`a user's script runs on threads as one minified file, ${file}`, async () => {
    const folder = userFolder(format);
    await bundleForNode("./on_threads.mjs", join(folder, file), format);
    assert.deepEqual(findings(folder, "node", file), ON_THREADS);
  });
}

test("a script that Bun has bundled makes a schema with no package beside it", () => {
  const folder = userFolder("by_bun");
  const script = `import { SessionContext } from "quern";
    console.log(JSON.stringify(new SessionContext().fromRows([{ grain: "rye" }]).schema().names));`;
  writeFileSync(join(fromTarball, "schema.mjs"), script);
  outputOf(fromTarball, "bun", "build", "schema.mjs", "--target=node", `--outfile=${join(folder, "app.mjs")}`);
  assert.deepEqual(findings(folder, "node", "app.mjs"), ["grain"]);
});

test("a bundle runs on threads when the worker is bundled beside it", async () => {
  const folder = userFolder("with_worker");
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  await bundleForNode("./on_threads.mjs", join(folder, "app.js"), "esm");
  await bundleForNode("quern/worker", join(folder, "quern_worker.js"), "esm");
  assert.deepEqual(findings(folder, "node", "app.js"), ON_THREADS);
});

test("the worker has no SQL front end, optimizer or Arrow to load", async () => {
  const options = { entryPoints: ["src/exec/threads/quern_worker.ts"], bundle: true, format: "esm", platform: "node" };
  const { inputs } = (await build({ ...options, absWorkingDir: ROOT, write: false, metafile: true })).metafile;
  const loaded = new Set(options.entryPoints);
  for (const file of loaded) {
    for (const { kind, path } of inputs[file]?.imports ?? []) if (kind !== "dynamic-import") loaded.add(path);
  }
  assert.deepEqual([...loaded].filter((file) => /^src\/(sql|optimizer|session)\/|apache-arrow/.test(file)), []);
});

test("the installed package bundles for a browser with no polyfill", async () => {
  const options = { absWorkingDir: fromTarball, entryPoints: ["quern"], bundle: true, format: "esm", write: false };
  const { warnings } = await build({ ...options, platform: "browser" });
  assert.deepEqual(warnings, []);
});

test("quern/dialects works once its optional peer is installed", () => {
  for (const [name, version] of Object.entries(peerDependencies)) {
    assert.ok(!readdirSync(join(fromTarball, "node_modules")).includes(name), `${name} was installed unasked`);
    install(fromTarball, `${name}@${version}`);
  }
  cpSync(join(ROOT, ".ci/consumer/dialect.mjs"), join(fromTarball, "dialect.mjs"));
  assert.deepEqual(findings(fromTarball, "node", "dialect.mjs"), [{ answer: 42 }]);
});

function bundleForNode(entry, outfile, format) {
  const options = { bundle: true, minify: true, platform: "node", logLevel: "error" };
  return build({ ...options, absWorkingDir: fromTarball, entryPoints: [entry], outfile, format });
}
