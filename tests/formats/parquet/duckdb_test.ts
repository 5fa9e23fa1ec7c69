import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { SessionContext } from "../../../mod.ts";
import * as t from "../../../src/types/data_type.ts";
import { typeName } from "../../../src/types/type_name.ts";
import type { Interval, Value } from "../../../src/types/value.ts";
import { connectDuckDb, NEEDS_DUCKDB } from "../../support/duckdb.ts";
import { seededRandom } from "../../support/random.ts";
import { LAYOUTS, read, STORABLE_TYPES, storableValues, write } from "./support.ts";

const SLOW = { ...NEEDS_DUCKDB, timeout: 60_000 };

type Query = (sql: string) => Promise<unknown[][]>;

async function withDuckDb(work: (query: Query, path: (name: string) => string) => Promise<void>) {
  const folder = mkdtempSync(join(tmpdir(), "quern-parquet-"));
  const connection = await connectDuckDb();
  try {
    await work(async (sql) => (await connection.runAndReadAll(sql)).getRowsJson(), (name) => join(folder, name));
  } finally {
    connection.closeSync();
    rmSync(folder, { recursive: true });
  }
}

/** DuckDB has no decimal beyond 38 digits. */
const TYPES = STORABLE_TYPES.filter((type) => type.kind !== "decimal" || type.precision <= 38);

/** DuckDB holds seconds and milliseconds as microseconds. */
function widening(type: t.DataType): number {
  if (type.kind === "date") return type.bits === 64 ? 1e3 : 1;
  if (type.kind !== "time" && type.kind !== "timestamp") return 1;
  return { s: 1e6, ms: 1e3, us: 1, ns: 1 }[type.unit];
}

/** Its intervals are unsigned in a file. */
function withinDuckDb(type: t.DataType, value: Value): Value {
  if (value === null) return null;
  if (type.kind === "interval") {
    return (value as Interval).map((part, i) => Math.abs(Number(part)) % (i < 2 ? 1e4 : 1e12));
  }
  return widening(type) > 1 ? Number(BigInt(value as number) % BigInt(1e15 / widening(type))) : value;
}

test("DuckDB reads every type as it was written, and what it writes is read back", SLOW, async () => {
  await withDuckDb(async (query, path) => {
    // It has neither Hadoop's LZ4 nor split streams of anything but floats.
    const layouts = LAYOUTS.filter(({ compression, encoding }) =>
      compression !== "lz4" && encoding !== "byte_stream_split"
    );
    for (const [seed, layout] of layouts.entries()) {
      const random = seededRandom(seed);
      const values = TYPES.map((type) => storableValues(random, type, 140).map((value) => withinDuckDb(type, value)));
      writeFileSync(path("ours"), await write(TYPES, values, layout));
      const codec = ["snappy", "zstd", "gzip", "lz4_raw", "brotli"][seed % 5];
      // Its dictionaries do not tell -0 from 0.
      const settings = `COMPRESSION ${codec}, PARQUET_VERSION v${1 + seed % 2}, DICTIONARY_SIZE_LIMIT 0`;
      await query(`COPY (FROM read_parquet('${path("ours")}')) TO '${path("theirs")}' (FORMAT parquet, ${settings})`);
      const { columns } = await read(readFileSync(path("theirs")));
      TYPES.forEach((type, i) => {
        const factor = widening(type);
        const expected = values[i].map((value) => value !== null && factor > 1 ? factor * (value as number) : value);
        assert.deepEqual(columns[i], expected, `${typeName(type)} with ${JSON.stringify(layout)}`);
      });
    }
  });
});

test("DuckDB sees the right types, and can trust the statistics and Bloom filters", NEEDS_DUCKDB, async () => {
  await withDuckDb(async (query, path) => {
    const types = [
      t.UInt64,
      t.decimalType(30, 2),
      t.timestampType("us"),
      t.Float64,
      t.Utf8,
      t.mapType(t.Utf8, t.Date32),
    ];
    const row = [2n ** 64n - 1n, -(10n ** 25n), 1e6, NaN, "é".repeat(50), [["k", 1]]];
    const other = [1, 1, 0, -0, "a", []];
    writeFileSync(
      path("t"),
      await write(types, row.map((value, i) => [value, other[i]]), { bloomFilterEnabled: true }),
    );
    const from = `FROM read_parquet('${path("t")}')`;
    const filter = `c0 = 18446744073709551615 AND c1 < -1 AND c2 > '1970-01-01' AND c3 > 1 AND c4 = '${row[4]}'`;
    assert.deepEqual(await query(`SELECT c1::TEXT, c2::TEXT, c5::TEXT ${from} WHERE ${filter}`), [
      ["-100000000000000000000000.00", "1970-01-01 00:00:01", "{k=1970-01-02}"],
    ]);
    writeFileSync(path("t"), await write([t.Int32], [[]]));
    assert.deepEqual(await query(`SELECT count(c0)::INT ${from}`), [[0]]);
  });
});

test("DuckDB's dictionaries, long Snappy pages and Bloom filters are read", NEEDS_DUCKDB, async () => {
  await withDuckDb(async (query, path) => {
    const select = "SELECT i // 4, i * 7919 % 200003, i % 50 * 2, nullif('m' || i % 7, 'm3'), 'row ' || i";
    await query(`COPY (${select} FROM range(30000) t(i)) TO '${path("t")}' (FORMAT parquet)`);
    const bytes = readFileSync(path("t"));
    const { columns } = await read(bytes);
    const expected = (
      i: number,
    ) => [i >> 2, i * 7919 % 200003, i % 50 * 2, i % 7 === 3 ? null : `m${i % 7}`, `row ${i}`];
    assert.equal(columns[0].length, 30000);
    assert.equal(columns[0].findIndex((_, i) => expected(i).some((value, column) => value !== columns[column][i])), -1);
    const count = async (value: number) =>
      (await read(bytes, { condition: { kind: "oneOf", column: 2, values: [value] }, choose: () => undefined })).splits
        .length;
    assert.deepEqual([await count(42), await count(43)], [1, 0]);
  });
});

test("DuckDB sees seconds and Date64 as times, and they come back in their own types", SLOW, async () => {
  await withDuckDb(async (query, path) => {
    const types = [t.timestampType("s", "Asia/Tokyo"), t.timeType("s"), t.Date64, t.listType(t.timestampType("s"))];
    const values = [[1_700_000_000, null], [3661, 0], [86_400_000, 86_400_001], [[-1, null], null]];
    const bytes = await write(types, values);
    writeFileSync(path("t.parquet"), bytes);
    const columns = "epoch(c0)::BIGINT::TEXT, c1::TEXT, c2::TEXT, c3[1]::TEXT";
    assert.deepEqual(await query(`SELECT ${columns} FROM '${path("t.parquet")}' LIMIT 1`), [
      ["1700000000", "01:01:01", "1970-01-02 00:00:00", "1969-12-31 23:59:59"],
    ]);
    const { fields, columns: again } = await read(bytes);
    assert.deepEqual([fields.map(({ type }) => typeName(type)), again], [types.map(typeName), values]);
  });
});

test("UUID columns are text at any depth, are pruned as such, and can be had as bytes", SLOW, async () => {
  await withDuckDb(async (query, path) => {
    const file = path("t.parquet");
    const id = "(CASE WHEN n % 7 > 0 THEN md5((n // 100)::TEXT) END)::UUID";
    const rows = `SELECT ${id} AS id, [{'id': id}] AS nested FROM range(8192) AS t (n)`;
    await query(`COPY (${rows}) TO '${file}' (ROW_GROUP_SIZE 2048)`);
    const ctx = new SessionContext();
    await ctx.registerParquet("t", file);
    const [[wanted]] = await query("SELECT md5('50')::UUID::TEXT");
    for (const test of [`= '${wanted}'`, `> '${wanted}'`, "< '1'", "> 'f'", "= 'none'"]) {
      const results = "count(*)::TEXT, min(id::TEXT), max(nested[1]['id']::TEXT)";
      const expected = await query(`SELECT ${results} FROM '${file}' WHERE id::TEXT ${test}`);
      assert.deepEqual(await (await ctx.sql(`SELECT ${results} FROM t WHERE id ${test}`)).toStrings(), expected);
    }
    const condition = { kind: "oneOf", column: 0, values: [wanted as string] } as const;
    assert.equal((await read(readFileSync(file), { condition })).splits.length, 1);

    await ctx.registerParquet("raw", file, { uuidAsBinary: true });
    await ctx.sql(`CREATE EXTERNAL TABLE declared (id BYTEA) STORED AS PARQUET LOCATION '${file}'`);
    for (const table of ["raw", "declared"]) {
      const [{ id }] = await ctx.query(`SELECT id FROM ${table} WHERE id IS NOT NULL LIMIT 1`);
      assert.equal((id as Uint8Array).length, 16);
    }
  });
});
