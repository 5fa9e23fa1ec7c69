const { Buffer } = require("node:buffer");
const { join } = require("node:path");
const process = require("node:process");
const { col, QuernError, SessionContext } = require("quern");
const { postgres } = require("quern/remote");
const { Table } = require("apache-arrow");

jest.setTimeout(60_000);

const ORDERS = join(__dirname, "../orders.csv");

test("results are values of the test's own realm", async () => {
  const rows = [{ at: new Date(5), sacks: [{ kg: 2 }], prices: new Map([["rye", 1.5]]) }];
  const frame = new SessionContext().fromRows(rows);
  expect(await frame.toArray()).toStrictEqual(rows);
  expect(await frame.toArrow()).toBeInstanceOf(Table);
});

test("typed arrays and Arrow data go in", async () => {
  const ctx = new SessionContext();
  const frame = ctx.fromColumns({ kg: new Int32Array([1, 2]), tag: [new Uint8Array([7]), Buffer.from([8])] });
  const again = ctx.fromArrow(await frame.toArrow());
  expect(await again.select(col("kg").mul(2).alias("kg"), col("tag").cast("TEXT").alias("tag")).toArray())
    .toEqual([{ kg: 2, tag: "\x07" }, { kg: 4, tag: "\x08" }]);
});

test("files are written and read in each format, on threads", async () => {
  const ctx = new SessionContext({ targetPartitions: 2, settings: { "execution.parallel_min_rows": 0 } });
  await ctx.registerCsv("orders", ORDERS);
  for (const ending of ["parquet", "json", "avro", "arrow", "csv.gz"]) {
    const path = join(__dirname, `${process.pid}.${ending}`);
    await ctx.query(`COPY orders TO '${path}'`);
    await ctx.registerListingTable("copied", path);
    expect(await ctx.query("SELECT sum(kg) AS kg FROM copied WHERE bakery ~ '.'")).toEqual([{ kg: 3515 }]);
    ctx.deregisterTable("copied");
  }
  expect(await ctx.threads).toMatchObject({ count: 2 });
});

test("errors are of the exported class, from every entry point", async () => {
  await expect(new SessionContext().readCsv("missing.csv")).rejects.toThrow(QuernError);
  expect(() => postgres({})).toThrow(QuernError);
});

test("a long query ends while timers are faked", async () => {
  jest.useFakeTimers({ doNotFake: ["performance"] });
  const rows = await new SessionContext({ targetPartitions: 1 })
    .query("SELECT count(DISTINCT value % 1000) AS n FROM range(5000000)");
  jest.useRealTimers();
  expect(rows).toEqual([{ n: 1000 }]);
});
