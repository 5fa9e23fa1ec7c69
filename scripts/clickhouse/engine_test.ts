import assert from "node:assert/strict";
import { test } from "node:test";
import type { SessionContext } from "../../mod.ts";
import { withHttpFront } from "./http_front.ts";
import { attached, cells, type ChdbSession, withClickHouse } from "./support.ts";

const TABLES = [
  `CREATE TABLE kinds (flag Bool, big UInt64, single Float32, amount Decimal(40, 2), word LowCardinality(Nullable(String)),
    day Date, early Date32, second DateTime('Asia/Tokyo'), fine DateTime64(4, 'UTC'), key UUID,
    mood Enum8('sad' = 1, 'glad' = 2), items Array(Int8), bytes String) ENGINE = Memory`,
  String.raw`INSERT INTO kinds VALUES (true, 18446744073709551615, 0.5, '12345678901234567890123456789012345678.90',
    'it\'s \\', '2020-01-02', '1969-12-31', '2020-01-01 09:00:00', '1950-01-02 03:04:05.0006',
    'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', 'glad', [1], unhex('ff'))`,
  "CREATE TABLE numbers (n Int64, f Float64) ENGINE = MergeTree ORDER BY n",
  "INSERT INTO numbers VALUES (9223372036854775807, nan), (-7, 1), (2, -1)",
  String.raw`CREATE VIEW "a\\\" --" AS SELECT 1 AS "b\\"`,
  "CREATE VIEW many AS SELECT number AS n FROM system.numbers LIMIT 300000",
  "CREATE VIEW failing AS SELECT throwIf(number = 200000) AS n FROM system.numbers LIMIT 300000",
];

test("an attached ClickHouse", { timeout: 120_000 }, () =>
  withClickHouse(async (session, connect) => {
    for (const statement of TABLES) session.query(statement);
    await withHttpFront(connect, async (front) => {
      for (const client of [session, front.client]) {
        for (const check of [keepsValuesExact, computesAsQuernDoes, streams]) await check(await attached(client));
      }
    });
    const ctx = await attached(session);
    assert.throws(() => session.query("SELECT * FROM failing"));
    assert.deepEqual(await cells(ctx, "SELECT count(*) FROM numbers"), [["3"]]);
    await writesItsDialect(ctx, session);
  }));

async function keepsValuesExact(ctx: SessionContext): Promise<void> {
  const filter = String.raw`word = 'it''s \' AND mood < 'h' AND key <> 'none' AND day > '2020-01-01'`;
  assert.deepEqual(await cells(ctx, `SELECT * EXCEPT (items, bytes) FROM kinds WHERE ${filter}`), [[
    "true",
    "18446744073709551615",
    "0.5",
    "12345678901234567890123456789012345678.90",
    "it's \\",
    "2020-01-02",
    "1969-12-31",
    "2020-01-01T09:00:00+09:00",
    "1950-01-02T03:04:05.000600Z",
    "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11",
    "glad",
  ]]);
  const times = "second = '2020-01-01T00:00:00Z' AND fine < second AND early > DATE '1800-01-01'";
  assert.deepEqual(await cells(ctx, `SELECT count(*) FROM kinds WHERE ${times}`), [["1"]]);
  assert.deepEqual(await cells(ctx, String.raw`SELECT * FROM "a\"" --"`), [["1"]]);
  await assert.rejects(cells(ctx, "SELECT items FROM kinds"), /column "items" .* type Array\(Int8\)/);
  await assert.rejects(cells(ctx, "SELECT bytes FROM kinds"), { kind: "data", column: "bytes" });
}

async function computesAsQuernDoes(ctx: SessionContext): Promise<void> {
  const sentWhole: [string, (string | null)[][]][] = [
    ["SELECT sum(n), min(n), count(*) FROM numbers WHERE n = 0", [[null, null, "0"]]],
    ["SELECT 1 FROM numbers WHERE n = 0 HAVING count(*) = 0", [["1"]]],
    ["SELECT n / 2, n % 2 FROM numbers WHERE n < 0", [["-3", "-1"]]],
    ["SELECT sum(CAST(n AS DECIMAL(22, 2))) / count(*) FROM numbers WHERE n < 3", [["-2.500000"]]],
    ["SELECT CAST(amount * 0.5 AS DOUBLE) FROM kinds", [["6.172839450617284e36"]]],
    ["SELECT count(*) FROM numbers WHERE f > 0.5", [["2"]]],
    ["SELECT b.n FROM numbers a LEFT JOIN numbers b ON a.n = b.n AND b.n = 2 ORDER BY 1 LIMIT 2", [["2"], [null]]],
    ["SELECT count(*) FROM numbers WHERE n IN (SELECT n FROM numbers WHERE f < 0)", [["1"]]],
    ["SELECT n FROM numbers UNION ALL SELECT n FROM numbers ORDER BY 1 LIMIT 2", [["-7"], ["-7"]]],
  ];
  for (const [query, expected] of sentWhole) {
    assert.deepEqual(await cells(ctx, query), expected, query);
    assert.match((await cells(ctx, `EXPLAIN ${query}`))[0][1]!, /^(Projection.*\n +)?TableScan/);
  }
  assert.deepEqual(await cells(ctx, "SELECT n FROM numbers WHERE n <> 2 AND 9 / (2 - n) = 1"), [["-7"]]);
  assert.deepEqual(await cells(ctx, "SELECT sum(n + 1) FILTER (WHERE n < 0) FROM numbers"), [["-6"]]);
  await assert.rejects(cells(ctx, "SELECT CAST(n AS DECIMAL(38, 30)) FROM numbers"), /ClickHouse failed/);
  await assert.rejects(cells(ctx, "SELECT n + 1 FROM numbers"), /ClickHouse failed/);
  await assert.rejects(cells(ctx, "SELECT sum(n) FROM numbers WHERE n > 0"), /ClickHouse failed/);
}

async function streams(ctx: SessionContext): Promise<void> {
  const many = await ctx.table("many");
  let rowCount = 0;
  for await (const { numRows } of many.stream()) {
    if (rowCount === 0) assert.deepEqual(await cells(ctx, "SELECT count(*) FROM numbers"), [["3"]]);
    rowCount += numRows;
  }
  assert.equal(rowCount, 300000);
  for await (const _ of many.stream()) break;
  await assert.rejects(cells(ctx, "SELECT * FROM failing"), /ClickHouse failed.*throwIf/s);
}

async function writesItsDialect(ctx: SessionContext, session: ChdbSession): Promise<void> {
  const written = async (sql: string) => (await ctx.sql(sql)).toSql({ dialect: "clickhouse" });
  const answers = [
    ["SELECT sum(n) AS total FROM numbers WHERE n = 0", "total\n\\N\n"],
    ["SELECT n FROM numbers WHERE n IN (SELECT n FROM numbers WHERE f < 0)", "n\n2\n"],
    [
      "SELECT b.n FROM numbers a LEFT JOIN numbers b ON a.n = b.n AND b.n < 0 WHERE a.n = 2 UNION SELECT NULL",
      "n\n\\N\n",
    ],
  ];
  for (const [sql, expected] of answers) assert.equal(session.query(await written(sql), "TSVWithNames"), expected);
  const correlated = "SELECT n FROM numbers a WHERE EXISTS (SELECT 1 FROM numbers b WHERE b.n = a.n)";
  await assert.rejects(written(correlated), { kind: "not_implemented", message: /correlated/ });
  await assert.rejects(written("SELECT f FROM numbers GROUP BY f"), { kind: "not_implemented" });
}
