import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../../mod.ts";
import { analysisOf, contextOf, createSides, mostOf, opaque, series, sortedLines, VALUE_TYPES } from "./fixtures.ts";

const SLOW = { timeout: 120_000 };

const ON_ANY_TYPE = [
  "a.x < b.x",
  "a.k = b.k AND b.x BETWEEN a.x AND a.y",
  "a.k IS NOT DISTINCT FROM b.k AND a.x < b.y AND b.x <= a.y AND a.id < b.id",
  "a.x = b.x OR a.y = b.y OR (a.z > b.z AND a.k = b.k)",
];

const ON_INTEGERS = [
  "a.x BETWEEN b.x - 2 AND b.x + b.id % 5",
  "a.k = b.k AND abs(a.x - b.x) < 3",
  "b.x - a.x BETWEEN -1 AND 4",
  "a.k = b.k AND a.x <> b.x",
  "a.x IN (b.x, b.y, 7)",
  "a.k = b.k AND (a.x = b.x OR (a.y = b.y AND a.z + b.z > 40))",
  "a.x = b.x OR (a.x IS NULL AND b.y IS NULL) OR a.y IS NOT DISTINCT FROM b.z",
  "a.z <= b.z AND (a.x = b.x OR b.x IS NULL OR a.y = 3)",
  "a.k = b.k AND greatest(a.x, b.x) < least(a.y, b.y, 40)",
  "least(a.y, b.y) >= b.x",
  "a.x = ANY([b.x, b.y])",
  "a.x = CASE WHEN a.k = 0 THEN b.x WHEN a.k = b.k THEN b.y END",
  "CASE WHEN a.k = 0 THEN a.x = b.x WHEN b.k = 1 THEN NULL ELSE a.y = b.y END",
  "a.x - b.x = 2 OR abs(a.y - b.y) = 3",
  // Operands that fail for rows that the filter never reaches.
  "b.id > 0 AND a.id > 100 / b.id",
  "(a.id > 0 AND b.x = 100 / a.id) OR (b.id > 0 AND a.x = 100 / b.id)",
];

const JOINS = ["JOIN", "LEFT JOIN", "FULL JOIN", "LEFT SEMI JOIN", "RIGHT ANTI JOIN"];

async function checkJoins(ctx: SessionContext, joins: readonly string[], conditions: readonly string[], name: string) {
  for (const on of conditions) {
    for (const join of joins) {
      const rows = (condition: string) => sortedLines(ctx, `SELECT * FROM a ${join} b ON ${condition}`);
      assert.deepEqual(await rows(on), await rows(opaque(on)), `${name}: ${join} ON ${on}`);
    }
  }
}

test("searches compare every type as the operators do", SLOW, async () => {
  for (const [seed, [name, value]] of Object.entries(VALUE_TYPES).entries()) {
    const ctx = contextOf(1);
    await createSides(ctx, seed, value);
    await checkJoins(ctx, [seed % 2 === 0 ? "FULL JOIN" : "LEFT SEMI JOIN"], ON_ANY_TYPE, name);
  }
});

test("a limit on a difference is searched for too", SLOW, async () => {
  const limits = [
    [
      VALUE_TYPES.floats.replace("/ 2.0", "* 0.1::DOUBLE"),
      "abs(a.x - b.x) <= 0.3",
      "a.x - b.x < 0.1 AND b.x - a.x < 0.2",
    ],
    ["DATE '2020-02-01' + $", "abs(a.x - b.x) < 3", "a.x - b.x BETWEEN 1 AND 3", "date_diff('day', a.x, b.x) = 1"],
    ["CAST($ AS DECIMAL(9, 2)) * 0.1", "abs(a.x - b.x) <= 0.25"],
    ["to_timestamp($)", "a.x - b.x BETWEEN INTERVAL '1 second' AND INTERVAL '2500 milliseconds'"],
    [
      "to_timestamp_seconds($ * 40)",
      "a.x - b.x BETWEEN INTERVAL '40 seconds' AND INTERVAL '2 minutes'",
      "abs(extract(epoch FROM a.x - b.x)) <= 80",
      "date_diff('second', a.x, b.x) BETWEEN -40 AND 80",
    ],
    ["to_timestamp($ * 3000)", "date_diff('hour', b.x, a.x) = 1"],
  ];
  for (const [value, ...conditions] of limits) {
    const ctx = contextOf(1);
    await createSides(ctx, 7, value);
    await checkJoins(ctx, ["JOIN"], conditions, value);
    for (const on of conditions) assert.ok(await mostOf("pairs", ctx, `SELECT 1 FROM a JOIN b ON ${on}`) < 900, on);
  }
});

for (const threads of [1, 2]) {
  test(
    `a join on ranges or alternatives gives what trying every pair gives, on ${threads} thread(s)`,
    SLOW,
    async () => {
      const ctx = contextOf(threads);
      await createSides(ctx, threads);
      if (threads === 1) await checkJoins(ctx, JOINS, ON_INTEGERS, "integers");
      else await checkJoins(ctx, ["FULL JOIN"], ON_INTEGERS.filter((_, i) => i % 3 === 1), "integers");
    },
  );

  test(`a join whose rows do not fit, and that no key divides, spills, on ${threads} thread(s)`, SLOW, async () => {
    const [roomy, tight] = [
      contextOf(1, { batchSize: 1024 }),
      contextOf(threads, { batchSize: 1024, memoryLimit: "3M" }),
    ];
    const sides = (join: string) => `${series(60_000)} a ${join} (SELECT k, v * 2 AS v FROM ${series(65_000)}) b`;
    const joins = [["LEFT JOIN", "a.v - b.v"], ["FULL JOIN", "a.v + b.v"], ["LEFT ANTI JOIN", "a.v"]];
    for (const [i, on] of ["a.k = b.k AND b.v BETWEEN a.v AND a.v + 3", "a.v = b.v OR a.v + 4 = b.v"].entries()) {
      // Each join meets each condition on one number of threads or the other.
      for (const [join, sums] of joins.filter((_, j) => (i + j + threads) % 2 === 0)) {
        const query = `SELECT count(*), count(a.v), sum(${sums}) FROM ${sides(join)} ON ${on}`;
        assert.deepEqual(await sortedLines(tight, query), await sortedLines(roomy, query), query);
      }
      const wide = `(SELECT *, repeat('x', 60) || v AS text FROM ${series(30_000)})`;
      const query = `SELECT max(a.text || b.text) FROM ${wide} a JOIN ${wide} b ON ${on}`;
      assert.match(await analysisOf(tight, query), /Join.*spilled=/);
    }
  });
}

test("it makes no difference which side of an EXISTS is built", SLOW, async () => {
  const ctx = contextOf(2, { batchSize: 512 });
  await createSides(ctx, 3);
  await ctx.sql("CREATE TABLE many AS SELECT b.* FROM b, range(100)");
  for (const on of [...ON_ANY_TYPE, "a.k = b.k AND a.x <> b.x"]) {
    const query = (table: string) => `SELECT id, EXISTS (SELECT 1 FROM ${table} b WHERE ${on}) FROM a`;
    assert.match(await analysisOf(ctx, query("many")), /mark, build=left/);
    assert.deepEqual(await sortedLines(ctx, query("many")), await sortedLines(ctx, query("b")), on);
  }
});

test("the pairs that are tried are about as many as the rows", SLOW, async () => {
  const ctx = new SessionContext({ targetPartitions: 1, batchSize: 1024 });
  const [a, b] = [`${series(12_000)} a`, `${series(30_000)} b`];
  const spans = `(SELECT k, v, CASE WHEN v < 3 THEN 99999 ELSE v + 2 END AS stop FROM ${series(12_000)})`;
  const queries = [
    `${a} JOIN ${b} ON a.k = b.k AND b.v BETWEEN a.v AND a.v + 3`,
    `${a} LEFT JOIN ${b} ON a.k = b.k AND a.v BETWEEN b.v AND b.v + 3`,
    `${a} JOIN ${b} ON a.k = b.k AND abs(a.v - b.v) <= 3`,
    `${a} JOIN ${b} ON to_timestamp(b.v) - to_timestamp(a.v) BETWEEN INTERVAL '0 seconds' AND INTERVAL '2 seconds'`,
    `${spans} a JOIN ${spans} b ON a.k = b.k AND a.v <= b.stop AND b.v <= a.stop`,
    `${a} WHERE EXISTS (SELECT 1 FROM ${b} WHERE a.k = b.k AND b.v > a.v)`,
    `${b} WHERE NOT EXISTS (SELECT 1 FROM ${a} WHERE a.k = b.k AND a.v / 5000 > b.v / 5000)`,
    `${a} WHERE 1 < (SELECT count(*) FROM ${b} WHERE a.k = b.k AND b.v BETWEEN a.v - 4 AND a.v)`,
    `${a} JOIN ${b} ON a.v IN (b.v, b.v + 1)`,
    `${a} FULL JOIN ${b} ON a.k = b.k AND ('x' || a.v = 'x' || b.v OR a.v = b.v + 3)`,
  ];
  for (const query of queries) {
    const pairs = await mostOf("pairs", ctx, `SELECT count(*) FROM ${query}`);
    assert.ok(pairs > 0 && pairs < 400_000, `${pairs} pairs for ${query}`);
  }
});
