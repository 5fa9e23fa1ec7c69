import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../mod.ts";

/** The first row of a query, as text. */
async function row(dialect: string, sql: string): Promise<unknown[]> {
  const ctx = new SessionContext({ settings: { "sql_parser.dialect": dialect } });
  const [first] = await (await ctx.sql(sql)).toStrings();
  return first;
}

test("a backslash escapes only in the dialects that say so", async () => {
  for (const dialect of ["bigquery", "clickhouse", "mysql", "redshift", "snowflake"]) {
    assert.deepEqual(await row(dialect, String.raw`SELECT 'it\'s', 'a\tb\\', 'it''s ""'`), [
      "it's",
      "a\tb\\",
      `it's ""`,
    ]);
  }
  assert.deepEqual(await row("postgresql", String.raw`SELECT 'a\t'`), [String.raw`a\t`]);
  assert.deepEqual(await row("bigquery", String.raw`SELECT r'\d', "\"a''"`), [String.raw`\d`, `"a''`]);
});

test("MySQL keeps the escapes of LIKE, and joins adjacent strings", async () => {
  assert.deepEqual(await row("mysql", String.raw`SELECT 'ab' LIKE 'a\_', 'a' "b"`), ["false", "ab"]);
});

test("brackets hold a name where they are no subscript and no list", async () => {
  const sql = "SELECT[a b], [c]]d], l[2], [1, 2] FROM (SELECT 1 AS [a b], 2 AS [c]]d], ARRAY[3, 4] AS l)";
  for (const dialect of ["mssql", "redshift", "sqlite"]) {
    assert.deepEqual(await row(dialect, sql), ["1", "2", "4", "[1, 2]"]);
  }
});

test("# and // begin comments in the dialects that have them", async () => {
  for (const dialect of ["bigquery", "hive", "mysql", "snowflake"]) {
    assert.deepEqual(await row(dialect, "SELECT 6 # 3\n + 1"), ["7"]);
  }
  assert.deepEqual(await row("snowflake", "SELECT 6 // it's\n + 1"), ["7"]);
  assert.deepEqual(await row("generic", "SELECT 6 # 3"), ["5"]);
});

test("an interval's count is an expression where a unit must follow", async () => {
  for (const dialect of ["ansi", "clickhouse", "hive"]) {
    assert.deepEqual(await row(dialect, "SELECT INTERVAL 1 + 1 DAY"), ["2 days"]);
  }
});
