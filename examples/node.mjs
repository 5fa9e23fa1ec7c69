// Node imports the built package. Rows stream with back-pressure, so a result need not fit in memory:
//   npm install && node examples/node.mjs
import process from "node:process";
import { pipeline } from "node:stream/promises";
import { SessionContext, sql } from "quern";

const ctx = new SessionContext();
await ctx.registerCsv("orders", new URL("./data/orders.csv", import.meta.url));

const least = Number(process.argv[2] ?? 100);
const frame = await ctx.sql(sql`SELECT id, bakery, kg FROM orders WHERE kg >= ${least} ORDER BY id`);

async function* toLines(rows) {
  for await (const row of rows) yield `${JSON.stringify(row)}\n`;
}

await pipeline(frame.rows(), toLines, process.stdout);
