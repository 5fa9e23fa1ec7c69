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

/** A context with a table that is too large for its memory limit, if it has one. */
async function withFacts(memoryLimit) {
  const ctx = new SessionContext({ ...THREADED, batchSize: 1024 });
  await ctx.sql("CREATE TABLE facts AS SELECT value AS id, 'name ' || (value * 31 % 40000) AS name FROM range(120000)");
  if (memoryLimit) await ctx.sql(`SET runtime.memory_limit = '${memoryLimit}'`);
  return ctx;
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

  /** Each query's rows or failure, and how many spilled. */
  async underLimit(memoryLimit, queries) {
    const ctx = await withFacts(memoryLimit);
    const rows = [];
    let spillCount = 0;
    for (const sql of queries) {
      try {
        if (/spilled=/.test(await analyzed(ctx, `CREATE OR REPLACE TABLE result AS ${sql}`))) spillCount++;
        rows.push(await ctx.query("SELECT * FROM result"));
      } catch ({ kind, reason }) {
        rows.push(`${kind}: ${reason}`);
      }
    }
    return { rows, spillCount };
  },

  /** Leaves a query halfway, with its spill files. */
  async startSorting() {
    const frame = await (await withFacts("3M")).sql("SELECT * FROM facts ORDER BY name");
    globalThis.sorting = frame[Symbol.asyncIterator]();
    await globalThis.sorting.next();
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
