import assert from "node:assert/strict";
import { test } from "node:test";
import { col, SessionContext, sum } from "../../mod.ts";
import { postgres } from "../../remote.ts";
import { NEEDS_PGLITE, startPGlite } from "../support/pglite.ts";

const TABLES = `
  CREATE TABLE orders (id BIGINT, shop INT, buyer TEXT, kg INT, price DECIMAL(9, 2));
  INSERT INTO orders VALUES (1, 10, 'Émile', 7, 12.50), (2, 10, 'zoe', -7, 0.10), (3, 20, 'Zed', NULL, 99.99),
    (4, NULL, NULL, 0, NULL), (9007199254740993, 40, 'it''s \\', 5, 3.00);
  CREATE TABLE shops (shop INT, region TEXT);
  INSERT INTO shops VALUES (10, 'North'), (20, 'South'), (30, 'East')`;

const ONLY_THERE = `
  CREATE TYPE mood AS ENUM ('sad', 'glad');
  CREATE DOMAIN money_amount AS NUMERIC(40, 2);
  CREATE TABLE kinds (flag BOOLEAN, small SMALLINT, single REAL, wide DOUBLE PRECISION, amount money_amount,
    code CHAR(3), bytes BYTEA, day DATE, clock TIME, local TIMESTAMP, instant TIMESTAMPTZ, span INTERVAL, key UUID,
    doc JSONB, feeling mood);
  INSERT INTO kinds VALUES (true, -3, 0.1, 0.30000000000000004, 12345678901234567890123456789012345678.90, 'ab',
    '\\x00ff', '1969-12-31', '23:59:59.999999', '2500-01-02 03:04:05.000006', '2020-01-01 00:00:00+02',
    '-14 months 3 days -00:00:01.5', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '{"a": "\\\\"}', 'glad');
  INSERT INTO kinds DEFAULT VALUES;
  CREATE TABLE copies (LIKE kinds);
  CREATE TABLE odd (id INT, spot POINT, day DATE, early DATE, moment TIMESTAMP, clock TIME, grid INT[], fine NUMERIC,
    huge NUMERIC, nan NUMERIC(5, 2));
  INSERT INTO odd VALUES (1, '(1, 2)', 'infinity', '0044-03-15 BC', '-infinity', '24:00', '{{1}, {2}}', 1e-25, 1e52, 'NaN');
  CREATE TABLE loose (id INT, n NUMERIC, ns NUMERIC(4, 1)[], tags VARCHAR(5)[], moods mood[], days DATE[]);
  INSERT INTO loose VALUES (1, 1.50, '{1.5, NULL, -20}', '{"a,\\"", NULL, "NULL"}', '{glad}', '[0:0]={2020-02-29}'),
    (2, -100000000000000000000.000000000000000000000001, '{}', '{}', NULL, NULL), (3, 10000, NULL, NULL, '{}', '{NULL}');
  CREATE TABLE loose_copies (LIKE loose);
  CREATE TABLE "a""; DROP TABLE shops; --" ("b""c" TEXT COLLATE "C", "select" TEXT COLLATE "POSIX");
  INSERT INTO "a""; DROP TABLE shops; --" VALUES ('x', 'x');
  CREATE TABLE loads (id SERIAL PRIMARY KEY, n INT CHECK (n < 20000), note VARCHAR(4) DEFAULT 'none');
  CREATE VIEW many AS SELECT n FROM generate_series(1, 30000) AS n;
  CREATE VIEW extremes AS SELECT n, CASE n WHEN 200 THEN 1e308 WHEN 300 THEN 1e-300 ELSE n END::float8 AS x
    FROM generate_series(1, 300) AS n;
  SET DateStyle = 'German'; SET TIME ZONE 'Pacific/Chatham'; SET extra_float_digits = -3; SET bytea_output = 'escape'`;

const cells = async (ctx: SessionContext, sql: string) => (await ctx.sql(sql)).toStrings();

const CHECKS = [
  isACatalog,
  keepsValuesExact,
  readsArraysAndLooseNumerics,
  sendsWhatItCan,
  takesSmallSidesAlong,
  letsFloatsOverflow,
  streams,
  loadsAllOrNothing,
];

// It is one test because PostgreSQL takes seconds to start.
test("an attached PostgreSQL", { ...NEEDS_PGLITE, timeout: 120_000 }, async () => {
  const client = await startPGlite();
  try {
    await client.exec(`${TABLES}; ${ONLY_THERE}`);
    const open = async (options = {}, attaching = {}) => {
      const ctx = new SessionContext(options);
      await ctx.attach("far", postgres(client), attaching);
      await ctx.sql("CREATE TABLE notes (shop INT, note TEXT) AS VALUES (10, 'busy'), (30, 'new')");
      await ctx.sql("SET datafusion.catalog.default_catalog = 'far'");
      return ctx;
    };
    for (const check of CHECKS) await check(open, client);
    const leftOver = `SELECT name::text FROM pg_cursors WHERE name <> ''
      UNION ALL SELECT relname::text FROM pg_class WHERE relpersistence = 't'`;
    assert.deepEqual((await client.query(leftOver)).rows, []);
  } finally {
    await client.close();
  }
});

async function isACatalog(open, client) {
  const ctx = await open();
  const columns = "SELECT column_name, data_type FROM information_schema.columns WHERE table_name = 'shops'";
  assert.deepEqual(await cells(ctx, columns), [["shop", "Int32"], ["region", "Utf8"]]);
  const total = (await ctx.table("far.public.orders")).aggregate([], [sum(col("kg"))]);
  assert.deepEqual(await total.toStrings(), [["5"]]);
  const oddName = `"a""; DROP TABLE shops; --"`;
  assert.deepEqual(await cells(ctx, `SELECT * FROM ${oddName} WHERE "b""c" = "select"`), [["x", "x"]]);
  await assert.rejects(ctx.sql("DROP TABLE shops"), /read-only/);
  await assert.rejects(ctx.attach("datafusion", postgres(client)), /already exists/);
  assert.throws(() => ctx.detach("datafusion"), /not an attached database/);
  ctx.detach("far");
  await assert.rejects(ctx.sql("SELECT * FROM shops"), /Cannot find catalog "far"/);
  assert.deepEqual(await total.toStrings(), [["5"]]);
}

async function keepsValuesExact(open) {
  const ctx = await open({}, { writable: true });
  const [values, nulls] = await cells(ctx, "SELECT * FROM kinds");
  assert.deepEqual(values, [
    "true",
    "-3",
    "0.1",
    "0.30000000000000004",
    "12345678901234567890123456789012345678.90",
    "ab",
    "00ff",
    "1969-12-31",
    "23:59:59.999999",
    "2500-01-02T03:04:05.000006",
    "2019-12-31T22:00:00Z",
    "-14 mons 3 days -1.500000000 secs",
    "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11",
    '{"a": "\\\\"}',
    "glad",
  ]);
  assert.deepEqual(nulls, values.map(() => null));
  await ctx.sql("INSERT INTO copies SELECT * FROM kinds");
  assert.deepEqual(await cells(ctx, "SELECT * FROM copies"), [values, nulls]);
  assert.deepEqual(await cells(ctx, "SELECT count(*) FROM kinds WHERE feeling < 'h' AND key <> 'none'"), [["1"]]);

  assert.deepEqual(await cells(ctx, "SELECT date_part('year', early) FROM odd"), [["-43"]]);
  assert.deepEqual(await cells(ctx, "SELECT id FROM odd"), [["1"]]);
  await assert.rejects(cells(ctx, "SELECT id FROM odd WHERE spot IS NULL"), /column "spot" .* type point/);
  for (const column of ["day", "moment", "clock", "grid", "fine", "huge", "nan"]) {
    const message = new RegExp(`"${column}" that does not fit`);
    await assert.rejects(cells(ctx, `SELECT ${column} FROM odd`), { kind: "data", column, message });
  }
}

async function readsArraysAndLooseNumerics(open, client) {
  const ctx = await open({}, { writable: true });
  const rows = [
    ["1", "1.500000000000000000000000", "[1.5, NULL, -20.0]", '[a,", NULL, NULL]', "[glad]", "[2020-02-29]"],
    ["2", "-100000000000000000000.000000000000000000000001", "[]", "[]", null, null],
    ["3", "10000.000000000000000000000000", null, null, "[]", "[NULL]"],
  ];
  assert.deepEqual(await cells(ctx, "SELECT * FROM loose ORDER BY id"), rows);
  await ctx.sql("INSERT INTO loose_copies SELECT * FROM loose");
  assert.deepEqual(await cells(ctx, "SELECT * FROM loose_copies ORDER BY id"), rows);
  const stored = await client.query("SELECT n::text, tags FROM loose_copies WHERE id = 1");
  assert.deepEqual(stored.rows, [{ n: "1.5", tags: ['a,"', null, "NULL"] }]);

  await ctx.sql("CREATE TABLE datafusion.public.here AS SELECT * FROM loose");
  for (
    const query of [
      "SELECT sum(n), avg(n), max(n * 2), min(n / 3), count(tags) FROM @ WHERE n > 1",
      "SELECT CAST(n AS TEXT), round(n, 1), CAST(n AS DOUBLE), days[1], cardinality(ns) FROM @ ORDER BY id",
      "SELECT days, count(*) FROM (SELECT days FROM @ UNION ALL SELECT [DATE '2020-02-29']) GROUP BY 1 ORDER BY 1",
      "SELECT id, unnest(tags) FROM @ WHERE ns IS NOT NULL AND array_has(moods, 'glad')",
    ]
  ) {
    const expected = await cells(ctx, query.replace("@", "datafusion.public.here"));
    assert.deepEqual(await cells(ctx, query.replace("@", "loose")), expected, query);
  }
}

/** Each query, and what its plan must show. */
const QUERIES: readonly (readonly [string, RegExp])[] = [
  ["SELECT shop, sum(price), avg(price) FROM orders GROUP BY shop ORDER BY 1", /^TableScan.*GROUP BY.*ORDER BY/],
  ["SELECT id, region FROM orders LEFT JOIN shops USING (shop) ORDER BY id LIMIT 4", /^TableScan.*JOIN/],
  ["SELECT buyer, rank() OVER (ORDER BY buyer) FROM orders ORDER BY 2", /^TableScan.*COLLATE "C"/],
  ["SELECT shop FROM orders EXCEPT SELECT shop FROM shops ORDER BY 1", /^TableScan/],
  ["SELECT sum(kg), count(*) FROM orders WHERE buyer = 'it''s \\'", /^TableScan.*WHERE/],
  ["SELECT id FROM orders WHERE upper(buyer) > 'Z' AND price > 1", /WHERE orders.price > 1.*stays here=.*upper/],
  ["SELECT id FROM orders WHERE kg <> 0 AND 14 / kg = 2 ORDER BY id", /WHERE orders.kg <> 0.*stays here=.*\//],
  ["SELECT CAST(kg AS DOUBLE) / 0 FROM orders ORDER BY id", /stays here/],
  [
    "SELECT id FROM orders o JOIN shops s ON o.shop = s.shop AND lower(region) < buyer ORDER BY id",
    /JOIN.*stays here=.*lower/,
  ],
  ["SELECT reverse(region) FROM shops ORDER BY 1", /stays here=\[reverse is a user's function/],
  ["SELECT note, kg FROM orders JOIN datafusion.public.notes USING (shop) ORDER BY kg", /"notes" is not in the same/],
];

async function sendsWhatItCan(open) {
  const [ctx, unoptimized] = [await open(), await open({ settings: { "optimizer.enabled": false } })];
  const alone = new SessionContext();
  for (const statement of TABLES.split(";")) await alone.sql(statement);
  await alone.sql("CREATE TABLE notes (shop INT, note TEXT) AS VALUES (10, 'busy'), (30, 'new')");
  for (const each of [ctx, unoptimized, alone]) {
    each.registerUdf({ name: "reverse", args: ["TEXT"], returns: "TEXT", call: (text) => `${text}!` });
  }
  for (const [query, shown] of QUERIES) {
    const expected = await cells(alone, query);
    assert.deepEqual(await cells(ctx, query), expected, query);
    assert.deepEqual(await cells(unoptimized, query), expected, query);
    assert.match((await cells(ctx, `EXPLAIN ${query}`))[0][1]!, shown);
  }
  await ctx.sql("SET datafusion.execution.wrap_integer_overflow = true");
  assert.deepEqual(await cells(ctx, "SELECT id + 9223372036854775807 FROM orders WHERE id = 1"), [[`${-(2n ** 63n)}`]]);
}

/** The rows of a query, and how many it read from all of its tables. */
async function measured(ctx: SessionContext, sql: string) {
  let read = 0;
  const rows = await (await ctx.sql(sql)).toStrings({ onProgress: (progress) => read = progress.rows });
  return { rows, read };
}

/** Each query over `many` and a local table, what its plan must show, and the most rows that it may read. */
const JOINS: readonly (readonly [string, RegExp, number])[] = [
  ["SELECT n, note FROM many JOIN picks ON n = pick ORDER BY 1, 2", /WHERE many.n IN \('...'\)/, 10],
  ["SELECT n, note FROM picks LEFT JOIN many ON n = pick ORDER BY 1, 2", /many.n IN/, 10],
  ["SELECT note FROM picks WHERE NOT EXISTS (SELECT 1 FROM many WHERE n = pick) ORDER BY 1", /many.n IN/, 10],
  ["SELECT n FROM many WHERE n IN (SELECT pick FROM picks WHERE note = 'none')", /many.n IN/, 6],
  ["SELECT t FROM (SELECT 'it''s ' || n AS t FROM many) JOIN picks ON t = note", /IN \('...'\)/, 10],
  ["SELECT median(n) FROM (SELECT n FROM many ORDER BY n LIMIT 8) JOIN picks ON n = pick", /LIMIT 8/, 10],
  ["SELECT note, sum(n) FROM many JOIN picks ON n % 10 = pick GROUP BY 1 ORDER BY 1", /VALUES.*GROUP BY.*picks/, 3],
  ["SELECT count(*), count(note) FROM many LEFT JOIN picks ON n = pick", /VALUES/, 1],
  ["SELECT count(*) FROM many JOIN picks ON n = pick AND note = 'none'", /VALUES/, 1],
  ["SELECT n FROM many JOIN picks ON n > pick AND upper(note) = 'A' ORDER BY n LIMIT 2", /VALUES.*LIMIT/, 2],
  // It needs the rows that have no match.
  ["SELECT median(n) FROM many WHERE NOT EXISTS (SELECT 1 FROM picks WHERE n = pick)", /AS many]/, 30006],
  // These turn out to have too many rows, and a value with no form.
  [
    "SELECT sum(n) FROM many JOIN (SELECT unnest(range(pick * 2000)) AS m FROM picks WHERE pick = 7) ON n = m",
    /VALUES/,
    1,
  ],
  ["SELECT max(z), count(*) FROM many JOIN (SELECT pick, note || chr(0) AS z FROM picks) ON n = pick", /VALUES/, 1],
];

async function takesSmallSidesAlong(_, client) {
  const [ctx, alone] = [new SessionContext(), new SessionContext()];
  await ctx.attach("far", postgres(client));
  await ctx.sql("CREATE VIEW many AS SELECT * FROM far.public.many");
  await alone.sql("CREATE TABLE many AS SELECT CAST(value AS INT) AS n FROM range(1, 30001)");
  for (const each of [ctx, alone]) {
    await each.sql(`CREATE TABLE picks (pick BIGINT, note TEXT) AS
      VALUES (7, 'a'), (7, 'it''s 3'), (9, '''); --'), (NULL, 'b'), (5000000000, 'c'), (-1, NULL)`);
  }
  for (const [query, shown, mostRead] of JOINS) {
    const { rows, read } = await measured(ctx, query);
    assert.deepEqual(rows, await cells(alone, query), query);
    assert.match((await cells(ctx, `EXPLAIN ${query}`))[0][1]!, shown);
    assert.ok(read <= mostRead, `${query} read ${read} rows`);
  }
  assert.match((await cells(ctx, `EXPLAIN ANALYZE ${JOINS[0][0]}`))[0][1]!, /many.n IN \(7, 9, -1\)/);
}

async function letsFloatsOverflow(open) {
  const ctx = await open();
  const answers: readonly (readonly [string, string[][]])[] = [
    ["SELECT max(x * 10), min(x * x) FROM extremes", [["inf", "0.0"]]],
    ["SELECT sum(x), avg(x) FROM (SELECT x FROM extremes UNION ALL SELECT x FROM extremes)", [["inf", "inf"]]],
    ["SELECT x + x FROM extremes WHERE n = 200", [["inf"]]],
  ];
  for (const [query, rows] of answers) assert.deepEqual(await cells(ctx, query), rows, query);
  assert.equal((await cells(ctx, "SELECT n FROM extremes WHERE x * x > 0")).length, 299);
  const modest = "SELECT sum(x * 2) FROM extremes WHERE n < 4";
  assert.deepEqual(await measured(ctx, modest), { rows: [["12.0"]], read: 1 });
}

async function streams(open, client) {
  const ctx = await open();
  const cursors = async () => (await client.query("SELECT FROM pg_cursors WHERE name <> ''")).rows.length;
  const many = await ctx.table("many");
  assert.equal((await many.toArray()).length, 30000);
  for await (const _ of many.stream()) {
    assert.equal(await cursors(), 1);
    assert.deepEqual(await cells(ctx, "SELECT count(*) FROM shops"), [["3"]]);
    break;
  }
  assert.equal(await cursors(), 0);

  const controller = new AbortController();
  await assert.rejects(async () => {
    for await (const _ of many.stream({ signal: controller.signal })) controller.abort(new Error("enough"));
  }, /enough/);
  await assert.rejects(async () => {
    for await (const _ of many.stream()) await client.exec("CLOSE ALL");
  }, /PostgreSQL failed: cursor/);
  await assert.rejects(cells(await open({ policy: { maxRows: 100 } }), "SELECT * FROM many"), { option: "maxRows" });
}

async function loadsAllOrNothing(open) {
  const insert = "INSERT INTO loads (n) VALUES (1), (2)";
  await assert.rejects((await open()).sql(insert), /read-only/);
  await assert.rejects((await open({ policy: { allowDml: false } }, { writable: true })).sql(insert), /allowDml/);

  const ctx = await open({}, { writable: true });
  await ctx.sql(insert);
  await assert.rejects(ctx.sql("INSERT INTO loads (n) SELECT value FROM range(20001)"), /check constraint/);
  await assert.rejects(ctx.sql("INSERT INTO loads (n) SELECT 1 / (9000 - value) FROM range(9001)"), /by zero/);
  await assert.rejects(ctx.sql("INSERT INTO loads (note) VALUES ('too long')"), /too long/);
  await assert.rejects(ctx.sql("INSERT INTO loads (note) VALUES (DEFAULT)"), /DEFAULT cannot/);
  await assert.rejects(ctx.sql(`${insert} RETURNING id`), /RETURNING cannot/);
  assert.deepEqual(await cells(ctx, "SELECT * FROM loads"), [["1", "1", "none"], ["2", "2", "none"]]);

  const rows = ctx.fromRows([{ note: "NULL", id: 1 }, { note: '"\\,}', id: 2 }]);
  assert.equal(await rows.writeTable("loads", { overwrite: true }), 2);
  assert.deepEqual(await cells(ctx, "SELECT * FROM loads"), [["1", null, "NULL"], ["2", null, '"\\,}']]);
}
