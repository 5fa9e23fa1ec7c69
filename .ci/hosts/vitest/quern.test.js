import { join } from "node:path";
import { SessionContext } from "quern";
import { expect, test, vi } from "vitest";

vi.setConfig({ testTimeout: 60_000 });

test("values go in and come back", async () => {
  const rows = [{ at: new Date(5), tag: new Uint8Array([7]), prices: new Map([["rye", 1.5]]) }];
  expect(await new SessionContext().fromRows(rows).toArray()).toStrictEqual(rows);
});

test("files are written and read", async () => {
  const ctx = new SessionContext({ targetPartitions: 2, settings: { "execution.parallel_min_rows": 0 } });
  await ctx.registerCsv("orders", "../orders.csv");
  for (const ending of ["parquet", "json", "csv.gz"]) {
    const path = join(import.meta.dirname, `copy.${ending}`);
    await ctx.query(`COPY orders TO '${path}'`);
    await ctx.registerListingTable("copied", path);
    expect(await ctx.query("SELECT sum(kg) AS kg FROM copied")).toEqual([{ kg: 3515 }]);
    ctx.deregisterTable("copied");
  }
});

test("a long query ends while timers are faked", async () => {
  vi.useFakeTimers({ toFake: ["setImmediate", "setTimeout"] });
  const rows = await new SessionContext({ targetPartitions: 1 })
    .query("SELECT count(DISTINCT value % 1000) AS n FROM range(5000000)");
  vi.useRealTimers();
  expect(rows).toEqual([{ n: 1000 }]);
});
