// Bun runs the source as it is. Its files are Blobs, which Quern reads by ranges, and rows can go to its SQLite:
//   bun examples/bun.ts
import { Database } from "bun:sqlite";
import { SessionContext } from "../mod.ts";

const ctx = new SessionContext();
await ctx.registerCsv("orders", Bun.file(new URL("./data/orders.csv", import.meta.url)));
const totals = await ctx.query<{ bakery: string; kg: number }>("SELECT bakery, sum(kg) AS kg FROM orders GROUP BY 1");

using database = new Database(":memory:");
database.run("CREATE TABLE totals (bakery TEXT, kg INTEGER)");
for (const { bakery, kg } of totals) database.run("INSERT INTO totals VALUES (?, ?)", [bakery, kg]);
console.table(database.query("SELECT * FROM totals ORDER BY kg DESC").all());
