// What only a real server shows: sockets, pools and cancelling. `.ci/run postgres` runs it.
import assert from "node:assert/strict";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import process from "node:process";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import { SessionContext } from "../../mod.ts";
import { postgres } from "../../remote.ts";
import { pg } from "./support.mjs";

const NAME = "under test";

const TABLES = `
  DROP SCHEMA public CASCADE; CREATE SCHEMA public;
  CREATE VIEW many AS SELECT n, repeat('é', n % 50) AS text FROM generate_series(1, 50000) AS n;
  CREATE VIEW wide AS SELECT n, repeat('x', 100000) AS text FROM generate_series(1, 200) AS n;
  CREATE VIEW endless AS SELECT generate_series(1, 1e15::bigint) AS n;
  CREATE VIEW stuck AS SELECT 1 AS n FROM pg_sleep(600);
  CREATE VIEW stalling AS SELECT n FROM generate_series(1, 100) AS n WHERE pg_sleep(n / 100 * 600) IS NOT NULL;
  CREATE FUNCTION loud(n INT) RETURNS INT LANGUAGE plpgsql AS 'BEGIN RAISE NOTICE ''row %'', n; RETURN 9 / (500 - n); END';
  CREATE VIEW noisy AS SELECT n, loud(n) FROM generate_series(1, 600) AS n;
  CREATE TABLE loads (n INT CHECK (n < 30000))`;

const cells = async (ctx, sql, options) => (await ctx.sql(sql)).toStrings(options);

async function openClient(kind, config) {
  const client = new pg[kind]({ application_name: NAME, ...config });
  // As pg asks of any program. Unheard, the loss of an idle connection ends the process.
  client.on("error", () => {});
  if (kind === "Client") await client.connect();
  return client;
}

/** A test for each kind of client, with fresh tables and a second connection from which to watch the server. */
function testWith(kinds, name, body, config = {}) {
  for (const kind of kinds) {
    test(`${kind}: ${name}`, { timeout: 60_000 }, async () => {
      const watcher = await openClient("Client", { application_name: "watcher" });
      await watcher.query(TABLES);
      const client = await openClient(kind, config);
      try {
        await body({ ctx: await attach(client), client, watcher, kind });
      } finally {
        await Promise.all([client.end(), watcher.end()]);
      }
    });
  }
}

async function attach(client, options) {
  const ctx = new SessionContext(options);
  await ctx.attach("far", postgres(client), { writable: true });
  await ctx.sql("SET catalog.default_catalog = 'far'");
  return ctx;
}

const OURS = `FROM pg_stat_activity WHERE application_name = '${NAME}'`;

/** An aborted query fails at once, and lets go of its connection a moment later. */
async function eventually(what, holds) {
  for (let tries = 0; !await holds(); tries++) {
    assert.ok(tries < 2000, `It never came true that ${what}`);
    await sleep(10);
  }
}

async function countOurs(watcher, condition) {
  return (await watcher.query(`SELECT ${OURS} AND ${condition}`)).rowCount;
}

function untilSleeping(watcher) {
  return eventually("the server sleeps", () => countOurs(watcher, "wait_event = 'PgSleep'"));
}

async function assertIsFree({ ctx, client, watcher, kind }) {
  await eventually("the server is idle", async () => await countOurs(watcher, "state <> 'idle'") === 0);
  if (kind === "Pool") await eventually("the pool has its connections", () => client.idleCount === client.totalCount);
  await eventually("no cursor is left", async () => (await client.query("SELECT FROM pg_cursors")).rowCount === 0);
  assert.deepEqual(await cells(ctx, "SELECT count(*) FROM many"), [["50000"]]);
}

async function assertReadsMany(ctx) {
  const rows = await ctx.query("SELECT * FROM many ORDER BY n");
  assert.equal(rows.length, 50000);
  assert.ok(rows.every(({ n, text }, i) => n === i + 1 && text === "é".repeat(n % 50)));
}

const BOTH = ["Pool", "Client"];

testWith(BOTH, "queries that run at once each get all of their rows", async (given) => {
  await Promise.all([assertReadsMany(given.ctx), assertReadsMany(await attach(given.client))]);
  await assertIsFree(given);
});

testWith(BOTH, "pg's pipeline mode works", ({ ctx }) => assertReadsMany(ctx), { pipeline: true });

testWith(BOTH, "large rows come a few megabytes at a time", async ({ ctx }) => {
  const sizes = [];
  for await (const batch of (await ctx.table("wide")).stream()) sizes.push(batch.numRows);
  assert.equal(sizes.reduce((a, b) => a + b), 200);
  assert.ok(Math.max(...sizes) <= 64, String(sizes));
});

testWith(["Pool"], "a result without end streams, and the server waits for its reader", async (given) => {
  let rows = 0;
  for await (const batch of (await given.ctx.table("endless")).stream()) {
    if ((rows += batch.numRows) < 100_000) continue;
    const waiting = "state = 'idle in transaction' AND state_change < now() - interval '0.2 s'";
    await eventually("the server waits", () => countOurs(given.watcher, waiting));
    break;
  }
  await assertIsFree(given);
});

testWith(BOTH, "aborting cancels the statement and frees the connection", async (given) => {
  const controller = new AbortController();
  const refused = assert.rejects(cells(given.ctx, "SELECT * FROM stuck", { signal: controller.signal }), /enough/);
  await untilSleeping(given.watcher);
  controller.abort(new Error("enough"));
  await refused;
  await assertIsFree(given);
});

testWith(BOTH, "a policy's timeout cancels the statement", async (given) => {
  const limited = new SessionContext({ policy: { timeoutMs: 300 } });
  await limited.attach("far", postgres(given.client));
  await assert.rejects(cells(limited, "SELECT * FROM far.public.stuck"), { option: "timeoutMs" });
  await assertIsFree(given);
});

testWith(["Pool"], "leaving the loop cancels the fetch that is under way", async (given) => {
  for await (const _ of (await given.ctx.table("stalling")).stream()) {
    await untilSleeping(given.watcher);
    break;
  }
  await assertIsFree(given);
});

testWith(["Pool"], "aborting ends the wait for a connection", async (given) => {
  const taken = await given.client.connect();
  await assert.rejects(cells(given.ctx, "SELECT * FROM many", { signal: AbortSignal.timeout(100) }), /time/i);
  taken.release();
  await assertIsFree(given);
}, { max: 1 });

testWith(["Client"], "leaving the loop does no harm to the owner's transaction", async ({ ctx, client }) => {
  await client.query("BEGIN; INSERT INTO loads VALUES (1)");
  for await (const _ of (await ctx.table("endless")).stream()) break;
  await client.query("COMMIT");
  assert.deepEqual(await cells(ctx, "SELECT * FROM loads"), [["1"]]);
});

testWith(["Client"], "notices and notifications among the rows reach their listeners", async (given) => {
  const { ctx, client, watcher } = given;
  const heard = { notice: 0, notification: 0 };
  for (const event of Object.keys(heard)) client.on(event, () => heard[event]++);
  await client.query("BEGIN");
  assert.equal((await ctx.query("SELECT * FROM noisy WHERE n < 500")).length, 499);
  await client.query("COMMIT; LISTEN news");
  for await (const _ of (await ctx.table("many")).stream()) {
    await watcher.query("SELECT pg_notify('news', n || repeat('!', 7000)) FROM generate_series(1, 30) AS n");
    heard.notification -= 30;
  }
  await client.query("UNLISTEN news");
  assert.ok(heard.notice >= 499);
  await eventually("all notifications are heard", () => heard.notification === 0);
  await assertIsFree(given);
});

testWith(BOTH, "an error after some rows is an error, and the connection is still good", async (given) => {
  await assert.rejects(cells(given.ctx, "SELECT * FROM noisy"), { kind: "execution", message: /division by zero/ });
  await assertIsFree(given);
});

testWith(BOTH, "a float that overflows in a late row is infinite, as it is here", async (given) => {
  assert.equal((await cells(given.ctx, "SELECT n FROM many WHERE CAST(n AS DOUBLE) * 1e304 > 0")).length, 50000);
  await assertIsFree(given);
});

testWith(BOTH, "a backend that is ended midway is an error", async ({ ctx, watcher, kind }) => {
  await assert.rejects(async () => {
    for await (const _ of (await ctx.table("many")).stream()) {
      await watcher.query(`SELECT pg_terminate_backend(pid, 5000) ${OURS}`);
    }
  }, { kind: "io" });
  if (kind === "Pool") await assertReadsMany(ctx);
});

/** A way to the server that closes each connection, quite politely, after so many bytes of replies. */
async function startCuttingProxy(bytes) {
  const proxy = createServer((near) => {
    const far = connect(Number(process.env.PGPORT), process.env.PGHOST);
    let left = bytes;
    for (const socket of [near, far]) socket.on("error", () => {});
    near.on("data", (chunk) => far.write(chunk)).on("close", () => far.destroy());
    far.on("end", () => near.end()).on("data", (chunk) => {
      near.write(chunk.subarray(0, left));
      if ((left -= chunk.length) > 0) return;
      near.end();
      far.destroy();
    });
  });
  await once(proxy.listen(0, process.env.PGHOST), "listening");
  return proxy;
}

testWith(BOTH, "a socket that closes within a row is an error, never a short result", async ({ kind }) => {
  const proxy = await startCuttingProxy(1_000_003);
  const client = await openClient(kind, { port: proxy.address().port });
  await assert.rejects(cells(await attach(client), "SELECT * FROM many"), { kind: "io" });
  await client.end();
  await once(proxy.close(), "close");
});

testWith(BOTH, "a load is all or nothing", async (given) => {
  const { ctx } = given;
  await ctx.sql("INSERT INTO loads SELECT n FROM many WHERE n <= 20000");
  await assert.rejects(ctx.sql("INSERT INTO loads SELECT n FROM many"), /check constraint/);
  await assert.rejects((await ctx.sql("SELECT n FROM many")).writeTable("loads", { overwrite: true }), /constraint/);
  await assert.rejects(ctx.sql("INSERT INTO loads SELECT 1 / (20000 - n) FROM many"), /by zero/);
  const controller = new AbortController();
  const abortLate = (n) => n === 20000 ? controller.abort(new Error("enough")) ?? n : n;
  ctx.registerUdf({ name: "abort_late", args: ["INT"], returns: "INT", call: abortLate });
  const aborted = "INSERT INTO loads SELECT abort_late(n) FROM many WHERE n < 30000";
  await assert.rejects(ctx.sql(aborted, { signal: controller.signal }), /enough/);
  assert.deepEqual(await cells(ctx, "SELECT count(*), max(n) FROM loads"), [["20000", "20000"]]);
  await assertIsFree(given);
  assert.deepEqual((await given.watcher.query("SELECT FROM pg_class WHERE relpersistence = 't'")).rows, []);
});

testWith(BOTH, "a load whose connection is lost stores nothing", async ({ ctx, watcher }) => {
  ctx.registerUdf({
    name: "lose_connection",
    args: ["BIGINT"],
    returns: "INT",
    async: true,
    call: async (n) =>
      n == 20000 ? (await watcher.query(`SELECT pg_terminate_backend(pid, 5000) ${OURS}`)).rowCount : 0,
  });
  await assert.rejects(ctx.sql("INSERT INTO loads SELECT lose_connection(value) FROM range(25000)"), { kind: "io" });
  assert.deepEqual((await watcher.query("SELECT FROM loads")).rows, []);
});

testWith(BOTH, "no plan or error holds a password", async ({ ctx, client }) => {
  const wrong = "not-the-password";
  const stranger = await openClient("Pool", { password: wrong });
  const frame = await ctx.sql("SELECT * FROM noisy");
  const shown = [
    await cells(ctx, "EXPLAIN VERBOSE SELECT * FROM many"),
    await cells(ctx, "EXPLAIN ANALYZE SELECT count(*) FROM many"),
    frame.logicalPlan(),
    frame.optimizedPlan(),
    postgres(client),
    await frame.collect().catch((error) => error),
    await attach(stranger).catch((error) => error),
  ];
  await stranger.end();
  assert.deepEqual(shown.slice(-2).map(({ kind }) => kind), ["execution", "permission"]);
  const text = inspect(shown, { depth: 20, showHidden: true, maxStringLength: null });
  assert.ok(!text.includes(process.env.PGPASSWORD) && !text.includes(wrong));
});
