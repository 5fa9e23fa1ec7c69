import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../../mod.ts";

async function context() {
  const ctx = new SessionContext({ targetPartitions: 1 });
  await ctx.sql(`CREATE TABLE t (a INT, b BIGINT, s VARCHAR, p DECIMAL(6, 2), f DOUBLE)
    AS VALUES (1, 30, 'x', 1.5, 2.5), (2, 10, 'Y', 2.25, NULL), (3, 20, NULL, NULL, -1.5)`);
  return ctx;
}

async function written(sql: string, dialect?: "postgresql") {
  return (await (await context()).sql(sql)).toSql({ dialect });
}

test("one SELECT holds all the steps that it can", async () => {
  assert.equal(
    await written(`SELECT x.s, sum(y.a) AS n FROM t x JOIN (SELECT * FROM t WHERE b > 5) y USING (a)
      WHERE x.s LIKE 'x%' GROUP BY 1 HAVING count(*) > 0 ORDER BY n DESC LIMIT 2`),
    "SELECT x.s, sum(t.a) AS n FROM t AS x JOIN t ON x.a = t.a WHERE t.b > 5 AND x.s LIKE 'x%' GROUP BY x.s " +
      "HAVING count(*) > 0 ORDER BY n DESC NULLS FIRST LIMIT 2",
  );
  assert.equal(
    await written("SELECT a FROM t UNION SELECT a FROM t ORDER BY 1"),
    "SELECT t.a FROM t UNION SELECT t_2.a FROM t AS t_2 ORDER BY a NULLS LAST",
  );
});

test("an order outlasts the derived table that a later step needs", async () => {
  assert.equal(
    await written("FROM t |> ORDER BY b |> LIMIT 2 |> SELECT a |> WHERE a > 0"),
    "SELECT q.a FROM (SELECT t.a, t.b FROM t ORDER BY b NULLS LAST LIMIT 2) AS q WHERE q.a > 0 ORDER BY q.b NULLS LAST",
  );
});

test("a volatile value is computed once", async () => {
  const sql = await written("SELECT r - r AS zero FROM (SELECT random() AS r FROM t) WHERE r >= 0");
  assert.equal(sql.match(/random/g)!.length, 1);
});

test("a value from the padded side of an outer join turns NULL", async () => {
  const ctx = await context();
  const frame = await ctx.sql(
    "SELECT one FROM t LEFT JOIN (SELECT a, 1 AS one FROM t) u ON t.a = u.a + 2 ORDER BY t.a",
  );
  assert.deepEqual(await (await ctx.sql(frame.toSql())).toStrings(), [[null], [null], ["1"]]);
});

test("a chain of steps that each use a value twice does not double the text", async () => {
  const sql = await written(`FROM t |> SELECT f ${"|> SELECT f + f AS f ".repeat(40)}`);
  assert.ok(sql.length < 10_000, `${sql.length} characters`);
});

test("names and text stay what they are", async () => {
  const ctx = await context();
  const names = ["select", "My Col", 'say "hi"', "a.b", "__proto__", "null", "É", "x'; --"];
  const quoted = names.map((name) => `"${name.replaceAll('"', '""')}"`);
  await ctx.sql(`CREATE TABLE "Order" AS SELECT ${quoted.map((name) => `'it''s \\ --' AS ${name}`)}`);
  const again = await ctx.sql((await ctx.sql(`SELECT DISTINCT * FROM (FROM "Order" LIMIT 1)`)).toSql());
  assert.deepEqual(again.schema().fields.map(({ name }) => name), names);
  assert.deepEqual(await again.toStrings(), [names.map(() => "it's \\ --")]);
});

test("results that share a name keep it", async () => {
  const ctx = await context();
  const frame = await ctx.sql("SELECT x.a, y.a FROM t x, (SELECT a + 1 AS a FROM t) y WHERE x.a > y.a");
  const again = await ctx.sql(frame.toSql());
  assert.deepEqual(again.schema().fields.map(({ name }) => name), ["a", "a"]);
  assert.deepEqual(await again.toStrings(), [["3", "2"]]);
});

test("a table without a name, and an unknown dialect, are refused", async () => {
  const ctx = await context();
  assert.throws(() => ctx.fromRows([{ a: 1 }]).toSql(), { kind: "not_implemented", message: /table that has no name/ });
  const frame = await ctx.table("t");
  assert.throws(() => frame.toSql({ dialect: "postgres" as never }), { kind: "config", message: /"postgresql"/ });
});

test("PostgreSQL is told to compute as Quern does", async () => {
  const expected = {
    "s < 'a\\b'": `t.s < E'a\\\\b' COLLATE "C"`,
    "CAST(f AS INT)": "CAST(trunc(t.f) AS INTEGER)",
    "p / p": "CAST(div(t.p * 1000000, t.p) * 0.000001 AS NUMERIC(12, 6))",
    "b ^ 1": "t.b # CAST(1 AS BIGINT)",
    "sum(b)": "CAST(sum(t.b) AS BIGINT)",
    "sum(CAST(f AS REAL))": "sum(CAST(CAST(t.f AS REAL) AS DOUBLE PRECISION))",
    "max(a > 1)": "bool_or(CAST(t.a AS BIGINT) > 1)",
    "array_agg('x')": "array_agg(CAST('x' AS TEXT))",
    "lag(NULL) OVER ()": "lag(CAST(NULL AS TEXT)) OVER ()",
    "DATE '2024-02-28' + b": "DATE '2024-02-28' + CAST(t.b AS INTEGER)",
    "INTERVAL '1 month' = INTERVAL '30 days'": "INTERVAL '1 month' = INTERVAL '30 days'",
    "avg(a)": "avg(CAST(t.a AS DOUBLE PRECISION))",
    "upper(min(s))": `upper(min(t.s COLLATE "C") COLLATE "default") COLLATE "C"`,
    "var(f)": "var_samp(t.f)",
    "log(f)": "log10(t.f)",
    "X'00ff'": "decode('00ff', 'hex')",
    "INTERVAL '-1 month 2 days'": "INTERVAL '-1 month +2 days'",
  };
  for (const [ours, theirs] of Object.entries(expected)) {
    assert.equal(await written(`SELECT ${ours} AS v FROM t`, "postgresql"), `SELECT ${theirs} AS v FROM t`);
  }
});

test("a constant key is never written where it would be read as a position", async () => {
  for (const key of ["CAST(2 AS INT)", "-CAST(2 AS INT)", "CAST(0.5 AS DECIMAL(2, 1))"]) {
    const sorted = await written(`SELECT a, b FROM t ORDER BY ${key}, a`, "postgresql");
    assert.equal(sorted, "SELECT t.a, t.b FROM t ORDER BY a NULLS LAST");
    const grouped = await written(`SELECT max(a) AS n FROM (SELECT a, ${key} AS k FROM t) GROUP BY k`, "postgresql");
    assert.match(grouped, /GROUP BY q\.k$/);
  }
});

test("a call that sees the order of sorted rows is given that order", async () => {
  const sorted = "(SELECT a, b FROM t ORDER BY b DESC)";
  const rows = "(SELECT t.a, t.b FROM t) AS q";
  assert.equal(
    await written(`SELECT row_number() OVER (PARTITION BY a) AS n FROM ${sorted}`, "postgresql"),
    "SELECT row_number() OVER (PARTITION BY q.a ORDER BY q.b DESC NULLS FIRST " +
      `ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING) AS n FROM ${rows}`,
  );
  assert.equal(
    await written(`SELECT array_agg(a) AS l, max(a) AS m FROM ${sorted}`, "postgresql"),
    `SELECT array_agg(q.a ORDER BY q.b DESC NULLS FIRST) AS l, max(q.a) AS m FROM ${rows}`,
  );
});

test("both terms of a recursive query give PostgreSQL one precision", async () => {
  const sql = "WITH RECURSIVE w (n) AS (SELECT p FROM t UNION SELECT n + 1 FROM w WHERE n < 3) SELECT * FROM w";
  assert.match(await written(sql, "postgresql"), /(NUMERIC\(\d+, 2\)\)) FROM t UNION SELECT CAST\(.* AS \1 FROM w/);
});

test("a timestamp beside a date stays a timestamp", async () => {
  const ctx = await context();
  const frame = await ctx.sql("SELECT TIMESTAMP '2024-01-31 12:00' = d FROM (VALUES (DATE '2024-01-31')) AS v (d)");
  assert.deepEqual(await (await ctx.sql(frame.toSql())).toStrings(), [["false"]]);
});

test("the FILTER of a window reads an aggregate from a derived table", async () => {
  assert.equal(
    await written("SELECT count(*) FILTER (WHERE n > 1) OVER () AS v FROM (SELECT count(*) AS n FROM t)", "postgresql"),
    "SELECT count(*) FILTER (WHERE q.n > 1) OVER () AS v FROM (SELECT count(*) AS n FROM t) AS q",
  );
});

test("what PostgreSQL would compute otherwise is refused by name", async () => {
  const reasons = {
    "{x: a} AS v": 'the type Struct("x": Int32)',
    "TRY_CAST(s AS INT) AS v": "TRY_CAST",
    "round(f) AS v": "round(Float64)",
    "f % 2 AS v": "%(Float64, Float64)",
    "CAST(f AS VARCHAR) AS v": "a cast from Float64 to Utf8View",
    "lag(a) IGNORE NULLS OVER () AS v": "IGNORE NULLS",
    "TIMESTAMP '2024-01-01 00:00:00.000000001' AS v": "finer than a microsecond",
    "1 AS v FROM t x FULL JOIN t y ON x.a < y.a --": "FULL JOIN",
    [`a AS ${"n".repeat(64)}`]: "the name",
  };
  for (const [item, reason] of Object.entries(reasons)) {
    await assert.rejects(
      written(`SELECT ${item} FROM t`, "postgresql"),
      (error: Error & { kind: string }) => error.kind === "not_implemented" && error.message.includes(reason),
      item,
    );
  }
});

test("an aggregate of NULLs that is cast still makes its rows one group in PostgreSQL", async () => {
  const ctx = new SessionContext();
  await ctx.sql("CREATE TABLE t (a INT)");
  const frame = await ctx.sql("SELECT c::DATE AS day FROM (SELECT max(NULL) AS c FROM t)");
  assert.match(frame.toSql({ dialect: "postgresql" }), /max\(/);
});
