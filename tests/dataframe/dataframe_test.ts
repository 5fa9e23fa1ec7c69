import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { inspect } from "node:util";
import * as q from "../../mod.ts";
import { col, count, lit, plans, SessionContext, sum } from "../../mod.ts";
import { linesOf, quernError, run, withFolder } from "../support/session_fixtures.ts";

const ctx = new SessionContext({ targetPartitions: 1 });
await run(
  ctx,
  `CREATE TABLE t (k INT, g TEXT, v BIGINT)
    AS VALUES (1, 'a', 10), (2, 'a', NULL), (3, 'b', 30), (4, 'b', 5), (4, NULL, 5)`,
  "CREATE TABLE u (k INT, w TEXT) AS VALUES (1, 'one'), (4, 'four'), (9, 'nine')",
);
const [t, u] = [await ctx.table("t"), await ctx.table("u")];
const [k, g, v] = ["k", "g", "v"].map(col);

const SAME_PLANS = [
  [
    "SELECT k, min(v) FROM t WHERE k <= v GROUP BY k LIMIT 100",
    t.filter(k.lte(v)).aggregate([k], [q.min(v)]).limit(100),
  ],
  [
    "SELECT k + 1 AS n, upper(g) FROM t ORDER BY n DESC LIMIT 2 OFFSET 1",
    t.select({ n: k.add(1) }, q.upper(g)).sort(col("n").desc()).limit(2, 1),
  ],
  ["SELECT * FROM t JOIN u USING (k)", t.join(u, { on: "k" })],
  [
    "SELECT g, w FROM t LEFT JOIN u ON t.k < u.k",
    t.joinOn(u, col("t", "k").lt(col("u", "k")), { how: "left" }).select("g", "w"),
  ],
  ["SELECT DISTINCT g FROM t", t.select("g").distinct()],
  ["SELECT k FROM t UNION SELECT k FROM u", t.select("k").unionDistinct(u.select("k"))],
  [
    "SELECT k, sum(v) OVER (PARTITION BY g ORDER BY k) FROM t",
    t.select("k", sum(v).over({ partitionBy: "g", orderBy: "k" })),
  ],
];

for (const [sql, frame] of SAME_PLANS) {
  test(`methods give the optimized plan of ${sql}`, async () => {
    assert.equal(plans.printPlan(frame.optimizedPlan()), plans.printPlan((await ctx.sql(sql)).optimizedPlan()));
  });
}

const SAME_COLUMNS = {
  "-k % 3": k.neg().mod(3),
  "(k & 3) << 1": k.bitwiseAnd(3).shiftLeft(1),
  "g || 'x'": g.concat("x"),
  "v IS NOT NULL": v.isNull().not(),
  "v NOT IN (5, NULL)": v.isIn([5, null]).not(),
  "v IS DISTINCT FROM 5": v.isDistinctFrom(5),
  "(v > 5) IS NOT TRUE": v.gt(5).isTrue().not(),
  "g ILIKE 'A%'": g.ilike("A%"),
  "TRY_CAST(g AS INT)": g.tryCast("INT"),
  "CASE WHEN k < 2 THEN 'x' WHEN k < 4 THEN g END": q.when(k.lt(2), "x").when(k.lt(4), g),
  "make_array(k, 7)[2]": q.makeArray(k, 7).get(2),
  "lag(v, 1, 0) IGNORE NULLS OVER (ORDER BY k, g)": q.lag(v, 1, 0).ignoreNulls().over({ orderBy: ["k", "g"] }),
  "sum(v) OVER (ORDER BY k, g ROWS BETWEEN 1 PRECEDING AND UNBOUNDED FOLLOWING)": sum(v).over({
    orderBy: [k, g],
    rows: [-1, Infinity],
  }),
  "count(*) OVER (ORDER BY k RANGE BETWEEN 1 PRECEDING AND CURRENT ROW)": count().over({
    orderBy: k,
    range: [{ preceding: 1 }, 0],
  }),
  "array_agg(DISTINCT v ORDER BY v DESC NULLS LAST)": q.arrayAgg(v).distinct().orderBy(v.desc({ nullsFirst: false })),
  "count(*) FILTER (WHERE k > 1 AND v > 5)": count("*").filter(k.gt(1)).filter(v.gt(5)),
  "percentile_cont(0.5) WITHIN GROUP (ORDER BY v)": q.percentileCont(0.5).withinGroup("v"),
  "max(g)": q.max("g"),
  "string_agg(g, 'k')": q.stringAgg("g", "k"),
  "var(v)": q.varSamp(v),
};

test("each form of expression gives the values and the type of its SQL", async () => {
  for (const [sql, expr] of Object.entries(SAME_COLUMNS)) {
    const [expected, actual] = [await ctx.sql(`SELECT ${sql} FROM t`), t.select(expr)];
    assert.deepEqual(await linesOf(actual), await linesOf(expected), sql);
    assert.equal(String(actual.schema().fields[0].type), String(expected.schema().fields[0].type), sql);
  }
});

test("a wrong name or type is reported while building", () => {
  assert.throws(() => u.select("W"), quernError("plan", /Did you mean "w"/));
  assert.throws(() => t.dropColumns("gg"), quernError("plan", /Cannot find column "gg"/));
  assert.throws(() => t.groupBy("nope"), quernError("plan"));
  assert.throws(() => t.filter(k.add(1)), quernError("plan"));
  assert.throws(() => t.filter((row) => row.k > 1), quernError("config", /registerUdf/));
  assert.throws(() => t.groupBy("g").agg(v), quernError("plan", /GROUP BY/));
  assert.throws(() => t.withColumnRenamed("k", "v"), quernError("plan", /already/));
  assert.throws(() => t.limit(-1), quernError("plan"));
  assert.throws(() => t.limit(1.5), quernError("plan"));
  assert.throws(() => t.union(ctx.table("u")), quernError("config", /await/));
  assert.throws(() => k.eq(undefined), quernError("plan", /null/));
  assert.throws(() => q.rollup(k.alias("a")), quernError("plan", /alias/));
  assert.throws(() => k.over(), quernError("plan"));
  assert.throws(() => sum(v).over({ partition: "g" }), quernError("config", /partitionBy/));
});

test("columns are added, replaced in place, renamed and dropped", async () => {
  const frame = t.limit(1).withColumn("k", k.mul(2)).withColumns({ v: "k", k: "v", n: lit(null) })
    .withColumnRenamed("g", "G g").dropColumns("n");
  assert.deepEqual(await frame.toArray(), [{ k: 10, "G g": "a", v: 2 }]);
  assert.deepEqual(await t.selectExprs("* EXCLUDE (g, v)", "k * 2 AS twice").limit(1).toArray(), [{ k: 1, twice: 2 }]);
  assert.equal(await t.filter(ctx.parseSqlExpr("k > 2 AND g = 'b'")).count(), 2);
  for (const text of ["k FROM u", "1, 2", "1; DROP TABLE t", "1 LIMIT 1", "1 UNION SELECT 2"]) {
    assert.throws(() => t.selectExprs(text), quernError("parse"));
  }
});

test("a key of one name is one column in every kind of join", async () => {
  const keys = async (how) => (await t.join(u, { on: "k", how }).sort("k").toColumns()).k;
  assert.deepEqual(await keys("inner"), [1, 4, 4]);
  assert.deepEqual(await keys("left"), [1, 2, 3, 4, 4]);
  assert.deepEqual(await keys("right"), [1, 4, 4, 9]);
  assert.deepEqual(await keys("full"), [1, 2, 3, 4, 4, 9]);
  assert.deepEqual(await keys("semi"), [1, 4, 4]);
  assert.deepEqual(await keys("anti"), [2, 3]);
  assert.deepEqual(await keys("rightAnti"), [9]);
  const narrowed = t.join(u, { on: ["k", g.eq("b")], how: "full" }).filter(col("w").isNotNull()).sort("k");
  assert.deepEqual(await linesOf(narrowed), ["1 NULL NULL one", "4 b 5 four", "9 NULL NULL nine"]);
  assert.equal(await t.join(u, { how: "cross" }).count(), 15);
  assert.throws(() => t.join(u, {}), quernError("config", /cross/));
  assert.throws(() => t.join(u, { on: "k", how: "outer" }), quernError("config", /full/));
});

test("a frame joins itself with a suffix or with aliases", async () => {
  const people = ctx.fromRows([{ id: 1, boss: null, name: "Ada" }, { id: 2, boss: 1, name: "Bo" }]);
  assert.deepEqual(
    await people.join(people, { on: [["boss", "id"]], suffix: "_2" }).select("name", "name_2").toArray(),
    [
      { name: "Bo", name_2: "Ada" },
    ],
  );
  const aliased = people.alias("e").joinOn(people.alias("m"), col("e", "boss").eq(col("m", "id")));
  assert.deepEqual(await aliased.select(col("e", "name"), col("m", "name")).toArray(), [{
    name: "Bo",
    "name:1": "Ada",
  }]);
  assert.equal(await people.join(people.select("id"), { on: "id" }).count(), 2);
  assert.throws(() => people.join(people, { on: "id" }), quernError("plan", /two columns named "boss"/));
});

test("a subquery may be built on the frame that encloses it, at any depth", async () => {
  const best = (outer) => t.filter(g.eq(outer("g"))).select(q.max(v));
  assert.deepEqual(await linesOf(t.filter(v.eq(q.scalarSubquery(best))).sort("k")), ["1 a 10", "3 b 30"]);
  const nested = t.filter(q.exists((a) => u.filter(q.exists((b) => t.filter(k.eq(a("k")).and(k.eq(b("k"))))))));
  assert.deepEqual(await linesOf(nested.select("k").sort("k")), ["1", "4", "4"]);
  assert.deepEqual(await linesOf(u.filter(k.compareAll(">", t.select("k")))), ["9 nine"]);
  const lateral = u.join((outer) => t.filter(k.lt(outer("k"))).select({ below: count() }), { how: "cross" });
  assert.deepEqual(await linesOf(lateral.sort("k")), ["1 one 0", "4 four 3", "9 nine 5"]);
  let escaped;
  t.filter(q.exists((outer) => u.filter(k.eq(escaped = outer("k")))));
  assert.throws(() => u.filter(k.eq(escaped)), quernError("plan", /outer column/));
});

test("lambdas nest, and hide no column", async () => {
  const frame = ctx.fromRows([{ item: 100, xs: [1, 2] }]);
  const sums = q.arrayTransform(
    col("xs"),
    (x, i) => q.arrayTransform(col("xs"), (y) => x.mul(y).add(i).add(col("item"))),
  );
  assert.deepEqual(await frame.select({ sums }).toArray(), [{ sums: [[102, 103], [104, 106]] }]);
});

test("set operations count duplicates unless they are distinct", async () => {
  const of = (...x) => ctx.fromColumns({ x });
  const values = async (frame) => (await frame.sort("x").toColumns()).x;
  const [a, b] = [of(1, 1, 1, 2), of(1, 1, 3)];
  assert.deepEqual(await values(a.union(a)), [1, 1, 1, 1, 1, 1, 2, 2]);
  assert.deepEqual(await values(a.union(b).unionDistinct(of(0.5))), [0.5, 1, 2, 3]);
  assert.deepEqual(await values(a.intersect(b)), [1, 1]);
  assert.deepEqual(await values(a.intersectDistinct(b)), [1]);
  assert.deepEqual(await values(a.except(b)), [1, 2]);
  assert.deepEqual(await values(a.exceptDistinct(b)), [2]);
  assert.deepEqual(await linesOf(of(1).unionByName(ctx.fromRows([{ y: "y", x: 2 }])).sort("x")), ["1 NULL", "2 y"]);
  const next = (last) => last.select(col("x").mul(2).mod(7));
  assert.deepEqual(await values(of(1).recursive(next, { distinct: true })), [1, 2, 4]);
});

test("chains built in a loop run, or are refused for their size", async () => {
  const one = ctx.fromRows([{ x: 1 }]);
  let [united, any, deep] = [one, lit(false), one];
  for (let i = 0; i < 700; i++) united = united.union(one);
  for (let i = 0; i < 5000; i++) any = any.or(col("x").eq(i));
  assert.equal(await united.count(), 701);
  assert.equal(await one.filter(any).count(), 1);
  assert.throws(() => {
    for (let i = 0; i < 10_000; i++) deep = deep.withColumn("x", col("x").add(1));
  }, quernError("resources"));
});

test("subtotals, windows, distinctOn and unnesting", async () => {
  const totals = t.filter(g.isNotNull()).groupBy(q.rollup("g")).agg({ total: sum(v), level: q.grouping(g) }).sort("g");
  assert.deepEqual(await linesOf(totals), ["a 10 0", "b 35 0", "NULL 45 1"]);
  assert.deepEqual((await t.window({ r: q.rank().over({ orderBy: k }) }).sort("k").toColumns()).r, [1, 2, 3, 4, 4]);
  assert.deepEqual(await linesOf(t.distinctOn("g", ["g", "k"], ["g", k.desc()])), ["a 2", "b 4", "NULL 4"]);
  const nested = ctx.fromRows([{ xs: [1, 2], s: { a: "p" } }, { xs: null, s: { a: "q" } }]);
  assert.deepEqual(await nested.unnestColumns("xs", "s").toColumns(), { xs: [1, 2, null], "s.a": ["p", "p", "q"] });
  assert.deepEqual(await linesOf(nested.select(q.unnest(col("xs")))), ["1", "2"]);
});

test("filling touches only the columns that can hold the value", async () => {
  const frame = ctx.fromRows([{ i: 1, f: NaN, s: "x" }, {}]);
  assert.deepEqual(await linesOf(frame.fillNull(0)), ["1 NaN x", "0 0.0 NULL"]);
  assert.deepEqual(await linesOf(frame.fillNull(0.5).fillNan(null)), ["1 NULL x", "NULL 0.5 NULL"]);
  assert.deepEqual(await linesOf(frame.fillNull("?", ["s"]).fillNan(2)), ["1 2.0 x", "NULL NULL ?"]);
  assert.throws(() => frame.fillNull(0.5, ["i"]), quernError("plan", /Cannot put 0.5 in "i"/));
});

test("parameters take values later, and never by rounding", async () => {
  const frame = await ctx.sql("SELECT k FROM t WHERE k > $1 AND g = $2");
  assert.deepEqual(await linesOf(frame.withParamValues([3, "b"])), ["4"]);
  assert.throws(() => frame.withParamValues([2.5, "b"]), quernError("plan", /cannot hold 2.5/));
  assert.throws(() => frame.withParamValues([2]), quernError("plan", /\$2/));
  assert.equal(await t.filter(k.eq(q.param("key"))).withParamValues({ key: 4 }).count(), 2);
});

test("SQL and methods chain in both directions", async () => {
  ctx.registerTable("large", (await ctx.sql("SELECT k, v FROM t")).filter(v.gt(5)));
  assert.deepEqual(await ctx.query(q.sql`SELECT sum(v) AS s FROM large WHERE k > ${0}`), [{ s: 40 }]);
  assert.deepEqual(await linesOf(ctx.fromFunction("range", 1, 3)), ["1", "2"]);
  assert.deepEqual(await linesOf(ctx.fromPlan(u.logicalPlan()).limit(null, 2)), ["9 nine"]);
  assert.match((await t.explain().toArray())[0].plan, /t/);
});

test("describe summarizes each column", async () => {
  assert.deepEqual(await (await u.describe()).toColumns(), {
    describe: ["count", "null_count", "mean", "std", "min", "max", "median"],
    k: [3, 0, 14 / 3, (await ctx.query("SELECT stddev(k) AS s FROM u"))[0].s, 1, 9, 4],
    w: ["3", "0", null, null, "four", "one", null],
  });
});

test("a cached frame keeps its rows and its names", async () => {
  await run(ctx, "CREATE TABLE growing AS VALUES (1)");
  const live = await ctx.table("growing");
  const cached = await live.cache();
  await run(ctx, "INSERT INTO growing VALUES (2)");
  assert.deepEqual([await live.count(), await cached.filter(col("growing", "column1").gt(0)).count()], [2, 1]);
});

test("each format is written and read back", () =>
  withFolder({}, async (folder) => {
    for (const format of ["Csv", "Json", "Parquet", "Avro", "Arrow"]) {
      const path = join(folder, `u.${format.toLowerCase()}`);
      assert.equal(await u[`write${format}`](path), 3);
      assert.deepEqual(await (await ctx[`read${format}`](path)).toArray(), await u.toArray());
    }
    await u.writeCsv(join(folder, "parts"), { partitionBy: ["w"], delimiter: ";" });
    assert.deepEqual(readdirSync(join(folder, "parts")).sort(), ["w=four", "w=nine", "w=one"]);
    await assert.rejects(u.writeCsv(join(folder, "x.csv"), { delimeter: ";" }), quernError("config"));
  }));

test("writeTable matches columns by name", async () => {
  await run(ctx, "CREATE TABLE kept (w TEXT, note TEXT DEFAULT '-', k BIGINT)");
  assert.equal(await u.writeTable("kept"), 3);
  await u.limit(1).writeTable("kept", { overwrite: true });
  assert.deepEqual(await run(ctx, "SELECT * FROM kept"), ["one - 1"]);
  await assert.rejects(t.writeTable("kept"), quernError("plan", /"g"/));
});

test("a frame shows its columns in a console, and escaped rows in a notebook", async () => {
  assert.equal(inspect(ctx.fromRows([{ a: 1, "b c": "x" }])), 'DataFrame { a: Int64, "b c": Utf8 }');
  const marked = ctx.fromFunction("range", 30).select({ "<b>": lit('<i x="1">&') });
  const { "text/html": html } = await marked[Symbol.for("Jupyter.display")]();
  assert.equal(html.split("&#60;i x=&#34;1&#34;&#62;&#38;").length, 21);
  assert.doesNotMatch(html + await marked.toHtml(), /<b>|<i x/);
});
