// An option must take effect by whichever path a file is written or read.
import assert from "node:assert/strict";
import { test } from "node:test";
import { MemoryFileSystem, SessionContext } from "../../mod.ts";

function inMemory() {
  const [ctx, files] = [new SessionContext(), new MemoryFileSystem()];
  ctx.registerFileSystem("mem://", files);
  return { ctx, files };
}

test("every format heeds a zstd level", async () => {
  const { ctx, files } = inMemory();
  const rows = "SELECT 'customer ' || (value * value % 503) || md5(CAST(value % 97 AS VARCHAR)) AS s FROM range(3000)";
  for (const format of ["parquet", "avro", "arrow", "csv", "json"]) {
    const sizes = [];
    for (const level of [1, 15]) {
      const isText = format === "csv" || format === "json";
      const options = isText ? `compression zstd, compression_level ${level}` : `compression 'zstd(${level})'`;
      await ctx.sql(`COPY (${rows}) TO 'mem://t.${format}' OPTIONS (${options})`);
      assert.deepEqual(await ctx.query(`SELECT s FROM 'mem://t.${format}'`), await ctx.query(rows));
      sizes.push((await files.get(`t.${format}`))!.length);
    }
    // Even the reference encoder does not always write less at a higher level.
    assert.notEqual(sizes[1], sizes[0], format);
  }
});

test("a file that is written is compressed as its ending says", async () => {
  const { ctx, files } = inMemory();
  await ctx.sql("COPY (SELECT 1 AS n) TO 'mem://t/a.csv.gz' OPTIONS (file_compression_type gzip)");
  await ctx.registerCsv("t", "mem://t/", { fileExtension: ".csv.gz" });
  await ctx.sql("INSERT INTO t VALUES (2)");
  const firstBytes = [];
  for await (const { path } of files.list("t")) firstBytes.push((await files.get(path))![0]);
  assert.deepEqual(firstBytes, [0x1f, 0x1f]);
});

test("each of CSV's time patterns is used in reading, though others are given", async () => {
  const { ctx, files } = inMemory();
  files.set("t.csv", "local,zoned\n03~02~2024 04,03!02!2024 04 +0100\n");
  const options = { timestampFormat: "%d~%m~%Y %H", timestampTzFormat: "%d!%m!%Y %H %z" };
  const frame = await ctx.readCsv("mem://t.csv", options);
  assert.deepEqual(await frame.toStrings(), [["2024-02-03T04:00:00", "2024-02-03T03:00:00"]]);
});
