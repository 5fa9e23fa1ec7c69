import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../../mod.ts";
import { quernError, run, withFolder } from "../../support/session_fixtures.ts";

test("threads fill a table in memory with every row in order, however few pass", { timeout: 60_000 }, async () => {
  await withFolder({}, async (folder: string) => {
    const ctx = new SessionContext({ targetPartitions: 2 });
    const rows =
      "SELECT value AS n, 'w' || (value % 9) AS word, [value] AS list, nullif(value, 90000) AS gap FROM range(100000)";
    await run(
      ctx,
      `COPY (${rows}) TO '${folder}/t.parquet' OPTIONS (max_row_group_size 25000)`,
      "SET execution.parallel_min_rows = 0",
      `CREATE TABLE t AS SELECT * FROM '${folder}/t.parquet' WHERE n NOT BETWEEN 25010 AND 49999`,
    );
    const misplaced = `SELECT count(*), count(*) FILTER (word <> 'w' || (n % 9) OR list[1] <> n OR n <= before)
      FROM (SELECT *, lag(n) OVER () AS before FROM t)`;
    assert.deepEqual(await run(ctx, misplaced), ["75010 0"]);

    await run(ctx, "CREATE TABLE strict (gap BIGINT NOT NULL)");
    await assert.rejects(run(ctx, "INSERT INTO strict SELECT gap FROM t"), quernError("execution", /NULL/));
    assert.deepEqual(await run(ctx, "SELECT count(*) FROM strict"), ["0"]);
  });
});
