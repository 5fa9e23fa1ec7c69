import assert from "node:assert/strict";
import { test } from "node:test";
import { col, plans, SessionContext } from "../../mod.ts";
import { quernError, run } from "../support/session_fixtures.ts";

const schema = { id: "BIGINT", name: "TEXT", at: "TIMESTAMP" };
const ROWS = ["a", "b", "c", null].map((name, id) => ({ id, name, at: new Date(id) }));

function contextWith(provider) {
  const ctx = new SessionContext({ targetPartitions: 1 });
  ctx.registerTable("t", { schema, scan: () => ROWS, ...provider });
  return ctx;
}

/** What a provider that rates every filter so is asked for. It ignores the request, as it may. */
async function requestOf(sql, rating) {
  let asked;
  const rows = await run(
    contextWith({ supportsFilter: () => rating, scan: (request) => (asked = request, ROWS) }),
    sql,
  );
  return { rows, columns: asked.columns, filters: asked.filters, limit: asked.limit };
}

test("a limit is passed on only under filters that are all exact", async () => {
  const sql = "SELECT name FROM t WHERE 0 < id LIMIT 2";
  const common = {
    rows: ["b", "c"],
    columns: ["id", "name"],
    filters: [{ kind: "compare", column: "id", operator: ">", value: 0 }],
  };
  assert.deepEqual(await requestOf(sql, "exact"), { ...common, limit: 2 });
  assert.deepEqual(await requestOf(sql, "inexact"), { ...common, limit: undefined });
  assert.deepEqual(await requestOf(sql, "unsupported"), { ...common, filters: [], limit: undefined });
  assert.equal((await requestOf("SELECT id FROM t WHERE id % 2 = 1 LIMIT 1", "exact")).limit, undefined);
  assert.deepEqual(await requestOf("SELECT count(*) FROM t", "exact"), {
    rows: ["4"],
    columns: [],
    filters: [],
    limit: undefined,
  });
});

test("filters use the table's own names, and only constants that JavaScript holds exactly", async () => {
  const filtersOf = async (where) => (await requestOf(`SELECT * FROM t AS x(i, n, a) WHERE ${where}`, "exact")).filters;
  assert.deepEqual(await filtersOf("n IS NULL OR i NOT IN (1, 2, 5, 7)"), [{
    kind: "or",
    filters: [{ kind: "isNull", column: "name" }, { kind: "notIn", column: "id", values: [1, 2, 5, 7] }],
  }]);
  assert.deepEqual(await filtersOf("n LIKE 'a_%b'"), [{ kind: "like", column: "name", pattern: "a_%b" }]);
  assert.deepEqual((await filtersOf("a < '1970-01-01T00:00:00.002'"))[0].value, new Date(2));
  assert.deepEqual(await filtersOf("a < '1970-01-01T00:00:00.0025'"), []);
});

test("rows, pages and batches may be mixed", async () => {
  const batches = await new SessionContext().fromRows([{ at: new Date(5), name: "z", id: 9, more: 1 }]).collect();
  async function* scan() {
    yield* [ROWS[0], ROWS.slice(1, 3), ...batches, { id: "7" }];
  }
  assert.deepEqual(await run(contextWith({ scan }), "SELECT id, name FROM t"), ["0 a", "1 b", "2 c", "9 z", "7 NULL"]);
});

test("a provider's faults are reported", async () => {
  const cause = new Error("offline");
  const failing = contextWith({ scan: () => Promise.reject(cause) });
  await assert.rejects(
    failing.query("SELECT * FROM t"),
    (error) => quernError("execution")(error) && error.cause === cause,
  );
  await assert.rejects(
    contextWith({ scan: () => [{}, { id: "x" }] }).query("SELECT * FROM t"),
    quernError("data", /row 2, column "id"/),
  );
  await assert.rejects(contextWith({ scan: () => 1 }).query("SELECT * FROM t"), quernError("config"));
  const once = ROWS.values();
  await assert.rejects(
    contextWith({ scan: () => once }).query("SELECT * FROM t a, t b"),
    quernError("execution", /read before/),
  );
});

test("an abort ends a query whose source has stalled", async () => {
  const controller = new AbortController();
  async function* scan() {
    yield ROWS[0];
    await new Promise(() => setTimeout(() => controller.abort("enough"), 1));
  }
  await assert.rejects(
    contextWith({ scan }).query("SELECT * FROM t", { signal: controller.signal }),
    (reason) => reason === "enough",
  );
});

test("statistics decide which side of a join is held in memory", async () => {
  const heldTable = async (rowCount) => {
    const ctx = contextWith({ statistics: () => ({ rowCount, columns: { id: { min: 0, max: rowCount } } }) });
    const plan = (await ctx.sql("SELECT * FROM t JOIN range(1000000) ON id = value")).optimizedPlan();
    const join = plans.nodesOf(plan).find(({ kind }) => kind === "join");
    return plans.nodesOf(join[join.build]).find(({ kind }) => kind === "scan").table.table;
  };
  assert.deepEqual([await heldTable(4), await heldTable(1e9)], ["t", "range()"]);
});

test("inserts arrive as rows, and are counted only if they were all read", async () => {
  const calls = [];
  async function insert(rows, { overwrite }) {
    for await (const row of rows) calls.push([row, overwrite]);
  }
  const sql = "INSERT OVERWRITE t (id) VALUES (5)";
  assert.deepEqual(await run(contextWith({ insert, int64: "bigint" }), sql), ["1"]);
  assert.deepEqual(calls, [[{ id: 5n, name: null, at: null }, true]]);
  await assert.rejects(run(contextWith({}), sql), quernError("plan", /read-only/));
  await assert.rejects(run(contextWith({ insert() {} }), sql), quernError("execution", /did not read/));
  const swallowing = contextWith({ insert: (rows, request) => insert(rows, request).catch(() => {}) });
  await assert.rejects(run(swallowing, "INSERT INTO t (id) SELECT 1 / id FROM t"), quernError("execution", /zero/i));
});

test("a catalog may hand out providers, and a rule may build on a node with methods", async () => {
  const ctx = new SessionContext({ targetPartitions: 1 });
  const tables = {
    tableNames: () => ["t"],
    table: (name) => Promise.resolve(name === "t" ? { schema, scan: () => ROWS } : undefined),
  };
  ctx.registerCatalog("remote", { schemaNames: () => ["s"], schema: (name) => name === "s" ? tables : undefined });
  ctx.addOptimizerRule({
    name: "named_only",
    order: "bottom-up",
    rewrite: (plan) => plan.kind === "scan" ? ctx.fromPlan(plan).filter(col("name").isNotNull()).logicalPlan() : plan,
  });
  assert.deepEqual(await run(ctx, "SELECT count(*), (SELECT max(id) FROM remote.s.t) FROM remote.s.t"), ["3 2"]);
});
