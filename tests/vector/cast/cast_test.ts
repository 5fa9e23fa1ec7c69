import assert from "node:assert/strict";
import { test } from "node:test";
import { canCast } from "../../../src/types/coercion.ts";
import { Int8, listType, Utf8 } from "../../../src/types/data_type.ts";
import { parseTypeName, typeName } from "../../../src/types/type_name.ts";
import { castKernel, castValue, numericCast } from "../../../src/vector/cast/mod.ts";
import { limitsOf } from "../../../src/vector/checked_exact.ts";
import { valuesOf, vectorOf } from "../../../src/vector/values.ts";
import { constantVector, dictionaryVector, listVector } from "../../../src/vector/vector.ts";

const LENIENT = { lenient: true };

const TYPES = [
  ...["Boolean", "Int8", "Int32", "Int64", "UInt8", "UInt32", "UInt64", "Float16", "Float32", "Float64"],
  ...["Decimal32(9, 2)", "Decimal128(18, 0)", "Decimal128(38, 17)", "Decimal128(10, -3)", "Decimal256(76, 30)"],
  ...[
    "Utf8",
    "Binary",
    "FixedSizeBinary(2)",
    "Date32",
    "Date64",
    "Time32(s)",
    "Time64(ns)",
    "Duration(s)",
    "Duration(ns)",
  ],
  ...["Timestamp(s)", "Timestamp(ms)", "Timestamp(µs)", "Timestamp(ns)", 'Timestamp(ns, "-03:30")'],
  ...['Timestamp(µs, "Europe/Oslo")', "Interval(MonthDayNano)", "Interval(YearMonth)"],
].map(parseTypeName);

const TEXTS = [
  ...[
    "0",
    "-0",
    "1",
    "-1",
    "12",
    "127",
    "-128",
    "255",
    "0.5",
    "-2.5",
    "1.005",
    "-1999.995",
    "7.",
    "-",
    "",
    " 4",
    "1e3",
  ],
  ...["86399", "2147483647", "-2147483648", "4294967295", "999999999999999", "9007199254740991", "-9007199254740991"],
  ...["9007199254740993", "9223372036854775807", "-9223372036854775808", "18446744073709551615", "1e37", "NaN", "é"],
  ...["2024-02-29", "2023-02-29", "2024-1a-01", "1969-12-31T23:59:59.999999999", "2023-03-26 02:30:00", "9999-12-31"],
  ...[
    "1677-09-21T00:12:43.145224192",
    "2262-04-11T23:47:16.854775807",
    "23:59:59.5",
    "2001-02-03 04:05:06Z",
    "2001-02-03T04:05:06.5Z",
    "2001-02-03 04:05:06.",
    "2001-02-03 24:00:00",
    "2001-02-03 04:05:0Z",
    "2001-02-03 23:59:60",
    "2001-02-03 04:05:06-07",
    "36 hours",
    "2 years",
    "true",
  ],
];

/** Whatever the texts give as values of a type, directly or as counts of its ticks. */
function samplesOf(type) {
  const int64 = parseTypeName("Int64");
  const counts = canCast(int64, type) ? TEXTS.map((text) => castValue(text, Utf8, int64, LENIENT)) : [];
  const values = [
    ...TEXTS.map((text) => castValue(text, Utf8, type, LENIENT)),
    ...counts.map((count) => castValue(count, int64, type, LENIENT)),
  ];
  return [null, ...values.filter((value) => value !== null)];
}

function forEachCast(check) {
  for (const from of TYPES) {
    const samples = samplesOf(from);
    for (const to of TYPES) if (canCast(from, to)) check(from, to, samples, `${typeName(from)} to ${typeName(to)}`);
  }
}

test("kernels agree with the cast of single values, on narrow and wide vectors", () => {
  forEachCast((from, to, samples, label) => {
    const small = samples.filter((value) => typeof value !== "bigint" && !(Math.abs(Number(value)) > 1000));
    for (const values of [samples, samples.filter((value) => typeof value !== "bigint"), small]) {
      const expected = values.map((value) => castValue(value, from, to, LENIENT));
      assert.deepEqual(valuesOf(castKernel(from, to, LENIENT)(vectorOf(from, values))), expected, label);
    }
  });
});

test("a strict kernel fails exactly where a lenient one gives NULL", () => {
  forEachCast((from, to, samples, label) => {
    const converts = (value) => value === null || castValue(value, from, to, LENIENT) !== null;
    const cast = castKernel(from, to, { lenient: false });
    assert.equal(cast(vectorOf(from, samples.filter(converts))).length, samples.filter(converts).length, label);
    for (const value of samples.filter((value) => !converts(value)).slice(-2)) {
      assert.throws(() => cast(vectorOf(from, [value])), { kind: "execution", message: /^Cannot cast/ }, label);
    }
  });
});

test("a numeric form agrees with the cast wherever its bound accepts the value", () => {
  forEachCast((from, to, samples, label) => {
    const form = numericCast(from, to);
    for (const value of form === undefined ? [] : samples.filter((value) => typeof value === "number")) {
      const bound = form.bound?.(Math.abs(value));
      if (bound !== undefined && !(bound <= limitsOf(to).safeMax)) continue;
      const result = form.apply(value, ...form.constants ?? []);
      assert.equal(result, Number(castValue(value, from, to)), `${label}: ${value}`);
      assert.ok(bound === undefined || Math.abs(result) <= bound, `${label}: ${value}`);
    }
  });
});

test("constants and dictionaries keep their encoding", () => {
  const cast = castKernel(Utf8, Int8);
  assert.deepEqual(cast(constantVector(Utf8, "5", 3)), constantVector(Int8, 5, 3));
  const entries = vectorOf(Utf8, ["7", null]);
  const [first, second] = [[0, 1, 0], [1]].map((codes) => cast(dictionaryVector(Int32Array.from(codes), entries)));
  assert.deepEqual(valuesOf(first), [7, null, 7]);
  assert.equal(first.kind, "dictionary");
  assert.equal(first.entries, second.entries);
});

test("a value that no row holds cannot fail a cast", () => {
  const texts = vectorOf(Utf8, ["1", "oops", "3"]);
  assert.deepEqual(valuesOf(castKernel(Utf8, Int8)(dictionaryVector(Int32Array.of(2, 0, 2), texts))), [3, 1, 3]);
  const lists = listVector(listType(Utf8), texts, Int32Array.of(2, 0), Int32Array.of(3, 3), Uint8Array.of(0, 1));
  assert.deepEqual(valuesOf(castKernel(listType(Utf8), listType(Int8))(lists)), [[3], null]);
});
