import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect } from "node:util";
import { SessionContext } from "../../mod.ts";
import { clickHouse } from "../../remote.ts";
import { Session, startHttpFront } from "./support.ts";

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

const cells = async (ctx: SessionContext, sql: string) => (await ctx.sql(sql)).toStrings();

async function open(client: object): Promise<SessionContext> {
  const ctx = new SessionContext();
  await ctx.attach("far", clickHouse(client));
  await ctx.sql("SET datafusion.catalog.default_catalog = 'far'");
  await ctx.sql("SET datafusion.catalog.default_schema = 'default'");
  return ctx;
}

test("an attached ClickHouse", { timeout: 120_000 }, async () => {
  const session = new Session();
  const front = await startHttpFront(session);
  try {
    for (const statement of TABLES) session.query(statement);
    for (const client of [session, front.client]) {
      for (const check of [keepsValuesExact, computesAsQuernDoes, streams]) await check(await open(client));
    }
    await assert.rejects(new SessionContext().attach("far", clickHouse(session), { writable: true }), /writable/);
    const ctx = await open(session);
    assert.throws(() => session.query("SELECT * FROM failing"));
    assert.deepEqual(await cells(ctx, "SELECT count(*) FROM numbers"), [["3"]]);
    await reportsBrokenResults(await open(front.client), front);
  } finally {
    await front.close();
    session.close();
  }
});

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
    ["SELECT n / 2, n % 2 FROM numbers WHERE n < 0", [["-3", "-1"]]],
    ["SELECT count(*) FROM numbers WHERE f > 0.5", [["2"]]],
    ["SELECT b.n FROM numbers a LEFT JOIN numbers b ON a.n = b.n AND b.n = 2 ORDER BY 1 LIMIT 2", [["2"], [null]]],
    ["SELECT count(*) FROM numbers WHERE n IN (SELECT n FROM numbers WHERE f < 0)", [["1"]]],
    ["SELECT n FROM numbers UNION ALL SELECT n FROM numbers ORDER BY 1 LIMIT 2", [["-7"], ["-7"]]],
  ];
  for (const [query, expected] of sentWhole) {
    assert.deepEqual(await cells(ctx, query), expected, query);
    assert.match((await cells(ctx, `EXPLAIN ${query}`))[0][1]!, /^(Projection.*\n +)?TableScan/);
  }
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

async function reportsBrokenResults(ctx: SessionContext, front: Awaited<ReturnType<typeof startHttpFront>>) {
  const withoutEnd = (bytes: Uint8Array) => bytes.subarray(0, -8);
  front.deliver = withoutEnd;
  await assert.rejects(cells(ctx, "SELECT * FROM numbers"), { kind: "io" });
  front.deliver = (bytes) => Uint8Array.from([...withoutEnd(bytes), ...new TextEncoder().encode("Code: 241. Too big")]);
  await assert.rejects(
    cells(ctx, "SELECT * FROM numbers"),
    (error) => /Too big/.test(String(error)) && !inspect(error).includes("s3cret"),
  );
  assert.ok(front.queries.some((query) => query.startsWith("KILL QUERY")));
}
