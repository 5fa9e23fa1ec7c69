import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readdirSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { SessionContext } from "../../mod.ts";
import { quernError, run, withFolder } from "../support/session_fixtures.ts";

const refused = quernError("permission");

const STATEMENTS = {
  allowDdl: ["CREATE VIEW v AS SELECT 1", "SELECT 1 INTO u", "DROP TABLE t", "CREATE SCHEMA s", "CREATE DATABASE d"],
  allowDml: ["INSERT INTO t VALUES (2)", "UPDATE t SET a = 2", "DELETE FROM t", "TRUNCATE t", "COPY t TO 'no/t.csv'"],
  allowStatements: ["SET execution.batch_size = 1", "RESET execution.batch_size", "PREPARE q AS SELECT 1", "EXECUTE p"],
};

test("each permission refuses its statements before any effect, under EXPLAIN ANALYZE too", async () => {
  const ctx = new SessionContext();
  await run(ctx, "CREATE TABLE t (a INT) AS VALUES (1)", "PREPARE p AS DELETE FROM t");
  for (const [permission, statements] of Object.entries(STATEMENTS)) {
    for (const statement of statements.flatMap((text) => [text, `EXPLAIN ANALYZE ${text}`])) {
      await assert.rejects(ctx.sqlWithOptions(statement, { [permission]: false }), {
        kind: "permission",
        option: permission,
      });
    }
  }
  for (const statement of ["EXECUTE p", "PREPARE q AS DELETE FROM t"]) {
    await assert.rejects(ctx.sqlWithOptions(statement, { allowDml: false }), refused);
  }
  assert.deepEqual(await run(ctx, "SELECT * FROM t"), ["1"]);
  assert.deepEqual(ctx.catalog("datafusion").schema("public").tableNames(), ["t"]);
});

test("neither a call's options nor a plan gets past the policy", async () => {
  const policy = { allowDdl: false };
  const ctx = new SessionContext({ policy });
  policy.allowDdl = true;
  await assert.rejects(ctx.sqlWithOptions("CREATE SCHEMA s", { allowDdl: true }), refused);
  await assert.rejects(ctx.executeLogicalPlan(await ctx.state().createLogicalPlan("CREATE SCHEMA s")), refused);
});

test("a policy that is misspelt is refused, instead of allowing all", () => {
  for (const policy of [{ allowDDL: false }, { allowDdl: "false" }, { read: "/data" }, { timeoutMs: 0 }, null]) {
    assert.throws(() => new SessionContext({ policy }), quernError("config"));
  }
});

const FILES = { "open/a.csv": "n\n1\n", "secret/b.csv": "n\n2\n", "opened/c.csv": "n\n3\n" };

test("SQL reads only under the granted folders", () =>
  withFolder(FILES, async (folder) => {
    const ctx = new SessionContext({ policy: { read: [`${folder}/open`] } });
    assert.deepEqual(await run(ctx, `SELECT * FROM '${folder}/open/*.csv'`), ["1"]);
    symlinkSync(`${folder}/secret/b.csv`, `${folder}/open/link.csv`);
    const outside = ["secret/b.csv", "secret/absent.csv", "open/../secret/b.csv", "opened", "*/b.csv", "open/link.csv"];
    for (const path of outside.map((name) => `'${folder}/${name}'`)) {
      await assert.rejects(ctx.sql(`SELECT * FROM ${path}`), refused, path);
      await assert.rejects(ctx.sql(`CREATE VIEW v AS SELECT * FROM ${path}`), refused, path);
      await assert.rejects(ctx.sql(`CREATE EXTERNAL TABLE t (n INT) STORED AS CSV LOCATION ${path}`), refused, path);
    }
  }));

test("what the program registers can be read without a grant, but not written", () =>
  withFolder(FILES, async (folder) => {
    const ctx = new SessionContext({ policy: { write: [`${folder}/out`] } });
    await ctx.registerCsv("t", `${folder}/secret`);
    assert.deepEqual(await run(ctx, `COPY t TO '${folder}/out/t.csv'`), ["1"]);
    await assert.rejects(ctx.sql(`SELECT * FROM '${folder}/out/t.csv'`), refused);
    await assert.rejects(ctx.sql(`COPY t TO '${folder}/out/../t.csv'`), refused);
    await assert.rejects(ctx.sql("INSERT INTO t VALUES (5)"), refused);
    await assert.rejects(ctx.sql("INSERT OVERWRITE t SELECT 1 WHERE false"), refused);
    assert.deepEqual([existsSync(`${folder}/t.csv`), readdirSync(`${folder}/secret`)], [false, ["b.csv"]]);
  }));

test("SQL may tighten the settings that bound it, but not loosen them", async () => {
  const settings = { "catalog.information_schema": false };
  const ctx = new SessionContext({ policy: {}, targetPartitions: 2, memoryLimit: "64M", settings });
  for (
    const change of ["runtime.memory_limit = '1G'", "runtime.memory_limit = NULL", "execution.target_partitions = 3"]
  ) {
    await assert.rejects(ctx.sql(`SET ${change}`), refused);
  }
  await assert.rejects(ctx.sql("SET runtime.temp_directory = 'elsewhere'"), refused);
  await assert.rejects(ctx.sql("SET catalog.information_schema = true"), refused);
  await assert.rejects(ctx.sql("SET execution.parallel_min_rows = 0"), refused);
  await run(
    ctx,
    "SET execution.parallel_min_rows = 1",
    "SET runtime.memory_limit = '32M'",
    "SET execution.target_partitions = 1",
    "RESET runtime.memory_limit",
  );
  assert.equal(ctx.state().settings["runtime.memory_limit"], 64 * 2 ** 20);
});

test("maxRows bounds a result, not what a query reads or a statement writes", async () => {
  const ctx = new SessionContext({ policy: { maxRows: 3 } });
  assert.deepEqual(await run(ctx, "CREATE TABLE t AS SELECT * FROM range(10)", "SELECT * FROM t LIMIT 3"), [
    "0",
    "1",
    "2",
  ]);
  await assert.rejects(run(ctx, "SELECT * FROM t LIMIT 4"), { kind: "resources", option: "maxRows" });
  assert.equal(await (await ctx.table("t")).count(), 10);
});

test("timeoutMs stops queries and statements", async () => {
  const ctx = new SessionContext({ policy: { timeoutMs: 30 } });
  const endless = "SELECT sum(value % 7) FROM range(1000000000000)";
  for (const statement of [endless, `CREATE TABLE t AS ${endless}`, `EXPLAIN ANALYZE ${endless}`]) {
    await assert.rejects(run(ctx, statement), { kind: "resources", option: "timeoutMs" });
  }
});

test("the rows that a statement stores count against the memory limit", async () => {
  const ctx = new SessionContext({ memoryLimit: "8M" });
  await assert.rejects(ctx.sql("CREATE TABLE t AS SELECT * FROM range(1000000000000)"), quernError("resources"));
  assert.deepEqual(await run(ctx, "CREATE TABLE t AS SELECT * FROM range(300000)", "SELECT count(*) FROM t"), [
    "300000",
  ]);
});

test("no place where a table can be named gets past the grants", () =>
  withFolder(FILES, async (folder) => {
    const ctx = new SessionContext({ policy: { read: [`${folder}/open`], write: [`${folder}/open`] } });
    await run(ctx, "CREATE TABLE t (n BIGINT)");
    const statements = [
      "DESCRIBE $",
      "SHOW COLUMNS FROM $",
      "EXPLAIN SELECT * FROM $",
      "EXPLAIN ANALYZE SELECT * FROM $",
      "PREPARE p AS SELECT * FROM $",
      "SELECT * INTO u FROM $",
      "CREATE TABLE u AS SELECT * FROM $",
      "WITH w AS (FROM $) SELECT 1",
      "SELECT (SELECT max(n) FROM $)",
      "SELECT 1 LIMIT (SELECT max(n) FROM $)",
      "INSERT INTO t SELECT * FROM $",
      "INSERT INTO $ VALUES (1)",
      "UPDATE t SET n = (SELECT max(n) FROM $)",
      "DELETE FROM t WHERE n IN (SELECT n FROM $)",
      `COPY (SELECT * FROM $) TO '${folder}/open/copy.csv'`,
      "COPY t TO $",
      "EXPLAIN ANALYZE COPY t TO $",
    ];
    const paths = [`${folder}/secret/b.csv`, `${folder}/open/../secret/b.csv`, pathToFileURL(`${folder}/secret/b.csv`)];
    for (const statement of statements.flatMap((text) => paths.map((path) => text.replace("$", `'${path}'`)))) {
      await assert.rejects(run(ctx, statement), refused, statement);
    }
    for (const glob of ["{open,secret}/*.csv", "open/{..,.}/secret/*.csv", "open/*/../../secret/b.csv", "**/b.csv"]) {
      await assert.rejects(run(ctx, `SELECT * FROM '${folder}/${glob}'`), { name: "QuernError" }, glob);
    }
    assert.deepEqual([readdirSync(`${folder}/open`), readdirSync(`${folder}/secret`)], [["a.csv"], ["b.csv"]]);
  }));

test("neither a link nor a partition's name or value leads a write out of its folder", () =>
  withFolder(FILES, async (folder) => {
    const ctx = new SessionContext({ policy: { read: [`${folder}/open`], write: [`${folder}/open`] } });
    symlinkSync(`${folder}/secret`, `${folder}/open/door`);
    symlinkSync(`${folder}/secret/new.csv`, `${folder}/open/dangling.csv`);
    for (const path of ["door/x.csv", "door/deeper/", "door/../x.csv", "dangling.csv"]) {
      await assert.rejects(run(ctx, `COPY (SELECT 1) TO '${folder}/open/${path}' STORED AS CSV`), refused, path);
    }
    const rows = `SELECT 1 AS n, '/../../../secret/v' AS "../../secret/k"`;
    await run(ctx, `COPY (${rows}) TO '${folder}/open/parts/' STORED AS CSV PARTITIONED BY ("../../secret/k")`);
    assert.deepEqual(readdirSync(`${folder}/secret`), ["b.csv"]);
    assert.deepEqual(readdirSync(folder).sort(), ["open", "opened", "secret"]);
    assert.equal(readdirSync(`${folder}/open/parts`).length, 1);
  }));

test("a redirect is followed only to a URL that is granted", async () => {
  const asked = [];
  const server = createServer((request, response) => {
    asked.push(request.url);
    const target = { "/open/in.csv": "/open/a.csv", "/open/out.csv": "/secret/b.csv" }[request.url];
    response.writeHead(target ? 302 : 200, target ? { location: target } : { "content-length": 4 }).end("n\n1\n");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  try {
    const origin = `http://127.0.0.1:${server.address().port}`;
    const ctx = new SessionContext({ targetPartitions: 1, policy: { read: [`${origin}/open`] } });
    assert.deepEqual(await run(ctx, `SELECT * FROM '${origin}/open/in.csv'`), ["1"]);
    for (const path of ["open/out.csv", "secret/b.csv", "open/../secret/b.csv", "open/%2e%2e%2fsecret/b.csv"]) {
      await assert.rejects(run(ctx, `SELECT * FROM '${origin}/${path}'`), refused, path);
    }
    assert.deepEqual(asked.filter((path) => path.includes("secret")), []);
  } finally {
    server.closeAllConnections();
    server.close();
  }
});
