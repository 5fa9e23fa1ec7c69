// A bundle of the source and the playground at work in headless Chromium.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import { build } from "esbuild";
import { buildPlayground, serveFiles } from "../examples/playground/serve.mjs";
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
const site = new Map([...await buildPlayground(), ...chunks, ["/worker.js", workerScript]]);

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
        const avro = await ctx.readAvro(new URL("/data/deliveries.avro", location.href)).catch(({ kind }) => kind);
        return { rows: await frame.toStrings(), arrowRows: (await frame.toArrow()).numRows, sums, avro };
      });
      const sums = Array(4).fill(499500);
      assert.deepEqual(found, { rows: [["10", "150", "true"]], arrowRows: 1, sums, avro: "not_implemented" });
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
