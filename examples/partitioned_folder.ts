// Writes a folder for each month, then reads them as one table. A filter on the month skips the other folders' files.
import { mkdtemp, readdir, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SessionContext } from "../mod.ts";

const folder = await mkdtemp(join(tmpdir(), "quern-orders-"));
try {
  const ctx = new SessionContext();
  await ctx.registerCsv("source", new URL("./data/orders.csv", import.meta.url));
  const dated = await ctx.sql("SELECT *, to_char(day, '%Y-%m') AS month FROM source");
  await dated.writeParquet(folder, { partitionBy: ["month"] });
  console.log((await readdir(folder)).sort().join("\n"));

  await ctx.registerParquet("orders", folder);
  const february = await ctx.sql(`
    SELECT month, bakery, sum(kg) AS kg FROM orders WHERE month = '2025-02' GROUP BY month, bakery ORDER BY bakery
  `);
  await february.show();
} finally {
  await rm(folder, { recursive: true });
}
