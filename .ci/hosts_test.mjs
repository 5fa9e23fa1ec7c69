// The packed package in real frameworks, test runners and runtimes. Each has a small app in hosts/.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, renameSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { build } from "esbuild";
import { ROOT } from "../scripts/tools.mjs";
import { findChromium, launchChromium } from "./chromium.mjs";
import { emptyFolder, outputOf, packedTarball } from "./workspace.mjs";

const ON_THREADS = { kg: 4_999_950_000, threads: { count: 2 } };
const NEEDS_CHROMIUM = { skip: findChromium() === undefined && "there is no Chromium" };
const LOOPBACK = "127.0.0.1";
const QUIETLY = ["--no-audit", "--no-fund", "--prefer-offline", "--ignore-scripts"];

process.env.NEXT_TELEMETRY_DISABLED = "1";

const hosts = emptyFolder("hosts");
cpSync(join(ROOT, ".ci/hosts"), hosts, { recursive: true });
cpSync(join(ROOT, "examples/data/orders.csv"), join(hosts, "orders.csv"));
outputOf(hosts, "npm", "install", ...QUIETLY, packedTarball());

const tool = (name) => join(hosts, "node_modules/.bin", name);

/** What is deployed must not reach back to the package that it was built from. */
async function withoutPackages(work) {
  const packages = join(hosts, "node_modules");
  renameSync(packages, `${packages}-away`);
  try {
    return await work();
  } finally {
    renameSync(`${packages}-away`, packages);
  }
}

async function freePort() {
  const server = createServer().listen(0, LOOPBACK);
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Runs the command that `commandFor` gives for a port, and `work` once that answers. */
async function withServer(cwd, commandFor, work) {
  const port = await freePort();
  const [command, ...args] = commandFor(String(port));
  const env = { ...process.env, PORT: port, HOSTNAME: LOOPBACK };
  const server = spawn(command, args, { cwd, env, stdio: ["ignore", "ignore", "inherit"] });
  const url = `http://${LOOPBACK}:${port}`;
  try {
    while (!await fetch(url).then(() => true, () => false)) {
      assert.equal(server.exitCode, null, `${command} ended`);
      await setTimeout(100);
    }
    return await work(url);
  } finally {
    server.kill();
  }
}

test("Jest needs no configuration, with its own environment or jsdom", () => {
  outputOf(join(hosts, "jest"), tool("jest"));
  outputOf(join(hosts, "jest"), tool("jest"), "--env=jsdom");
});

test("Vitest needs none either, in a process, a thread or jsdom", () => {
  for (const flags of [[], ["--pool=threads"], ["--environment=jsdom"]]) {
    outputOf(join(hosts, "vitest"), tool("vitest"), "run", ...flags);
  }
});

test("a standalone Next.js server runs on threads", async () => {
  const deployed = emptyFolder("deployed");
  outputOf(join(hosts, "next"), tool("next"), "build");
  cpSync(join(hosts, "next/.next/standalone"), deployed, { recursive: true });
  const ask = async (url) => (await fetch(`${url}/report?${new URLSearchParams({ folder: deployed })}`)).json();
  const found = await withoutPackages(() => withServer(deployed, () => ["node", "next/server.js"], ask));
  assert.deepEqual(found, ON_THREADS);
});

test("a program that Bun has compiled runs on threads", async () => {
  const folder = emptyFolder("compiled");
  const program = join(folder, "report");
  outputOf(join(hosts, "compiled"), "bun", "build", "--compile", "--minify", "main.mjs", "--outfile", program);
  assert.deepEqual(JSON.parse(await withoutPackages(() => outputOf(folder, program))), ON_THREADS);
});

test("in workerd, with no Node layer, a query runs and can be stopped", async () => {
  const folder = join(hosts, "workerd");
  const conditions = ["workerd", "worker", "browser"];
  const options = { bundle: true, format: "esm", conditions, entryPoints: ["main.js"], outfile: "bundle.js" };
  await build({ ...options, absWorkingDir: folder });
  const [printed] = /\{"kg".*\}/.exec(outputOf(folder, tool("workerd"), "test", "config.capnp"));
  assert.deepEqual(JSON.parse(printed), { kg: 35, aborted: "TimeoutError", timedOut: "resources" });
});

test("a Vite app reads relative URLs, in development and once built", NEEDS_CHROMIUM, async () => {
  const folder = join(hosts, "vite");
  mkdirSync(join(folder, "public/data"), { recursive: true });
  for (const ending of ["parquet", "csv"]) {
    const copy = `COPY (SELECT value AS kg FROM range(100000)) TO 'public/data/sales.${ending}'`;
    outputOf(folder, tool("quern"), "-q", "-c", copy);
  }
  outputOf(folder, tool("vite"), "build");
  const browser = await launchChromium();
  async function totalsAt(url) {
    const page = await browser.newPage();
    await page.goto(url);
    return (await page.waitForFunction(() => globalThis.totals)).jsonValue();
  }
  try {
    for (const mode of ["dev", "preview"]) {
      const command = (port) => [tool("vite"), mode, "--host", LOOPBACK, "--port", port, "--strictPort"];
      const { kg } = ON_THREADS;
      assert.deepEqual(await withServer(folder, command, totalsAt), [kg, kg, kg, "permission"], mode);
    }
  } finally {
    await browser.close();
  }
});
