// A user's script for a page, or for a worker of that page. A test calls its tasks by name, through `run`.
import { MemoryFileSystem, SessionContext } from "quern";

const THREADED = { targetPartitions: 2, settings: { "execution.parallel_min_rows": 0 } };

/** A worker is invited to each query, but on a busy machine it may come too late. */
const MAX_ATTEMPTS = 100;

let workersStarted = 0;
let workerHelped = false;

globalThis.Worker = class extends Worker {
  constructor(...args) {
    super(...args);
    workersStarted++;
    this.addEventListener("message", ({ data }) => workerHelped ||= data.outcome?.written.length > 0);
  }
};

/** The first row of a query, and whether a worker did part of the work. */
async function helped(ctx, sql) {
  const hasWorkers = (await ctx.threads).count > 1;
  workerHelped = false;
  for (let attempt = 1;; attempt++) {
    const [row] = await ctx.query(sql);
    if (workerHelped || !hasWorkers || attempt === MAX_ATTEMPTS) return { ...row, workerHelped };
  }
}

async function analyzed(ctx, sql) {
  return (await ctx.query(`EXPLAIN ANALYZE ${sql}`))[0].plan;
}

const TASKS = {
  async smallQuery() {
    const ctx = new SessionContext({ targetPartitions: 2 });
    await ctx.registerCsv("orders", new URL("/orders.csv", location.href));
    return { ...(await ctx.query("SELECT sum(kg) AS kg FROM orders"))[0], workersStarted };
  },

  async threads() {
    const ctx = new SessionContext(THREADED);
    await ctx.registerCsv("orders", new URL("/orders.csv", location.href));
    const sql = "SELECT sum(kg) AS kg FROM orders";
    return { ...await helped(ctx, sql), ...await ctx.threads, plan: await analyzed(ctx, sql) };
  },

  /** Queries one text wherever a table can be. It is long enough to be decoded by the platform. */
  async sources(text) {
    const ctx = new SessionContext({ ...THREADED, policy: { read: ["mem://"], write: ["mem://"] } });
    const files = new MemoryFileSystem();
    const csv = `word\n${`${text}\n`.repeat(1000)}`;
    ctx.registerFileSystem("mem://", files);
    await ctx.registerListingTable("file", new File([csv], "words.csv"));
    await ctx.registerCsv("blob", new Blob([csv]));
    await ctx.sql("CREATE TABLE stored AS SELECT word FROM file");
    await ctx.sql("CREATE TABLE bytes AS SELECT word::BYTEA AS word FROM file");
    await ctx.sql("COPY stored TO 'mem://words.parquet'");
    const found = {};
    for (const table of ["file", "blob", "stored", "bytes", "'mem://words.parquet'"]) {
      found[table] = await helped(ctx, `SELECT max(upper(word::TEXT)) AS word, count(*) AS n FROM ${table}`);
    }
    return { found, magic: new TextDecoder().decode((await files.get("words.parquet")).subarray(0, 4)) };
  },
};

if (globalThis.document) globalThis.run = (name, ...args) => TASKS[name](...args);
else {
  globalThis.onmessage = ({ data: [name, ...args] }) =>
    TASKS[name](...args).then((result) => postMessage({ result }), ({ stack }) => postMessage({ error: stack }));
}
