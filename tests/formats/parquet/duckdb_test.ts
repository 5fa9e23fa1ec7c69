import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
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

/** DuckDB holds milliseconds as microseconds, and its intervals are unsigned in a file. */
const isWidened = (type: t.DataType) => (type.kind === "time" || type.kind === "timestamp") && type.unit === "ms";

function withinDuckDb(type: t.DataType, value: Value): Value {
  if (value === null) return null;
  if (type.kind === "interval") {
    return (value as Interval).map((part, i) => Math.abs(Number(part)) % (i < 2 ? 1e4 : 1e12));
  }
  return isWidened(type) ? Number(BigInt(value as number) % 10n ** 12n) : value;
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
        const expected = values[i].map((value) => value !== null && isWidened(type) ? 1000 * (value as number) : value);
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
