import assert from "node:assert/strict";
import { test } from "node:test";
import { MemoryFileSystem, SessionContext } from "../../../mod.ts";
import * as t from "../../../src/types/data_type.ts";
import { valueAt } from "../../../src/vector/values.ts";
import { run } from "../../support/session_fixtures.ts";
import { scan, write } from "./support.ts";

const ROWS = 150_000;
const TYPES = [t.Utf8, t.Int64, t.listType(t.Utf8)];
const ONE_PAGE = {
  encoding: "plain",
  dictionaryEnabled: false,
  dataPagesizeLimit: 2 ** 28,
  dataPageRowCountLimit: ROWS,
};

/** Text that repeats from far back, with one value longer than a window. */
function textAt(row: number): string | null {
  if (row === 70_000) return "é".repeat(3e6);
  return row % 11 === 0 ? null : `größe ${Math.imul(row % 9000, 0x9e3779b1)} `.repeat(row % 9);
}

const VALUES = [textAt, (row: number) => (row % 1009) * 1e9, (row: number) => row % 5 === 0 ? [] : [textAt(row), "x"]];
const COLUMNS = VALUES.map((valueOf) => Array.from({ length: ROWS }, (_, row) => valueOf(row)));

const LAYOUTS = [
  { compression: "zstd(1)" },
  { compression: "snappy", writerVersion: "2.0" },
  { compression: "uncompressed" },
];

for (const layout of LAYOUTS) {
  test(`a long page is read a part at a time, with ${JSON.stringify(layout)}`, { timeout: 60_000 }, async () => {
    const bytes = await write(TYPES, COLUMNS, { ...ONE_PAGE, ...layout });
    const { batches, counters } = await scan(bytes, { batchSize: 5000 });
    let first = 0;
    for await (const batch of batches()) {
      // Whole batches, a few rows of some, and a long range of none.
      const picks = first % 15_000 === 5000 ? Int32Array.of(0, 97, 4947) : null;
      const vectors = first > 75_000 && first < 140_000 ? [] : TYPES.map((_, i) => batch.column(i, picks));
      vectors.forEach((vector, column) => {
        for (let i = 0; i < vector.length; i += picks ? 1 : 97) {
          assert.deepEqual(valueAt(vector, i), COLUMNS[column][first + (picks?.[i] ?? i)]);
        }
      });
      if (first === 0) assert.ok(counters.bytesRead < bytes.length / 2, "the first rows needed most of the file");
      first += batch.length;
    }
    assert.equal(first, ROWS);
  });
}

test("a scan's pages count against the memory limit, but never make it fail", async () => {
  const bytes = await write([t.Utf8, t.Utf8], [COLUMNS[0], COLUMNS[0]], { ...ONE_PAGE, compression: "lz4_raw" });
  for (
    const [memoryLimit, counted] of [[2 ** 30, /Scan: t\b[^\]]*\].*memory=\d\d(\.\d)? MB/], [
      2 ** 22,
      /memory=1 MB/,
    ]] as const
  ) {
    const ctx = new SessionContext({ targetPartitions: 1, memoryLimit });
    ctx.registerFileSystem("mem://", new MemoryFileSystem({ "t.parquet": bytes }));
    await ctx.registerParquet("t", "mem://t.parquet");
    assert.match(String(await run(ctx, "EXPLAIN ANALYZE SELECT count(*) FROM t WHERE c0 = c1")), counted);
  }
});
