// A bundle of the source and the playground at work in headless Chromium.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import { build, transform } from "esbuild";
import { buildPlayground, ISOLATED, serveFiles } from "../examples/playground/serve.mjs";
import { ROOT } from "../scripts/tools.mjs";
import { findChromium, launchChromium } from "./chromium.mjs";

const NEEDS_CHROMIUM = { skip: findChromium() === undefined && "there is no Chromium" };
const POLICIES = {
  "with no security policy": {},
  "where eval and WebAssembly are forbidden": { "content-security-policy": "default-src 'self'" },
};

const bundle = await build({
  absWorkingDir: ROOT,
  entryPoints: ["mod.ts"],
  outdir: "bundle",
  write: false,
  bundle: true,
  splitting: true,
  minify: true,
  format: "esm",
  platform: "browser",
});
const chunks = new Map(bundle.outputFiles.map(({ path, contents }) => [`/${basename(path)}`, contents]));
const workerScript = Buffer.from(`
  import { SessionContext } from "./mod.js";
  postMessage(await new SessionContext().query("SELECT count(*) AS n FROM '" + location.origin + "/data/orders.csv'"));
`);
const workbook = readFileSync(join(ROOT, "examples/data/stock.xlsx"));
// Node 20 runs no TypeScript.
const archives = await transform(readFileSync(join(ROOT, "tests/support/archives.ts")), { loader: "ts" });
const { zipOf } = await import(`data:text/javascript,${encodeURIComponent(archives.code)}`);
const archive = Buffer.from(zipOf({ "a.csv": "part,cost\nbolt,$4\nnut,NA\n", "b.csv": "part,cost\npin,$5\n" }));
const site = new Map([...await buildPlayground(), ...chunks, ["/worker.js", workerScript], ["/stock.xlsx", workbook], [
  "/parts.zip",
  archive,
]]);

/** Opens the playground, whose site also has the bundle as mod.js. Any uncaught error fails the test. */
async function withPage(headers, use) {
  const browser = await launchChromium();
  const server = await serveFiles(site, { headers });
  try {
    const page = await browser.newPage();
    const uncaught = [];
    page.on("pageerror", (error) => uncaught.push(error.message));
    await page.goto(server.url);
    await outcome(page, /rows in \d+ ms/);
    await use(page);
    assert.deepEqual(uncaught, []);
  } finally {
    server.close();
    await browser.close();
  }
}

/** Waits for a status, and gives the text of the table's cells. */
async function outcome(page, status) {
  await page.locator("#status", { hasText: status }).waitFor();
  const textOf = (rows) => rows.map(({ cells }) => [...cells].map(({ textContent }) => textContent));
  return await page.locator("#rows tr").evaluateAll(textOf);
}

async function submit(page, text) {
  await page.fill("#sql", text);
  await page.press("#sql", "Control+Enter");
}

for (const [where, headers] of Object.entries(POLICIES)) {
  test(`the bundle queries Files, Blobs and URLs, ${where}`, NEEDS_CHROMIUM, () =>
    withPage(headers, async (page) => {
      const found = await page.evaluate(async () => {
        const { MemoryFileSystem, SessionContext } = await import("/mod.js");
        const ctx = new SessionContext();
        ctx.registerFileSystem("mem://", new MemoryFileSystem());
        await ctx.registerListingTable("file", new File(["n\n1\n2\n"], "numbers.csv"));
        await ctx.registerJson("blob", new Blob(['{"n": 10}']));
        await ctx.registerParquet("url", new URL("/data/bakeries.parquet", location.href));
        const copies = ["a.parquet", "a.csv.gz", "a.json.zst", "a.arrow"];
        const sums = [];
        for (const name of copies) {
          await ctx.sql(`COPY (SELECT value FROM range(1000)) TO 'mem://${name}'`);
          sums.push((await ctx.query(`SELECT sum(value) AS total FROM 'mem://${name}'`))[0].total);
        }
        const frame = await ctx.sql(
          `SELECT count(*), sum(file.n * blob.n), left(encode(sha256(min(town)), 'hex'), 1) <> ''
          FROM file, blob, url`,
        );
        return { rows: await frame.toStrings(), arrowRows: (await frame.toArrow()).numRows, sums };
      });
      const sums = Array(4).fill(499500);
      assert.deepEqual(found, { rows: [["10", "150", "true"]], arrowRows: 1, sums });
    }));

  test(
    `the bundle reads workbooks and ZIP archives, ${where}`,
    NEEDS_CHROMIUM,
    () =>
      withPage(headers, async (page) => {
        const found = await page.evaluate(async () => {
          const ctx = new (await import("/mod.js")).SessionContext();
          const fileOf = async (name) => new File([await (await fetch(`/${name}`)).blob()], name);
          await ctx.registerExcel("prices", await fileOf("stock.xlsx"), { sheet: "Prices" });
          await ctx.registerListingTable("parts", await fileOf("parts.zip"));
          const queries = [
            "SELECT * FROM prices LIMIT 1",
            `SELECT * FROM '${location.origin}/stock.xlsx' LIMIT 1`,
            "SELECT count(*), sum(cost) FROM parts",
            `SELECT count(*), sum(cost) FROM '${location.origin}/parts.zip'`,
          ];
          return await Promise.all(queries.map(async (sql) => (await (await ctx.sql(sql)).toStrings())[0].join()));
        });
        assert.deepEqual(found, ["rye,1.55", "rye,250.0,2024-03-01", "3,9", "3,9"]);
      }),
  );

  test(`Avro is read, and written with every codec, ${where}`, NEEDS_CHROMIUM, () =>
    withPage(headers, async (page) => {
      const codecs = ["uncompressed", "deflate", "snappy", "zstd", "bzip2", "xz"];
      const [given, ...copies] = await page.evaluate(async (codecs) => {
        const { MemoryFileSystem, SessionContext } = await import("/mod.js");
        const ctx = new SessionContext();
        ctx.registerFileSystem("mem://", new MemoryFileSystem());
        await ctx.registerAvro("given", new URL("/data/deliveries.avro", location.href));
        for (const codec of codecs) await ctx.sql(`COPY given TO 'mem://${codec}.avro' OPTIONS (compression ${codec})`);
        const tables = ["given", ...codecs.map((codec) => `'mem://${codec}.avro'`)];
        return await Promise.all(tables.map(async (table) => (await ctx.sql(`SELECT * FROM ${table}`)).toStrings()));
      }, codecs);
      assert.equal(given.length, 60);
      assert.deepEqual(copies, codecs.map(() => given));
    }));

  test(
    `the playground shows rows, plans and errors, ${where}`,
    NEEDS_CHROMIUM,
    () =>
      withPage(headers, async (page) => {
        assert.deepEqual((await outcome(page, /rows/))[0], ["town", "grain", "orders", "kg", "revenue"]);
        await page.getByText("Plan", { exact: true }).click();
        assert.match(await page.innerText("#plan"), /logical plan[^]*physical plan[^]*HashJoin/i);
        await page.getByText("Rows", { exact: true }).click();

        for (const [title, count] of [["Running totals", 60], ["Lists and structs", 4], ["Ten million rows", 7]]) {
          await page.getByText(title).click();
          assert.equal((await outcome(page, /rows in/)).length, count + 1);
        }

        await page.getByText("A slip of the finger").click();
        assert.match(await page.getByRole("alert").innerText(), /Did you mean "bakery"/);
        assert.equal(await page.innerText(".fault"), "bakrey");

        await submit(page, "CREATE TABLE t AS VALUES (1), (2); INSERT INTO t VALUES (3); SELECT count(*) AS n FROM t");
        assert.deepEqual(await outcome(page, /1 row in/), [["n"], ["3"]]);
        await submit(page, "EXPLAIN SELECT * FROM t");
        assert.deepEqual((await outcome(page, /2 rows in/))[0], ["plan_type", "plan"]);

        await submit(page, "SELECT sum(value % 7) FROM range(100000000000)");
        await page.click("#stop");
        await outcome(page, "Stopped");
      }),
  );
}

test(
  "the playground takes dropped and chosen files, and shows their markup as text",
  NEEDS_CHROMIUM,
  () =>
    withPage({}, async (page) => {
      const dataTransfer = await page.evaluateHandle(() => {
        const transfer = new DataTransfer();
        transfer.items.add(new File(["<b>name</b>,n\n<img src=x>,1\n"], "2025 Sales.csv"));
        return transfer;
      });
      await page.dispatchEvent("body", "drop", { dataTransfer });
      assert.deepEqual(await outcome(page, /1 row in/), [["<b>name</b>", "n"], ["<img src=x>", "1"]]);
      await page.locator("#tables").getByText("t_2025_sales").waitFor();
      const card = page.locator("#summary article").first();
      assert.match(await card.innerText(), /^<b>name<\/b>\s+Utf8\s+<img src=x>\s+1\s+Min\s+<img src=x>/);
      await page.setInputFiles("#files", join(ROOT, "examples/data/stock.xlsx"));
      assert.match(await page.locator("#summary article", { hasText: "Float64" }).innerText(), /NULL\s+33\.33%/);

      const buffer = readFileSync(join(ROOT, "examples/data/bakeries.parquet"));
      await page.setInputFiles("#files", [
        { name: "cut.parquet", mimeType: "", buffer: buffer.subarray(0, 100) },
        { name: "bakeries.parquet", mimeType: "", buffer },
      ]);
      assert.match(await page.getByRole("alert").innerText(), /cut\.parquet/);
      await page.locator("#tables").getByText("bakeries_2").click();
      assert.equal((await outcome(page, /5 rows in/)).length, 6);
    }),
);

/** Presses Tab until an element has the focus. */
async function tabTo(page, selector) {
  for (let presses = 0; presses < 40; presses++) {
    if (await page.locator(`${selector}:focus`).count() > 0) return;
    await page.keyboard.press("Tab");
  }
  assert.fail(`Tab does not reach ${selector}`);
}

test(
  "the playground charts, summarizes, saves and recalls, by keyboard alone",
  NEEDS_CHROMIUM,
  () =>
    withPage(POLICIES["where eval and WebAssembly are forbidden"], async (page) => {
      const { keyboard } = page;
      const sql = "SELECT '<i>' || (value % 3) AS label, value AS n FROM range(1500)";
      await tabTo(page, "#sql");
      await keyboard.press("Control+A");
      await keyboard.insertText(sql);
      await tabTo(page, "#run");
      await keyboard.press("Enter");
      await outcome(page, "First 1,000 rows");
      await page.locator("#run:focus").waitFor();

      await tabTo(page, "#show-rows");
      await Promise.all([page.waitForRequest(/\/chart-\w+\.js$/), keyboard.press("ArrowRight")]);
      const pictures = new Set();
      for (const kind of ["bar", "line", "scatter"]) {
        const chart = page.getByRole("img", { name: `A ${kind} chart of n by label` });
        pictures.add(await chart.evaluate((canvas) => canvas.toDataURL()));
        await tabTo(page, "#chart-kind");
        await keyboard.press("ArrowDown");
      }
      assert.equal(pictures.size, 3);
      assert.equal(await page.innerText("#chart-note"), "Only the first 1000 rows");

      await tabTo(page, "#show-chart");
      await keyboard.press("ArrowRight");
      await page.getByRole("img", { name: `Rows in equal ranges: ${Array(10).fill(150).join(", ")}` }).waitFor();

      for (const format of ["csv", "parquet"]) {
        await tabTo(page, `#save-${format}`);
        const [saved] = await Promise.all([page.waitForEvent("download"), keyboard.press("Enter")]);
        const file = { name: saved.suggestedFilename(), bytes: [...readFileSync(await saved.path())] };
        const totals = await page.evaluate(async ({ name, bytes }) => {
          const ctx = new (await import("/mod.js")).SessionContext();
          await ctx.registerListingTable("saved", new File([Uint8Array.from(bytes)], name));
          return await ctx.query("SELECT max(label) AS label, sum(n) AS n FROM saved");
        }, file);
        assert.deepEqual([file.name, totals], [`result.${format}`, [{ label: "<i>2", n: 1124250 }]]);
      }

      await submit(page, "SELECT 'my password'");
      await page.reload();
      await outcome(page, /rows in/);
      await tabTo(page, "#open-history");
      await keyboard.press("Enter");
      assert.deepEqual(await page.locator("#entries li").allTextContents(), [sql]);
      await keyboard.press("Tab");
      await keyboard.press("Enter");
      assert.equal(await page.inputValue("#sql:focus"), sql);
    }),
);

test(
  "the playground has threads where it is isolated, under a strict policy too",
  NEEDS_CHROMIUM,
  () =>
    withPage({ ...ISOLATED, ...POLICIES["where eval and WebAssembly are forbidden"] }, async (page) => {
      const setUp = "SET execution.target_partitions = 2; CREATE TABLE t AS SELECT * FROM range(1000000)";
      await submit(page, `${setUp}; EXPLAIN ANALYZE SELECT sum(value % 7) FROM t`);
      const [, [, plan]] = await outcome(page, /1 row in/);
      assert.match(plan, /^(?![^]*Threads)[^]*rows=1000000/);
      assert.match(page.workers()[0].url(), /quern_worker\.js$/);
    }),
);

test("the bundle runs in a Web Worker", NEEDS_CHROMIUM, () =>
  withPage({}, async (page) => {
    const rows = await page.evaluate(() =>
      new Promise((resolve, reject) => {
        const worker = new Worker("/worker.js", { type: "module" });
        worker.onmessage = ({ data }) => resolve(data);
        worker.onerror = ({ message }) => reject(new Error(message));
      })
    );
    assert.deepEqual(rows, [{ n: 60 }]);
  }));
