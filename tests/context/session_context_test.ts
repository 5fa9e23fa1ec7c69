import assert from "node:assert/strict";
import { test } from "node:test";
import {
  assertBatchesEq,
  assertBatchesSortedEq,
  formatBatches,
  MemoryCatalog,
  MemorySchema,
  SessionContext,
} from "../../mod.ts";
import { linesOf, quernError, run, withFolder } from "../support/session_fixtures.ts";

test("a query over a CSV file gives Arrow batches under DataFusion's headings", () =>
  withFolder({ "t.csv": "a,b\n1,2\n1,5\n9,3\n" }, async (folder) => {
    const ctx = new SessionContext();
    await ctx.registerCsv("example", `${folder}/t.csv`);
    const frame = await ctx.sql("SELECT a, min(b) FROM example WHERE a <= b GROUP BY a LIMIT 100");
    assert.deepEqual(frame.schema().fields.map(({ name }) => name), ["a", "min(example.b)"]);
    const batches = await frame.collect();
    assert.equal(batches[0].getChildAt(1).get(0), 2n);
    assertBatchesEq([
      "+---+----------------+",
      "| a | min(example.b) |",
      "+---+----------------+",
      "| 1 | 2              |",
      "+---+----------------+",
    ], batches);
  }));

test("batches can be compared in any order, and a difference shows both tables", async () => {
  const batches = await (await new SessionContext().sql("VALUES ('b'), (NULL), ('a')")).collect();
  const rule = "+---------+";
  const sorted = [rule, "| column1 |", rule, "|         |", "| a       |", "| b       |", rule];
  assertBatchesSortedEq(sorted, batches);
  assert.throws(() => assertBatchesEq(sorted, batches), /Expected:[^]*Actual:/);
  assert.equal(formatBatches([]), "++\n++");
});

test("a query is lazy, and a statement takes effect once however often its frame is read", async () => {
  const ctx = new SessionContext();
  await ctx.sql("CREATE TABLE t (a INT)");
  const query = await ctx.sql("SELECT a FROM t");
  const insert = await ctx.sql("INSERT INTO t VALUES (1), (2)");
  assert.deepEqual([await linesOf(insert), await linesOf(insert)], [["2"], ["2"]]);
  assert.equal(insert.schema().fields[0].name, "count");
  assert.equal(await query.count(), 2);
});

test("an error points at its place in the SQL", async () => {
  const ctx = new SessionContext();
  await ctx.sql("CREATE TABLE orders (amount INT)");
  await assert.rejects(ctx.sql("SELECT 1\nFROM ordres"), { kind: "plan", line: 2, column: 6, suggestion: "orders" });
  await assert.rejects(ctx.sql("CREATE TABLE orders (a INT)"), { kind: "plan", line: 1, column: 14 });
  await assert.rejects(ctx.sql("SELECT 1; SELECT 2"), { kind: "parse", column: 11 });
  await assert.rejects(ctx.sql(" -- nothing"), quernError("parse", /no statement/));
  await assert.rejects(ctx.sql(undefined), quernError("config"));
});

test("an error in a prepared statement points into the text that was prepared", async () => {
  const ctx = new SessionContext();
  await run(ctx, "CREATE TABLE t (a INT)", "PREPARE p AS SELECT a FROM t", "CREATE OR REPLACE TABLE t (b INT)");
  await assert.rejects(ctx.sql("EXECUTE p"), quernError("plan", /SELECT a FROM t\n +\^/));
});

test("options that would do nothing are refused", async () => {
  assert.throws(() => new SessionContext({ batchsize: 5 }), { kind: "config", suggestion: "batchSize" });
  assert.throws(() => new SessionContext({ targetPartitions: -1 }), quernError("config", /whole number/));
  assert.throws(() => new SessionContext({ settings: { "execution.turbo": true } }), quernError("config"));
  await assert.rejects(new SessionContext().sql("SELECT 1", { parms: [] }), { suggestion: "params" });
});

test("options, settings and SET share one table, and RESET goes back to the options", async () => {
  const ctx = new SessionContext({ memoryLimit: "1.5G", settings: { "datafusion.execution.batch_size": 2 } });
  assert.equal(ctx.state().settings["runtime.memory_limit"], 1.5 * 2 ** 30);
  const sizes = async () => (await (await ctx.sql("SELECT * FROM range(5)")).collect()).map((batch) => batch.numRows);
  assert.deepEqual(await sizes(), [2, 2, 1]);
  await ctx.sql("SET execution.batch_size = 4");
  assert.deepEqual(await sizes(), [4, 1]);
  await ctx.sql("RESET execution.batch_size");
  assert.deepEqual(await sizes(), [2, 2, 1]);
});

test("a name given in code is read as SQL reads it, or else taken as it is", async () => {
  const ctx = new SessionContext();
  const frame = await ctx.sql("SELECT 1 AS a");
  await ctx.sql("CREATE SCHEMA shop");
  for (const name of ["Sales", '"Kept"', "shop.sales", "my-table", "order"]) ctx.registerTable(name, frame);
  assert.deepEqual(ctx.catalog("datafusion").schema("public").tableNames(), ["sales", "Kept", "my-table", "order"]);
  assert.deepEqual(await linesOf(await ctx.table("my-table")), ["1"]);
  assert.throws(() => ctx.registerTable("sales", frame), quernError("plan", /already exists/));
  assert.throws(() => ctx.registerTable("other", 5), quernError("config"));
  assert.deepEqual([ctx.tableExists("shop.sales"), ctx.deregisterTable("shop.sales")], [true, true]);
  assert.deepEqual([ctx.tableExists("shop.sales"), ctx.deregisterTable("shop.sales")], [false, false]);
});

test("a catalog of the user's may find its tables asynchronously, and be read-only", async () => {
  const ctx = new SessionContext();
  const catalog = new MemoryCatalog();
  catalog.registerSchema("live", {
    tableNames: () => ["three"],
    table: (name) => name === "three" ? ctx.sql("SELECT * FROM range(3)") : undefined,
  });
  catalog.registerSchema("scratch", new MemorySchema());
  ctx.registerCatalog("mine", catalog);
  assert.deepEqual(ctx.catalogNames(), ["datafusion", "mine"]);
  await ctx.sql("CREATE TABLE mine.scratch.t AS SELECT sum(value) FROM mine.live.three");
  assert.deepEqual(await run(ctx, "SELECT * FROM mine.scratch.t"), ["3"]);
  await assert.rejects(ctx.sql("DROP VIEW mine.live.three"), quernError("plan", /read-only/));
});

test("the state takes the steps one at a time, and only executing has an effect", async () => {
  const ctx = new SessionContext();
  const state = ctx.state();
  const [create, select] = state.parse("CREATE TABLE t AS VALUES (1), (2); SELECT * FROM t WHERE column1 > $1");
  const plan = state.optimize(await state.createLogicalPlan(create));
  assert.equal(ctx.tableExists("t"), false);
  await ctx.executeLogicalPlan(plan);
  const query = await state.createLogicalPlan(select, { params: [1] });
  assert.match(String(await state.createPhysicalPlan(query)), /Scan/);
  assert.deepEqual(await linesOf(await ctx.executeLogicalPlan(state.optimize(query))), ["2"]);
});

test("a user's optimizer rule rewrites later queries, and shows in EXPLAIN VERBOSE", async () => {
  const ctx = new SessionContext();
  ctx.addOptimizerRule({
    name: "drop_filters",
    order: "top-down",
    rewrite: (plan) => plan.kind === "filter" ? plan.input : plan,
  });
  const query = "SELECT count(*) FROM range(4) WHERE value > 2";
  assert.deepEqual(await run(ctx, query), ["4"]);
  assert.ok(
    (await run(ctx, `EXPLAIN VERBOSE ${query}`)).some((row) => row.startsWith("logical_plan after drop_filters")),
  );
});

test("EXPLAIN has no effect, and EXPLAIN ANALYZE has it once", async () => {
  const ctx = new SessionContext();
  await ctx.sql("CREATE TABLE t (a INT)");
  const [logical, physical] = await run(ctx, "EXPLAIN INSERT INTO t VALUES (1)");
  assert.match(logical, /^logical_plan Insert: datafusion.public.t\n {2}\w/);
  assert.match(physical, /^physical_plan /);
  const analyzed = await ctx.sql("EXPLAIN ANALYZE INSERT INTO t SELECT * FROM range(3)");
  assert.match((await linesOf(analyzed))[0], /^Plan with Metrics [^]*rows=3/);
  await linesOf(analyzed);
  assert.deepEqual(await run(ctx, "SELECT count(*) FROM t"), ["3"]);
  assert.equal((await run(ctx, "EXPLAIN ANALYZE VERBOSE SELECT * FROM t"))[1], "Output Rows 3");
});

const ENDLESS = "SELECT sum(value % 7) FROM range(1000000000000)";

test("an aborted run throws the signal's reason, and changes nothing", async () => {
  const ctx = new SessionContext();
  const reason = new Error("enough");
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort(reason) };
  await assert.rejects(ctx.sql(`CREATE TABLE t AS ${ENDLESS}`, options), (error) => error === reason);
  assert.equal(ctx.tableExists("t"), false);
  await assert.rejects((await ctx.sql("SELECT 1")).collect(options), (error) => error === reason);
});

test("closing stops what is running and refuses what comes after", async () => {
  const ctx = new SessionContext();
  const running = (await ctx.sql(ENDLESS)).collect();
  await ctx[Symbol.asyncDispose ?? Symbol.for("Symbol.asyncDispose")]();
  await assert.rejects(running, quernError("execution", /closed/));
  await assert.rejects(ctx.sql("SELECT 1"), quernError("execution", /closed/));
});

test("a failure in a user's catalog, rule or callback is the cause of an error that names it", async () => {
  const cause = new Error("mine");
  const fail = () => {
    throw cause;
  };
  const ctx = new SessionContext();
  ctx.catalog("datafusion").registerSchema("s", { tableNames: () => ["t"], table: () => Promise.reject(cause) });
  await assert.rejects(ctx.sql("SELECT * FROM s.t"), { kind: "execution", message: /catalog "datafusion"/, cause });
  const frame = await ctx.sql("SELECT * FROM range(3)");
  await assert.rejects(frame.collect({ onProgress: fail }), { kind: "execution", message: /onProgress/, cause });
  ctx.addOptimizerRule({ name: "broken", order: "root", rewrite: fail });
  await assert.rejects(frame.collect(), { kind: "execution", message: /rule "broken"/, cause });
});

test("a catalog that never answers does not outlast the signal", async () => {
  const ctx = new SessionContext({ policy: { timeoutMs: 5 } });
  ctx.catalog("datafusion").registerSchema("s", { tableNames: () => ["t"], table: () => new Promise(() => {}) });
  await assert.rejects(ctx.sql("SELECT * FROM s.t"), { option: "timeoutMs" });
});

test("a stream that is aborted between batches throws, instead of ending early", async () => {
  const controller = new AbortController();
  const frame = await new SessionContext({ batchSize: 1 }).sql("SELECT * FROM range(9)");
  const stream = frame.stream({ signal: controller.signal });
  await stream.next();
  controller.abort("stop");
  await assert.rejects(stream.next(), (reason) => reason === "stop");
});

test("a registered dialect reads the text of one call, or of the session", async () => {
  const ctx = new SessionContext();
  await assert.rejects(ctx.sql("SELECT 1", { dialect: "mysql" }), quernError("config", /loadDialect/));
  await assert.rejects(ctx.sql("SET sql_parser.dialect = polite"), quernError("config", /no dialect/));
  const parse = (text) => new SessionContext().state().parse(text.replace("PLEASE", "")).map(({ syntax }) => syntax);
  ctx.registerDialect({ name: "Polite", parse });
  assert.deepEqual(await linesOf(await ctx.sql("PLEASE SELECT 1", { dialect: "polite" })), ["1"]);
  await ctx.sql("PREPARE cube AS SELECT $1 ^ 3 = 8", { dialect: "postgresql" });
  assert.deepEqual(await run(ctx, "SET sql_parser.dialect = polite", "PLEASE EXECUTE cube(2)"), ["true"]);
});
