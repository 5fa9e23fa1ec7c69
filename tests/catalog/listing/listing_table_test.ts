import assert from "node:assert/strict";
import { rmSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { MemoryFileSystem, QuernError, SessionContext } from "../../../mod.ts";
import { MAX_OPEN_FILES } from "../../../src/catalog/listing/summaries.ts";
import { linesOf, quernError, run, withFolder } from "../../support/session_fixtures.ts";

/** A context over files in memory that counts what is done to them, and fails the step numbered `failAt`. */
function watched(files = {}) {
  const inner = new MemoryFileSystem(files);
  const watch = { opened: [], handles: 0, mostHandles: 0, staged: 0, steps: 0, failAt: -1 };
  const hold = () => watch.mostHandles = Math.max(watch.mostHandles, ++watch.handles);
  const step = () => {
    if (watch.steps++ === watch.failAt) throw new QuernError("io", "The disk is full");
  };
  const ctx = new SessionContext();
  ctx.registerFileSystem("mem://", {
    stat: (path) => inner.stat(path),
    list: (folder) => inner.list(folder),
    remove: (path) => inner.remove(path),
    async open(info) {
      step();
      const file = await inner.open(info);
      watch.opened.push(info.path);
      hold();
      const read = (...range) => Promise.resolve().then(step).then(() => file.read(...range));
      return { ...info, read, close: () => Promise.resolve(void watch.handles--) };
    },
    async create(path) {
      step();
      const file = await inner.create(path);
      let isOpen = true;
      hold();
      watch.staged++;
      const release = () => {
        if (isOpen) watch.handles--;
        isOpen = false;
      };
      const end = (finish) => finish().then(release).then(() => void watch.staged--);
      const checked = (action) => (bytes) => Promise.resolve().then(step).then(() => action(bytes));
      return {
        write: checked((bytes) => file.write(bytes)),
        seal: checked(release),
        commit: checked(() => end(() => file.commit())),
        abort: () => end(() => file.abort()),
      };
    },
  });
  return { ctx, inner, watch };
}

test("a folder's markers, hidden files, notes and other formats are skipped", () => {
  const junk = ["_SUCCESS", ".a.csv.crc", "_temporary/x.csv", "README.md", "other.json", "sub/x.csv"];
  const files = {
    "a.csv": "n\n1\n",
    "000000_0": "n\n2\n",
    "empty.csv": "",
    ...Object.fromEntries(junk.map((name) => [name, "n\n9\n"])),
  };
  return withFolder(files, async (folder) => {
    const ctx = new SessionContext();
    assert.deepEqual(await linesOf(await ctx.readCsv(pathToFileURL(folder))), ["2", "1"]);
    assert.deepEqual(await linesOf(await ctx.readCsv(folder, { fileExtension: ".csv" })), ["1"]);
    assert.deepEqual(await linesOf(await ctx.readCsv([`${folder}/sub`, `${folder}/_SUCCESS`, `${folder}/a.*`])), [
      "9",
      "9",
      "1",
    ]);
  });
});

test("a file whose name looks like a pattern is read as itself", () =>
  withFolder({ "a[1].csv": "n\n1\n", "a1.csv": "n\n2\n" }, async (folder) => {
    assert.deepEqual(await linesOf(await new SessionContext().readCsv(`${folder}/a[1].csv`)), ["1"]);
  }));

test("each query notices files that changed, appeared or went", () =>
  withFolder({ "a.csv": "n\n1\n" }, async (folder) => {
    const ctx = new SessionContext();
    await ctx.registerListingTable("all", folder);
    await ctx.registerCsv("one", `${folder}/a.csv`);
    writeFileSync(`${folder}/a.csv`, "extra;n\nx;10\ny;20\n");
    writeFileSync(`${folder}/b.csv`, "n\n300\n");
    assert.deepEqual(await run(ctx, 'SELECT * FROM "all"'), ["10", "20", "300"]);
    rmSync(`${folder}/a.csv`);
    assert.deepEqual(await run(ctx, 'SELECT * FROM "all"'), ["300"]);
    await assert.rejects(run(ctx, "SELECT * FROM one"), quernError("io", /no such file.*a\.csv/));
  }));

test("a path that leads nowhere is named in the error", async () => {
  const { ctx } = watched({ "a.csv": "n\n1\n" });
  await assert.rejects(ctx.readCsv(["mem://a.csv", "mem://b.csv"]), { kind: "io", file: "mem://b.csv" });
  await assert.rejects(ctx.readCsv("mem://b.csv", { schema: { n: "INT" } }), { kind: "io", file: "mem://b.csv" });
  await assert.rejects(ctx.readCsv("mem://*.tsv"), quernError("io", /no csv files/));
  await assert.rejects(ctx.readCsv(["mem://a.csv", "a.csv"]), quernError("config", /one file system/));
  await assert.rejects(ctx.sql("SELECT * FROM 'mem://b.csv'"), quernError("io", /\(mem:..b.csv\)/));
  await assert.rejects(ctx.readCsv([]), quernError("config"));
});

test("columns and partitions can be declared in code", async () => {
  const { ctx } = watched({ "t/day=2024-02-29/a.csv": "1,007\n" });
  const options = { schema: { id: "SMALLINT", code: "INT" }, tablePartitionCols: [["day", "DATE"]], hasHeader: false };
  await ctx.registerCsv("t", "mem://t", options);
  assert.deepEqual(await run(ctx, "SELECT arrow_typeof(id), code, day + 1 FROM t"), ["Int16 7 2024-03-01"]);
});

test("an unchanged file is inspected once, and a partition that no filter wants is never opened", async () => {
  const { ctx, watch } = watched(Object.fromEntries([1, 2, 30].map((p) => [`t/p=${p}/a.csv`, `n\n${p}\n`])));
  await ctx.registerCsv("t", "mem://t");
  for (const filter of ["p = '30'", "p > 4", "length(p) = 2 AND n > 0"]) {
    watch.opened.length = 0;
    assert.deepEqual(await run(ctx, `SELECT n FROM t WHERE ${filter}`), ["30"]);
    assert.deepEqual(watch.opened, ["mem://t/p=30/a.csv"], filter);
  }
});

test("a folder that no filter wants is not listed, and all scans of a query see a folder alike", async () => {
  const inner = new MemoryFileSystem(Object.fromEntries(
    ["a=1/b=1", "a=1/b=2", "a=2/b=1", "a=3/b=1"].map((folder) => [`t/${folder}/0.csv`, "n\n1\n"]),
  ));
  const listed = [];
  const ctx = new SessionContext();
  ctx.registerFileSystem("mem://", {
    stat: (path) => inner.stat(path),
    open: (info) => inner.open(info),
    async *list(folder, signal, enter) {
      for await (const info of inner.list(folder, signal, enter)) yield (listed.push(info.path), info);
      const arrival = await inner.create(`mem://t/a=2/b=1/${++arrivals}.csv`);
      await arrival.write(new TextEncoder().encode("n\n1\n"));
      await arrival.commit();
    },
  });
  let arrivals = 0;
  await ctx.registerCsv("t", "mem://t");
  listed.length = 0;
  assert.deepEqual(await linesOf(await ctx.sql("SELECT count(*) FROM t WHERE a < '2' AND b = '2'")), ["1"]);
  assert.deepEqual(listed, ["mem://t/a=1/b=2/0.csv"]);
  assert.deepEqual(await linesOf(await ctx.sql("SELECT count(*) FROM t WHERE a = '4'")), ["0"]);
  const difference = "SELECT (SELECT sum(n) FROM t WHERE a >= '2') - (SELECT sum(n) FROM t WHERE a <= '2')";
  assert.deepEqual(await linesOf(await ctx.sql(difference)), ["-1"]);
});

test("many partitions are written and read with few handles", async () => {
  const { ctx, watch } = watched();
  await ctx.sql(
    "COPY (SELECT value AS n, value % 200 AS p FROM range(600)) TO 'mem://t' STORED AS JSON PARTITIONED BY (p)",
  );
  assert.equal(watch.mostHandles, 1);
  const totals = await run(ctx, "SELECT count(*), count(DISTINCT input_file_name()) FROM 'mem://t' WHERE n % 200 = p");
  assert.deepEqual(totals, ["600 200"]);
  assert.ok(watch.mostHandles <= MAX_OPEN_FILES);
  assert.equal(watch.handles, 0);
});

test("a query's order lasts within each partition", async () => {
  const { ctx } = watched();
  const query = "SELECT value AS n, value % 2 AS p FROM range(6) ORDER BY n DESC";
  await ctx.sql(`COPY (${query}) TO 'mem://t' STORED AS CSV PARTITIONED BY (p)`);
  assert.deepEqual(await run(ctx, "SELECT n FROM 'mem://t'"), ["4", "2", "0", "5", "3", "1"]);
});

test("rows that are inserted into a table which skips lines are not skipped", async () => {
  const { ctx } = watched({ "t/a.csv": "Report\nMarch\nn\n1\n" });
  await ctx.registerCsv("t", "mem://t/", { skipRows: 2 });
  await ctx.sql("INSERT INTO t VALUES (2), (3)");
  assert.deepEqual(await run(ctx, "SELECT n FROM t ORDER BY n"), ["1", "2", "3"]);
});

for (const format of ["csv", "json", "parquet", "avro", "arrow"]) {
  test(`a failure at any step of a ${format} insert leaves the old rows and nothing open`, async () => {
    const { ctx, watch } = watched();
    await ctx.sql(`CREATE EXTERNAL TABLE t (n INT, p INT) STORED AS ${format} PARTITIONED BY (p) LOCATION 'mem://t/'`);
    await ctx.sql("INSERT INTO t VALUES (1, 1), (2, 2)");
    for (let failAt = 0;; failAt++) {
      Object.assign(watch, { steps: 0, failAt });
      const failure = await ctx.sql("INSERT INTO t SELECT n * 10, p + 1 FROM t").then(
        () => undefined,
        (error) => error,
      );
      watch.failAt = -1;
      assert.deepEqual([watch.handles, watch.staged], [0, 0], `step ${failAt}`);
      assert.deepEqual(await run(ctx, "SELECT sum(n) FROM t"), [failure ? "3" : "33"], `step ${failAt}`);
      if (failure === undefined) return assert.ok(failAt > 8);
      quernError("io", /disk is full/)(failure);
    }
  });
}

test("Files and Blobs are tables, under their own names, which may repeat", async () => {
  const ctx = new SessionContext();
  await ctx.registerListingTable("t", [new File(["n\n1\n"], "a.csv"), new File(["n\n2\n"], "a.csv")]);
  assert.deepEqual(await run(ctx, "SELECT n, input_file_name() FROM t"), ["1 a.csv", "2 2/a.csv"]);
  await assert.rejects(ctx.sql("SELECT * FROM '2/a.csv'"), quernError("io"));
  assert.deepEqual(await linesOf(await ctx.readJson(new Blob(['{"n": 3}']))), ["3"]);
  await assert.rejects(ctx.readParquet(new File(["not one"], "b.parquet")), { kind: "data", file: "b.parquet" });
  await assert.rejects(ctx.readCsv([new Blob([]), "a.csv"]), quernError("config"));
});
