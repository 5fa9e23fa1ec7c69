// The package in Chromium: its threads under each bundler, its spill files, and Avro.
import assert from "node:assert/strict";
import { after, test as anyTest } from "node:test";
import { ISOLATED, serveFiles } from "../examples/playground/serve.mjs";
import { byEsbuild, byVite, byWebpack, unbundled } from "./browser_sites.mjs";
import { findChromium, launchChromium } from "./chromium.mjs";

const browser = findChromium() && await launchChromium();
const test = (name, body) => anyTest(name, { skip: !browser && "there is no Chromium" }, body);
after(() => browser?.close());

const STRICT = { "content-security-policy": "default-src 'self'" };

const site = await byEsbuild();

/** Gives `use` a way to open tabs of a site, on an origin of its own. Any uncaught error fails the test. */
async function withSite(files, headers, use) {
  const server = await serveFiles(files, { headers });
  const context = await browser.newContext();
  const uncaught = [];
  context.on("weberror", (event) => uncaught.push(event.error().message));
  try {
    const result = await use(async () => {
      const page = await context.newPage();
      await page.goto(server.url);
      return page;
    });
    assert.deepEqual(uncaught, []);
    return result;
  } finally {
    await context.close();
    server.close();
  }
}

/** The places where a user runs Quern. Each runs a task of consumer/page.mjs. */
const PLACES = {
  "on the page": (page, ...call) => page.evaluate((call) => globalThis.run(...call), call),
  "in the user's worker": (page, ...call) =>
    page.evaluate((call) =>
      new Promise((resolve, reject) => {
        const worker = new Worker("/page.js", { type: "module" });
        worker.onmessage = ({ data }) => data.error ? reject(new Error(data.error)) : resolve(data.result);
        worker.postMessage(call);
      }), call),
};

const onPage = PLACES["on the page"];

function threadsOf(files, headers, run = onPage) {
  return withSite(files, headers, async (open) => run(await open(), "threads"));
}

function assertThreaded({ plan, ...found }) {
  assert.deepEqual(found, { kg: 3515, workerHelped: true, count: 2 });
  assert.doesNotMatch(plan, /Threads/);
}

function assertAlone({ plan, reason, ...found }, why) {
  assert.deepEqual(found, { kg: 3515, workerHelped: false, count: 1 });
  assert.match(reason, why);
  assert.ok(plan.endsWith(`\nThreads: 1, because ${reason}`), plan);
}

for (const [name, bundler] of [["Vite", byVite], ["webpack", byWebpack]]) {
  test(`under ${name} an isolated page has threads, with a strict policy too`, async () => {
    const files = await bundler();
    assertThreaded(await threadsOf(files, ISOLATED));
    assertThreaded(await threadsOf(files, { ...ISOLATED, ...STRICT }));
  });
}

test("an isolated page has threads as one classic script, and with no bundler", async () => {
  assertThreaded(await threadsOf(await byEsbuild({ splitting: false, format: "iife" }), ISOLATED));
  assertThreaded(await threadsOf(unbundled(), ISOLATED));
});

for (const [where, run] of Object.entries(PLACES)) {
  test(`${where}, workers read URLs, Files, Blobs and memory`, async () => {
    assertThreaded(await threadsOf(site, ISOLATED, run));
    const text = "smörgåsbord med råg";
    const { found, magic } = await withSite(site, ISOLATED, async (open) => run(await open(), "sources", text));
    for (const [table, row] of Object.entries(found)) {
      assert.deepEqual(row, { word: text.toUpperCase(), n: 1000, workerHelped: true }, table);
    }
    assert.equal(magic, "PAR1");
  });
}

test("a small query neither starts nor fetches a worker", () =>
  withSite(site, ISOLATED, async (open) => {
    const page = await open();
    const fetched = [];
    page.on("request", (request) => fetched.push(request.url()));
    assert.deepEqual(await onPage(page, "smallQuery"), { kg: 3515, workersStarted: 0 });
    assert.deepEqual(fetched.filter((url) => url.includes("worker")), []);
    await Promise.all([page.waitForRequest(/worker/), onPage(page, "threads")]);
  }));

test("where threads cannot start, the context and EXPLAIN ANALYZE say why", async () => {
  assertAlone(await threadsOf(site, {}), /not cross-origin isolated/);
  const noWorkers = { ...ISOLATED, "content-security-policy": "worker-src 'none'" };
  assertAlone(
    await threadsOf(site, noWorkers),
    /policy forbids a worker from a blob.*policy forbids a worker from http/,
  );
  assertAlone(await threadsOf(site, { ...ISOLATED, ...STRICT }), /policy forbids.*quern_web_worker.js was not found/);
});

test("under esbuild and a strict policy, the worker's file is found beside the bundle", async () => {
  const files = await byEsbuild({ entryPoints: { page: "page.js", quern_web_worker: "quern/worker" } });
  assertThreaded(await threadsOf(files, { ...ISOLATED, ...STRICT }));
});
