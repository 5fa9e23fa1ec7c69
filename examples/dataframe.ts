// A chain of methods: what each grain earns, and each bakery's share of it. A misspelt column would not compile.
import { col, rank, round, SessionContext, sum } from "../mod.ts";

interface Order {
  id: number;
  bakery: string;
  flour_id: number;
  kg: number;
}

interface Flour {
  id: number;
  grain: string;
  price_per_kg: number;
}

const ctx = new SessionContext();
const orders = await ctx.readCsv<Order>(new URL("./data/orders.csv", import.meta.url));
const flours = await ctx.readJson<Flour>(new URL("./data/flours.jsonl", import.meta.url));

const leaders = orders
  .join(flours.withColumnRenamed("id", "flour_id"), { on: "flour_id" })
  .groupBy("grain", "bakery")
  .agg({ revenue: sum(col("kg").mul(col("price_per_kg"))) })
  .window({
    place: rank().over({ partitionBy: "grain", orderBy: col("revenue").desc() }),
    percent: round(col("revenue").mul(100).div(sum(col("revenue")).over({ partitionBy: "grain" })), 1),
  })
  .filter(col("place").eq(1))
  .sort("grain");

for (const { grain, bakery, percent } of await leaders.toArray()) {
  console.log(`${bakery} buys ${percent}% of the ${grain}`);
}
