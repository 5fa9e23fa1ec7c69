// Every public function and method uses or refuses each argument. A new one needs a sample call here.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import * as dialects from "../dialects.ts";
import * as quern from "../mod.ts";
import { col, lit, QuernError, SessionContext, sql, sum } from "../mod.ts";
import * as remote from "../remote.ts";
import { workbookParts, zipOf } from "./support/archives.ts";

const { signal } = new AbortController();
const RUN = { signal };

const files = new quern.MemoryFileSystem();
const ctx = new SessionContext({ targetPartitions: 1 });
ctx.registerFileSystem("mem://", files);
await ctx.sql("CREATE TABLE stored (a BIGINT, b DOUBLE)");
const frame = ctx.fromRows([{ a: 1, b: 0.5 }]);
const other = ctx.fromRows([{ a: 1, c: 2 }]);
const FORMATS = ["Csv", "Json", "Parquet", "Avro", "Arrow"];
const fileOf = (format) => `mem://sample.${format.toLowerCase()}`;
for (const format of FORMATS) await frame[`write${format}`](fileOf(format));
files.set(fileOf("Excel"), zipOf(workbookParts({ Sheet1: [["a"], [1]] })));

const [a, isOne] = [col("a"), col("a").eq(1)];
const plan = frame.filter(isOne).logicalPlan();
const batches = await frame.collect();
const lines = quern.formatBatches(batches).split("\n");
const same = (value) => value;
const each = (names, args) => Object.fromEntries(names.split(" ").map((name) => [name, args]));
const byFormat = (verb, argsOf) =>
  Object.fromEntries(
    [...FORMATS, ...verb === "write" ? [] : ["Excel"]].map((format) => [verb + format, argsOf(format)]),
  );
const udf = { name: "mine", args: ["BIGINT"] };

/** PGlite with no tables. */
const client = Object.create({
  execProtocolRawStream: same,
  query: (text) => Promise.resolve({ rows: text.includes("server_version") ? [["170000", "UTF8"]] : [] }),
});
const database = Object.create(remote.postgres(client));

async function attachedContext() {
  const fresh = newContext();
  await fresh.attach("far", database);
  return fresh;
}

function newContext() {
  const fresh = new SessionContext({ targetPartitions: 1 });
  fresh.registerFileSystem("mem://", files);
  fresh.registerTable("t", frame);
  return fresh;
}

const scratch = new quern.MemoryFileSystem({ kept: "text" });

/** For each owner: how to get one, and a call of each of its functions with all the arguments that it takes. */
const SAMPLES = {
  quern: [() => quern, {
    ...each("and or not", [isOne]),
    ...each("rollup cube groupingSets interval param", ["a"]),
    ...each("exists scalarSubquery", [frame]),
    ...each("assertBatchesEq assertBatchesSortedEq", [lines, batches]),
    ...each("httpFileSystem s3FileSystem", [{ maxRetries: 1 }]),
    ...each("MemoryCatalog MemorySchema", []),
    col: ["t", "a"],
    lit: [1],
    call: ["abs", a],
    unnest: [a],
    when: [isOne, 1],
    formatBatches: [batches],
    SessionContext: [{ batchSize: 1 }],
    Decimal: [15n, 1],
    MemoryFileSystem: [{}],
  }],
  dialects: [() => dialects, { loadDialect: ["sqlite"] }],
  remote: [() => remote, { postgres: [client], clickHouse: [Object.create({ queryStream: same })] }],
  sql: [() => sql, { id: ["a"], raw: ["a"], join: [[1, 2], sql`+`] }],
  plans: [() => quern.plans, {
    ...each("nodesOf inputsOf exprsOf printPlan", [plan]),
    ...each("mapInputs mapExprs rewritePlanExprs", [plan, same]),
    ...each("operandsOf printExpr", [plan.predicate]),
    ...each("mapOperands rewriteExpr someExpr", [plan.predicate, same]),
  }],
  SessionContext: [attachedContext, {
    ...each("sql sqlWithOptions query script", ["SELECT 1", RUN]),
    ...each("state catalogNames close", []),
    ...each("parseSqlExpr deregisterTable tableExists table catalog", ["t"]),
    ...byFormat("register", (format) => ["u", fileOf(format), RUN]),
    ...byFormat("read", (format) => [fileOf(format), RUN]),
    ...each("fromRows fromIterable", [[{ a: 1 }], { schema: { a: "INT" } }]),
    registerListingTable: ["u", fileOf("Csv"), RUN],
    executeLogicalPlan: [plan, RUN],
    fromColumns: [{ a: [1] }, { schema: { a: "INT" } }],
    fromArrow: [batches],
    fromFunction: ["range", 3],
    fromPlan: [plan],
    ...each("deregisterUdf deregisterUdaf deregisterUdwf deregisterUdtf removeOptimizerRule", ["mine"]),
    registerVariable: ["@least", 1],
    registerTable: ["u", frame],
    attach: ["more", database, { writable: true }],
    detach: ["far"],
    registerCatalog: ["more", new quern.MemoryCatalog()],
    registerUdf: [{ ...udf, returns: "INT", call: same, strict: true, variadic: false, async: false }],
    registerUdaf: [{ ...udf, returns: "INT", start: same, add: same, strict: true }],
    registerUdwf: [{ ...udf, returns: "INT", call: same, doc: "" }],
    registerUdtf: [{ ...udf, schema: { a: "INT" }, call: same }],
    registerFileSystem: ["more://", scratch],
    registerDialect: [Object.create({ name: "mine", parse: same })],
    addOptimizerRule: [Object.create({ name: "mine", order: "root", rewrite: same })],
  }],
  SessionState: [() => ctx.state(), {
    ...each("optimize createPhysicalPlan", [plan]),
    parse: ["SELECT 1"],
    createLogicalPlan: ["SELECT 1", RUN],
  }],
  DataFrame: [() => frame, {
    ...each("typed summarize schema logicalPlan optimizedPlan toString", []),
    ...each("select selectExprs withColumns window dropColumns groupBy sort distinct alias", ["a"]),
    ...each("union unionDistinct unionByNameDistinct unionByName intersect intersectDistinct except exceptDistinct", [
      frame,
    ]),
    ...each("describe cache stream collect toArrow rows toArray toColumns toJson count toStrings toHtml", [RUN]),
    show: [1, RUN],
    ...each("withColumn withColumnRenamed", ["b", "b"]),
    ...each("fillNull fillNan", [0, ["b"]]),
    ...byFormat("write", (format) => [`mem://written.${format}`, RUN]),
    filter: [isOne],
    aggregate: ["a", sum("b")],
    limit: [1, 1],
    ...each("head tail", [1]),
    ...each("dropNulls valueCounts", ["a"]),
    sample: [{ rows: 1, seed: 1 }],
    pivot: [{ on: "a", values: "b", agg: "sum", index: [], signal }],
    unpivot: [{ on: "a", name: "n", value: "v" }],
    distinctOn: ["a", "b", "a"],
    join: [other, { on: "a" }],
    joinAsof: [other, { on: "a", suffix: "_right" }],
    joinOn: [other.select("c"), isOne, { how: "left" }],
    recursive: [(last) => last.limit(0), { distinct: true }],
    unnestColumns: [[]],
    withParamValues: [[]],
    explain: [{ analyze: false, verbose: true }],
    writeTable: ["stored", { overwrite: true }],
  }],
  "DataFrame of a table": [() => ctx.table("stored"), { toSql: [{ dialect: "quern" }] }],
  GroupedFrame: [() => frame.groupBy("a"), { agg: [sum("b")] }],
  Expr: [() => sum("a"), {
    ...each("eq neq lt lte gt gte isDistinctFrom isNotDistinctFrom add sub mul div mod concat and or get", [1]),
    ...each("bitwiseAnd bitwiseOr bitwiseXor shiftLeft shiftRight", [1]),
    ...each("neg not isNull isNotNull isTrue isFalse distinct ignoreNulls", []),
    ...each("alias atTimeZone filter orderBy withinGroup", ["a"]),
    ...each("compareAny compareAll", ["=", frame]),
    ...each("like ilike similarTo", ["a%", "!"]),
    ...each("cast tryCast", ["INT"]),
    ...each("asc desc", [{ nullsFirst: true }]),
    isIn: [[1]],
    between: [1, 2],
    over: [{ partitionBy: "a", orderBy: "b", rows: [-1, 0] }],
  }],
  CaseExpr: [() => quern.when(isOne, 1), { when: [isOne, 2], otherwise: [3] }],
  Decimal: [() => new quern.Decimal("1.5"), each("toString toNumber", [])],
  SqlFragment: [() => sql`SELECT 1`, { compile: [] }],
  MemoryFileSystem: [() => scratch, {
    ...each("get remove", ["a"]),
    ...each("stat create", ["a", signal]),
    set: ["a", "text"],
    list: ["", signal, same, true],
    open: [await scratch.stat("kept"), signal],
  }],
  MemoryCatalog: [() => new quern.MemoryCatalog(), {
    ...each("schema deregisterSchema", ["a"]),
    schemaNames: [],
    registerSchema: ["a", new quern.MemorySchema()],
  }],
  MemorySchema: [() => new quern.MemorySchema(), {
    ...each("table tableExists deregisterTable", ["a"]),
    tableNames: [],
    registerTable: ["a", frame],
  }],
};

/** Users get these from other calls and construct none; the tag takes any values; JSON passes `toJSON` a key. */
const NOT_CALLED = ["DataFrame", "Expr", "SessionState", "QuernError", "sql", "toJSON"];

/** Their arguments go to the binder, as those of SQL do. */
const GENERATED = readFileSync(new URL("public_names.txt", import.meta.url), "utf8").split("#")[1].split(/\s+/)
  .filter((name) => typeof quern[name] === "function" && !(name in SAMPLES.quern[1]) && !NOT_CALLED.includes(name));

/** No function can make use of one. */
const JUNK = Symbol("junk");

/** Makes the call, and reads the first of what it gives lazily. */
async function attempt(make, name, args) {
  const { log } = console;
  console.log = () => {};
  try {
    const owner = await make();
    const result = await (/^[A-Z]/.test(name) ? new owner[name](...args) : owner[name](...args));
    if (typeof result?.next === "function") {
      await result.next().then(() => result.return());
    }
  } finally {
    console.log = log;
  }
}

/** The calls that differ from a sound one by one argument or option that cannot be used. */
function* spoiled(name, args) {
  yield ["a surplus argument", [...args, JUNK]];
  for (const [i, arg] of args.entries()) {
    yield [`argument ${i + 1} of the wrong kind`, args.with(i, JUNK)];
    if (arg?.constructor !== Object || Object.keys(arg).length === 0 || "kind" in arg || name === "open") continue;
    for (const wrong of [7, true, signal, [JUNK]]) {
      yield [`${typeof wrong} for object ${i + 1}`, args.with(i, wrong)];
    }
    for (const key of ["unheardOf", ...Object.keys(arg)]) {
      yield [`option ${key}`, args.with(i, { ...arg, [key]: JUNK })];
    }
  }
}

function functionsOf(owner) {
  if (owner === null || owner === Object.prototype || owner === Function.prototype) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(owner))
    .filter(([name, { get }]) => name !== "constructor" && (get ? owner.constructor === undefined : true))
    .map(([name]) => name).filter((name) => typeof owner[name] === "function");
  return [...own, ...functionsOf(Object.getPrototypeOf(owner))];
}

test("every public function and method has a sample call", async () => {
  const inherited = { DataFrame: ["toSql"], CaseExpr: Object.keys(SAMPLES.Expr[1]), quern: GENERATED };
  for (const [owner, [make, calls]] of Object.entries(SAMPLES).filter(([name]) => !name.includes(" "))) {
    const covered = [...Object.keys(calls), ...inherited[owner] ?? [], ...NOT_CALLED];
    const names = ["quern", "dialects", "remote", "plans"].includes(owner)
      ? Object.keys(make())
      : functionsOf(await make());
    assert.deepEqual(names.filter((name) => name !== "plans" && !covered.includes(name)), [], owner);
  }
});

for (const [owner, [make, calls]] of Object.entries(SAMPLES)) {
  test(`no function of ${owner} ignores an argument`, async () => {
    const faults = [];
    for (const [name, args] of Object.entries(calls)) {
      await attempt(make, name, args);
      for (const [fault, wrong] of spoiled(name, args)) {
        const outcome = await attempt(make, name, wrong).then(() => "no error", same);
        if (!(outcome instanceof QuernError) || outcome.kind === "internal") {
          faults.push(`${name}, ${fault}: ${outcome}`);
        }
      }
    }
    assert.deepEqual(faults, []);
  });
}

test("no builder of a SQL function ignores an argument", () => {
  assert.ok(GENERATED.length > 300);
  for (const name of GENERATED) {
    assert.throws(() => quern[name](a, a, a, a, a, a, JUNK), QuernError, name);
  }
  assert.throws(() => frame.select(quern.abs(a, 2)), { kind: "plan" });
});

test("a surplus argument is named, and an async method rejects for it", async () => {
  assert.throws(() => a.eq(1, 2), { kind: "config", message: "eq takes at most 1 argument, but was given 2" });
  await assert.rejects(ctx.readCsv(fileOf("Csv"), {}, {}), { message: /^readCsv takes at most 2 arguments/ });
  await assert.rejects(frame.toStrings({}, {}), { kind: "config" });
  assert.deepEqual(a.eq(1, undefined), a.eq(1));
});

test("builders of one argument can be passed to map", () => {
  const names = ["a", "b"];
  for (const build of [col, lit, sum, quern.count, quern.lag, quern.upper, quern.interval, quern.param]) {
    assert.deepEqual(names.map(build), names.map((name) => build(name)));
  }
  for (const build of [quern.not, quern.abs, quern.round, quern.unnest, quern.coalesce]) {
    assert.deepEqual([a, isOne].map(build), [build(a), build(isOne)]);
  }
  assert.deepEqual(Array.from(new Set(names), col), names.map(col));
  for (const build of [lit, quern.interval, quern.param]) {
    assert.deepEqual(Array.from(new Set(names), build), names.map(build));
  }
  assert.throws(() => lit("a", 5), { message: /^lit takes at most 1 argument/ });
  assert.equal(sql.join(names.map(sql.id)).compile().text, "`a`, `b`");
  assert.equal(quern.struct(0, 0, [0]).item.expr.args.length, 3);
});

test("a container of the wrong kind is not taken for an empty one", async () => {
  await assert.rejects(ctx.sql("SELECT 1", { params: new Set([1]) }), { kind: "config" });
  assert.throws(() => frame.withParamValues(new Date()), { kind: "config" });
  assert.throws(() => ctx.fromRows([{ a: 1 }], { schema: new Date() }), { kind: "config" });
  assert.throws(() => ctx.addOptimizerRule({ name: "r", order: "root", rewrite: same, appliesTo: "sort" }), {
    option: "appliesTo",
  });
});

test("arguments that contradict each other are refused", async () => {
  await assert.rejects(ctx.readCsv(fileOf("Json"), { format: "json" }), { option: "format" });
  assert.throws(() => new quern.Decimal("1.5", 3), { kind: "config" });
  assert.throws(() => sum("a").over({ rows: [{ preceding: 1, following: 1 }, 0] }), { kind: "config" });
  assert.throws(() => frame.fillNan("none", ["a"]), { kind: "config" });
});
