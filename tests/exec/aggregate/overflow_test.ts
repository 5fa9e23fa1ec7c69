import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { SessionContext } from "../../../mod.ts";

// Nine rows in ten have the key 0.
const ROWS = `(SELECT value AS id, CASE WHEN value % 10 = 0 THEN value % 70 ELSE 0 END AS k,
  nullif(value * 7919 % 100003, 5) AS x, 'name ' || (value * 31 % 90001) AS name FROM range(100000))`;

const LISTS: Readonly<Record<string, string>> = {
  "percentiles": "median(x), quantile_cont(id, [0.1, 0.99]), mad(x), count(*), median(x) FILTER (WHERE id < 0)",
  "percentiles of decimals and text":
    "median(CAST(x AS DECIMAL(38, 2)) * 1000000000000000), percentile_disc(0.2) WITHIN GROUP (ORDER BY name DESC)",
  "a distinct count beside a median": "count(DISTINCT name), median(x), median(DISTINCT x)",
  "ordered aggregates": "nth_value(name, 700 ORDER BY x DESC), arg_max(id, x % 9 ORDER BY name), median(id)",
  "an ordered distinct set": "nth_value(DISTINCT name, 900 ORDER BY name DESC), last_value(DISTINCT x)",
  "counted values": "round(entropy(name), 9), mode(CASE WHEN id % 1000 = 0 THEN -1 ELSE id END), mode(x ORDER BY id)",
};

const QUERIES: Readonly<Record<string, string>> = {
  ...Object.fromEntries(
    Object.entries(LISTS).flatMap(([name, list]) => [
      [`${name} of all rows`, `SELECT ${list} FROM ${ROWS}`],
      [`${name} under a skewed key`, `SELECT k, ${list} FROM ${ROWS} GROUP BY k ORDER BY k`],
    ]),
  ),
  "counted values that merge": `SELECT round(entropy(name), 9), round(entropy(id), 9) FROM ${ROWS}`,
  "distinct sets under grouping sets":
    `SELECT k, count(DISTINCT name), sum(DISTINCT x) FROM ${ROWS} GROUP BY ROLLUP (k) ORDER BY k`,
};

for (const [i, [name, query]] of Object.entries(QUERIES).entries()) {
  test(`${name}: one group spills, and the answer is the same`, { timeout: 120_000 }, async () => {
    const tempDirectory = mkdtempSync(join(tmpdir(), "quern-overflow-"));
    try {
      const targetPartitions = i % 3 === 0 ? 2 : 1;
      const settings = { "execution.parallel_min_rows": 0 };
      const memoryLimit = `${2 + targetPartitions}M`;
      const tight = new SessionContext({ tempDirectory, targetPartitions, settings, batchSize: 1024, memoryLimit });
      const roomy = new SessionContext({ targetPartitions: 1 });
      assert.deepEqual(await (await tight.sql(query)).toStrings(), await (await roomy.sql(query)).toStrings());
      assert.deepEqual(readdirSync(tempDirectory), []);
    } finally {
      rmSync(tempDirectory, { recursive: true, force: true });
    }
  });
}
