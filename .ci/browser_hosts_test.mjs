// The package in Chromium: its threads under each bundler, its spill files, and Avro.
import assert from "node:assert/strict";
import { after, test as anyTest } from "node:test";
import { ISOLATED, serveFiles } from "../examples/playground/serve.mjs";
import { byEsbuild, byVite, byWebpack, unbundled } from "./browser_sites.mjs";
import { findChromium, launchChromium } from "./chromium.mjs";

const browser = findChromium() && await launchChromium();
const test = (name, body) => anyTest(name, { skip: !browser && "there is no Chromium", timeout: 120_000 }, body);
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

const digest = (query, term) => `SELECT count(*) AS n, sum((${term}) % 1009) AS total FROM (${query})`;

/** One for each way in which spilled rows are read back. */
const SPILLING = [
  digest("SELECT name, id, count(*) n FROM facts GROUP BY name, id", "id * n * length(name)"),
  digest("SELECT a.id x, b.id y FROM facts a JOIN facts b ON a.name = b.name", "x * y"),
  digest(
    "SELECT id, rank() OVER w r, lag(name, 90000) OVER w l FROM facts WINDOW w AS (ORDER BY name)",
    "id * r::BIGINT + length(l)",
  ),
  "SELECT median(id * 7 % 100003 + value) AS middle FROM facts, range(4)",
];

function storedNames(page) {
  return page.evaluate(async () => (await Array.fromAsync((await navigator.storage.getDirectory()).keys())).sort());
}

test("queries spill to the origin's file system, with threads and without, and leave nothing there", async () => {
  const { rows } = await withSite(site, {}, async (open) => onPage(await open(), "underLimit", undefined, SPILLING));
  for (const [headers, run] of [[{}, onPage], [ISOLATED, onPage], [ISOLATED, PLACES["in the user's worker"]]]) {
    await withSite(site, headers, async (open) => {
      const page = await open();
      assert.deepEqual(await run(page, "underLimit", "3M", SPILLING), { rows, spillCount: SPILLING.length });
      assert.deepEqual(await storedNames(page), []);
    });
  }
});

test("the files of a closed tab are removed, and those of an open tab and of the app are not", () =>
  withSite(site, {}, async (open) => {
    const [closing, staying] = [await open(), await open()];
    await onPage(staying, "startSorting");
    await staying.evaluate(async () => {
      await (await navigator.storage.getDirectory()).getDirectoryHandle("quern-spill-notes", { create: true });
    });
    const kept = await storedNames(staying);
    await onPage(closing, "startSorting");
    assert.equal((await storedNames(staying)).length, 3);
    await closing.close();
    while (await staying.evaluate(async () => (await navigator.locks.query()).held.length > 1));

    const later = await open();
    await onPage(later, "smallQuery");
    while ((await storedNames(later)).length > kept.length);
    assert.deepEqual(await storedNames(later), kept);
    await staying.evaluate(async () => void await globalThis.sorting.return());
    assert.deepEqual(await storedNames(later), ["quern-spill-notes"]);
  }));

test("a query that cannot spill says why", async () => {
  const failureOf = (headers, prepare) =>
    withSite(site, headers, async (open) => {
      const page = await open();
      await prepare?.(page);
      const { rows } = await onPage(page, "underLimit", "3M", [SPILLING[0], "SELECT count(*) AS n FROM facts"]);
      assert.deepEqual(rows[1], [{ n: 120000 }]);
      return rows[0];
    });
  const withNoStorage = (page) => page.evaluate(() => delete StorageManager.prototype.getDirectory);
  assert.match(await failureOf({}, withNoStorage), /^resources: .*no disk to spill to/);
  assert.match(await failureOf(STRICT), /^resources: .*cannot spill: .*policy forbids a worker/);
  const withLittleRoom = async (page) => {
    const devTools = await page.context().newCDPSession(page);
    await devTools.send("Storage.overrideQuotaForOrigin", { origin: new URL(page.url()).origin, quotaSize: 100_000 });
  };
  assert.match(await failureOf({}, withLittleRoom), /^resources: .*storage is full/);
});
