import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../mod.ts";
import { contextOf, createSides, mostOf, opaque, series, sortedLines, VALUE_TYPES } from "../exec/join/fixtures.ts";

/** Holds that a query, with its condition for `$on`, gives what trying every pair does. */
async function assertAgrees(ctx: SessionContext, form: string, on: string, plan: RegExp): Promise<void> {
  const [query, naive] = [on, opaque(on)].map((condition) => form.replace("$on", condition));
  assert.match(String(await (await ctx.sql(`EXPLAIN ${query}`)).toStrings()), plan, query);
  assert.deepEqual(await sortedLines(ctx, query), await sortedLines(ctx, naive), query);
}

const RUNNING = /AsofJoin[^]*Window/;
const NUMBERED = /numbered rows/;

const TOTALS = `SELECT id, e.* FROM a, LATERAL (
  SELECT count(*), count(DISTINCT b.y), sum(b.id) FILTER (WHERE b.id % 3 = 0), avg(b.k), min(b.z), max(b.y), median(b.id)
  FROM b WHERE $on) e`;
const LAST_THREE = "SELECT a.id, e.* FROM a, LATERAL (SELECT b.id FROM b WHERE $on ORDER BY b.x DESC, b.id LIMIT 3) e";

test("running totals and first rows order every type as comparisons do", async () => {
  for (const [seed, value] of Object.values(VALUE_TYPES).entries()) {
    const ctx = contextOf(1);
    await createSides(ctx, seed, value);
    const on = `b.k = a.k AND b.x ${["<", "<=", ">", ">="][seed % 4]} a.x`;
    await assertAgrees(ctx, TOTALS, on, RUNNING);
    await assertAgrees(ctx, LAST_THREE, on, NUMBERED);
    const others = "SELECT id, e.* FROM a, LATERAL (SELECT min(b.y), max(b.z) FROM b WHERE $on) e";
    await assertAgrees(ctx, others, "b.k = a.k AND b.x <> a.x", /AsofJoin/);
  }
});

test("an aggregate with one bound is a running total", async () => {
  const ctx = contextOf(1);
  await createSides(ctx, 20);
  const conditions = [
    "a.x > b.x",
    "b.k IS NOT DISTINCT FROM a.k AND b.x + b.y >= a.x * 2 AND b.z > 5",
    "b.id % 7 = a.id % 9 AND a.y > 20 AND b.x <= a.x",
  ];
  const forms = [
    TOTALS,
    "SELECT id FROM a WHERE 9 > (SELECT count(*) FROM b WHERE $on)",
    "SELECT id, (SELECT sum(b.y) FROM b, range(5) WHERE $on) FROM a",
    "SELECT value, (SELECT sum((SELECT count(*) FROM b WHERE $on AND b.id > value)) FROM a) FROM range(3)",
  ];
  for (const on of conditions) {
    for (const form of forms) await assertAgrees(ctx, form, on, form === forms[3] ? /Join/ : RUNNING);
  }
});

test("counts and sums of all other rows, or between two bounds, are made of parts", async () => {
  const exact = "count(*), sum(b.y) FILTER (WHERE b.id % 3 = 0), avg(b.z), sum(CAST(b.y AS DECIMAL(9, 2)))";
  const rounded = "count(b.y), sum(b.y * 0.5::DOUBLE), min(b.z), max(CAST(b.y AS VARCHAR))";
  const disjoint = ["b.x <> a.x", "b.k = a.k AND NOT b.x >= a.x", "b.x < a.x OR (a.x = b.x AND b.id <= a.id)"];
  const overlapping = [
    "b.k = a.k AND b.x BETWEEN a.x AND a.y",
    "b.x > a.x AND b.x < a.y",
    "b.k <> a.k AND b.x >= a.x - 9 AND b.x < a.x",
  ];
  const ctx = contextOf(1);
  await createSides(ctx, 23);
  for (const [calls, conditions] of [[exact, [...disjoint, ...overlapping]], [rounded, disjoint]] as const) {
    const form = `SELECT id, e.* FROM a, LATERAL (SELECT ${calls} FROM b WHERE $on) e`;
    for (const on of conditions) await assertAgrees(ctx, form, on, /(Join[^]*){2}|AsofJoin/);
  }
});

test("a sum between two bounds does not overflow on the rows before them", async () => {
  const text = `SELECT min((SELECT sum(4000000000000000000 + b.v) FROM ${
    series(100)
  } b WHERE b.v BETWEEN a.v - 1 AND a.v))
    FROM ${series(100)} a`;
  assert.deepEqual(await (await new SessionContext().sql(text)).toStrings(), [["4000000000000000000"]]);
});

test("a limit on rows with a bound on their first key is a range of row numbers", async () => {
  const ctx = contextOf(1);
  await createSides(ctx, 21);
  const conditions = ["b.x < a.x", "b.k = a.k AND b.x BETWEEN a.x AND a.y", "b.y % 4 = a.k AND b.x >= a.x + 0.5"];
  const forms = [
    LAST_THREE,
    `SELECT a.id, e.* FROM a LEFT JOIN LATERAL (
      SELECT b.id, a.id - b.id AS gap FROM b WHERE $on ORDER BY b.x NULLS FIRST, -b.id LIMIT 2 OFFSET 3) e ON e.id % 4 > 0`,
    "SELECT id, (SELECT b.id FROM b WHERE $on ORDER BY b.x DESC, b.id LIMIT 1 OFFSET 1) FROM a",
    "SELECT id, (SELECT sum(y) FROM (SELECT b.y FROM b, range(5) WHERE $on ORDER BY b.x, b.id LIMIT 7)) FROM a",
    "SELECT id, (SELECT array_agg(id) FROM (SELECT b.id FROM b WHERE $on ORDER BY b.x DESC, b.id LIMIT 3)) FROM a",
    "SELECT id FROM a WHERE y IN (SELECT b.y FROM b WHERE $on ORDER BY b.x, b.id LIMIT 20)",
  ];
  for (const on of conditions) for (const form of forms) await assertAgrees(ctx, form, on, NUMBERED);
  await assertAgrees(ctx, LAST_THREE, "b.y < a.y", /Window/);
});

test("an outer value comes out of a minimum or maximum", async () => {
  const extremes = (shift: (text: string) => string): string =>
    `SELECT id, e.* FROM a, LATERAL (SELECT min(${shift("b.x - a.x")}), min(${shift("a.y - b.y")}),
      max(${shift("a.z - b.x")}), max(${shift("a.id + b.id")}) FROM b WHERE b.k = a.k AND b.x > a.x) e`;
  for (const value of ["$", VALUE_TYPES.timestamps, VALUE_TYPES.floats]) {
    const ctx = contextOf(1);
    await createSides(ctx, 22, value);
    const naive = extremes((text) => `CASE WHEN a.id + b.id >= 0 THEN ${text} END`);
    assert.deepEqual(await sortedLines(ctx, extremes((text) => text)), await sortedLines(ctx, naive), value);
  }
});

test("the pairs that are tried are about as many as the rows", async () => {
  const ctx = new SessionContext({ targetPartitions: 1 });
  const [a, b] = [`${series(6000)} a`, `${series(6000)} b WHERE b.k = a.k AND b.v < a.v`];
  const subqueries = [
    `SELECT count(*) FROM ${b}`,
    `SELECT sum(b.v) FROM ${b} AND b.v > a.v / 2`,
    `SELECT count(*) FROM ${b} AND b.v % 5 <> a.v % 5`,
    `SELECT max(b.v) FROM ${b.replace("<", "<>")}`,
    `SELECT max(b.v) + sum(b.v) FROM ${b}`,
    `SELECT min(a.v - b.v) FROM ${b}`,
    `SELECT v FROM ${b} ORDER BY v DESC LIMIT 2 OFFSET 1`,
    `SELECT avg(v) FROM (SELECT v FROM ${b} ORDER BY v DESC LIMIT 3)`,
  ];
  for (const subquery of subqueries) {
    const pairs = await mostOf("pairs", ctx, `SELECT sum(x) FROM ${a}, LATERAL (${subquery}) e(x)`);
    assert.ok(pairs > 0 && pairs <= 18_000, `${pairs} pairs for ${subquery}`);
  }
  const others = `SELECT sum((SELECT avg(b.v) FROM ${b.replace("<", "<>")})) FROM ${a}`;
  assert.equal(await mostOf("rows", ctx, others), 6000);
});

test("groups that no outer row asks for are not sorted", async () => {
  const ctx = new SessionContext({ targetPartitions: 1 });
  await ctx.sql("CREATE TABLE b AS SELECT value % 1000 AS k, value AS v FROM range(50000)");
  const query = "SELECT (SELECT count(*) FROM b WHERE k = value AND v < 1000 * value) FROM range(20)";
  assert.deepEqual(await sortedLines(ctx, query), Array.from({ length: 20 }, (_, i) => String(i)).sort());
  assert.ok(await mostOf("rows", ctx, query) <= 2000);
});
