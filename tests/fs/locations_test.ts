import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { MemoryFileSystem, SessionContext } from "../../mod.ts";
import { inFolder } from "./support.ts";

const cells = async (ctx: SessionContext, sql: string) => (await ctx.sql(sql)).toStrings();

test("a list of paths can be a context's first read, and file:/ is a path", () =>
  inFolder(async (folder) => {
    writeFileSync(`${folder}/a b.csv`, "n\n1\n");
    const frame = await new SessionContext().readCsv([`${folder}/a b.csv`, `file:${folder}/a%20b.csv`]);
    assert.deepEqual(await frame.toStrings(), [["1"], ["1"]]);
  }));

test("data: and blob: URLs are read in every format, which SQL tells by their contents", async () => {
  const ctx = new SessionContext();
  const files = new MemoryFileSystem();
  ctx.registerFileSystem("mem://", files);
  for (const ending of ["csv", "csv.gz", "json", "parquet", "avro", "arrow"]) {
    await ctx.sql(`COPY (SELECT 7 AS n, 'x' AS s) TO 'mem://t.${ending}'`);
    const bytes = (await files.get(`t.${ending}`))!;
    const blob = URL.createObjectURL(new Blob([bytes.slice()]));
    for (const url of [blob, `data:;base64,${btoa(String.fromCharCode(...bytes))}`]) {
      assert.deepEqual(await cells(ctx, `SELECT n, s FROM '${url}'`), [["7", "x"]], ending);
    }
    URL.revokeObjectURL(blob);
    await assert.rejects(cells(ctx, `SELECT * FROM '${blob}'`), { kind: "io", message: /revoked/ });
  }
});

test("a data: URL keeps its line ends and #, and its text is no file name", async () => {
  const url = "data:text/csv,n,s\n1,#a\n2,../b.json";
  assert.deepEqual(await cells(new SessionContext(), `SELECT * FROM '${url}'`), [["1", "#a"], ["2", "../b.json"]]);
  await assert.rejects(new SessionContext().sql("COPY (SELECT 1) TO 'data:text/csv,'"), /read-only/);
});

test("an error does not repeat a long data: URL", async () => {
  const query = new SessionContext().readParquet(`data:,${"x".repeat(5000)}`);
  await assert.rejects(query, (error: Error & { file: string }) => error.file.length < 100);
});

test("a policy grants data: and blob: URLs by their scheme, or one by one", async () => {
  const [mine, other] = ["n\n1\n", "n\n2\n"].map((text) => URL.createObjectURL(new Blob([text])));
  const read = (grant: string, url: string) =>
    cells(new SessionContext({ policy: { read: [grant] } }), `SELECT * FROM '${url}'`);
  assert.deepEqual(await read(mine, mine), [["1"]]);
  assert.deepEqual(await read("blob:", other), [["2"]]);
  assert.deepEqual(await read("data:", "data:text/csv,n%0A3"), [["3"]]);
  for (
    const [grant, url] of [[mine, other], ["data:", other], [".", "data:text/csv,n%0A3"], ["data:", "file:/a.csv"]]
  ) {
    await assert.rejects(read(grant, url), { kind: "permission" });
  }
  for (const url of [mine, other]) URL.revokeObjectURL(url);
});

test("a policy confines where a written link leads", () =>
  inFolder(async (folder) => {
    mkdirSync(`${folder}/open`);
    symlinkSync("../closed.csv", `${folder}/open/out.csv`);
    symlinkSync("real.csv", `${folder}/open/in.csv`);
    const ctx = new SessionContext({ policy: { write: [`${folder}/open`], allowDml: true } });
    await assert.rejects(ctx.sql(`COPY (SELECT 1 AS n) TO '${folder}/open/out.csv'`), { option: "policy.write" });
    assert.ok(!existsSync(`${folder}/closed.csv`));
    await ctx.sql(`COPY (SELECT 1 AS n) TO '${folder}/open/in.csv'`);
    assert.equal(readFileSync(`${folder}/open/real.csv`, "utf8"), "n\n1\n");
  }));
