import assert from "node:assert/strict";
import { test } from "node:test";
import { MemoryFileSystem, SessionContext } from "../../mod.ts";
import { SETTING_KEYS } from "../../src/common/settings.ts";
import { run } from "../support/session_fixtures.ts";

const PREFIX = "execution.parquet.";
const FILE = "'mem://t.parquet'";

const ROWS = `SELECT 2 * value AS even, repeat('w', 20) || (value % 300) AS word, 'ab'::BYTEA AS bytes,
  with_metadata(value, 'unit', 'kg') AS kg FROM range(5000)`;

type Settings = Record<string, string | number | boolean>;

/** A session with these settings that has written the file. */
async function sessionWith(settings: Settings): Promise<SessionContext> {
  const ctx = new SessionContext({ targetPartitions: 1 });
  ctx.registerFileSystem("mem://", new MemoryFileSystem());
  for (const [key, value] of Object.entries(settings)) await ctx.sql(`SET ${PREFIX}${key} = '${value}'`);
  await ctx.sql(`COPY (${ROWS}) TO ${FILE}`);
  return ctx;
}

type Observer = (ctx: SessionContext) => Promise<unknown>;

const answer = (sql: string): Observer => async (ctx) => (await run(ctx, sql)).join();
const chunk = (column: string, expression: string): Observer =>
  answer(`SELECT ${expression} FROM parquet_metadata(${FILE}) WHERE path_in_schema = '${column}' LIMIT 1`);
const footer = (expression: string): Observer => answer(`SELECT ${expression} FROM parquet_file_metadata(${FILE})`);

const skipsRows = (condition: string): Observer => async (ctx) =>
  /rows_pruned=[1-9]/.test((await run(ctx, `EXPLAIN ANALYZE SELECT sum(kg) FROM ${FILE} WHERE ${condition}`)).join());

const SMALL_PAGES = { data_page_row_count_limit: 500 };
const WITH_BLOOM = { bloom_filter_on_write: true };
const IN_FIRST_PAGE = skipsRows("even < 10");
const HAS_DICTIONARY = "dictionary_page_offset IS NOT NULL";

/** A setting's value, what shows its effect, what that is without it and with it, and the settings that it needs. */
const EFFECTS: Record<string, readonly [Settings[string], Observer, unknown, unknown, Settings?]> = {
  binary_as_string: [true, answer(`SELECT typeof(bytes) FROM ${FILE} LIMIT 1`), "BLOB", "VARCHAR", {
    skip_arrow_metadata: true,
  }],
  bloom_filter_fpp: [0.00001, chunk("even", "bloom_filter_length > 16000"), "false", "true", WITH_BLOOM],
  bloom_filter_ndv: [10, chunk("even", "bloom_filter_length < 100"), "false", "true", WITH_BLOOM],
  bloom_filter_on_read: [false, skipsRows("even = 501"), true, false, WITH_BLOOM],
  bloom_filter_on_write: [true, chunk("even", "bloom_filter_offset IS NOT NULL"), "false", "true"],
  column_index_truncate_length: [2, skipsRows("word = 'wwwwwwwwwwwwwwwwwwww0'"), true, false, {
    data_page_row_count_limit: 50,
  }],
  compression: ["zstd(1)", chunk("even", "compression"), "SNAPPY", "ZSTD"],
  created_by: ["mill", footer("created_by = 'mill'"), "false", "true"],
  data_page_row_count_limit: [500, IN_FIRST_PAGE, false, true],
  data_pagesize_limit: [1000, IN_FIRST_PAGE, false, true],
  dictionary_enabled: [false, chunk("word", HAS_DICTIONARY), "true", "false"],
  dictionary_page_size_limit: [10, chunk("word", "total_uncompressed_size > 20000"), "false", "true"],
  enable_page_index: [false, IN_FIRST_PAGE, true, false, SMALL_PAGES],
  encoding: ["byte_stream_split", chunk("even", "encodings LIKE '%BYTE_STREAM_SPLIT%'"), "false", "true"],
  max_row_group_size: [1000, footer("num_row_groups"), "1", "5"],
  pruning: [false, skipsRows("even < 10"), true, false, { max_row_group_size: 1000, statistics_enabled: "chunk" }],
  schema_force_view_types: [false, answer(`SELECT arrow_typeof(word) FROM ${FILE} LIMIT 1`), "Utf8View", "Utf8"],
  skip_arrow_metadata: [true, answer(`SELECT count(*) FROM parquet_kv_metadata(${FILE})`), "1", "0"],
  skip_metadata: [false, answer(`SELECT arrow_metadata(kg, 'unit') FROM ${FILE} LIMIT 1`), "NULL", "kg"],
  statistics_enabled: ["none", chunk("even", "stats_max_value"), "9998", "NULL"],
  statistics_truncate_length: [3, chunk("word", "length(stats_min_value)"), "21", "3"],
  write_batch_size: [100, skipsRows("even < 10 OR even > 9000"), false, true, { data_pagesize_limit: 1000 }],
  writer_version: ["2.0", footer("format_version"), "1", "2"],
};

for (const [key, [value, observe, before, after, others = {}]] of Object.entries(EFFECTS)) {
  test(`the setting ${PREFIX}${key} has its effect`, async () => {
    const sessions = [await sessionWith(others), await sessionWith({ ...others, [key]: value })];
    assert.deepEqual(await Promise.all(sessions.map(observe)), [before, after]);
  });
}

test(`the setting ${PREFIX}metadata_size_hint is how much of a remote file's end is fetched first`, async () => {
  const files = new MemoryFileSystem();
  const ctx = new SessionContext({ targetPartitions: 1, settings: { [`${PREFIX}metadata_size_hint`]: 3000 } });
  const lengths: number[] = [];
  ctx.registerFileSystem("mem://", files);
  ctx.registerFileSystem("far://", {
    isRemote: true,
    stat: (path) => files.stat(path),
    async open(info) {
      const file = await files.open(info);
      function read(offset: number, length: number): Promise<Uint8Array> {
        lengths.push(length);
        return file.read(offset, length);
      }
      return { ...info, read, close: () => file.close() };
    },
  });
  await ctx.sql(`COPY (${ROWS}) TO ${FILE}`);
  await ctx.registerParquet("t", "far://t.parquet");
  assert.deepEqual(lengths, [3000]);
});

test("no Parquet setting is left untried", () => {
  const keys = SETTING_KEYS.filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
  // Quern writes no INT96, so those two are tried on a file that is made by hand.
  assert.deepEqual(keys.filter((key) => !(key in EFFECTS)), ["coerce_int96", "coerce_int96_tz", "metadata_size_hint"]);
});
