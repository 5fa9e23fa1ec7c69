import assert from "node:assert/strict";
import { test } from "node:test";
import * as t from "../../src/types/data_type.ts";
import { CAN_SHARE_MEMORY, sharedHeap } from "../../src/vector/allocator.ts";
import { fromArrowBatch, fromArrowField, toArrowSchema } from "../../src/vector/arrow/mod.ts";
import { BatchConverter } from "../../src/vector/arrow/batch_converter.ts";
import { copyVector } from "../../src/vector/concat.ts";
import { valuesOf, vectorOf } from "../../src/vector/values.ts";
import { type Batch, constantVector, type NumberVector, type Vector } from "../../src/vector/vector.ts";
import { arrow } from "../support/peer_libraries.ts";
import { seededRandom } from "../support/random.ts";
import { SAMPLE_TYPES, sampleValues, sampleVector } from "../support/sample_values.ts";

function toArrowBatch(batch: Batch, fields: readonly t.Field[]) {
  const converter = new BatchConverter(fields, toArrowSchema(fields));
  const converted = converter.convert(batch);
  converter.publishDictionaries();
  return converted;
}

function batchOf(type: t.DataType, vector: Vector) {
  const fields = [t.field("c", type)];
  return toArrowBatch({ length: vector.length, columns: [vector] }, fields);
}

test("every type goes to Arrow and back, whatever its encoding, whole or sliced", () => {
  const random = seededRandom(1);
  for (const type of SAMPLE_TYPES) {
    for (const length of [0, 1, 12, 70, 70]) {
      const values = sampleValues(random, type, length);
      const batch = batchOf(type, sampleVector(random, type, values));
      assert.equal(t.typeKey(fromArrowField(batch.schema.fields[0]).type), t.typeKey(type));
      assert.deepEqual(valuesOf(fromArrowBatch(batch).columns[0]), values, t.typeKey(type));
      if (length < 12) continue;
      assert.deepEqual(valuesOf(fromArrowBatch(batch.slice(3, 11)).columns[0]), values.slice(3, 11), t.typeKey(type));
    }
  }
});

test("constants of every type become full columns", () => {
  const random = seededRandom(2);
  for (const type of SAMPLE_TYPES.filter(({ kind }) => kind !== "union")) {
    for (const value of [null, ...sampleValues(random, type, 2)]) {
      const { columns } = fromArrowBatch(batchOf(type, constantVector(type, value, 3)));
      assert.deepEqual(valuesOf(columns[0]), [value, value, value], t.typeKey(type));
    }
  }
});

test("results are the package's own classes, and read as its users expect", () => {
  const read = (type: t.DataType, values: Parameters<typeof vectorOf>[1]) => {
    const batch = batchOf(type, vectorOf(type, values));
    assert.ok(batch instanceof arrow.RecordBatch);
    return [...new arrow.Table(batch).getChild("c")!];
  };
  assert.deepEqual(read(t.Int64, [-1, null, 2n ** 62n]), [-1n, null, 2n ** 62n]);
  assert.deepEqual(read(t.UInt64, [2n ** 64n - 1n]), [2n ** 64n - 1n]);
  assert.deepEqual(read(t.UInt32, [2 ** 32 - 1]), [2 ** 32 - 1]);
  assert.deepEqual(read(t.Float16, [1.5, -0.25]), [1.5, -0.25]);
  assert.deepEqual(read(t.Utf8View, ["short", null, "more than twelve bytes"]), [
    "short",
    null,
    "more than twelve bytes",
  ]);
  assert.deepEqual(read(t.decimalType(10, 2), [-12345]).map(String), ["-12345"]);
  assert.deepEqual(read(t.listType(t.Int32), [[1, null], []]).map((list) => [...list]), [[1, null], []]);
  assert.deepEqual(read({ kind: "dictionary", key: t.Int8, value: t.Utf8 }, ["b", null, "a", "b"]), [
    "b",
    null,
    "a",
    "b",
  ]);
});

test("tables that apache-arrow builds are read", () => {
  const table = arrow.tableFromArrays({ n: BigInt64Array.of(1n, -(2n ** 60n)), s: ["x", null], b: [true, false] });
  const columns = fromArrowBatch(table.batches[0]).columns.map((column) => valuesOf(column));
  assert.deepEqual(columns, [[1, -(2n ** 60n)], ["x", null], [true, false]]);
});

test("columns with one name keep their own types", () => {
  const fields = [t.field("id", t.Int32), t.field("id", t.Utf8)];
  const columns = [vectorOf(t.Int32, [1]), vectorOf(t.Utf8, ["a"])];
  const batch = toArrowBatch({ length: 1, columns }, fields);
  assert.deepEqual(batch.schema.fields.map(fromArrowField), fields);
  assert.deepEqual([batch.getChildAt(0)!.get(0), batch.getChildAt(1)!.get(0)], [1, "a"]);
});

test("memory is reused where layouts agree, unless it is shared between threads", () => {
  const doubles = vectorOf(t.Float64, new Array(1000).fill(0.5)) as NumberVector;
  assert.equal(batchOf(t.Float64, doubles).data.children[0].values.buffer, doubles.values.buffer);
  if (!CAN_SHARE_MEMORY) return;
  assert.ok(batchOf(t.Float64, copyVector(doubles, sharedHeap)).data.children[0].values.buffer instanceof ArrayBuffer);
});

test("more distinct values than a dictionary's keys can number is an error", () => {
  const type: t.DataType = { kind: "dictionary", key: t.Int8, value: t.Int32 };
  const values = Array.from({ length: 129 }, (_, i) => i);
  assert.throws(() => batchOf(type, vectorOf(type, values)), /129 distinct values do not fit/);
});
