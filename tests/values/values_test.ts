import assert from "node:assert/strict";
import { test } from "node:test";
import { col, count, Decimal, SessionContext, sum } from "../../mod.ts";
import { linesOf, quernError } from "../support/session_fixtures.ts";

const ctx = new SessionContext({ targetPartitions: 1 });
const cell = async (sql, options?) => (await ctx.query(`SELECT ${sql} AS x`, options))[0].x;

const VALUES = [
  ["9007199254740991", 9007199254740991],
  ["9007199254740993", 9007199254740993n],
  ["18446744073709551615", 18446744073709551615n],
  ["-0.05::DECIMAL(5, 3)", new Decimal("-0.050")],
  ["'123456789012345678901234567890.12'::DECIMAL(40, 2)", new Decimal(12345678901234567890123456789012n, 2)],
  ["DATE '1969-12-31'", new Date("1969-12-31")],
  ["TIMESTAMP '2024-02-29 12:00:00.25'", new Date("2024-02-29T12:00:00.250Z")],
  ["TIME '13:05:00.5'", "13:05:00.500"],
  ["INTERVAL '1 month 2 days'", "1 mons 2 days"],
  ["X'00ff'", new Uint8Array([0, 255])],
  ["[[1, NULL], []]", [[1, null], []]],
  ["{a: 1, b: {c: ['x']}}", { a: 1, b: { c: ["x"] } }],
  ["MAP {'k': 1.5}", new Map([["k", 1.5]])],
  ["arrow_cast('x', 'Dictionary(Int32, Utf8)')", "x"],
];

test("each type comes out as documented, and binds again as a parameter", async () => {
  for (const [sql, value] of VALUES) {
    assert.deepEqual(await cell(sql), value, sql);
    assert.equal(await cell(`(${sql}) = $1`, { params: [value] }), true, sql);
    assert.deepEqual(await ctx.fromRows([{ value }, {}]).toArray(), [{ value }, { value: null }], sql);
  }
});

test("options choose other forms, at any depth", async () => {
  assert.deepEqual(await cell("{a: [1], b: 1::INT}", { int64: "bigint" }), { a: [1n], b: 1 });
  assert.equal(await cell("9007199254740993", { int64: "string" }), "9007199254740993");
  assert.equal(await cell("0.1::DECIMAL(38, 30)", { decimals: "number" }), 0.1);
  assert.equal(await cell("1.5::DECIMAL(4, 2)", { decimals: "string" }), "1.50");
  const moment = "TIMESTAMP '1969-12-31 23:59:59.999999999'";
  assert.deepEqual(await cell(moment), new Date(-1));
  assert.equal(await cell(moment, { timestamps: "bigint" }), -1n);
  assert.equal(await cell(moment, { timestamps: "string" }), "1969-12-31T23:59:59.999999999");
  await assert.rejects(cell("1", { int64: "number" }), quernError("config", /"bigint" or "string"/));
  await assert.rejects(
    cell("arrow_cast(9000000000000000, 'Timestamp(s)')"),
    quernError("execution", /range of a Date/),
  );
});

test("a Decimal keeps every digit", () => {
  assert.deepEqual(["1.10", "-.5", "12e3", "1e-3"].map((text) => String(new Decimal(text))), [
    "1.10",
    "-0.5",
    "12000",
    "0.001",
  ]);
  assert.equal(JSON.stringify([new Decimal(5n, 2)]), '["0.05"]');
  assert.equal(new Decimal("0.30").toNumber(), 0.3);
  for (const bad of ["", "abc", "1e999", 1.5]) assert.throws(() => new Decimal(bad), quernError("config"));
});

test("toJson writes what JSON would round as strings", async () => {
  const frame = await ctx.sql(
    `SELECT 9007199254740993 AS big, 7 AS small, 1.5::DECIMAL(4, 2) AS d, MAP {1: X'ff'} AS m,
      DATE '2024-01-02' AS day, 'NaN'::DOUBLE AS f`,
  );
  assert.deepEqual(JSON.parse(await frame.toJson()), [
    { big: "9007199254740993", small: 7, d: "1.50", m: { 1: "ff" }, day: "2024-01-02", f: "NaN" },
  ]);
});

test("odd names are ordinary", async () => {
  const rows = JSON.parse('[{"__proto__": {"__proto__": 1}, "a.b": 2, "my col": 3, "constructor": 4, "": 5}]');
  const frame = ctx.fromRows(rows).filter(col("a.b").eq(2)).withColumn("__proto__", "__proto__");
  assert.equal(JSON.stringify(await frame.toArray()), JSON.stringify(rows));
  assert.equal(await frame.toJson(), JSON.stringify(rows));
  assert.deepEqual(Object.keys(await frame.toColumns()), Object.keys(rows[0]));
  assert.deepEqual(await linesOf(ctx.fromRows([{ s: { toString: 1 } }, { s: {} }])), [
    "{toString: 1}",
    "{toString: NULL}",
  ]);
});

test("a column's type holds all of its values", async () => {
  const typeOf = (...x) => String(ctx.fromColumns({ x })).slice("DataFrame { x: ".length, -2);
  assert.equal(typeOf(1, null, 2n), "Int64");
  assert.equal(typeOf(1, 1.5), "Float64");
  assert.equal(typeOf(2 ** 53), "Float64");
  assert.equal(typeOf(-1, 2n ** 63n), "Decimal128(19, 0)");
  assert.equal(typeOf(new Decimal("1.25"), 1000), "Decimal128(6, 2)");
  assert.equal(typeOf(null, undefined), "Null");
  assert.deepEqual(await ctx.fromRows([{ a: 1 }, { b: [{ c: 1 }, { d: "x" }], a: -0 }]).toArray(), [
    { a: 1, b: null },
    { a: -0, b: [{ c: 1, d: null }, { c: null, d: "x" }] },
  ]);
  const typed = ctx.fromColumns({
    a: new Int8Array([-1]),
    b: new Float64Array([1]),
    c: new BigUint64Array([2n ** 63n]),
  });
  assert.equal(String(typed), "DataFrame { a: Int8, b: Float64, c: UInt64 }");
  assert.deepEqual(await typed.toArray(), [{ a: -1, b: 1, c: 2n ** 63n }]);
});

test("a schema sets types, for no rows too", async () => {
  const schema = { day: "DATE", n: "DOUBLE" };
  assert.deepEqual(await linesOf(ctx.fromRows([{ day: "2024-01-02", n: 1, s: "x" }], { schema })), [
    "2024-01-02 1.0 x",
  ]);
  assert.equal(String(ctx.fromRows([], { schema })), "DataFrame { day: Date32, n: Float64 }");
  assert.deepEqual(await ctx.fromRows([]).toArray(), []);
  assert.throws(() => ctx.fromRows([{ days: 1 }], { schema }), quernError("config", /Did you mean "days"/));
});

test("a bad value is refused with its row and column", () => {
  const loop = {};
  loop.self = loop;
  assert.throws(
    () => ctx.fromRows([{ a: 1 }, { a: "x" }]),
    quernError("data", /number and a string \(row 2, column "a"\)/),
  );
  assert.throws(() => ctx.fromRows([{ a: 0.5 }, { a: 2n ** 60n }]), quernError("data", /row 2/));
  assert.throws(() => ctx.fromRows([{ a: 1.5 }], { schema: { a: "INT" } }), quernError("data", /not an integer/));
  assert.throws(() => ctx.fromRows([{ a: 300 }], { schema: { a: "TINYINT" } }), quernError("data", /out of range/));
  for (const a of [() => 1, /x/, new Date(NaN), Symbol()]) {
    assert.throws(() => ctx.fromRows([{ a }]), quernError("data"));
  }
  for (const row of [null, 1, [1]]) assert.throws(() => ctx.fromRows([row]), quernError("data", /must be an object/));
  assert.throws(() => ctx.fromRows([loop]), quernError("resources"));
  assert.throws(() => ctx.fromColumns({ a: [1], b: [] }), quernError("data", /"b" has 0 values/));
  assert.throws(() => ctx.fromArrow({}), quernError("config"));
});

test("a frame does not change with what it was made of", async () => {
  const rows = [{ n: 1, s: "a", list: [1], bytes: new Uint8Array([1]), when: new Date(0) }];
  const numbers = new Float64Array([1]);
  const table = await ctx.fromColumns({ x: new Float64Array([1]) }).toArrow();
  const [expected, frames] = [structuredClone(rows), [
    ctx.fromRows(rows),
    ctx.fromColumns({ numbers }),
    ctx.fromArrow(table),
  ]];
  Object.assign(rows[0], { n: 2, s: "b" });
  rows[0].list[0] =
    rows[0].bytes[0] =
    numbers[0] =
    table.batches[0].data.children[0].values[0] =
      rows[0].when.setTime(9);
  assert.deepEqual(await Promise.all(frames.map((frame) => frame.toArray())), [expected, [{ numbers: 1 }], [{ x: 1 }]]);
});

test("a source may hand out one object again and again", async () => {
  function* reusing() {
    for (const row = { n: 0 }; row.n < 3; row.n++) yield row;
  }
  assert.deepEqual(await linesOf(ctx.fromRows(reusing())), ["0", "1", "2"]);
  assert.deepEqual(await linesOf(await ctx.fromIterable(reusing())), ["0", "1", "2"]);
  assert.deepEqual(await linesOf(await ctx.fromIterable(ctx.fromRows(reusing()).stream())), ["0", "1", "2"]);
});

test("many rows come back as they went in, on threads too", async () => {
  const rows = Array.from(
    { length: 210_000 },
    (_, i) => ({ n: i % 5 === 0 ? null : i * 2 ** 20, few: i % 7 ? `é${i % 3}` : null, many: `${i}` }),
  );
  const frame = new SessionContext({ targetPartitions: 2 }).fromRows(rows);
  assert.equal(JSON.stringify(await frame.toArray()), JSON.stringify(rows));
  const [group] = await frame.groupBy("few").agg({ rows: count(), total: sum(col("n")) }).filter(col("few").isNull())
    .toArray();
  const members = rows.filter(({ few }) => few === null);
  assert.deepEqual(group, { few: null, rows: members.length, total: members.reduce((total, { n }) => total + n, 0) });
  for await (const row of frame.rows()) {
    assert.deepEqual(row, rows[0]);
    break;
  }
});
