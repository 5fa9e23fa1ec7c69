// What Quern adds to ClickHouse's own time: deno run -A scripts/clickhouse/bench.mjs [--scale 1] [--queries FOLDER]
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import process from "node:process";
import { isDeepStrictEqual, parseArgs } from "node:util";
import { clickHouse } from "../../remote.ts";
import { stringLiteral } from "../../src/remote/clickhouse/values.ts";
import { isSentWhole } from "../../tests/support/sent_whole.ts";
import { compareReading } from "../bench/remote_rows.mjs";
import { openTpchFiles } from "../bench/remote_tpch.mjs";
import { geometricMean, median, sum } from "../bench/statistics.mjs";
import { queriesOf, SUITES } from "../bench/suites.mjs";
import { withHttpFront } from "./http_front.ts";
import { attached, withClickHouse } from "./support.ts";

/** A query that ClickHouse plans badly by itself is stopped, and left out of the mean. */
const DIRECT_SETTINGS = "join_use_nulls = 1, prefer_column_name_to_alias = 1, max_execution_time = 5";

const SORT_KEYS = { lineitem: "l_orderkey, l_linenumber", partsupp: "ps_partkey, ps_suppkey" };

const SALES = `
  CREATE TABLE sales ENGINE = MergeTree ORDER BY id AS
  SELECT toInt64(number) AS id, toInt32(id % 1000) AS shop, 'buyer ' || toString(id % 99991) AS buyer,
    CAST(id % 40000 / 100 AS Decimal(9, 2)) AS price, id / 7 AS kg, toDate('2020-01-01') + id % 2000 AS day
  FROM numbers(1000000)`;

const { values: options } = parseArgs({
  options: {
    scale: { type: "string", default: "1" },
    runs: { type: "string", default: "3" },
    queries: { type: "string" },
  },
});
const [scale, runs] = [Number(options.scale), Number(options.runs)];

function queriesIn(folder) {
  const names = readdirSync(folder).map((file) => basename(file, ".sql"));
  return names.sort((a, b) => a.localeCompare(b, "en", { numeric: true }))
    .map((name) => ({ name, sql: readFileSync(join(folder, `${name}.sql`), "utf8").replace(/;\s*$/, "") }));
}

/** The median of each way's runs, taken in turns after a warm-up. Undefined for a way that fails. */
async function timeInTurns(ways) {
  const times = ways.map(() => []);
  for (let run = 0; run <= runs; run++) {
    for (const [i, way] of ways.entries()) {
      const start = performance.now();
      if (times[i] && !await way().then(() => true, () => false)) times[i] = undefined;
      if (run > 0) times[i]?.push(performance.now() - start);
    }
  }
  return times.map((list) => list && median(list));
}

async function measure({ name, sql }, session, ctx, alone) {
  const frame = await ctx.sql(sql);
  let moved = 0;
  const rows = await frame.toStrings({ onProgress: (progress) => moved = progress.rows });
  const right = isDeepStrictEqual(rows, await (await alone.sql(sql)).toStrings());
  const [ms, directMs] = await timeInTurns([
    async () => (await ctx.sql(sql)).collect(),
    () => session.queryAsync(`${sql}\nSETTINGS ${DIRECT_SETTINGS}`, { format: "ArrowStream" }),
  ]);
  return { name, right, whole: isSentWhole(frame.optimizedPlan()), rows: rows.length, moved, ms, directMs };
}

async function compareTpch(session) {
  const { ctx: alone, tables } = await openTpchFiles(scale);
  for (const { name, path, columns: [[firstColumn]] } of tables) {
    session.query(`CREATE TABLE ${name} ENGINE = MergeTree ORDER BY (${SORT_KEYS[name] ?? firstColumn}) AS
      SELECT * FROM file(${stringLiteral(path).text}) SETTINGS schema_inference_make_columns_nullable = 0`);
    session.query(`OPTIMIZE TABLE ${name} FINAL`);
  }
  const ctx = await attached(session);
  const results = [];
  for (const query of options.queries ? queriesIn(options.queries) : queriesOf(SUITES.tpch, scale)) {
    results.push(await measure(query, session, ctx, alone));
  }
  report(results);
  return results.every(({ right }) => right);
}

function report(results) {
  const rounded = (value, digits) => value ? Number(value.toFixed(digits)) : "-";
  console.table(results.map(({ ms, directMs, ...rest }) => (
    { ...rest, ms: rounded(ms, 0), directMs: rounded(directMs, 0), ratio: rounded(ms / directMs, 2) }
  )));
  const total = (key) => sum(results.map((result) => Number(result[key])));
  const ratios = results.map(({ ms, directMs }) => ms / directMs).filter(Number.isFinite);
  console.log(`Of ${results.length}, ${total("right")} are right and ${total("whole")} were sent whole.`);
  console.log(`${total("moved")} rows were moved, for ${total("rows")} rows of results.`);
  const mean = geometricMean(ratios).toFixed(2);
  console.log(`The ${ratios.length} that ClickHouse answers directly take ${mean} times as long through Quern.\n`);
}

async function compareMillionRows(session, connect) {
  session.query(SALES);
  await compareReading("chdb", clickHouse(session), '"default".sales', async () => {
    const blocks = [];
    for await (const chunk of session.queryStream("SELECT * FROM sales")) blocks.push(chunk.rows());
    return blocks.flat();
  });
  await withHttpFront(connect, ({ client }) => {
    const readByClient = async () =>
      (await client.query({ query: "SELECT * FROM sales", format: "JSONEachRow" })).json();
    return compareReading("@clickhouse/client", clickHouse(client), '"default".sales', readByClient);
  });
}

await withClickHouse(async (session, connect) => {
  process.exitCode = await compareTpch(session) ? 0 : 1;
  await compareMillionRows(session, connect);
});
