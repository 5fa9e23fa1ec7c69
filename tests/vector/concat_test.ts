import assert from "node:assert/strict";
import { test } from "node:test";
import { Utf8 } from "../../src/types/data_type.ts";
import { byteSize } from "../../src/vector/byte_size.ts";
import { concat, copyVector } from "../../src/vector/concat.ts";
import { slice, takeOrNull } from "../../src/vector/take.ts";
import { valuesOf, vectorOf } from "../../src/vector/values.ts";
import { constantVector, dictionaryVector } from "../../src/vector/vector.ts";
import { forEveryType } from "../support/every_type.ts";

test("vectors in any encoding join end to end", () => {
  forEveryType(({ type, name, column }) => {
    const [a, b, c] = [column(9), column(0), column(40)];
    const parts = [a.vector, b.vector, constantVector(type, a.values[0], 2), slice(c.vector, 3, 30)];
    assert.deepEqual(valuesOf(concat(parts)), [...a.values, a.values[0], a.values[0], ...c.values.slice(3, 30)], name);
  });
});

test("a negative row is taken as NULL", () => {
  forEveryType(({ name, column }) => {
    const { values, vector } = column(5);
    assert.deepEqual(valuesOf(takeOrNull(vector, Int32Array.of(4, -1, 0))), [values[4], null, values[0]], name);
  });
});

test("a copy leaves behind the data that its rows do not use", () => {
  const vector = slice(vectorOf(Utf8, ["x".repeat(10_000), "y"]), 1, 2);
  assert.ok(byteSize({ length: 1, columns: [copyVector(vector)] }) < 20);
});

test("dictionaries stay dictionaries while their entries are few", () => {
  const part = dictionaryVector(Int32Array.of(0, 1, 1, 0), vectorOf(Utf8, ["a", null]));
  assert.equal(concat([part, part]).kind, "dictionary");
  assert.equal(concat([slice(part, 0, 1)]).kind, "bytes");
});
