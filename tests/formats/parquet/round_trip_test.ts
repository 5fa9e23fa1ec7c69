import assert from "node:assert/strict";
import { test } from "node:test";
import * as t from "../../../src/types/data_type.ts";
import { typeName } from "../../../src/types/type_name.ts";
import { valuesOf, vectorOf } from "../../../src/vector/values.ts";
import type { DictionaryVector, NumberVector } from "../../../src/vector/vector.ts";
import { seededRandom } from "../../support/random.ts";
import { below, pick, sampleVector } from "../../support/sample_values.ts";
import { fieldsOf, LAYOUTS, read, scan, STORABLE_TYPES, storableValues, write, writeVectors } from "./support.ts";

const range = (length: number) => Array.from({ length }, (_, i) => i);

for (const [seed, layout] of LAYOUTS.entries()) {
  test(`every type comes back exactly, at any rows, with ${JSON.stringify(layout)}`, async () => {
    const random = seededRandom(seed);
    const length = 300;
    const values = STORABLE_TYPES.map((type) => storableValues(random, type, length));
    const vectors = STORABLE_TYPES.map((type, i) => sampleVector(random, type, values[i]));
    const bytes = await writeVectors(fieldsOf(STORABLE_TYPES), vectors, layout);

    const whole = await read(bytes, { options: { schemaForceViewTypes: false } });
    assert.deepEqual(whole.fields.map(({ type }) => typeName(type)), STORABLE_TYPES.map(typeName));
    assert.deepEqual(whole.columns, values);

    const chosen: number[] = [];
    const some = await read(new Blob([bytes.slice()]), {
      batchSize: 41,
      choose(count, first) {
        const density = pick(random, [-1, 0, 0.06, 0.5, 1]);
        const rows = range(count).filter(() => random() < density);
        chosen.push(...rows.map((row) => first + row));
        return density < 0 ? undefined : Int32Array.from(rows);
      },
    });
    assert.deepEqual(some.columns, values.map((column) => chosen.map((row) => column[row])));
  });
}

test("dictionary codes of every width unpack, whole or picked, from any offset", async () => {
  const random = seededRandom(1);
  const length = 40_000;
  const values = range(16).map((bits) =>
    range(length).map((row) => row % 900 < 30 ? 0 : (bits % 2 ? 4099 : -1) * below(random, 2 << bits) || 0)
  );
  const bytes = await write(values.map(() => t.Int64), values, {
    dictionaryEnabled: true,
    dataPageRowCountLimit: length,
  });
  for (const step of [1, 3, 50]) {
    const choose = (count: number, first: number) =>
      Int32Array.from(range(count).filter((i) => (first + i) % step === 0));
    const { columns } = await read(bytes, { batchSize: 4099, choose });
    assert.ok(columns.every((column, i) => column.every((value, row) => value === values[i][row * step])));
    assert.equal(columns[0].length, Math.ceil(length / step));
  }
});

test("a 64-bit column takes the narrowest layout that its values allow, with a true bound", async () => {
  const cases = [[2 ** 31 - 1, "Int32Array"], [-(2 ** 31), "any"], [2 ** 31, "Float64Array"], [
    2n ** 53n,
    "wide",
  ]] as const;
  for (const [extreme, layout] of cases) {
    for (const position of [0, 5, 8]) {
      for (const rows of [null, Int32Array.of(0, 5, 8)]) {
        const values = range(9).map((row) => row === position ? extreme : row);
        for await (const batch of (await scan(await write([t.Int64], [values]))).batches()) {
          const vector = batch.column(0, rows);
          assert.deepEqual(valuesOf(vector), rows ? [values[0], values[5], values[8]] : values);
          if (layout === "wide") assert.equal(vector.kind, "wide");
          else assert.ok((vector as NumberVector).bound >= Math.abs(extreme));
          if (layout.endsWith("Array")) assert.equal((vector as NumberVector).values.constructor.name, layout);
        }
      }
    }
  }
});

test("a string dictionary is one object for its chunk, and gains a NULL only when one is met", async () => {
  const values = range(400).map((row) => row === 250 ? null : `v${row % 3}`);
  const opened = await scan(await write([t.Utf8], [values], { dataPageRowCountLimit: 70 }), { batchSize: 100 });
  const entries = [];
  for await (const batch of opened.batches()) entries.push((batch.column(0, null) as DictionaryVector).entries);
  assert.deepEqual(entries.map(({ length }) => length), [3, 3, 4, 4]);
  assert.ok(entries[0] === entries[1] && entries[2] === entries[3]);
});

test("pages and columns that nobody asks for are not read", async () => {
  const random = seededRandom(2);
  const values = range(2).map(() => range(20_000).map(random));
  const bytes = await write([t.Float64, t.Float64], values, { dataPageRowCountLimit: 2000 });
  const { batches, counters } = await scan(bytes, { batchSize: 10_000 });
  for await (const batch of batches()) batch.column(0, Int32Array.of(7));
  assert.ok(counters.bytesRead < bytes.length / 8, `${counters.bytesRead} of ${bytes.length}`);
});

test("scans that are open at once, or abandoned, do not disturb each other", async () => {
  const columns = range(5).map((file) => range(600).map((row) => `file ${file}, row ${row}`));
  const files = await Promise.all(columns.map((values) => write([t.Utf8], [values], { dataPageRowCountLimit: 70 })));
  const scans = await Promise.all(files.map(async (bytes) => (await scan(bytes, { batchSize: 100 })).batches()));
  for (let start = 0; start < 500; start += 100) {
    const vectors = [];
    for (const batches of scans) vectors.push((await batches.next()).value!.column(0, null));
    assert.deepEqual(
      vectors.map((vector) => valuesOf(vector)),
      scans.map((_, i) => columns[i].slice(start, start + 100)),
    );
    const dropped = scans.pop()!;
    if (start % 200 === 0) await dropped.return();
  }
});

test("long lists cross windows of levels and pages", async () => {
  const type = t.listType(t.listType(t.Int32));
  const values = [[range(10_000), [], null], null, [], range(5000).map((i) => [i]), [[1]]];
  assert.deepEqual(
    (await read(await write([type], [values], { dataPageRowCountLimit: 2 }), { batchSize: 1 })).columns,
    [values],
  );
});

test("a page larger than the pooled memory is read", { timeout: 30_000 }, async () => {
  const large = new Uint8Array(2 ** 26).fill(7, -3);
  const options = { compression: "uncompressed", dictionaryEnabled: false, statisticsEnabled: "none" };
  const { columns: [[first, second]] } = await read(await write([t.Binary], [[large, Uint8Array.of(1)]], options));
  assert.deepEqual([(first as Uint8Array).length, (first as Uint8Array).at(-1), second], [
    2 ** 26,
    7,
    Uint8Array.of(1),
  ]);
});

test("a file with no rows keeps its fields", async () => {
  const { fields, columns } = await read(await write([t.Int8, t.listType(t.Utf8)], [[], []]));
  assert.deepEqual(fields.map(({ type }) => typeName(type)), [typeName(t.Int8), typeName(t.listType(t.Utf8))]);
  assert.deepEqual(columns, [[], []]);
});

test("the footer holds the user's metadata, and the summary the planner's statistics", async () => {
  const values = range(3000).map((row) => row % 10 === 0 ? null : row % 7 - 2);
  const options = { "metadata::owner": "me", metadata: { team: "us" }, skipArrowMetadata: true, maxRowGroupSize: 1000 };
  const { summary } = await scan(await write([t.Int32], [values], options));
  assert.deepEqual([...summary.layout.footer.metadata], [["team", "us"], ["owner", "me"]]);
  assert.equal(summary.statistics.rowCount, 3000);
  assert.deepEqual(summary.statistics.columns, [{ min: -2, max: 4, nullCount: 300, distinctCount: 7 }]);
});

test("what Parquet cannot hold is refused by column", async () => {
  await assert.rejects(write([t.IntervalMonthDayNano], [[[0, 0, 1]]]), /whole milliseconds.*"c0"/);
  await assert.rejects(write([t.decimalType(5, -2)], [[1]]), { kind: "not_implemented", column: "c0" });
  await assert.rejects(writeVectors([t.field("id", t.Int32, false)], [vectorOf(t.Int32, [null])]), { column: "id" });
});

test("bad options are refused", async () => {
  const bad = [
    { compression: "zstd(23)" },
    { compression: "snappy(1)" },
    { "compression::nope": "gzip" },
    { "encoding::c0": "delta_byte_array" },
    { "created_by::c0": "x" },
    { max_row_group_size: 0 },
  ];
  for (const options of bad) await assert.rejects(write([t.Int32], [[1]], options), { kind: "config" });
});
