import assert from "node:assert/strict";
import { test } from "node:test";
import { col, lit, plans, rowNumber, SessionContext, sum } from "../../mod.ts";

const LENGTH = 10_000;
const column = (valueOf) => Array.from({ length: LENGTH }, (_, row) => valueOf(row));
const COLUMNS = {
  id: column((row) => row),
  first: column((row) => (row * 7919) % 30_011),
  second: column((row) => row % 13 === 0 ? null : (row * 31) % 7),
};

const CONTEXTS = {
  "on one thread": { targetPartitions: 1, batchSize: 1000 },
  "on two threads": { targetPartitions: 2, batchSize: 1000, settings: { "execution.parallel_min_rows": 0 } },
};

const STEPS = {
  nothing: (frame) => frame,
  select: (frame) => frame.select("id", "second"),
  filter: (frame) => frame.filter(col("id").mod(3).neq(0)),
  withColumn: (frame) => frame.withColumn("first", col("id").neg()),
  limit: (frame) => frame.limit(9000, 10),
  alias: (frame) => frame.alias("other"),
  "a constant sort": (frame) => frame.sort(lit(1)),
  "a third sort": (frame) => frame.sort(col("id").mod(5).desc()),
  "a row number": (frame) => frame.withColumn("place", rowNumber().over()).filter(col("place").gt(3)),
  "a total": (frame) => frame.withColumn("total", sum("id").over()).filter(col("total").gt(col("id"))),
  "a left join": (frame, ctx) => frame.join(ctx.fromRows([{ id: 1, more: 2 }]), { on: "id", how: "left" }),
};

const idsOf = async (frame) => (await frame.toColumns()).id;

/** JavaScript's sort is stable. */
async function sortedBySecond(frame) {
  const rows = await frame.select("id", "second").toArray();
  return rows.sort((a, b) => (a.second ?? 7) - (b.second ?? 7)).map(({ id }) => id);
}

for (const [where, options] of Object.entries(CONTEXTS)) {
  test(`a second sort keeps the first one's order among ties ${where}`, async () => {
    const ctx = new SessionContext(options);
    const sorted = ctx.fromColumns(COLUMNS).sort(col("first").desc());
    for (const [name, step] of Object.entries(STEPS)) {
      const between = step(sorted, ctx);
      const expected = await sortedBySecond(between);
      assert.deepEqual(await idsOf(between.sort("second")), expected, name);
      assert.deepEqual(await idsOf(between.sort("second").limit(50)), expected.slice(0, 50), `${name}, top 50`);
    }
    await ctx.close();
  });
}

test("a second sort keeps the first one's order among ties when both spill", async () => {
  const ctx = new SessionContext({ targetPartitions: 1, batchSize: 1000, memoryLimit: "4M" });
  const wide = ctx.fromColumns({ ...COLUMNS, note: column((row) => String(row).padEnd(250, ".")) });
  const between = STEPS.withColumn(wide.sort(col("first").desc()));
  const [{ plan }] = await between.sort("second").explain({ analyze: true }).toArray();
  assert.equal(plan.match(/spilled=/g).length, 2);
  assert.deepEqual(await idsOf(between.sort("second")), await sortedBySecond(between));
});

test("the SQL of two sorts keeps the first one's order among ties", async () => {
  const ctx = new SessionContext({ targetPartitions: 1 });
  ctx.registerTable("t", ctx.fromColumns(COLUMNS).limit(500));
  const sorted = (await ctx.table("t")).sort(col("first").desc());
  for (
    const name of [
      "nothing",
      "select",
      "filter",
      "withColumn",
      "limit",
      "alias",
      "a third sort",
      "a row number",
      "a total",
    ]
  ) {
    const between = STEPS[name](sorted);
    assert.deepEqual(await idsOf(await ctx.sql(between.sort("second").toSql())), await sortedBySecond(between), name);
  }
});

test("adjacent sorts run as one, and SQL still drops an inner ORDER BY", async () => {
  const ctx = new SessionContext({ targetPartitions: 1 });
  const frame = ctx.fromRows([{ a: 1, b: 2 }, { a: 2, b: 1 }]);
  ctx.registerTable("t", frame);
  const keyCounts = (query) =>
    plans.nodesOf(query.optimizedPlan()).filter(({ kind }) => kind === "sort").map(({ keys }) => keys.length);
  assert.deepEqual(keyCounts(frame.sort("a").sort("b")), [2]);
  assert.deepEqual(keyCounts(await ctx.sql("SELECT * FROM (SELECT * FROM t ORDER BY a) ORDER BY b")), [1]);
});
