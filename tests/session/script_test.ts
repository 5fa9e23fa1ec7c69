import assert from "node:assert/strict";
import { test } from "node:test";
import { MemoryFileSystem, SessionContext, sql } from "../../mod.ts";

test("a script runs its statements in turn, and gives the last one's rows", async () => {
  const ctx = new SessionContext();
  const frame = await ctx.script(
    sql`CREATE TABLE t (n INT); INSERT INTO t VALUES (${1}), (${2});; FROM t WHERE n > ${1};`,
  );
  assert.deepEqual(await frame.toArray(), [{ n: 2 }]);
  assert.deepEqual(await (await ctx.script("-- nothing")).toArray(), []);
});

test("sql refuses a second statement, and points to script", async () => {
  await assert.rejects(new SessionContext().sql("SELECT 1; SELECT 2"), /script\(\)/);
});

test("a failure stops a script where it is, and names its line", async () => {
  const ctx = new SessionContext();
  await assert.rejects(ctx.script("CREATE TABLE a (n INT);\nSELECT m FROM a;\nCREATE TABLE b (n INT)"), { line: 2 });
  await assert.rejects(ctx.script("SELECT 1 / value FROM range(1); CREATE TABLE b (n INT)"), { kind: "execution" });
  assert.deepEqual([ctx.tableExists("a"), ctx.tableExists("b")], [true, false]);
});

test("a syntax error or a wrong parameter stops a script before it begins", async () => {
  const ctx = new SessionContext();
  await assert.rejects(ctx.script("CREATE TABLE a (n INT); SELEC 1"), { kind: "parse" });
  await assert.rejects(ctx.script("CREATE TABLE a (n INT); SELECT ?, ?", { params: [1] }), /\$2/);
  await assert.rejects(ctx.script("CREATE TABLE a (n INT); SELECT ?", { params: [1, 2] }), /\$2/);
  assert.equal(ctx.tableExists("a"), false);
});

test("the policy and the options bind every statement of a script", async () => {
  const definitions = [
    "ALTER TABLE t ADD m INT",
    "ALTER TABLE t RENAME TO u",
    "CREATE MACRO f() AS 1",
    "DROP FUNCTION f",
  ];
  const ctx = new SessionContext();
  await ctx.sql("CREATE TABLE t (n INT)");
  for (const text of definitions) {
    await assert.rejects(ctx.script(`SELECT 1; ${text}; SELECT 2`, { allowDdl: false }), { kind: "permission" });
  }
  const bound = new SessionContext({ policy: { allowDml: false } });
  await assert.rejects(bound.script("CREATE TABLE t (n INT); DELETE FROM t RETURNING n"), { kind: "permission" });
});

test("the functions of files and COPY FROM reach only what the policy lets SQL read", async () => {
  const ctx = new SessionContext({ policy: { read: ["mem://open/"] } });
  ctx.registerFileSystem("mem://", new MemoryFileSystem({ "open/a.csv": "n\n1\n", "shut/a.csv": "n\n2\n" }));
  await ctx.sql("CREATE TABLE t (n INT)");
  const readers = ["read_csv", "read_text", "read_blob", "glob"].map((name) => `FROM ${name}($1)`);
  for (const text of [...readers, "FROM read_csv(['mem://open/a.csv', $1])", "COPY t FROM $1"]) {
    assert.notEqual((await ctx.query(text, { params: ["mem://open/a.csv"] })).length, 0);
    await assert.rejects(ctx.query(text, { params: ["mem://shut/a.csv"] }), { kind: "permission" }, text);
  }
  await assert.rejects(ctx.query("FROM parquet_metadata('mem://shut/a.csv')"), { kind: "permission" });
  await assert.rejects(ctx.query("COPY t TO 'mem://open/b.csv' (HEADER)"), { kind: "permission" });
});
