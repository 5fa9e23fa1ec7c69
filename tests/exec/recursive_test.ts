import assert from "node:assert/strict";
import { test } from "node:test";
import { analysisOf, contextOf, mostOf, sortedLines } from "./join/fixtures.ts";

const SLOW = { timeout: 120_000 };

const EDGES = "(SELECT value AS source, value + 1 AS target FROM range(3000))";

/** Steps that each go from a node to the next, up to 40. */
const STEPS = [
  `SELECT target FROM walk JOIN ${EDGES} ON source = node WHERE node < 40 OR node > target`,
  `SELECT target FROM ${EDGES} JOIN walk ON source <= node AND node < target WHERE node < 40`,
  `SELECT target FROM ${EDGES} WHERE source IN (SELECT node FROM walk WHERE node < 40)`,
  `SELECT target FROM ${EDGES} WHERE EXISTS (SELECT 1 FROM walk WHERE node < 40 AND node >= source AND node < target)`,
  `SELECT (SELECT min(target) FROM ${EDGES} WHERE target > node) FROM walk WHERE node < 40`,
  `SELECT node + 1 FROM walk WHERE node + 2959 < (SELECT max(source) FROM ${EDGES})`,
  `SELECT max(n) FROM (SELECT node + 1 AS n FROM walk UNION ALL SELECT -max(source) FROM ${EDGES}) HAVING max(n) BETWEEN 0 AND 40`,
  `(WITH e AS MATERIALIZED ${EDGES} SELECT f.target FROM walk JOIN e ON e.source = node JOIN e f USING (target) WHERE node < 40)`,
];

function walk(step: string): string {
  return `WITH RECURSIVE walk(node) AS (SELECT 0 UNION ALL ${step}) SELECT count(*), sum(node) FROM walk`;
}

for (const threads of [1, 2]) {
  test(`what does not change between rounds is read once, on ${threads} thread(s)`, SLOW, async () => {
    const ctx = contextOf(threads, { batchSize: 1024 });
    for (const step of STEPS) {
      assert.deepEqual(await sortedLines(ctx, walk(step)), ["41 820"], step);
      assert.ok(await mostOf("rows", ctx, walk(step)) <= 3000, step);
    }
  });

  test(`an unchanging side that does not fit is kept on disk, on ${threads} thread(s)`, SLOW, async () => {
    const ctx = contextOf(threads, { batchSize: 1024, memoryLimit: "3M" });
    const edges = "(SELECT value AS source, value + 1 AS target FROM range(200000))";
    const query = walk(`SELECT target FROM walk LEFT JOIN ${edges} ON source = node WHERE node < 4 OR node > target`);
    assert.deepEqual(await sortedLines(ctx, query), ["5 10"]);
    assert.match(await analysisOf(ctx, query), /Join.*spilled=/);
  });

  test(`the rows that a UNION has seen spill, on ${threads} thread(s)`, SLOW, async () => {
    const ctx = contextOf(threads, { batchSize: 1024, memoryLimit: "3M" });
    const query = `WITH RECURSIVE reached(n, name) AS (
        SELECT 0, CAST(NULL AS VARCHAR)
        UNION SELECT m, CASE WHEN m % 5 > 0 THEN 'node ' || m END
        FROM (SELECT (n * 3 + value) % 40000 AS m FROM reached, range(4))
      ) SELECT count(*), sum(n), count(name) FROM reached`;
    assert.deepEqual(await sortedLines(ctx, query), [`40000 ${40_000 * 39_999 / 2} 32000`]);
    assert.match(await analysisOf(ctx, query), /Recursive.*spilled=/);
  });
}

test("a volatile part of a step is computed anew in each round", async () => {
  const query = `WITH RECURSIVE r(n, x) AS (
      SELECT 0, 0.5 UNION ALL SELECT n + 1, y FROM r, (SELECT random() AS y FROM range(1)) WHERE n < 5
    ) SELECT count(DISTINCT x) FROM r`;
  assert.deepEqual(await sortedLines(contextOf(1), query), ["6"]);
});
