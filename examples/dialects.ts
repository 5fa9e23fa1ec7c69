// Asks one question in three databases' SQL, and writes it out again for a fourth.
import { loadDialect } from "../dialects.ts";
import { SessionContext } from "../mod.ts";

const ctx = new SessionContext();
await ctx.registerCsv("orders", new URL("./data/orders.csv", import.meta.url));

const queries = [
  ["mysql", "SELECT `bakery`, sum(kg) / 1000 AS tonnes FROM orders GROUP BY 1 ORDER BY 2 DESC LIMIT 0, 3"],
  ["mssql", "SELECT TOP 3 [bakery], tonnes = sum(kg) / 1e3 FROM orders GROUP BY [bakery] ORDER BY tonnes DESC"],
  ["bigquery", "SELECT bakery, safe_divide(sum(kg), 1000) tonnes FROM `orders` GROUP BY 1 ORDER BY 2 DESC LIMIT 3"],
] as const;

for (const [dialect, sql] of queries) {
  ctx.registerDialect(await loadDialect(dialect));
  const frame = await ctx.sql(sql, { dialect });
  await frame.show();
  if (dialect === "mysql") console.log(frame.toSql({ dialect: "postgresql" }));
}
