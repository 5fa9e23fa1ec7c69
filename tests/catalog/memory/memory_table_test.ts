import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext, sql } from "../../../mod.ts";
import { CHUNK_ROWS } from "../../../src/catalog/memory/chunks.ts";
import { run } from "../../support/session_fixtures.ts";

const sourceOf = (ctx, name) => ctx.catalog("datafusion").schema("public").table(name).source.snapshot();

test("rows inserted one by one keep their order and lie in few chunks", async () => {
  const ctx = new SessionContext();
  await ctx.sql("CREATE TABLE t (n INT, text TEXT)");
  for (let n = 0; n < 300; n++) await ctx.sql(sql`INSERT INTO t VALUES (${n}, ${n % 3 === 0 ? null : `#${n}`})`);
  assert.deepEqual(
    await run(ctx, "SELECT * FROM t"),
    Array.from({ length: 300 }, (_, n) => `${n} ${n % 3 ? `#${n}` : "NULL"}`),
  );
  assert.ok(sourceOf(ctx, "t").chunks.length <= 9);
});

test("concurrent writes lose nothing", async () => {
  const ctx = new SessionContext();
  await ctx.sql("CREATE TABLE t (id INT, n INT) AS VALUES (-1, 0), (0, 0)");
  const writes = Array.from({ length: 30 }, (_, i) => [
    "UPDATE t SET n = n + 1 WHERE id = 0",
    `INSERT INTO t VALUES (${i + 1}, 0), (-1, 0)`,
    "DELETE FROM t WHERE id < 0",
    "UPDATE t SET n = 1 / id",
  ]);
  await Promise.allSettled(writes.flat().map((statement) => ctx.sql(statement)));
  assert.deepEqual(await run(ctx, "SELECT count(*), sum(id), sum(n) FROM t WHERE id >= 0"), ["31 465 30"]);
});

test("a running query sees its table as it was when it began", async () => {
  const ctx = new SessionContext({ batchSize: 2 });
  await ctx.sql("CREATE TABLE t AS SELECT * FROM range(6)");
  const seen = [];
  for await (const batch of await ctx.sql("SELECT * FROM t UNION ALL SELECT * FROM t")) {
    seen.push(...batch.getChildAt(0).toArray());
    await run(ctx, "UPDATE t SET value = 100", "INSERT INTO t VALUES (100)");
  }
  assert.equal(seen.join(""), "012345012345");
});

const ROWS = 2 * CHUNK_ROWS + 1000;

async function largeTable() {
  const ctx = new SessionContext();
  await ctx.sql(
    `CREATE TABLE t AS SELECT value AS n, nullif(value % 50, 0) AS few, 'k' || value AS key FROM range(${ROWS})`,
  );
  return ctx;
}

test("edits across chunks touch the right rows, and share the chunks and columns that they leave alone", async () => {
  const ctx = await largeTable();
  const before = sourceOf(ctx, "t").chunks;
  await ctx.sql(`UPDATE t SET key = 'edge' WHERE n BETWEEN ${CHUNK_ROWS - 1} AND ${CHUNK_ROWS}`);
  const after = sourceOf(ctx, "t").chunks;
  assert.ok(after[0].columns[0] === before[0].columns[0] && after[2] === before[2]);
  assert.deepEqual(await run(ctx, "DELETE FROM t WHERE n % 2 = 1"), [String(ROWS / 2)]);
  assert.deepEqual(await run(ctx, "SELECT n FROM t WHERE key <> 'k' || n"), [String(CHUNK_ROWS)]);
});

test("statistics are exact for counts and bounds, and near for distinct values", async () => {
  const { rowCount, columns: [n, few, key] } = sourceOf(await largeTable(), "t").statistics();
  assert.deepEqual([rowCount, n.min, n.max, few.min, few.max, few.nullCount], [
    ROWS,
    0,
    ROWS - 1,
    1,
    49,
    Math.ceil(ROWS / 50),
  ]);
  for (const [{ distinctCount }, truth] of [[n, ROWS], [few, 49], [key, ROWS]]) {
    assert.ok(Math.abs(distinctCount / truth - 1) < 0.2, `${distinctCount} for ${truth}`);
  }
});

test("chunks are pruned by their bounds, but never one that holds NaN or NULL that is wanted", async () => {
  const ctx = new SessionContext();
  const x = `CASE value WHEN 5 THEN 'NaN'::DOUBLE WHEN ${ROWS - 1} THEN NULL ELSE value END`;
  await ctx.sql(`CREATE TABLE t AS SELECT value AS n, ${x} AS x FROM range(${ROWS})`);
  const scanned = async (projection, condition) =>
    (await sourceOf(ctx, "t").scan({ projection, condition, counters: { rowsPruned: 0 } })).batches.length;
  assert.equal(await scanned([0], { kind: "oneOf", column: 0, values: [CHUNK_ROWS] }), 1);
  assert.equal(await scanned([1], { kind: "isNull", column: 0 }), 1);
  assert.deepEqual(await run(ctx, "SELECT n FROM t WHERE x > 1e9"), ["5"]);
  assert.deepEqual(await run(ctx, "SELECT n FROM t WHERE x IS NULL"), [String(ROWS - 1)]);
});

test("bounds beyond 2^53 are exact", async () => {
  const ctx = new SessionContext();
  await ctx.sql("CREATE TABLE t AS VALUES (-9007199254740993), (NULL), (4611686020574871552), (4611686018427387905)");
  const [{ min, max }] = sourceOf(ctx, "t").statistics().columns;
  assert.deepEqual([min, max], [-9007199254740993n, 4611686020574871552n]);
});

test("an overwrite that reads its table keeps a row that is inserted meanwhile", async () => {
  const ctx = new SessionContext();
  await ctx.sql("CREATE TABLE t AS VALUES (1)");
  const slowCopy = "INSERT OVERWRITE t SELECT column1 FROM t, range(2000000) WHERE value + column1 = 1999999";
  await Promise.all([ctx.sql(slowCopy), ctx.sql("INSERT INTO t VALUES (2)")]);
  assert.deepEqual(await run(ctx, "SELECT * FROM t ORDER BY 1"), ["1", "2"]);
});

test("changes that arrive in any order reach their rows", async () => {
  const ctx = await largeTable();
  const scattered = `(SELECT value * 7919 % ${ROWS} AS target FROM range(5000)) s`;
  assert.deepEqual(await run(ctx, `UPDATE t SET few = -target - 1 FROM ${scattered} WHERE n = target`), ["5000"]);
  assert.deepEqual(await run(ctx, "SELECT count(*) FROM t WHERE few = -n - 1"), ["5000"]);
});
