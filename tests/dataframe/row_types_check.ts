// Tests of types. Nothing here runs: `deno check tests/dataframe/row_types_check.ts` is the test.
// deno-lint-ignore-file no-explicit-any
import * as q from "../../mod.ts";
import { col, count, type DataFrame, type Decimal, lit, sum } from "../../mod.ts";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends (<T>() => T extends B ? 1 : 2) ? true : false;

/** `rowOf(frame).is<Row>()` compiles only if the frame's rows are exactly `Row`. */
declare function rowOf<Actual>(frame: DataFrame<Actual>): Checker<Actual>;
declare function typeOf<Actual>(value: Actual): Checker<Actual>;

interface Checker<Actual> {
  is<Expected>(...mismatch: Same<Actual, Expected> extends true ? [] : [actual: Actual]): void;
}

const ctx = new q.SessionContext();
const sacks = ctx.fromRows([{ id: 1, grain: "rye", kg: 25 }]);
const prices = await ctx.table<{ grain: string; price: Decimal; since: Date | null }>("prices");

// Sources
rowOf(sacks).is<{ id: number; grain: string; kg: number }>();
rowOf(ctx.fromRows([] as { a?: string; b: bigint }[])).is<{ a: string | null; b: number | bigint }>();
rowOf(ctx.fromColumns({ a: new Int32Array(1), b: ["x"] })).is<{ a: number; b: string }>();
rowOf(await ctx.readCsv<{ a: number }>("a.csv")).is<{ a: number }>();

// Choosing and adding columns
rowOf(sacks.select("id", col("grain"))).is<{ id: number; grain: string }>();
rowOf(sacks.select(["id"], { g: "grain", heavy: col("kg").gt(9) })).is<{ id: number; g: string; heavy: boolean }>();
rowOf(sacks.select(col("kg").mul(2).add(col("id")).alias("n"))).is<{ n: number }>();
rowOf(sacks.select({ t: col("kg").cast("text"), u: q.upper(col("grain")) })).is<{ t: string; u: string | null }>();
rowOf(sacks.select({ size: q.when(col("kg").lt(9), "small").otherwise("large") })).is<{ size: string }>();
rowOf(prices.select({ old: col("since").lt(new Date()) })).is<{ old: boolean | null }>();
rowOf(prices.select({ d: q.coalesce(col("since"), new Date()) })).is<{ d: Date }>();
rowOf(sacks.withColumn("kg", lit("x"))).is<{ id: number; grain: string; kg: string }>();
rowOf(sacks.withColumnRenamed("kg", "mass").dropColumns("id")).is<{ grain: string; mass: number }>();
rowOf(sacks.window({ r: q.rank().over({ orderBy: col("kg").desc() }) }).select("r")).is<{ r: number }>();
rowOf(prices.fillNull(new Date(), ["since"]).select("since")).is<{ since: Date }>();
rowOf(prices.fillNull({ since: new Date() }).select("since")).is<{ since: Date }>();
rowOf(prices.fillNull(new Date()).select("since")).is<{ since: Date | null }>();
rowOf(ctx.fromRows([{ xs: [1], s: { a: "" } }]).unnestColumns("xs", "s")).is<
  { xs: number | null; "s.a": string | null }
>();

// Grouping
rowOf(sacks.select({ n: count("*"), last: q.max("grain"), all: q.stringAgg("grain", ",") }))
  .is<{ n: number; last: string | null; all: string | null }>();
rowOf(sacks.groupBy("grain").agg({ n: count() }, sum(col("kg")).alias("kg")))
  .is<{ grain: string; n: number; kg: number | null }>();
rowOf(prices.aggregate([], [q.max(col("price")).alias("top")])).is<{ top: Decimal | null }>();
sacks.groupBy("grain").agg(sum(col("kg"))).sort("sum(?table?.kg)");
sacks.groupBy(q.rollup("grain", "id")).agg({ n: count() }).sort("grain", "n");

// Joins
rowOf(sacks.join(prices, { on: "grain" }))
  .is<{ id: number; grain: string; kg: number; price: Decimal; since: Date | null }>();
rowOf(sacks.join(prices, { on: "grain", how: "left" }).select("kg", "price")).is<
  { kg: number; price: Decimal | null }
>();
rowOf(sacks.join(prices, { on: ["grain"], how: "full" }).select("grain", "kg", "price"))
  .is<{ grain: string; kg: number | null; price: Decimal | null }>();
rowOf(sacks.join(prices, { on: "grain", how: "anti" })).is<{ id: number; grain: string; kg: number }>();
rowOf(sacks.join(sacks, { on: [["id", "kg"]], suffix: "_2" }).select("kg_2")).is<{ kg_2: number }>();
rowOf(sacks.joinAsof(prices, { on: ["kg", "price"], by: "grain" }).select("id", "price")).is<
  { id: number; price: Decimal | null }
>();
rowOf(sacks.joinOn(prices, col("kg").lt(col("price")), { how: "right" }).select("id")).is<{ id: number | null }>();
sacks.join((outer) => prices.filter(col("price").gt(outer("kg"))).select("price"), { how: "cross" }).select("price");

// Results
typeOf(await sacks.select("kg").toArray()).is<{ kg: number }[]>();
typeOf(await sacks.select("kg").toColumns()).is<{ kg: number[] }>();
typeOf((await prices.toArray({ decimals: "number", timestamps: "string" }))[0])
  .is<{ grain: string; price: number; since: string | null }>();

// Wrong names
// @ts-expect-error: no such column
sacks.select("gran");
// @ts-expect-error: no such column, deep in an expression
sacks.filter(q.abs(col("kg").add(col("kgs"))).gt(1));
// @ts-expect-error: no such column in a named result
sacks.groupBy("grain").agg({ total: sum(col("kgs")) });
// @ts-expect-error: no such column in a window
sacks.withColumn("r", q.rank().over({ partitionBy: "gran" }));
// @ts-expect-error: no such column in a lambda
sacks.select(q.arrayTransform([1], (x) => x.add(col("kgs"))));
// @ts-expect-error: no such column in a sort key
sacks.sort(col("kgs").desc());
// @ts-expect-error: no such column in a branch
sacks.select(q.when(col("kg").gt(1), col("kgs")).otherwise(0));
// @ts-expect-error: the column was dropped
sacks.dropColumns("kg").select("kg");
// @ts-expect-error: only one side has it
sacks.join(prices, { on: "kg" });
// @ts-expect-error: no such column to aggregate
sacks.select(sum("kgs"));
// @ts-expect-error: too few arguments
q.lpad(col("grain"));

// Untyped use
const loose = await ctx.sql("SELECT 1");
rowOf(loose.select("a", sum(col("b"))).withColumn("c", col("d")).join(sacks, { on: "id" })).is<any>();
const takesAny = (frame: DataFrame): DataFrame => frame.select("anything");
takesAny(sacks);
ctx.registerTable("sacks", sacks);
sacks.typed().select("anything");
declare const runtimeName: string;
declare const built: q.Expr;
sacks.select(col(runtimeName), built).filter(built.and(ctx.parseSqlExpr("true"))).sort(built.desc());
sacks.filter(col("grain").isIn(prices.select("grain"))).filter(col("id").isIn([1, 2])).union(sacks);
rowOf(sacks.union(sacks).distinctOn("grain")).is<{ id: number; grain: string; kg: number }>();

// Some of the rows, and other shapes
rowOf(sacks.head().tail(2).sample({ fraction: 0.5, seed: 1 })).is<{ id: number; grain: string; kg: number }>();
rowOf(prices.dropNulls().select("since")).is<{ since: Date }>();
rowOf(prices.dropNulls(["grain"]).select("since")).is<{ since: Date | null }>();
rowOf(prices.valueCounts("since")).is<{ since: Date | null; count: number }>();
rowOf(sacks.select("id").unionByNameDistinct(sacks.select("id", "kg"))).is<{ id: number; kg: number | null }>();
rowOf(sacks.unpivot({ on: ["id", "kg"] })).is<{ grain: string; variable: "id" | "kg"; value: number }>();
rowOf(sacks.unpivot({ on: ["grain", "kg"], name: "n", value: "v" })).is<{ id: number; n: "grain" | "kg"; v: string }>();
rowOf(await sacks.pivot({ on: "grain", values: "kg", agg: "sum" })).is<{ [name: string]: any; id: number }>();
rowOf(await sacks.pivot({ on: "id", values: "id", agg: "max", index: "kg" })).is<{ [name: string]: any; kg: number }>();
rowOf(sacks.summarize().select("column_name", "min")).is<{ column_name: string; min: string | null }>();
// @ts-expect-error: a sample has one size
sacks.sample({ rows: 1, fraction: 0.5 });
// @ts-expect-error: no such column
sacks.unpivot({ on: "weight" });

// User functions
const label = ctx.registerUdf({
  name: "label",
  args: ["DOUBLE", "varchar(9)", "DATE[]"],
  returns: "TEXT",
  call: (x, text, days) => typeOf([x, text, days] as const).is<readonly [number, string, (Date | null)[]]>(),
});
rowOf(sacks.select({ l: label(col("kg"), "x", []) })).is<{ l: string | null }>();
ctx.registerUdaf({ name: "f", args: ["INT"], returns: "INT", start: () => 0, add: (total, x) => total + x });
ctx.registerUdwf({ name: "g", args: ["INT"], returns: "INT", call: ({ args: [xs] }) => xs.map((x) => (x ?? 0) + 1) });
ctx.registerUdtf({ name: "h", args: ["TEXT"], schema: { c: "TEXT" }, call: (text) => [...text].map((c) => ({ c })) });
ctx.registerTable("p", { schema: { n: "INT" }, scan: ({ limit }) => [{ n: limit }], supportsFilter: () => "exact" });
