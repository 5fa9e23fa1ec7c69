import assert from "node:assert/strict";
import { test } from "node:test";
import type { SessionContext } from "../../mod.ts";
import { withHttpFront } from "./http_front.ts";
import { attached, cells, withClickHouse } from "./support.ts";

const TABLES = [
  `CREATE OR REPLACE TABLE kinds (flag Bool, big UInt64, tiny Float64, amount Decimal(40, 2),
    word LowCardinality(Nullable(String)), day Date, early Date32, second DateTime('Asia/Tokyo'),
    fine DateTime64(9, 'UTC'), key Nullable(UUID), mood Enum8('sad' = 1, 'glad' = 2), kg Int32 DEFAULT 25)
    ENGINE = MergeTree ORDER BY ()`,
  String.raw`CREATE OR REPLACE TABLE "sacks\\" ("n'" Int64, note Nullable(String)) ENGINE = MergeTree ORDER BY ()`,
  "CREATE OR REPLACE TABLE stored (n Int64) ENGINE = MergeTree ORDER BY n",
  "CREATE OR REPLACE TABLE spread (n Int64) ENGINE = Distributed(pair, default, stored, n)",
];

const SACKS = '"sacks\\"';

/** They take several blocks. */
const MANY = "SELECT value, repeat('x', 1000) FROM range(20000)";

test(
  "loading ClickHouse's tables",
  { timeout: 120_000 },
  () =>
    withClickHouse((session, connect) =>
      withHttpFront(connect, async (front) => {
        for (const client of [session, front.client]) {
          for (const statement of TABLES) session.query(statement);
          await assert.rejects((await attached(client)).sql("INSERT INTO stored VALUES (1)"), /read-only|writ/);
          const ctx = await attached(client, { writable: true });
          for (const check of [storesValuesExactly, storesAllOrNone, overwrites]) await check(ctx);
          assert.equal(session.query("SELECT count() FROM system.tables WHERE name LIKE 'quern%'"), "0\n");
        }
      })
    ),
);

async function storesValuesExactly(ctx: SessionContext): Promise<void> {
  const row = {
    flag: "true",
    big: "18446744073709551615",
    tiny: "5e-324",
    amount: "12345678901234567890123456789012345678.90",
    word: "it's \\\n\t",
    day: "2020-01-02",
    early: "1969-12-31",
    second: "2020-01-01T09:00:00+09:00",
    fine: "1950-01-02T03:04:05.000000006Z",
    key: null,
    mood: "glad",
  };
  const insert = (given: object) => {
    const values = Object.values({ ...row, ...given }).map((text) => text ? `'${text.replace("'", "''")}'` : "NULL");
    return ctx.sql(`INSERT INTO kinds (${Object.keys(row)}) VALUES (${values})`);
  };
  await insert({});
  const unfit = [
    { day: "1969-12-31" },
    { early: "1800-01-01" },
    { second: "1960-01-01T00:00:00Z" },
    { key: "none" },
    { mood: "cross" },
    { flag: null },
  ];
  for (const given of unfit) await assert.rejects(insert(given), { name: "QuernError" }, JSON.stringify(given));
  assert.deepEqual(await cells(ctx, "SELECT * FROM kinds"), [[...Object.values(row), "25"]]);
}

async function storesAllOrNone(ctx: SessionContext): Promise<void> {
  const total = () => cells(ctx, `SELECT count(*), sum("n'") FROM ${SACKS}`);
  await assert.rejects(ctx.sql(`INSERT INTO ${SACKS} ${MANY} UNION ALL SELECT 1 / value, '' FROM range(1)`), /zero/);
  assert.deepEqual(await total(), [["0", null]]);
  assert.deepEqual(await cells(ctx, `INSERT INTO ${SACKS} ${MANY}`), [["20000"]]);
  // The second half is read after the first has been sent.
  await ctx.sql(`INSERT INTO ${SACKS} ${MANY} UNION ALL SELECT * FROM ${SACKS}`);
  assert.deepEqual(await total(), [["60000", "599970000"]]);
  for (let i = 0; i < 2; i++) await ctx.sql("INSERT INTO spread VALUES (1), (2)");
  assert.deepEqual(await cells(ctx, "SELECT count(*) FROM stored"), [["4"]]);
}

async function overwrites(ctx: SessionContext): Promise<void> {
  await (await ctx.sql("SELECT DISTINCT n * 10 AS n FROM stored")).writeTable("stored", { overwrite: true });
  await assert.rejects(ctx.sql("INSERT OVERWRITE stored SELECT 1 / value FROM range(1)"), /zero/);
  await assert.rejects(ctx.sql("INSERT OVERWRITE spread VALUES (1)"), /Distributed table cannot be replaced/);
  assert.deepEqual(await cells(ctx, "SELECT n FROM stored ORDER BY n"), [["10"], ["20"]]);
  await ctx.sql("INSERT OVERWRITE stored SELECT 1 WHERE false");
  assert.deepEqual(await cells(ctx, "SELECT n FROM stored"), []);
}
