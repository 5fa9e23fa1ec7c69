import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../../mod.ts";
import { run, withFolder } from "../../support/session_fixtures.ts";

const ROWS = `SELECT value AS id, CASE WHEN value % 7 > 2 THEN 'w' || (value % 50) END AS word,
  nullif(value * 31 % 11, 4) AS tie, [value, NULL] AS pair FROM range(6000)`;

const CALLS = [
  "first(word), last(word), first(word) IGNORE NULLS, last(pair), sum(id)",
  "first(id) FILTER (WHERE id > 4000), last(id) FILTER (WHERE id < 900), last(word) FILTER (WHERE id < 0)",
  "first(id ORDER BY tie), last(word ORDER BY tie DESC, id % 5) IGNORE NULLS, median(id)",
  "list(word), string_agg(word, '-'), json_group_array(pair), count(*)",
];

test(
  "without keys, threads give the first, the last and all values in the order of the input",
  { timeout: 60_000 },
  async () => {
    const settings = { "execution.parallel_min_rows": 0 };
    const alone = new SessionContext({ targetPartitions: 1 });
    const threaded = new SessionContext({ targetPartitions: 2, batchSize: 100, settings });
    await withFolder({}, async (folder) => {
      await alone.sql(`COPY (${ROWS}) TO '${folder}/t.parquet' OPTIONS (max_row_group_size 250)`);
      for (const calls of CALLS) {
        for (const condition of ["true", "id // 500 % 3 = 1", "id % 2 = 2"]) {
          const sql = `SELECT ${calls} FROM '${folder}/t.parquet' WHERE ${condition}`;
          assert.deepEqual(await run(threaded, sql), await run(alone, sql), sql);
        }
      }
    });
  },
);
