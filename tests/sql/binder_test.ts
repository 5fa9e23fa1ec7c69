import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../mod.ts";

const SLOW = { timeout: 120_000 };

async function context() {
  const ctx = new SessionContext({ targetPartitions: 1 });
  await ctx.sql("CREATE TABLE t (a BIGINT, b TEXT) AS VALUES (1, 'x'), (2, NULL)");
  return ctx;
}

async function cells(sql: string) {
  return (await (await (await context()).sql(sql)).toStrings()).map((row) => row.join(" "));
}

function repeat(count: number, item: (i: number) => string, separator: string) {
  return Array.from({ length: count }, (_, i) => item(i)).join(separator);
}

test("a result without an alias is named after what was written", async () => {
  const names = {
    "a": "a",
    "a + 1": "t.a + Int64(1)",
    "CAST(a AS BIGINT)": "t.a",
    "a NOT BETWEEN 1 AND 2.5": "t.a NOT BETWEEN Int64(1) AND Float64(2.5)",
    "b NOT LIKE 'x'": 't.b NOT LIKE Utf8("x")',
    "CASE a WHEN 1 THEN true END": "CASE t.a WHEN Int64(1) THEN Boolean(true) END",
    "pow(a, 2)": "pow(t.a,Int64(2))",
    "nvl(a, NULL)": "nvl(t.a,NULL)",
    "count(*)": "count(*)",
    "sum(DISTINCT a) FILTER (WHERE b IS NULL)": "sum(DISTINCT t.a) FILTER (WHERE t.b IS NULL)",
    "rank() OVER (ORDER BY a DESC)":
      "rank() ORDER BY [t.a DESC NULLS FIRST] RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW",
    "unnest([a])": "UNNEST(make_array(t.a))",
  };
  const ctx = await context();
  for (const [sql, name] of Object.entries(names)) {
    assert.equal((await ctx.sql(`SELECT ${sql} FROM t`)).schema().fields[0].name, name);
  }
});

test("an error points at the part that is wrong", async () => {
  const ctx = await context();
  await assert.rejects(ctx.sql("SELECT a,\n  1 + bb FROM t"), { kind: "plan", line: 2, column: 7, suggestion: "b" });
  await assert.rejects(ctx.sql("SELECT a, upper(b) FROM t GROUP BY a"), { column: 11, message: /"t.b" must be in/ });
  await assert.rejects(ctx.sql("SELECT 1 FROM t WHERE true AND [a] > a"), { column: 32, message: /List\(Int64\)/ });
});

test("a long chain of operators keeps its order of evaluation", async () => {
  // Each 1 is lost when added to 2^53, but two of them added first would not be.
  const sql = `SELECT CAST(a * 9007199254740992.0 + ${repeat(300, () => "1", " + ")} AS BIGINT) FROM t WHERE a = 1`;
  assert.deepEqual(await cells(sql), ["9007199254740992"]);
});

test("a long chain is evaluated only for the rows that reach it", async () => {
  const chain = `10 / (a - 1) - ${repeat(200, () => "a", " - ")}`;
  assert.deepEqual(await cells(`SELECT CASE WHEN a > 1 THEN ${chain} ELSE 0 END FROM t ORDER BY a`), ["0", "-390"]);
});

test("a long chain may be a key, and may hold aggregates", async () => {
  const chain = repeat(200, () => "a", " + ");
  const sums = repeat(200, (i) => `max(a + ${i})`, " + ");
  assert.deepEqual(await cells(`SELECT ${chain}, ${sums} FROM t GROUP BY ${chain} ORDER BY 1`), [
    "200 20100",
    "400 20300",
  ]);
});

test("10,000 terms of OR, + or UNION ALL run", SLOW, async () => {
  assert.deepEqual(await cells(`SELECT a FROM t WHERE ${repeat(10_000, (i) => `a = ${i + 2}`, " OR ")}`), ["2"]);
  assert.deepEqual(await cells(`SELECT ${repeat(10_000, () => "a", " + ")} FROM t WHERE a = 2`), ["20000"]);
  assert.deepEqual(await cells(`SELECT count(*) FROM (${repeat(10_000, (i) => `SELECT ${i}`, " UNION ALL ")})`), [
    "10000",
  ]);
});

test("100,000 values in IN and 5,000 columns run", SLOW, async () => {
  assert.deepEqual(await cells(`SELECT a FROM t WHERE a IN (${repeat(100_000, (i) => `${2 * i}`, ",")})`), ["2"]);
  const wide = `SELECT ${repeat(5000, (i) => `a + ${i} AS c${i}`, ",")} FROM t`;
  assert.deepEqual(await cells(`SELECT c4999 FROM (SELECT * FROM (${wide})) ORDER BY c17`), ["5000", "5001"]);
});

test("an operand that a form repeats does not double with each level", async () => {
  const nested = `${"(".repeat(80)}a > 1${" BETWEEN true AND true)".repeat(80)}`;
  assert.deepEqual(await cells(`SELECT ${nested} AS b FROM t ORDER BY a`), ["false", "true"]);
});

test("short text that would make a huge plan or type is refused", SLOW, async () => {
  const doubling = (select: (i: number) => string) =>
    `WITH c0 AS (SELECT 1 AS x), ${repeat(60, (i) => `c${i + 1} AS (${select(i)})`, ",")} SELECT 1 FROM c60`;
  const ctx = await context();
  for (
    const sql of [
      doubling((i) => `SELECT {l: x, r: x} AS x FROM c${i}`),
      `SELECT a${"::INT".repeat(5000)} FROM t`,
      `FROM t ${"|> WHERE a > 0 ".repeat(5000)}`,
      repeat(2000, (i) => `SELECT ${i}`, " EXCEPT "),
    ]
  ) await assert.rejects(ctx.sql(sql), { kind: "resources" });
});
