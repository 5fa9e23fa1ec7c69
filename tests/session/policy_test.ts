import assert from "node:assert/strict";
import { existsSync, readdirSync, symlinkSync } from "node:fs";
import { test } from "node:test";
import { SessionContext } from "../../mod.ts";
import { quernError, run, withFolder } from "./fixtures.ts";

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
  await run(
    ctx,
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
