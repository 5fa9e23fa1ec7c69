import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext, sql } from "../../mod.ts";
import { linesOf, quernError, run } from "../support/session_fixtures.ts";

const ctx = new SessionContext();

test("parameters go by position or by name", async () => {
  assert.deepEqual(await linesOf(await ctx.sql("SELECT $2 AS a, $1 + $1 AS b", { params: [1, "x"] })), ["x 2"]);
  assert.deepEqual(await linesOf(await ctx.sql("SELECT ? - ?", { params: [5, 3] })), ["2"]);
  assert.deepEqual(await linesOf(await ctx.sql("SELECT $low", { params: { low: 1, unused: 2 } })), ["1"]);
});

test("a missing, undefined or surplus value is an error", async () => {
  await assert.rejects(ctx.sql("SELECT $constructor", { params: {} }), quernError("plan", /No value.*column 8/));
  await assert.rejects(ctx.sql("SELECT $1", { params: [undefined] }), quernError("plan", /undefined/));
  await assert.rejects(ctx.sql(sql`SELECT '${1}'`), quernError("plan", /inside quotes/));
});

test("each JavaScript value gets a type that holds it exactly", async () => {
  const cases = [
    [null, "Null NULL"],
    [true, "Boolean true"],
    [-3, "Int64 -3"],
    [0.1, "Float64 0.1"],
    [2n ** 63n - 1n, "Int64 9223372036854775807"],
    [2n ** 63n, "UInt64 9223372036854775808"],
    [-(10n ** 20n), "Decimal128(21, 0) -100000000000000000000"],
    [new Date("2024-02-29T12:00:00.5Z"), 'Timestamp(ms, "UTC") 2024-02-29T12:00:00.500Z'],
    [Uint8Array.of(1, 255), "Binary 01ff"],
    [[1, null, 2.5], "List(Float64) [1.0, NULL, 2.5]"],
    [{ a: ["x"] }, 'Struct("a": List(Utf8)) {a: [x]}'],
  ];
  for (const [value, expected] of cases) {
    assert.deepEqual(await run(ctx, sql`SELECT arrow_typeof(${value}), ${value}`), [expected]);
  }
  assert.deepEqual(await run(ctx, sql`SELECT (${new Map([["k", 1]])})['k']`), ["1"]);
});

test("what is no SQL value is refused", async () => {
  const loop = [];
  loop.push(loop);
  await assert.rejects(ctx.sql(sql`SELECT ${loop}`), quernError("resources", /nested/));
  for (const value of [() => 1, new Date(NaN), Promise.resolve(1)]) {
    await assert.rejects(ctx.sql(sql`SELECT ${value}`), quernError("plan", /not a SQL value/));
  }
});

test("a list serves IN, and a number LIMIT", async () => {
  const among = (list) => run(ctx, sql`SELECT * FROM range(9) WHERE value IN (${list}) LIMIT ${2}`);
  assert.deepEqual(await among([7, 3, 5]), ["3", "5"]);
  assert.deepEqual(await among([]), []);
});

test("values and names in the tag stay text", async () => {
  const hostile = "x\"`; DROP TABLE t; --'\\";
  const frame = await ctx.sql(sql`SELECT ${hostile} AS ${sql.id(hostile)}`);
  assert.deepEqual([frame.schema().fields[0].name, ...await linesOf(frame)], [hostile, hostile]);
  const mysql = new SessionContext({ settings: { "sql_parser.dialect": "MySQL" } });
  assert.deepEqual(await run(mysql, sql`SELECT ${sql.id("value")} FROM range(1)`), ["0"]);
  assert.throws(() => sql("SELECT 1"), quernError("config", /template tag/));
});

test("fragments nest to any depth, and join", async () => {
  let condition = sql`false`;
  for (let i = 0; i < 2000; i++) condition = sql`${condition} OR value = ${2 * i}`;
  assert.deepEqual(await run(ctx, sql`SELECT count(*) FROM range(10) WHERE ${condition}`), ["5"]);
  const rows = sql.join([[1, "a"], [2, "b"]].map((row) => sql`(${sql.join(row)})`));
  assert.deepEqual(await run(ctx, sql`VALUES ${rows} ORDER BY 1 ${sql.raw("DESC")}`), ["2 b", "1 a"]);
});
