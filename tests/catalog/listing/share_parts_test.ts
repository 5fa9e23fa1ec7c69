import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { SessionContext, sql } from "../../../mod.ts";
import { shareParts } from "../../../src/catalog/listing/share_parts.ts";
import { format } from "../../../src/formats/parquet/mod.ts";

function rowRanges(groups: number[][][], threads: number) {
  const parts = groups.map((rows) => {
    const rowCount = rows.reduce((sum, [start, end]) => sum + end - start, 0);
    return { split: { rowCount, byteCount: rowCount, detail: { columns: [], rows } } };
  });
  const request = { settings: { "execution.parallel_min_rows": 90 }, threadCount: threads };
  return shareParts(parts, format, request).map(({ split }) => split.detail.rows);
}

test("a row group is cut only where a thread would be idle", () => {
  assert.deepEqual(rowRanges([[[0, 300]]], 3), [[[0, 100]], [[100, 200]], [[200, 300]]]);
  assert.deepEqual(rowRanges([[[0, 40], [100, 260]]], 2), [[[0, 40], [100, 160]], [[160, 260]]]);
  for (const [groups, threads] of [[[[[0, 300]]], 1], [[[[0, 80]]], 2], [[[[0, 120]], [[0, 80]]], 2]]) {
    assert.deepEqual(rowRanges(groups, threads), groups);
  }
});

test("threads that share one row group give its rows once each, in order", { timeout: 60_000 }, async () => {
  const folder = mkdtempSync(join(tmpdir(), "quern-"));
  try {
    const path = join(folder, "one.parquet");
    const alone = new SessionContext({ targetPartitions: 1 });
    const together = new SessionContext({ targetPartitions: 3, settings: { "execution.parallel_min_rows": 0 } });
    await (await alone.sql(`SELECT value AS id, nullif(value % 7, 3) AS few, 'n' || nullif(value, 9) AS name,
      value % 3 = 0 AS flag, [value] AS list FROM range(50000)`)).writeParquet(path);
    for (const ctx of [alone, together]) await ctx.registerParquet("t", path);
    const queries = [
      sql`SELECT id, few, name, flag FROM t`,
      sql`SELECT name, few FROM t WHERE id < 300 OR id > 30000 AND flag`,
      sql`SELECT list FROM t WHERE few = 2`,
      sql`SELECT count(*) FROM t`,
    ];
    for (const query of queries) {
      assert.deepEqual(await (await together.sql(query)).toStrings(), await (await alone.sql(query)).toStrings());
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
});
