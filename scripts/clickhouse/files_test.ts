import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect } from "node:util";
import { col, httpFileSystem, s3FileSystem, type S3Options, SessionContext, type SessionOptions } from "../../mod.ts";
import { clickHouse, type ClickHouseOptions } from "../../remote.ts";
import { type ObjectStore, refused, withStore } from "../../tests/fs/object_store.ts";
import { withHttpFront } from "./http_front.ts";
import { cells, type ChdbSession, planOf, SERVER_KEY_ID, withClickHouse } from "./support.ts";

const KEYS = { accessKeyId: "users-id", secretAccessKey: "users-secret", sessionToken: "users-token" };

const SACKS = `
  SELECT value AS id, CAST(value AS DECIMAL(9, 2)) / 4 AS kg, CASE WHEN value % 5 > 0 THEN 'rye' END AS "grain.name",
    DATE '2020-01-01' AS day, TIMESTAMP '2020-01-01 01:02:03.000000004' AS at, 2020 + value % 2 AS year,
    ['north', 'it''s é/+ %', NULL][value % 3 + 1] AS region
  FROM range(60)`;

interface Lake {
  readonly store: ObjectStore;
  readonly session: ChdbSession;
  /** It has no engine, and writes the files. */
  readonly alone: SessionContext;
  open(options?: ClickHouseOptions, s3?: S3Options, more?: SessionOptions): Promise<SessionContext>;
  /** The requests that ClickHouse made during `work`. */
  callsDuring(work: () => Promise<unknown>): Promise<ObjectStore["calls"]>;
}

test(
  "ClickHouse as the engine for files",
  { timeout: 120_000 },
  (t) =>
    withClickHouse((session, connect) =>
      withStore(async (store) => {
        const lake = await lakeOf(store, session);
        await t.test("reads folders and their partitions", () => readsFolders(lake));
        await t.test("reads the files that are there now", () => followsChanges(lake));
        await t.test("reads from web servers", () => readsUrls(lake));
        await t.test("is not given what is better read here", () => keepsSomeHere(lake));
        await t.test("has S3 keys only if the user says so", () => guardsKeys(lake));
        await t.test("is bound by a policy", () => obeysPolicy(lake));
        await t.test("shares files out to a cluster", () => writesClusterFunctions(lake));
        await t.test("takes a long list of files, from either client", () =>
          withHttpFront(connect, (front) => takesLongLists(lake, front.client)));
      })
    ),
);

async function lakeOf(store: ObjectStore, session: ChdbSession): Promise<Lake> {
  async function open(options?: ClickHouseOptions, s3: S3Options = KEYS, more?: SessionOptions) {
    const engine = clickHouse(session, { minFileBytes: 0, ...options });
    const ctx = new SessionContext({ engine, targetPartitions: 1, ...more });
    ctx.registerFileSystem("s3://lake", await s3FileSystem({ endpoint: store.endpoint, region: "test", ...s3 }));
    if (store.objects.size > 0) await ctx.registerParquet("sacks", "s3://lake/sacks/");
    return ctx;
  }
  await (await open()).sql(`COPY (${SACKS}) TO 's3://lake/sacks/' STORED AS PARQUET PARTITIONED BY (year, region)`);
  store.set("sacks/year=2020/_SUCCESS", "no Parquet file");
  async function callsDuring(work: () => Promise<unknown>) {
    store.calls = [];
    await work();
    return store.calls.filter(({ headers }) => /ClickHouse/.test(headers["user-agent"] ?? ""));
  }
  return { store, session, alone: await open({}, KEYS, { engine: undefined }), open, callsDuring };
}

async function checkSent({ alone, callsDuring }: Lake, ctx: SessionContext, query: string): Promise<void> {
  const expected = await cells(alone, query);
  const calls = await callsDuring(async () => assert.deepEqual(await cells(ctx, query), expected, query));
  assert.doesNotMatch(await planOf(ctx, query), /stays here|read here/);
  assert.ok(calls.length > 0, query);
}

async function checkKept({ alone, callsDuring }: Lake, ctx: SessionContext, query: string, why: RegExp): Promise<void> {
  const expected = await cells(alone, query);
  assert.deepEqual(await callsDuring(async () => assert.deepEqual(await cells(ctx, query), expected, query)), []);
  assert.match(/read here=.*/.exec(await planOf(ctx, query))?.[0] ?? query, why);
}

async function readsFolders(lake: Lake): Promise<void> {
  const ctx = await lake.open();
  await lake.alone.sql(`COPY (SELECT 'north' AS region, 7 AS mills) TO 's3://lake/a #1.parquet'`);
  const queries = [
    "SELECT * FROM sacks WHERE id > 50 ORDER BY id",
    'SELECT year, region, sum(kg), count("grain.name") FROM sacks GROUP BY 1, 2 ORDER BY 1, 2',
    "SELECT region, count(*) FROM sacks GROUP BY 1 ORDER BY 1",
    "SELECT count(*) FROM sacks WHERE region IS NULL",
    "SELECT sum(kg * mills) FROM sacks JOIN 's3://lake/a #1.parquet' USING (region)",
    "SELECT count(*), count(b.id) FROM sacks a LEFT JOIN sacks b ON a.id = b.id AND b.year = '1999'",
    "SELECT year, max(id) FROM read_parquet('s3://lake/sacks/*/*/*.parquet', hive_partitioning = true) GROUP BY 1 ORDER BY 1",
  ];
  for (const query of queries) await checkSent(lake, ctx, query);

  const calls = await lake.callsDuring(() => cells(ctx, "SELECT sum(kg) FROM sacks WHERE upper(region) = 'NORTH'"));
  const frame = (await ctx.readParquet("s3://lake/sacks/")).filter(col("year").eq("2021")).select("region").distinct();
  const pruned = await lake.callsDuring(async () => assert.equal((await frame.toArray()).length, 3));
  assert.ok(calls.every(({ key }) => key.includes("north")));
  assert.ok(pruned.length > 0 && pruned.every(({ key }) => key.includes("2021")));

  await ctx.attach("far", clickHouse(lake.session));
  await checkSent(lake, ctx, queries[0]);
}

async function followsChanges(lake: Lake): Promise<void> {
  const add = (name: string, row: string) => lake.alone.sql(`COPY (SELECT ${row}) TO 's3://lake/log/${name}.parquet'`);
  await add("a", "1 AS n, DATE '2020-01-01' AS day");
  await add("b", "CAST(2 AS INT) AS n");
  const ctx = await lake.open();
  for (const context of [ctx, lake.alone]) await context.registerParquet("log", "s3://lake/log/");
  const query = "SELECT sum(n), max(day) FROM log";
  await checkSent(lake, ctx, query);
  await add("c", "4 AS n, DATE '2021-01-01' AS day");
  await checkSent(lake, ctx, query);
  await add("d", "8 AS n, DATE '9999-12-31' AS day");
  await checkKept(lake, ctx, query, /column "day" of some file/);
  await checkSent(lake, ctx, "SELECT sum(n) FROM log");
}

async function readsUrls(lake: Lake): Promise<void> {
  const ctx = await lake.open();
  const keys = [...lake.store.objects.keys()].filter((key) => /^sacks.*parquet$/.test(key));
  const urls = keys.map((key) => `'${lake.store.endpoint}/lake/${key.replaceAll("%", "%25").replaceAll("'", "%27")}'`);
  const query = `SELECT year, sum(kg) FROM read_parquet([${urls}], hive_partitioning = true) GROUP BY 1 ORDER BY 1`;
  await checkSent(lake, ctx, query);
  assert.match(await planOf(ctx, query), /FROM url\('http/);

  await checkKept(lake, ctx, `SELECT sum(kg) FROM ${urls[0].replace(/'$/, "?token=t'")}`, /URL alone/);
  ctx.registerFileSystem(lake.store.endpoint, await httpFileSystem({ headers: { authorization: "Bearer t" } }));
  await checkKept(lake, ctx, query, /not open to another program/);
}

async function keepsSomeHere(lake: Lake): Promise<void> {
  const ctx = await lake.open();
  await lake.alone.script(`
    COPY (SELECT 1 AS n) TO 's3://lake/n.csv';
    COPY (SELECT 1 AS n) TO 's3://lake/odd/a,b.parquet';
    COPY (SELECT [1] AS list, arrow_cast(1, 'Timestamp(Second, None)') AS at) TO 's3://lake/kinds.parquet'`);
  await checkKept(lake, await lake.open({ minFileBytes: undefined }), "SELECT sum(kg) FROM sacks", /smaller than/);
  await checkKept(lake, ctx, "SELECT id FROM sacks LIMIT 5", /all rows/);
  await checkKept(lake, ctx, "SELECT array_agg(id) FROM sacks", /array_agg|List/);
  await checkKept(lake, ctx, "SELECT sum(n) FROM 's3://lake/n.csv'", /only Parquet/);
  await checkKept(lake, ctx, "SELECT sum(n) FROM 's3://lake/odd/'", /pattern/);
  await checkKept(lake, ctx, "SELECT max(list) FROM 's3://lake/kinds.parquet'", /List/);
  await checkKept(lake, ctx, "SELECT max(at) FROM 's3://lake/kinds.parquet' WHERE at IS NOT NULL", /column "at"/);

  const local = new URL("../../examples/data/orders.csv", import.meta.url);
  assert.doesNotMatch(await planOf(ctx, `SELECT sum(kg) FROM '${local}'`), /sql=|read here/);
}

async function guardsKeys(lake: Lake): Promise<void> {
  const query = "SELECT sum(kg) FROM sacks";
  async function signersFor(options: ClickHouseOptions, s3: S3Options): Promise<string[]> {
    const ctx = await lake.open(options, s3);
    const calls = await lake.callsDuring(async () => {
      const plans = [await cells(ctx, `EXPLAIN VERBOSE ${query}`), await cells(ctx, `EXPLAIN ANALYZE ${query}`)];
      assert.doesNotMatch(inspect([plans, (await ctx.sql(query)).optimizedPlan()], { depth: 12 }), /users-/);
    });
    const signerOf = ({ authorization, "x-amz-security-token": token = "" }: typeof calls[0]["headers"]) =>
      `${/Credential=([^/]*)/.exec(authorization ?? "")?.[1] ?? "nobody"} ${token}`.trim();
    return [...new Set(calls.map(({ headers }) => signerOf(headers)))];
  }
  assert.deepEqual(await signersFor({}, KEYS), [SERVER_KEY_ID]);
  assert.deepEqual(await signersFor({ sendS3Keys: true }, { anonymous: true }), ["nobody"]);
  for (const s3 of [KEYS, { credentials: () => Promise.resolve(KEYS) }]) {
    assert.deepEqual(await signersFor({ sendS3Keys: true }, s3), ["users-id users-token"]);
  }

  const ctx = await lake.open({ sendS3Keys: true });
  const { intercept } = lake.store;
  const denial = { ...refused(403, "Denied"), body: "<Error><Code>Denied</Code><Message>users-id</Message></Error>" };
  lake.store.intercept = ({ operation }, perform) => operation === "get" ? denial : perform();
  const error = await cells(ctx, query).catch((error) => error).finally(() => lake.store.intercept = intercept);
  assert.match(error.message, /ClickHouse failed.*HIDDEN/s);
  assert.doesNotMatch(inspect(error), /users-/);
}

async function obeysPolicy(lake: Lake): Promise<void> {
  const web = `${lake.store.endpoint}/lake/log/`;
  const ctx = await lake.open({}, KEYS, { policy: { read: ["s3://lake/sacks/year=2020", web], maxRows: 10 } });
  await checkSent(lake, ctx, "SELECT sum(kg) FROM 's3://lake/sacks/year=2020/'");
  await checkKept(lake, ctx, `SELECT sum(n) FROM '${web}a.parquet'`, /not open to another program/);
  const forbidden = () => assert.rejects(cells(ctx, "SELECT sum(kg) FROM 's3://lake/sacks/'"), { kind: "permission" });
  assert.deepEqual(await lake.callsDuring(forbidden), []);
  // It is sorted, since chdb would block this thread while it cancels a read from the store that this thread serves.
  await assert.rejects(cells(ctx, "SELECT id FROM sacks ORDER BY id"), /policy's 10 rows/);

  // chdb cannot be cancelled before it has a block to give, so the next query shows that it stopped by itself.
  const hasty = await lake.open({}, KEYS, { policy: { timeoutMs: 1500 } });
  const tables = [..."abcdefgh"].map((alias) => `sacks ${alias}`);
  const endless = `SELECT sum(${[..."abcdefgh"].map((alias) => `${alias}.id`).join(" + ")}) FROM ${tables}`;
  await assert.rejects(cells(hasty, endless), { option: "timeoutMs" });
  await checkSent(lake, ctx, "SELECT sum(kg) FROM 's3://lake/sacks/year=2020/'");
}

/** They need servers that listen, so ClickHouse only checks the calls. */
async function writesClusterFunctions(lake: Lake): Promise<void> {
  const ctx = await lake.open({ cluster: "pair" });
  const queries = {
    "SELECT region, sum(kg) FROM sacks GROUP BY 1": /sumOrNull\(.* FROM s3Cluster\('pair', [^()]*\(.* GROUP BY/,
    "SELECT count(*) FROM sacks a JOIN sacks b USING (id)": /FROM \(SELECT .* FROM s3Cluster.* JOIN \(SELECT/,
    [`SELECT sum(n) FROM '${lake.store.endpoint}/lake/log/a.parquet'`]: /FROM urlCluster\('pair', 'http/,
  };
  for (const [query, expected] of Object.entries(queries)) {
    const sql = /sql=\[(.*)\]/.exec(await planOf(ctx, query))![1];
    assert.match(sql, expected);
    await lake.session.queryAsync(`DESCRIBE (${sql}) SETTINGS use_hive_partitioning = 0`);
  }
}

async function takesLongLists(lake: Lake, client: object): Promise<void> {
  const { bytes } = lake.store.objects.get("log/a.parquet")!;
  for (let i = 0; i < 20; i++) lake.store.set(`long/part=${i}${"x".repeat(7000)}/a.parquet`, bytes);
  for (const more of [{}, { engine: clickHouse(client, { minFileBytes: 0 }) }]) {
    await checkSent(
      lake,
      await lake.open({}, KEYS, more),
      "SELECT count(DISTINCT part), sum(n) FROM 's3://lake/long/'",
    );
  }
}
