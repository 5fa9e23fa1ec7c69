// Quern beside DuckDB-Wasm in Chromium: the queries of tpch-memory in one page, and the first answer from a cold cache.
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { installChromium, launchChromium } from "../../.ci/chromium.mjs";
import { buildPackage, ROOT } from "../tools.mjs";
import { prepareTables } from "./data/dataset.mjs";
import { NO_EXTENSIONS, registration } from "./drivers/duckdb.mjs";
import { checked, chosenQueries, measureSide } from "./run_suite.mjs";
import { median } from "./statistics.mjs";
import { SUITES, tablesNamedIn } from "./suites.mjs";

const SUITE = SUITES["tpch-memory"];
const COLD_STARTS = 5;

/** The scripts of each side, in browser/. */
const ENGINES = {
  "chromium-duckdb-wasm": { driver: "duckdb_wasm", starter: "duckdb_wasm", csvOnly: true },
  "chromium": { driver: "quern", starter: "quern_first_answer", csvOnly: false },
};

const FIRST_QUERY = {
  name: "first_answer",
  sql: "SELECT id4, sum(v1) AS total FROM small GROUP BY id4 ORDER BY id4",
  orderBy: ["id4"],
};

const DUCKDB_SET_UP = Object.entries(NO_EXTENSIONS).map(([name, value]) => `SET ${name} = ${value};`).join(" ");

/** Yields an entry for each engine, whose `firstAnswer` also has the `bytes` that were fetched. */
export async function* runBrowser(options) {
  const queries = chosenQueries(SUITE, options);
  if (queries.length === 0) return;
  installChromium();
  buildPackage();
  const { measured: references } = await measureSide(
    "duckdb",
    { ...SUITE, runs: 0 },
    [FIRST_QUERY, ...queries],
    options,
  );
  const site = await serveSite(options);
  const browser = await launchChromium();
  try {
    const firstAnswers = await measureFirstAnswers(browser, site, references.shift(), options);
    const measured = await measureQueries(browser, site, queries, options);
    for (const side of Object.keys(ENGINES)) {
      const outcomes = measured[side].map((outcome, i) => checked(outcome, references[i], queries[i]));
      yield { side, outcomes, firstAnswer: firstAnswers[side], chromium: browser.version() };
    }
  } finally {
    await browser.close();
    site.close();
  }
}

/** Serves an isolated page and its scripts, gzipped as a real site would. */
async function serveSite(options) {
  // These need esbuild, which may only now have been installed.
  const [{ build }, { ISOLATED, serveFiles }] = await Promise.all([
    import("esbuild"),
    import("../../examples/playground/serve.mjs"),
  ]);
  const bundle = (...names) =>
    build({
      entryPoints: names.map((name) => join(ROOT, "scripts/bench", `${name}.mjs`)),
      entryNames: "[name]",
      alias: { quern: join(ROOT, "npm/dist/browser-mod.js") },
      outdir: "site",
      write: false,
      bundle: true,
      splitting: true,
      minify: true,
      format: "esm",
    });
  const bundles = await Promise.all([
    bundle("browser/quern", "browser/package", "timing"),
    bundle("browser/quern_first_answer"),
    bundle("browser/duckdb_wasm"),
  ]);
  const duckdb = join(ROOT, "scripts/node_modules/@duckdb/duckdb-wasm/dist");
  const [small] = await prepareTables(["small_csv"], options);
  const paths = [small.path, join(duckdb, "duckdb-eh.wasm"), join(duckdb, "duckdb-browser-eh.worker.js")];
  const contents = [
    ["index.html", '<!doctype html><input type="file" multiple>'],
    ...bundles.flatMap(({ outputFiles }) => outputFiles.map(({ path, contents }) => [path, contents])),
    ...paths.map((path) => [path, readFileSync(path)]),
  ];
  const files = new Map(contents.map(([path, bytes]) => [`/${basename(path)}`, gzipSync(bytes)]));
  return { files, ...await serveFiles(files, { headers: { ...ISOLATED, "content-encoding": "gzip" } }) };
}

/** What the page gives, or else its failure. */
function attempt(name, evaluation, seconds) {
  const late = sleep(1000 * seconds, { failure: `no answer within ${seconds} s` }, { ref: false });
  return Promise.race([evaluation, late]).then(
    (outcome) => ({ name, ...outcome }),
    ({ message }) => ({ name, failure: message.split("\n")[0] }),
  );
}

async function measureFirstAnswers(browser, site, reference, options) {
  const starts = Object.fromEntries(Object.keys(ENGINES).map((side) => [side, []]));
  for (let round = 0; round < COLD_STARTS; round++) {
    for (const [side, { starter }] of Object.entries(ENGINES)) {
      starts[side].push(checked(await startCold(browser, site, starter, options), reference, FIRST_QUERY));
    }
  }
  const summary = (all) =>
    all.find(({ failure }) => failure !== undefined) ?? { ...all[0], ms: median(all.map(({ ms }) => ms)) };
  return Object.fromEntries(Object.entries(starts).map(([side, all]) => [side, summary(all)]));
}

/** Times an engine from its import to its first answer, in a profile that has nothing cached. */
async function startCold(browser, { url, files }, starter, { timeout }) {
  const context = await browser.newContext();
  const page = await context.newPage();
  await page.goto(url);
  const fetched = new Set();
  context.on("request", (request) => fetched.add(new URL(request.url()).pathname));
  const evaluation = page.evaluate(async ([starter, ...args]) => {
    const start = performance.now();
    const answer = await (await import(`/${starter}.js`)).firstAnswer(...args);
    return { answer, ms: performance.now() - start };
  }, [starter, `${url}small.csv`, FIRST_QUERY.sql, DUCKDB_SET_UP]);
  const outcome = await attempt(FIRST_QUERY.name, evaluation, timeout);
  await context.close();
  fetched.delete("/small.csv");
  return { ...outcome, bytes: [...fetched].reduce((sum, path) => sum + (files.get(path)?.length ?? 0), 0) };
}

/** The engines take turns at each query, so that a slow spell of the machine falls on both alike. */
async function measureQueries(browser, { url }, queries, options) {
  const page = await browser.newPage();
  await page.goto(url);
  const failures = {};
  for (const side of Object.keys(ENGINES)) failures[side] = (await loadTables(page, side, queries, options)).failure;
  const measured = Object.fromEntries(Object.keys(ENGINES).map((side) => [side, []]));
  for (const query of queries) {
    for (const [side, failure] of Object.entries(failures)) {
      const evaluation = failure ? { failure } : page.evaluate(async ([side, query, runs]) => {
        const driver = globalThis.drivers[side];
        const { result, ...times } = await (await import("/timing.js")).timeRuns(() => driver.execute(query), runs);
        return { ...times, answer: await driver.answer(query, result) };
      }, [side, query, options.runs]);
      measured[side].push(await attempt(query.name, evaluation, options.timeout));
    }
  }
  return measured;
}

/** Gives the page the data as a user would, through a file input, and has an engine copy it into memory. */
async function loadTables(page, side, queries, options) {
  const { driver, csvOnly } = ENGINES[side];
  const files = await prepareTables(tablesNamedIn(queries), { ...options, csvOnly });
  await page.setInputFiles("input", files.map(({ path }) => path));
  const tables = await Promise.all(files.map(async (file) => {
    const table = { ...file, path: basename(file.path) };
    return { ...table, registration: await registration(table, true) };
  }));
  const evaluation = page.evaluate(async ([side, driver, setup]) => {
    const files = [...document.querySelector("input").files];
    const opened = await (await import(`/${driver}.js`)).open(setup, (path) => files.find(({ name }) => name === path));
    globalThis.drivers = { ...globalThis.drivers, [side]: opened };
  }, [side, driver, { tables, threads: options.threads, setUp: DUCKDB_SET_UP }]);
  return attempt("loading", evaluation, options.timeout);
}
