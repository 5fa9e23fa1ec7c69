// One query over a CSV, a Parquet and an Avro file: how long do deliveries to each town take?
import { SessionContext } from "../mod.ts";

const data = new URL("./data/", import.meta.url);
const ctx = new SessionContext();
await ctx.registerCsv("orders", new URL("orders.csv", data));
await ctx.registerParquet("bakeries", new URL("bakeries.parquet", data));
await ctx.registerAvro("deliveries", new URL("deliveries.avro", data));

const frame = await ctx.sql(`
  SELECT town, count(*) AS deliveries, sum(kg) AS kg, median(minutes) AS median_minutes
  FROM orders
  JOIN bakeries ON bakeries.name = orders.bakery
  JOIN deliveries ON deliveries.order_id = orders.id
  GROUP BY town
  ORDER BY town
`);
await frame.show();
