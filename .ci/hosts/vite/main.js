import { SessionContext } from "quern";

async function totalOf(path, options) {
  // This leaves a copy in the browser's cache, gzip-encoded if the server does that.
  await (await fetch(path)).arrayBuffer();
  const ctx = new SessionContext(options);
  return (await ctx.query(`SELECT sum(kg) AS kg FROM '${path}'`).catch(({ kind }) => [{ kg: kind }]))[0].kg;
}

const confined = { policy: { read: ["/data/"] } };

globalThis.totals = Promise.all([
  totalOf("/data/sales.parquet"),
  totalOf("data/sales.csv"),
  totalOf("./data/sales.parquet?v=2", confined),
  totalOf("/data/../index.html", confined),
]);
