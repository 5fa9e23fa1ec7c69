// Joins a CSV file to a JSON file: which grain earns a mill the most, and which bakery buys the most of it?
import { SessionContext } from "../mod.ts";

const ctx = new SessionContext();
await ctx.registerCsv("orders", new URL("./data/orders.csv", import.meta.url));
await ctx.registerJson("flours", new URL("./data/flours.jsonl", import.meta.url));

const frame = await ctx.sql(`
  WITH sales AS (
    SELECT grain, bakery, sum(kg) AS kg, sum(kg * CAST(price_per_kg AS DECIMAL(6, 2))) AS revenue
    FROM orders JOIN flours ON flours.id = orders.flour_id
    GROUP BY grain, bakery
  )
  SELECT grain, sum(kg) AS kg, sum(revenue) AS revenue, first_value(bakery ORDER BY kg DESC, bakery) AS best_customer
  FROM sales
  GROUP BY grain
  ORDER BY revenue DESC
`);
await frame.show();
