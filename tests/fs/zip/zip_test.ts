import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { MemoryFileSystem, SessionContext } from "../../../mod.ts";
import { workbookParts, zipOf } from "../../support/archives.ts";
import { quernError, run, withFolder } from "../../support/session_fixtures.ts";

function contextWith(files, options = {}) {
  const ctx = new SessionContext(options);
  const named = Object.entries(files).map(([name, bytes]) => [`mem://${name}`, bytes]);
  ctx.registerFileSystem("mem://", new MemoryFileSystem(Object.fromEntries(named)));
  return ctx;
}

const sumOf = (bytes, path = "a.zip") => run(contextWith({ "a.zip": bytes }), `SELECT sum(n) FROM 'mem://${path}'`);

const EXPORT = {
  "export/": "",
  "export/README.txt": "Read me",
  "export/one.csv": "n\n1\n",
  "export/two.csv.gz": gzipSync("n\n2\n"),
  "__MACOSX/export/._one.csv": "\0\x05",
};

test("an archive reads like a folder, however it was packed", async () => {
  for (const style of [{}, { isStored: true }, { isZip64: true }]) {
    assert.deepEqual(await sumOf(zipOf(EXPORT, style)), ["3"]);
  }
});

test("a path or a glob leads on through an archive", async () => {
  assert.deepEqual(await sumOf(zipOf(EXPORT), "a.zip/export/one.csv"), ["1"]);
  assert.deepEqual(await sumOf(zipOf(EXPORT), "a.zip/**/t*.gz"), ["2"]);
  assert.deepEqual(await sumOf(zipOf(EXPORT), "a.zip/export/"), ["3"]);
  await assert.rejects(sumOf(zipOf(EXPORT), "a.zip/three.csv"), quernError("io", /no data files/));
  await assert.rejects(sumOf(zipOf({ "a.csv": "n\n1", "b.json": "{}" })), quernError("config", /csv and json/));
});

test("archives in a folder add their files and partitions, and are never overwritten", async () => {
  const ctx = contextWith({ "t/y=1/a.zip": zipOf({ "m=5/a.csv": "n\n1\n" }), "t/y=2/m=6/b.csv": "n\n2\n" });
  await ctx.registerCsv("t", "mem://t/");
  assert.deepEqual(await run(ctx, "SELECT * FROM t"), ["1 1 5", "2 2 6"]);
  assert.deepEqual(await run(ctx, "SELECT n FROM t WHERE m = '5'"), ["1"]);
  await assert.rejects(ctx.sql("INSERT OVERWRITE t VALUES (3, '1', '1')"), quernError("plan", /ZIP archive/));
});

test("large files of every format are read from an archive, on threads", () =>
  withFolder({}, async (folder) => {
    const ctx = new SessionContext({ targetPartitions: 2, settings: { "execution.parallel_min_rows": 0 } });
    for (const ending of ["csv", "json", "parquet", "arrow"]) {
      await run(ctx, `COPY (SELECT value AS n, repeat('x', 60) AS s FROM range(80000)) TO '${folder}/t.${ending}'`);
      writeFileSync(`${folder}/${ending}.zip`, zipOf({ [`t.${ending}`]: readFileSync(`${folder}/t.${ending}`) }));
      assert.deepEqual(await run(ctx, `SELECT sum(n) FROM '${folder}/${ending}.zip'`), ["3199960000"], ending);
    }
    assert.deepEqual(await sumOf(zipOf({ "b.xlsx": zipOf(workbookParts({ A: [["n"], [4]] })) })), ["4"]);
  }));

test("a policy binds the archive's own path", async () => {
  const ctx = contextWith({ "in/a.zip": zipOf(EXPORT), "b.zip": zipOf(EXPORT) }, { policy: { read: ["mem://in"] } });
  assert.deepEqual(await run(ctx, "SELECT sum(n) FROM 'mem://in/a.zip'"), ["3"]);
  await assert.rejects(ctx.sql("FROM 'mem://b.zip/export/one.csv'"), quernError("permission", /policy/));
});

test("damage, encryption and too much expansion are errors that name the cause", async () => {
  const files = { "a.csv": "n\n12345\n" };
  const flipped = Buffer.from(zipOf(files, { isStored: true }));
  flipped[flipped.indexOf("12345")] ^= 2;
  await assert.rejects(sumOf(flipped), quernError("data", /checksum/));
  await assert.rejects(sumOf(zipOf(files).subarray(0, 60)), quernError("data", /end is missing/));
  await assert.rejects(sumOf(zipOf(files, { claimedSize: 4 })), quernError("data", /damaged/));
  await assert.rejects(sumOf(zipOf(files, { claimedSize: 2 ** 31 })), quernError("resources", /expands to/));
  await assert.rejects(sumOf(zipOf(files, { flags: 1 })), quernError("not_implemented", /encrypted/));
});
