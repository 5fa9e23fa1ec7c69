import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../../mod.ts";
import { connectDuckDb, NEEDS_DUCKDB } from "../../support/duckdb.ts";
import { analysisOf, contextOf, createSides, mostOf, opaque, series, sortedLines, VALUE_TYPES } from "./fixtures.ts";

const SLOW = { timeout: 120_000 };

/** A condition, and an order in which no rows tie. */
const FIRST_ROWS = [
  ["b.k = a.k AND b.x < a.x", "b.x DESC, b.id"],
  ["b.x >= a.x", "b.x, b.id DESC"],
  ["b.k = a.k AND b.x BETWEEN a.x AND a.y AND (a.id + b.id) % 3 > 0", "b.z NULLS FIRST, b.id"],
  ["b.x <= a.x AND (b.y = a.y OR b.k = a.k)", "b.x DESC, -b.id"],
];

const FORMS = [
  (on: string, order: string) =>
    `SELECT a.id, e.* FROM a, LATERAL (SELECT b.id, b.x, a.id - b.id AS gap FROM b WHERE ${on} ORDER BY ${order} LIMIT 1) e`,
  (on: string, order: string) =>
    `SELECT a.id, e.* FROM a
      LEFT JOIN LATERAL (SELECT b.id, 1 AS one FROM b WHERE ${on} ORDER BY ${order} LIMIT 1) e ON e.id % 4 > 0`,
  (on: string, order: string) =>
    `SELECT id, (SELECT coalesce(b.k, 9) FROM b WHERE ${on} ORDER BY ${order} LIMIT 1) FROM a`,
  (on: string) => `SELECT id, (SELECT c.x FROM b c WHERE c.id = (SELECT max(b.id) - 1 FROM b WHERE ${on})) FROM a`,
  (on: string) => `SELECT id, (SELECT max(b.x) FROM b WHERE ${on}) FROM a`,
  (on: string) =>
    `SELECT id, e.* FROM a, LATERAL (SELECT min(b.y), max(b.z) FILTER (WHERE b.id > 9) FROM b WHERE ${on}) e`,
];

/** With a `stride` above 1, the conditions take turns with the forms. */
async function checkForms(ctx: SessionContext, forms: typeof FORMS, name: string, stride: number = 1) {
  for (const [i, [on, order]] of FIRST_ROWS.entries()) {
    for (const form of forms.filter((_, j) => (i + j) % stride === 0)) {
      const query = form(on, order);
      assert.deepEqual(
        await sortedLines(ctx, query),
        await sortedLines(ctx, form(opaque(on), order)),
        `${name}: ${query}`,
      );
      assert.match(String(await (await ctx.sql(`EXPLAIN ${query}`)).toStrings()), /AsofJoin/, query);
    }
  }
}

test("an as-of join orders every type as a sort does", SLOW, async () => {
  for (const [seed, [name, value]] of Object.entries(VALUE_TYPES).entries()) {
    const ctx = contextOf(1);
    await createSides(ctx, seed, value);
    await checkForms(ctx, [FORMS[seed % 2 === 0 ? 0 : 4]], name, 2);
  }
});

for (const threads of [1, 2]) {
  test(`each way to ask for the latest row is an as-of join, on ${threads} thread(s)`, SLOW, async () => {
    const ctx = contextOf(threads);
    await createSides(ctx, 10 + threads);
    await checkForms(ctx, FORMS, "integers", threads === 1 ? 1 : 4);
  });

  test(`an as-of join with few keys or none spills, on ${threads} thread(s)`, SLOW, async () => {
    const [roomy, tight] = [
      contextOf(1, { batchSize: 1024 }),
      contextOf(threads, { batchSize: 1024, memoryLimit: "4M" }),
    ];
    const shuffled = `(SELECT k, v * 7919 % 60013 + 5 AS v FROM ${series(60_000)})`;
    for (const on of ["b.k = a.k AND b.v < a.v", "b.v < a.v"]) {
      const query = `SELECT count(*), count(m), sum(v - m)
        FROM (SELECT v, (SELECT max(b.v) FROM ${shuffled} b WHERE ${on}) AS m FROM ${series(50_000)} a)`;
      assert.deepEqual(await sortedLines(tight, query), await sortedLines(roomy, query), on);
      assert.match(await analysisOf(tight, query), /AsofJoin.*spilled=/);
    }
  });
}

test("the latest row is found with one try, however many tie or come before it", async () => {
  const ctx = new SessionContext({ targetPartitions: 1 });
  const [a, b] = [`${series(12_000)} a`, `${series(12_000)} b`];
  const queries = [
    `${a}, LATERAL (SELECT v FROM ${b} WHERE b.k = a.k AND b.v / 4000 < a.v / 4000 ORDER BY b.v DESC LIMIT 1)`,
    `${a} WHERE 5 > (SELECT min(b.v * 37 % 1001) FROM ${b} WHERE b.v > a.v)`,
    `${a} JOIN ${series(12_000)} c ON c.k = a.k AND c.v = (SELECT max(v) FROM ${b} WHERE b.k = a.k AND b.v < a.v)`,
    `${a} WHERE 1 < (SELECT v FROM ${
      series(12_000)
    } c WHERE c.k = a.k AND c.v = (SELECT max(v) FROM ${b} WHERE b.v < a.v))`,
  ];
  for (const from of queries) {
    for (const metric of ["pairs", "rows"] as const) {
      const most = await mostOf(metric, ctx, `SELECT count(*) FROM ${from}`);
      assert.ok(most > 0 && most <= 12_000, `${most} ${metric} for ${from}`);
    }
  }
});

test("for a few outer rows, only the rows with their keys are sorted", async () => {
  const ctx = new SessionContext({ targetPartitions: 1 });
  await ctx.sql("CREATE TABLE b AS SELECT value % 1000 AS k, value AS v FROM range(50000)");
  const query = "SELECT (SELECT max(v) FROM b WHERE b.k = a.k AND b.v < a.v) FROM (VALUES (1, 5000), (2, 1)) a(k, v)";
  assert.deepEqual(await sortedLines(ctx, query), ["4001", "NULL"]);
  assert.ok(await mostOf("rows", ctx, query) <= 1000);
});

test("ASOF JOIN gives what DuckDB gives", NEEDS_DUCKDB, async () => {
  const [ctx, duck] = [contextOf(2), await connectDuckDb()];
  try {
    // No x is NULL, since DuckDB can match that as the greatest value.
    for (const [name, step] of [["a", 37], ["b", 53]]) {
      const create = `CREATE TABLE ${name} AS
        SELECT n AS ${name}_id, nullif(n % 4, 3) AS k, n * ${step} % 211 AS x FROM range(150) r(n)`;
      await ctx.sql(create);
      await duck.run(create);
    }
    const conditions = [
      "USING (k, x)",
      "USING (x)",
      ...[">", "<", "<="].map((op) => `ON a.k = b.k AND a.x ${op} b.x + 1`),
    ];
    for (const join of ["ASOF JOIN", "ASOF LEFT JOIN"]) {
      for (const condition of conditions) {
        const query = `SELECT * FROM a ${join} b ${condition}`;
        const rows: unknown[][] = (await duck.runAndReadAll(query)).getRows();
        const expected = rows.map((row) => row.map((cell) => cell ?? "NULL").join(" ")).sort();
        assert.deepEqual(await sortedLines(ctx, query), expected, query);
      }
    }
  } finally {
    duck.closeSync();
  }
});

test("a join above does not take the best match away from an as-of join", async () => {
  const ctx = contextOf(1);
  await createSides(ctx, 5);
  const query = (on: string) =>
    `SELECT a.id, e.x FROM a, LATERAL (SELECT x FROM b WHERE ${on} ORDER BY x DESC LIMIT 1) e WHERE e.x IN (SELECT value * 3 FROM range(9))`;
  assert.deepEqual(await sortedLines(ctx, query("b.x < a.x")), await sortedLines(ctx, query(opaque("b.x < a.x"))));
});
