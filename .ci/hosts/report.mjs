// What the server hosts run: a query on threads, over a file in a format that the worker must load for itself.
import { SessionContext } from "quern";

export async function report(folder) {
  const ctx = new SessionContext({ targetPartitions: 2, settings: { "execution.parallel_min_rows": 0 } });
  const threads = await ctx.threads;
  await ctx.query(`COPY (SELECT value AS kg FROM range(100000)) TO '${folder}/sacks.parquet'`);
  await ctx.registerParquet("sacks", `${folder}/sacks.parquet`);
  const [{ kg }] = await ctx.query("SELECT sum(kg) AS kg FROM sacks");
  return { kg, threads };
}
