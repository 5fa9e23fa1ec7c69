// Layouts that Quern does not write, put together byte by byte.
import assert from "node:assert/strict";
import { test } from "node:test";
import { MemoryFileSystem, SessionContext } from "../../../mod.ts";
import { encodeSchemaMessage } from "../../../src/formats/arrow/schema_message.ts";
import { encodeStruct, type Fields, struct } from "../../../src/formats/parquet/write/thrift_writer.ts";
import { joinBytes, littleEndianBytes } from "../../../src/compression/codec.ts";
import { crc32 } from "../../../src/compression/crc32.ts";
import * as t from "../../../src/types/data_type.ts";
import { typeName } from "../../../src/types/type_name.ts";
import { read } from "./support.ts";

const [INT32, INT64, INT96, DOUBLE, BYTE_ARRAY] = [1, 2, 3, 5, 6];
const [REQUIRED, OPTIONAL, REPEATED] = [0, 1, 2];
const [RLE, BIT_PACKED, RLE_DICTIONARY] = [3, 4, 8];

const int32 = (...values: number[]) => [...new Uint8Array(Int32Array.from(values).buffer)];
const levels = (...values: number[]) => [...int32(2 * values.length), ...values.flatMap((level) => [2, level])];

function page(body: number[], header: Fields): Uint8Array {
  return joinBytes([encodeStruct({ 2: body.length, 3: body.length, ...header }), Uint8Array.from(body)]);
}

function dataPage(count: number, body: number[], { encoding = 0, levelEncoding = RLE, checksum = {} } = {}) {
  return page(body, { 1: 0, ...checksum, 5: struct({ 1: count, 2: encoding, 3: levelEncoding, 4: levelEncoding }) });
}

/** A file with one leaf, the last of `schema`. */
function file(
  schema: Fields[],
  rows: number,
  count: number,
  pages: Uint8Array[],
  statistics?: Fields,
  hint?: t.DataType,
): Uint8Array {
  const chunk = joinBytes(pages);
  const size = BigInt(chunk.length);
  const metadata = {
    1: schema.at(-1)![1],
    4: 0,
    5: BigInt(count),
    7: size,
    9: 4n,
    12: statistics && struct(statistics),
  };
  const footer = encodeStruct({
    2: [{ 4: "root", 5: 1 }, ...schema].map(struct),
    3: BigInt(rows),
    4: [struct({ 1: [struct({ 3: struct(metadata) })], 3: BigInt(rows) })],
    5: hint &&
      [struct({ 1: "ARROW:schema", 2: btoa(String.fromCharCode(...encodeSchemaMessage([t.field("a", hint)]))) })],
  });
  const magic = new TextEncoder().encode("PAR1");
  return joinBytes([magic, chunk, footer, littleEndianBytes(footer.length, 4), magic]);
}

test("older layouts of lists are read by the specification's rules", async () => {
  const body = [...levels(0, 1, 0), ...levels(1, 1, 0), ...int32(7, 8)];
  const values = async (...schema: Fields[]) => (await read(file(schema, 2, 3, [dataPage(3, body)]))).columns[0];
  const list = { 3: REQUIRED, 4: "a", 5: 1, 6: 3 };
  const leaf = (repetition: number) => ({ 1: INT32, 3: repetition, 4: "x" });
  assert.deepEqual(await values(leaf(REPEATED)), [[7, 8], []]);
  assert.deepEqual(await values(list, leaf(REPEATED)), [[7, 8], []]);
  assert.deepEqual(await values(list, { 3: REPEATED, 4: "bag", 5: 1 }, leaf(REQUIRED)), [[7, 8], []]);
  assert.deepEqual(await values(list, { 3: REPEATED, 4: "array", 5: 1 }, leaf(REQUIRED)), [[[7], [8]], []]);
  assert.deepEqual(await values(list, { 3: REPEATED, 4: "a_tuple", 5: 1 }, leaf(REQUIRED)), [[[7], [8]], []]);
});

test("a list may continue on the next page", async () => {
  const pages = [
    dataPage(1, [...levels(0), ...levels(1), ...int32(1)]),
    dataPage(2, [...levels(1, 0), ...levels(1, 1), ...int32(2, 3)]),
  ];
  const bytes = file([{ 1: INT32, 3: REPEATED, 4: "a" }], 2, 3, pages);
  assert.deepEqual((await read(bytes, { batchSize: 1 })).columns, [[[1, 2], [3]]]);
});

test("BIT_PACKED levels run from the highest bit", async () => {
  const pages = [dataPage(3, [0b1100_0000, ...int32(5, 6)], { levelEncoding: BIT_PACKED })];
  assert.deepEqual((await read(file([{ 1: INT32, 3: OPTIONAL, 4: "a" }], 3, 3, pages))).columns, [[5, 6, null]]);
});

test("INT96 is exact in nanoseconds, and beyond their range names the setting that reads it", async () => {
  const at = (days: number) =>
    file([{ 1: INT96, 3: REQUIRED, 4: "a" }], 1, 1, [dataPage(1, int32(1_000_001, 0, 2_440_588 + days))]);
  for (const days of [20_000, -100_000]) {
    assert.deepEqual((await read(at(days))).columns, [[BigInt(days) * 86_400_000_000_000n + 1_000_001n]]);
  }
  await assert.rejects(read(at(2_000_000)), { kind: "data", message: /coerce_int96/ });
  const { columns, fields } = await read(at(2_000_000), { options: { coerceInt96: "ms", coerceInt96Tz: "UTC" } });
  assert.deepEqual([typeName(fields[0].type), columns], ['Timestamp(ms, "UTC")', [[2_000_000 * 86_400_000 + 1]]]);
});

test("the session's settings give INT96 its unit and zone", async () => {
  const ctx = new SessionContext();
  const files = new MemoryFileSystem();
  files.set("t.parquet", file([{ 1: INT96, 3: REQUIRED, 4: "a" }], 1, 1, [dataPage(1, int32(0, 0, 2_440_588))]));
  ctx.registerFileSystem("mem://", files);
  await ctx.script("SET execution.parquet.coerce_int96 = 's'; SET execution.parquet.coerce_int96_tz = '+02:00'");
  const rows = await ctx.query("SELECT arrow_typeof(a) AS type FROM 'mem://t.parquet'");
  assert.deepEqual(rows, [{ type: 'Timestamp(s, "+02:00")' }]);
});

test("statistics that leave out NaN, or are in the old signed order, prune nothing that they should not", async () => {
  const double = (...values: number[]) => new Uint8Array(Float64Array.from(values).buffer);
  const floats = file([{ 1: DOUBLE, 3: REQUIRED, 4: "a" }], 2, 2, [dataPage(2, [...double(1, NaN)])], {
    5: double(1),
    6: double(1),
  });
  const above = await read(floats, { condition: { kind: "compare", column: 0, op: ">", value: 5 } });
  assert.deepEqual(above.columns, [[1, NaN]]);

  const texts = [dataPage(3, [...int32(1), 0x61, ...int32(1), 0x7a, ...int32(2), 0xc3, 0xa9])];
  const old = file([{ 1: BYTE_ARRAY, 3: REQUIRED, 4: "a", 6: 0 }], 3, 3, texts, { 1: "z", 2: "é" });
  assert.deepEqual((await read(old, { condition: { kind: "oneOf", column: 0, values: ["a"] } })).columns, [[
    "a",
    "z",
    "é",
  ]]);
});

test("a bad checksum, dictionary code, length or character is a data error in its column", async () => {
  const ints = (...pages: Uint8Array[]) => file([{ 1: INT32, 3: REQUIRED, 4: "a" }], 1, 1, pages);
  const text = (...body: number[]) => file([{ 1: BYTE_ARRAY, 3: REQUIRED, 4: "a", 6: 0 }], 1, 1, [dataPage(1, body)]);
  const summed = ints(dataPage(1, int32(9), { checksum: { 4: crc32(Uint8Array.from(int32(8))) } }));
  const dictionary = page(int32(4, 5), { 1: 2, 7: struct({ 1: 2, 2: 0 }) });
  const cases = [
    [summed, /checksum/],
    [ints(dictionary, dataPage(1, [2, 2, 2], { encoding: RLE_DICTIONARY })), /entry 2 of a dictionary of 2/],
    [ints(dataPage(1, [1, 2, 0], { encoding: RLE_DICTIONARY })), /lacks its dictionary/],
    [text(...int32(2), 0x61), /fewer values/],
    [text(...int32(3), 0xed, 0xa0, 0x80), /UTF-8/],
  ] as const;
  for (const [bytes, message] of cases) await assert.rejects(read(bytes), { kind: "data", column: "a", message });
  assert.deepEqual((await read(summed, { options: { verifyChecksums: false } })).columns, [[9]]);
});

test("seconds and Date64 that are stored as bare integers are not rescaled", async () => {
  for (const hint of [t.timestampType("s"), t.Date64]) {
    const bytes = file([{ 1: INT64, 3: REQUIRED, 4: "a" }], 1, 1, [dataPage(1, int32(1234, 0))], undefined, hint);
    const { fields, columns } = await read(bytes);
    assert.deepEqual([fields[0].type, columns], [hint, [[1234]]]);
  }
});

test("an ENUM is text, by either annotation, unless its bytes are asked for", async () => {
  for (const annotation of [{ 6: 4 }, { 10: struct({ 4: {} }) }]) {
    const bytes = file([{ 1: BYTE_ARRAY, 3: REQUIRED, 4: "a", ...annotation }], 1, 1, [dataPage(1, [...int32(1), 65])]);
    assert.deepEqual((await read(bytes)).columns, [["A"]]);
    assert.deepEqual((await read(bytes, { options: { enum_as_binary: true } })).columns, [[Uint8Array.of(65)]]);
  }
});
