// The packed package's build for browsers: what a page fetches, and that it gives the same answers as any other.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { serveFiles } from "../examples/playground/serve.mjs";
import { ROOT } from "../scripts/tools.mjs";
import { findChromium, launchChromium } from "./chromium.mjs";
import { emptyFolder, outputOf, packedTarball } from "./workspace.mjs";

/** What a page that imports every name loads at once, gzipped. */
const MAX_CORE_BYTES = 246_000;

/** All the scripts that a page fetches to query a CSV file with `SessionContext`, each gzipped. */
const MAX_CSV_PAGE_BYTES = 326_000;

const NEEDS_CHROMIUM = { skip: findChromium() === undefined && "there is no Chromium" };

const app = emptyFolder("app");
const installed = join(app, "node_modules/quern");
mkdirSync(installed, { recursive: true });
outputOf(app, "tar", "--extract", "--file", packedTarball(), "--directory", installed, "--strip-components=1");
symlinkSync(join(ROOT, "node_modules"), join(installed, "node_modules"));

/** Bundles a script of the app as the manual says to. Its own chunk is stdin.js. */
function bundleApp(contents, options = {}) {
  return build({
    absWorkingDir: app,
    stdin: { contents, resolveDir: app },
    outdir: "site",
    write: false,
    metafile: true,
    bundle: true,
    splitting: true,
    minify: true,
    format: "esm",
    platform: "browser",
    ...options,
  });
}

function filesOf({ outputFiles }) {
  return new Map(outputFiles.map(({ path, contents }) => [`/${basename(path)}`, contents]));
}

function gzippedSize(files, paths) {
  return [...paths].reduce((sum, path) => sum + gzipSync(files.get(path)).length, 0);
}

/** Runs a script on a new page. Gives its default export, and the gzipped size of the scripts that were fetched. */
async function runOnPage(script) {
  const scripts = filesOf(await bundleApp(script));
  const orders = readFileSync(join(ROOT, "examples/data/orders.csv"));
  const browser = await launchChromium();
  const server = await serveFiles(new Map([...scripts, ["/index.html", "<!doctype html>"], ["/orders.csv", orders]]));
  try {
    const page = await browser.newPage();
    const fetched = [];
    page.on("request", (request) => fetched.push(new URL(request.url()).pathname));
    await page.goto(server.url);
    const result = await page.evaluate(async () => (await import("/stdin.js")).default);
    return { result, size: gzippedSize(scripts, fetched.filter((path) => scripts.has(path))) };
  } finally {
    server.close();
    await browser.close();
  }
}

test("the core keeps its size, and has neither formats nor Arrow's batches in it", async (t) => {
  const bundle = await bundleApp('export * from "quern";');
  assert.deepEqual(bundle.warnings, []);
  const { outputs } = bundle.metafile;
  const core = new Set(["site/stdin.js"]);
  for (const chunk of core) {
    for (const { kind, path } of outputs[chunk].imports) if (kind !== "dynamic-import") core.add(path);
  }
  const size = gzippedSize(filesOf(bundle), [...core].map((chunk) => `/${basename(chunk)}`));
  t.diagnostic(`The core is ${Math.round(size / 1000)} KB gzipped`);
  assert.ok(size < MAX_CORE_BYTES, `The core is ${size} bytes gzipped`);

  const inputs = [...core].flatMap((chunk) => Object.keys(outputs[chunk].inputs));
  // The package's chunks name their sources in comments.
  const sourcesOf = (input) => readFileSync(join(app, input), "utf8").match(/(?<=^\/\/ )src\/.*/gm) ?? [];
  const sources = inputs.flatMap((input) => input.includes("/npm/dist/") ? sourcesOf(input) : [input]);
  assert.ok(sources.includes("src/context/session_context.ts"));
  const loadsOnDemand = /^src\/formats\/\w+\/|hyparquet|@noble|apache-arrow\/recordbatch/;
  assert.deepEqual(sources.filter((source) => loadsOnDemand.test(source)), []);
});

test("a page that queries a CSV file keeps the size of all that it fetches", NEEDS_CHROMIUM, async (t) => {
  const { result, size } = await runOnPage(`
    import { SessionContext } from "quern";
    const ctx = new SessionContext();
    await ctx.registerCsv("orders", new URL("/orders.csv", location.href));
    export default await ctx.query(
      "SELECT kg > 0 AS sold, count(*) AS n, sum(kg) AS kg FROM orders WHERE kg < 1000 GROUP BY 1 ORDER BY 2",
    );`);
  t.diagnostic(`The page fetches ${Math.round(size / 1000)} KB gzipped`);
  assert.deepEqual(result, [{ sold: true, n: 60, kg: 3515 }]);
  assert.ok(size <= MAX_CSV_PAGE_BYTES, `The page fetches ${size} bytes gzipped`);
});

test("functions whose code is not fetched yet serve frames at once, and constants in SQL", NEEDS_CHROMIUM, async () => {
  const { result } = await runOnPage(`
    import { col, median, SessionContext, upper } from "quern";
    const ctx = new SessionContext();
    const rows = [{ grain: "rye", kg: -2 }, { grain: "rye", kg: 4 }, { grain: "oat", kg: 0 }];
    ctx.registerTable("stock", ctx.fromRows(rows));
    const frame = (await ctx.table("stock"))
      .filter(ctx.parseSqlExpr("abs(kg) > 1"))
      .aggregate([upper(col("grain")).alias("grain")], [median("kg").alias("kg")]);
    export default {
      names: frame.schema().names,
      isUnparsed: /median/i.test(frame.toSql()),
      optimized: frame.optimizedPlan().schema.map(({ name }) => name),
      rows: await frame.toArray(),
      counted: await ctx.query("SELECT count(*) AS n FROM range([5, 7][2])"),
    };`);
  const rows = [{ grain: "RYE", kg: 1 }];
  const names = ["grain", "kg"];
  assert.deepEqual(result, { names, isUnparsed: true, optimized: names, rows, counted: [{ n: 7 }] });
});

test("a table function takes arguments whose code is not fetched yet", NEEDS_CHROMIUM, async () => {
  const { result } = await runOnPage(`
    import { abs, col, lit, lower, SessionContext } from "quern";
    const ctx = new SessionContext();
    const named = ctx.registerUdtf({
      name: "named",
      args: ["VARCHAR"],
      schema: (name) => ({ [name]: "INT" }),
      call: (name) => [{ [name]: 7 }],
    });
    const series = ctx.fromFunction("range", abs(lit(-2)));
    ctx.registerTable("series", series);
    const sacks = named(lower(lit("KG"))).filter(col("kg").gt(0));
    export default {
      names: series.schema().names,
      sql: series.toSql(),
      series: await ctx.query("SELECT * FROM series"),
      sacks: await sacks.toArray(),
    };`);
  assert.match(result.sql, /range\(abs\(-2\)\)/);
  assert.deepEqual([result.names, result.series, result.sacks], [["value"], [{ value: 0 }, { value: 1 }], [{ kg: 7 }]]);
});

test("a correlated aggregate is optimized before its code is fetched", NEEDS_CHROMIUM, async () => {
  const { result } = await runOnPage(`
    import { col, median, scalarSubquery, SessionContext } from "quern";
    const ctx = new SessionContext();
    const sacks = ctx.fromRows([{ filled: "rye", kg: 2 }, { filled: "rye", kg: 4 }]);
    const typical = (outer) => sacks.filter(col("filled").eq(outer("grain"))).aggregate([], [median("kg")]);
    const frame = ctx.fromRows([{ grain: "rye" }, { grain: "oat" }]).select({ kg: scalarSubquery(typical) });
    export default { names: frame.optimizedPlan().schema.map(({ name }) => name), rows: await frame.toArray() };`);
  assert.deepEqual(result, { names: ["kg"], rows: [{ kg: 3 }, { kg: null }] });
});

/** Imports a module of the project in Node, with the browser build in place of mod.ts. */
async function onBrowserBuild(path) {
  const usePackage = {
    name: "use-package",
    setup(bundler) {
      bundler.onResolve(
        { filter: /\.\.\/mod\.ts$/ },
        ({ kind }) => bundler.resolve("quern", { kind, resolveDir: app }),
      );
    },
  };
  const outdir = join(app, basename(path));
  await bundleApp(`export * from ${JSON.stringify(join(ROOT, path))}; export { SessionContext } from "quern";`, {
    outdir,
    outExtension: { ".js": ".mjs" },
    write: true,
    platform: "node",
    conditions: ["browser"],
    // For dependencies in CommonJS.
    banner: { js: 'const require = process.getBuiltinModule("module").createRequire(import.meta.url);' },
    // Tests find their data from where they stand.
    define: { "import.meta.url": JSON.stringify(pathToFileURL(join(ROOT, path)).href) },
    plugins: [usePackage],
  });
  return import(pathToFileURL(join(outdir, "stdin.mjs")));
}

const browserBuild = await onBrowserBuild("tests/support/slt_runner.ts");

test("it passes the SQL tests", async () => {
  const { runFile, sltFiles } = browserBuild;
  const problems = [];
  for (const file of sltFiles()) problems.push(...await runFile(file, { targetPartitions: 1 }));
  assert.deepEqual(problems, []);
});

test("it describes its functions and settings as the build for Node does", async () => {
  const nodeBuild = await import(pathToFileURL(join(installed, "npm/dist/mod.js")));
  for (const sql of ["SHOW FUNCTIONS", "SELECT name, description FROM information_schema.df_settings"]) {
    const [found, expected] = [browserBuild, nodeBuild].map(({ SessionContext }) => new SessionContext().query(sql));
    assert.deepEqual(await found, await expected);
  }
});
