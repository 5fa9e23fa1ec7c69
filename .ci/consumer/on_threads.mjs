// A user's script: it queries a CSV file, and says whether a worker thread did part of the work.
import process from "node:process";
import { Worker } from "node:worker_threads";
import { SessionContext } from "quern";

/** A worker is invited to each query, but on a busy machine it may come too late. */
const MAX_ATTEMPTS = 50;

const workers = new Set();
let workerHelped = false;

const { postMessage } = Worker.prototype;
Worker.prototype.postMessage = function (...args) {
  if (!workers.has(this)) {
    workers.add(this);
    this.on("message", (envelope) => workerHelped ||= envelope.get(0).outcome?.written.length > 0);
  }
  return postMessage.apply(this, args);
};

async function main() {
  const ctx = new SessionContext({ targetPartitions: 2, settings: { "execution.parallel_min_rows": 0 } });
  await ctx.registerCsv("orders", "orders.csv");
  let rows;
  let attempts = 0;
  do rows = await ctx.query("SELECT count(*) AS orders, sum(kg) AS kg FROM orders"); while (
    workers.size > 0 && !workerHelped && ++attempts < MAX_ATTEMPTS
  );
  process.stdout.write(JSON.stringify({ ...rows[0], workerHelped, reason: (await ctx.threads).reason }));
}

main();
