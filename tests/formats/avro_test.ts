import assert from "node:assert/strict";
import { test } from "node:test";
import { Readable } from "node:stream";
import { Buffer } from "node:buffer";
import { MemoryFileSystem, SessionContext } from "../../mod.ts";
import { CODECS } from "../../src/formats/avro/codecs.ts";
import { encodeBlock, encodeHeader } from "../../src/formats/avro/container.ts";
import { format } from "../../src/formats/avro/mod.ts";
import { joinBytes } from "../../src/compression/mod.ts";
import * as t from "../../src/types/data_type.ts";
import { exact } from "../../src/types/value.ts";
import { vectorOf } from "../../src/vector/values.ts";
import { avsc } from "../support/peer_libraries.ts";
import { seededRandom } from "../support/random.ts";
import { SAMPLE_TYPES, sampleValues, sampleVector } from "../support/sample_values.ts";
import { damageRepeatedly, readFile, writeFile } from "./binary_support.ts";

/** Seconds are rescaled and most intervals have no Avro form, so those have tests of their own. */
const FIELDS = SAMPLE_TYPES
  .filter((type) =>
    type.kind !== "interval" && !((type.kind === "time" || type.kind === "timestamp") && type.unit === "s")
  )
  .map((type, i) => t.field(`c${i}`, type));

function sample(seed: number, length: number) {
  const random = seededRandom(seed);
  const columns = FIELDS.map(({ type }) => sampleValues(random, type, length));
  return { columns, batch: columns.map((values, i) => sampleVector(random, FIELDS[i].type, values)) };
}

/** A file of one block, from a schema and its rows as they are encoded. */
function container(schema: unknown, rowCount: number, bytes: Iterable<number>): Uint8Array {
  const sync = new Uint8Array(16).fill(7);
  const header = encodeHeader({ schema: JSON.stringify(schema), codec: "uncompressed", sync });
  return joinBytes([header, encodeBlock({ rowCount, bytes: Uint8Array.from(bytes) }, sync)]);
}

function record(fields: Record<string, unknown>, name = "row") {
  return { type: "record", name, fields: Object.entries(fields).map(([name, type]) => ({ name, type })) };
}

test("values of every type survive each codec", async () => {
  const { columns, batch } = sample(1, 40);
  for (const compression of CODECS) {
    const read = await readFile(format, await writeFile(format, FIELDS, [batch, batch], { compression }));
    assert.deepEqual(read.columns, columns.map((values) => [...values, ...values]));
  }
});

test("avsc reads what is written", async () => {
  const { columns, batch } = sample(2, 30);
  const long = avsc.types.LongType.__with({
    fromBuffer: (bytes: Buffer) => bytes.readBigInt64LE(),
    toBuffer: (value: bigint) => Buffer.from(BigInt64Array.of(value).buffer),
    fromJSON: BigInt,
    toJSON: Number,
    isValid: (value: unknown) => typeof value === "bigint",
    compare: (a: bigint, b: bigint) => Number(a - b),
  });
  const typeHook = (schema: string | { type: unknown }) =>
    (typeof schema === "string" ? schema : schema.type) === "long" ? long : undefined;
  // avsc cannot make a record with a field named __proto__.
  const kept = FIELDS.flatMap(({ type }, i) => t.typeKey(type).includes("__proto__") ? [] : [i]);
  const bytes = await writeFile(format, kept.map((i) => FIELDS[i]), [kept.map((i) => batch[i])], { codec: "deflate" });
  const parseHook = (schema: unknown) => avsc.Type.forSchema(schema, { typeHook, wrapUnions: true });
  const rows = [];
  for await (const row of Readable.from([Buffer.from(bytes)]).pipe(new avsc.streams.BlockDecoder({ parseHook }))) {
    rows.push(row);
  }
  const same = [t.Bool, t.Int32, t.Int64, t.Float32, t.Float64, t.Utf8, t.timestampType("ns")].map(t.typeKey);
  for (const i of kept.filter((i) => same.includes(t.typeKey(FIELDS[i].type)))) {
    assert.deepEqual(rows.map((row) => String(row[`c${i}`]?.unwrap() ?? null)), columns[i].map(String));
  }
  assert.equal(rows.length, 30);
});

test("what avsc encodes is read, with enums, unions and named types used twice", async () => {
  const schema = record({
    suit: { type: "enum", name: "suit", symbols: ["clubs", "hearts"] },
    other: ["suit", "null"],
    either: ["null", "int", "string"],
    price: { type: "fixed", name: "price", size: 2, logicalType: "decimal", precision: 4, scale: 2 },
    again: "price",
  });
  const type = avsc.Type.forSchema(schema);
  const [low, high] = [Buffer.of(0xff, 0x85), Buffer.of(0x01, 0x00)];
  const rows = [
    { suit: "hearts", other: null, either: "x", price: low, again: high },
    { suit: "clubs", other: "hearts", either: null, price: high, again: low },
  ];
  const read = await readFile(format, container(schema, 2, rows.flatMap((row) => [...type.toBuffer(row)])));
  assert.deepEqual(read.columns, [["hearts", "clubs"], [null, "hearts"], [[1, null, "x"], null], [-123, 256], [
    256,
    -123,
  ]]);
  assert.deepEqual(read.fields[4].type, t.decimalType(4, 2));
});

test("longs of every length are exact", async () => {
  const edges = Array.from({ length: 64 }, (_, bits) => [2n ** BigInt(bits) - 1n, -(2n ** BigInt(bits))]).flat();
  const bytes = await writeFile(format, [t.field("n", t.Int64)], [[vectorOf(t.Int64, edges.map(exact))]]);
  assert.deepEqual((await readFile(format, bytes)).columns[0], edges.map(exact));
});

test("names are resolved within their namespaces, and a schema that breaks the rules is refused", async () => {
  const fixed = (name: string, size: number, namespace?: string) => ({ type: "fixed", name, size, namespace });
  const inner = { ...record({ a: fixed("id", 2), b: "id" }), name: "other.inner" };
  const uses = { a: fixed("id", 1), b: inner, c: fixed("id", 3, ""), d: ["id", "other.id", ".id"] };
  const { fields } = await readFile(format, container({ ...record(uses), namespace: "shop" }, 0, []));
  assert.deepEqual((fields[3].type as t.TypeOf<"union">).fields, [
    t.field("shop.id", { kind: "fixedBinary", size: 1 }),
    t.field("other.id", { kind: "fixedBinary", size: 2 }),
    t.field("id", { kind: "fixedBinary", size: 3 }),
  ]);
  const unions = [[], ["int", "int"], ["int", ["long"]]];
  for (const type of [...unions, fixed("row", 1), fixed("int", 1), fixed("id", -1), { type: "enum", symbols: [] }, 7]) {
    await assert.rejects(readFile(format, container(record({ type }), 0, [])), /schema is not valid/);
  }
});

test("names that Avro forbids come back as they were", async () => {
  const fields = ["count(*)", "count___", "1st", "", "constructor"].map((name) => t.field(name, t.Int32));
  const bytes = await writeFile(format, fields, [fields.map(() => vectorOf(t.Int32, [1]))]);
  assert.deepEqual((await readFile(format, bytes)).fields, fields);
});

test("seconds become milliseconds, and an interval is kept or refused", async () => {
  const through = async (type: t.DataType, values: Parameters<typeof vectorOf>[1]) =>
    (await readFile(format, await writeFile(format, [t.field("c", type)], [[vectorOf(type, values)]]))).columns[0];
  assert.deepEqual(await through(t.timestampType("s"), [-2, null]), [-2000, null]);
  assert.deepEqual(await through(t.decimalType(5, -2), [-12]), [-1200]);
  assert.deepEqual(await through(t.IntervalMonthDayNano, [[1, 2, 3e6], null]), [[1, 2, 3e6], null]);
  await assert.rejects(through(t.IntervalMonthDayNano, [[0, 0, 1]]), /cannot hold the interval/);
  await assert.rejects(through(t.IntervalYearMonth, [[-1, 0, 0]]), /cannot hold the interval/);
});

test("a large file is cut into splits that read each block once", async () => {
  const fields = [t.field("n", t.Int32), t.field("padding", t.Binary)];
  const numbers = Array.from({ length: 30 }, (_, i) => i);
  const batches = numbers.map((
    n,
  ) => [vectorOf(t.Int32, [n]), vectorOf(t.Binary, [new Uint8Array(n === 9 ? 9e6 : 2e5)])]);
  const read = await readFile(format, await writeFile(format, fields, batches, { codec: "uncompressed" }), [0]);
  assert.deepEqual([read.columns[0], read.splitCount], [numbers, 4]);
});

test("recursive types, endless arrays, bad text and other files are refused", async () => {
  const refuses = (bytes: Uint8Array, message: RegExp) => assert.rejects(readFile(format, bytes), { message });
  await refuses(container(record({ next: ["null", "row"] }), 1, [0]), /row contains itself/);
  await refuses(container(record({ a: { type: "array", items: "null" } }), 1, [254, 255, 255, 255, 127, 0]), /longer/);
  await refuses(container(record({ s: "string" }), 1, [2, 255]), /not valid UTF-8/);
  await refuses(container(record({ n: "int" }), 2, [2]), /do not match its size/);
  await refuses(container(record({ n: "nothing" }), 0, []), /schema is not valid/);
  await refuses(new TextEncoder().encode("a,b\n"), /not an Avro container/);
});

test("a truncated or damaged file is refused clearly", async () => {
  for (const codec of ["null", "snappy"]) {
    const bytes = await writeFile(format, FIELDS, [sample(3, 30).batch], { codec });
    for (const size of [10, bytes.length - 5]) {
      await assert.rejects(readFile(format, bytes.subarray(0, size)), { kind: "data", message: /cut short/ });
    }
    assert.ok(await damageRepeatedly(format, bytes, seededRandom(4), 60) > 0);
  }
});

test("a uuid on a fixed is text, unless its bytes are asked for", async () => {
  const id = Uint8Array.from({ length: 16 }, (_, i) => 17 * i);
  const uuid = { type: "fixed", name: "id", size: 16, logicalType: "uuid" };
  const ctx = new SessionContext();
  ctx.registerFileSystem(
    "mem://",
    new MemoryFileSystem({ "t.avro": container(record({ id: ["null", uuid] }), 2, [0, 2, ...id]) }),
  );
  await ctx.registerAvro("text", "mem://t.avro");
  await ctx.registerAvro("raw", "mem://t.avro", { uuidAsBinary: true });
  assert.deepEqual(await ctx.query("SELECT id FROM text"), [{ id: null }, {
    id: "00112233-4455-6677-8899-aabbccddeeff",
  }]);
  assert.deepEqual(await ctx.query("SELECT id FROM raw"), [{ id: null }, { id }]);
});
