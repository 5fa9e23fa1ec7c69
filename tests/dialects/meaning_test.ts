import assert from "node:assert/strict";
import { test } from "node:test";
import { checkAnswers, context, DIALECTS } from "./support.ts";

for (const dialect of DIALECTS) {
  test(`${dialect} has the queries that all dialects share`, () =>
    checkAnswers(dialect, {
      "SELECT a FROM t ORDER BY a": "NULL|1|2|3",
      "SELECT -a AS A FROM T WHERE A > 0 ORDER BY a": "-3|-2|-1",
      "SELECT a FROM t WHERE a = 1 OR a = 2 AND b = 0": "1",
      "9007199254740993, -9223372036854775808": "9007199254740993 -9223372036854775808",
      "SELECT count(*) FROM t CROSS JOIN t u LEFT JOIN t v ON u.a = v.b, (SELECT 1 AS one) w": "16",
      "SELECT a FROM t WHERE a NOT IN (SELECT 1) AND EXISTS (SELECT 1 FROM t u WHERE u.a > t.a)": "2",
      "SELECT 1 AS n UNION ALL SELECT 2 EXCEPT SELECT 1 UNION ALL (SELECT 0) ORDER BY n DESC": "2|0",
      "WITH c AS (SELECT a FROM t WHERE a < 3) SELECT sum(a) OVER (ORDER BY a ROWS 1 PRECEDING) FROM c": "1|3",
      "SELECT count(DISTINCT CASE WHEN a > 1 THEN 'big' ELSE s END) FROM t HAVING max(a) = 3": "3",
    }));
}

for (const dialect of ["mysql", "mariadb"] as const) {
  test(`${dialect} keeps its own meaning`, () =>
    checkAnswers(dialect, {
      "SELECT `A` FROM `t` ORDER BY a LIMIT 1, 2 # comment": "1|2",
      "SELECT a FROM t ORDER BY a LIMIT 3, 18446744073709551615": "3",
      [String.raw`"it's", 'a\'b' 'c', 'x''y', 1--1 FROM dual`]: "it's a'bc x'y 2",
      "0.1 + 0.2, 123456789012345678901234567890.5": "0.3 123456789012345678901234567890.5",
      "7 / 2, 7 DIV 2, 1 / 0, 5 MOD 0, 1 || 0, 1 XOR 1, 2 ^ 3 * 2, NULL <=> NULL, 1 << 64": "3.5 3 NULL NULL 1 0 2 1 0",
      "SELECT sum(a > 1), group_concat(a ORDER BY a DESC SEPARATOR '-') FROM t WHERE a": "2 3-2-1",
      "concat('a', NULL), greatest(1, NULL), length('é'), substring('hello' FROM -3 FOR 2)": "NULL NULL 2 ll",
      "substr(NULL, 0, 1), lpad('a', 3, ''), log(0), cast(2.5 AS SIGNED), round(125, -1)": "NULL NULL NULL 3 130",
      "SELECT d + INTERVAL a MONTH, date_format(d, '%e %M %i'), dayofweek(d) FROM t WHERE a = 1":
        "2024-02-29 31 January 00 4",
      "concat(date_add('2024-01-01', INTERVAL 2 HOUR), '!')": "2024-01-01 02:00:00!",
      "SELECT count(*) FROM t WHERE a < 3 GROUP BY a WITH ROLLUP ORDER BY 1": "1|1|2",
      "SELECT 1 UNION SELECT 2 INTERSECT SELECT 3": "1",
      "SELECT count(*) FROM t, t u RIGHT JOIN t v ON FALSE": "16",
    }));
}

test("sqlite keeps its own meaning", () =>
  checkAnswers("sqlite", {
    'SELECT "A", [b], `s` FROM t ORDER BY a NULLS LAST LIMIT 0, 1': "1 10 x",
    "7 / 2, 7 / 2.0, 1 / 0, 7.5 % 2, 'a' || 1 || 'b', 0x10, 1 == 1, NULL IS NULL, 1 IS NOT 2":
      "3 3.5 NULL 1.0 a1b 16 1 1 1",
    "1 << -1, 4 >> -1, 1 << 64, 2 > 1 IS TRUE": "0 8 0 1",
    [String.raw`'ABC' LIKE 'a%', 'É' LIKE 'é', 'a\b' LIKE 'a\b', upper('éa')`]: "1 0 1 éA",
    "max(1, 2), min(1, NULL), substr('hello', -2, -2), round(5), cast(2.9 AS BIGINTEGER)": "2 NULL el 5.0 2",
    "SELECT total(a), group_concat(a) FILTER (WHERE a > 5) FROM t": "6.0 NULL",
    "strftime('%d/%m', '2024-02-29'), date('never')": "29/02 NULL",
    "SELECT 1 UNION SELECT 2 INTERSECT SELECT 2": "2",
    "SELECT count(*) FROM t, t u RIGHT JOIN t v ON FALSE": "4",
  }));

test("mssql keeps its own meaning", () =>
  checkAnswers("mssql", {
    "SELECT TOP 2 [a], x = a + 1, s + N'!' FROM t ORDER BY x DESC /* a /* nested */ comment */": "3 4 NULL|2 3 Yy!",
    "SELECT TOP (1) a FROM t WHERE a = 1 UNION ALL SELECT a FROM t WHERE a > 1 ORDER BY a": "1|2|3",
    "SELECT a FROM t ORDER BY a OFFSET 1 ROWS FETCH NEXT 2 ROWS ONLY": "1|2",
    "SELECT a FROM t ORDER BY a OFFSET 3 ROWS": "3",
    "SELECT avg(b), 7 / 2, 6 / -2 * 3, '1' + 1, len('a '), concat('a', NULL) FROM t": "5 3 -1 2 1 a",
    "SELECT dateadd(mm, 1, d), datediff(year, '2023-12-31', d), datediff(week, d, '2024-02-04') FROM t WHERE a = 1":
      "2024-02-29 1 1",
    "SELECT isnull(b, 1.7), convert(varchar(1), 25), try_cast(s AS int) FROM t WHERE a = 2": "1 2 NULL",
    "SELECT string_agg(a, '+') WITHIN GROUP (ORDER BY a DESC) FROM t": "3+2+1",
    "SELECT s FROM t WHERE s LIKE '%!_%' ESCAPE '!'": "é_z",
    "WITH c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c WHERE n < 3) SELECT sum(n) FROM c": "6",
  }));

test("bigquery keeps its own meaning", () =>
  checkAnswers("bigquery", {
    "SELECT * EXCEPT (d, s) FROM `public.t` QUALIFY row_number() OVER (ORDER BY a DESC) = 1": "3 0",
    [String.raw`"\x41\u00e9", r'\d', '''a'b''', 'a' || 'b'`]: String.raw`Aé \d a'b ab`,
    "7 / 2, safe_divide(1, 0), div(7, 2), NUMERIC '2' / 3, -1 >> 63, cast(2.5 AS INT64)": "3.5 NULL 3 0.666666667 1 3",
    "SELECT x FROM UNNEST([1, 2, 3]) AS x WHERE x IN UNNEST([2, 3]) ORDER BY x DESC LIMIT 1 OFFSET 1": "2",
    "SELECT countif(a > 1), array_agg(a IGNORE NULLS ORDER BY a DESC) FROM t": "2 [3, 2, 1]",
    "SELECT date_trunc(d, WEEK), date_diff(d, DATE '2023-12-31', MONTH), extract(DAYOFWEEK FROM d) FROM t WHERE a = 1":
      "2024-01-28 1 4",
    "(SELECT 1) UNION DISTINCT (SELECT 1)": "1",
    "safe_cast('x' AS INT64), cast(2.0 AS STRING), concat('a', NULL)": "NULL 2 NULL",
  }));

test("a float divided by zero is an error where the dialect says so", async () => {
  const ctx = await context();
  for (const dialect of ["mssql", "bigquery"]) {
    await assert.rejects((await ctx.sql("SELECT 1e0 / b FROM t", { dialect })).toStrings(), /divide by zero/);
  }
});

test("results are named as the dialect names them", async () => {
  const ctx = await context();
  const namesIn = async (dialect: string) =>
    (await ctx.sql("SELECT a, a  +1, b AS Total, upper(s) FROM t", { dialect })).schema().fields.map(({ name }) =>
      name
    );
  assert.deepEqual(await namesIn("mysql"), ["a", "a  +1", "Total", "upper(s)"]);
  assert.deepEqual(await namesIn("bigquery"), ["a", "f0_", "Total", "f1_"]);
});

test("parameters take values, and a session can leave a dialect again", async () => {
  const ctx = await context();
  const named = await ctx.sql("SELECT @n + 1", { dialect: "mssql", params: { n: 1 } });
  assert.deepEqual(await named.toStrings(), [["2"]]);
  await ctx.sql("SET sql_parser.dialect = 'mysql'");
  const frame = await ctx.sql("SELECT a / ? FROM t ORDER BY a LIMIT ?, ?", { params: [2, 1, 1] });
  assert.deepEqual(await frame.toStrings(), [["0.5"]]);
  await ctx.sql("RESET sql_parser.dialect");
  assert.deepEqual(await (await ctx.sql("SELECT 1 / 2")).toStrings(), [["0"]]);
});
