import assert from "node:assert/strict";
import { test } from "node:test";
import { Grouper } from "../../../src/exec/keys/grouper.ts";
import { Arena } from "../../../src/vector/arena.ts";
import { PRIVATE_PAGES } from "../../../src/vector/page_heap.ts";
import { type DataType, Int64, Utf8 } from "../../../src/types/data_type.ts";
import { type Value, valueKey } from "../../../src/types/value.ts";
import { valuesOf, vectorOf } from "../../../src/vector/values.ts";
import { constantVector, numberVector, type Vector, wideVector } from "../../../src/vector/vector.ts";
import { forEveryType } from "../../support/every_type.ts";
import { seededRandom } from "../../support/random.ts";

/** Checks a grouper's numbers, and the keys that it gives back, against a Map's. */
function checkGrouping(types: DataType[], batches: Vector[][], name: string) {
  const arena = new Arena(PRIVATE_PAGES);
  const grouper = new Grouper(types, arena);
  const rowKeys = (columns: Vector[]) => {
    const values = columns.map((column) => valuesOf(column));
    return values[0].map((_, row) => valueKey(values.map((column) => column[row])));
  };
  const numbers = new Map();
  for (const columns of batches) {
    const expected = rowKeys(columns).map((key) => numbers.get(key) ?? numbers.set(key, numbers.size).size - 1);
    assert.deepEqual([...grouper.assign(columns, expected.length)], expected, name);
  }
  assert.deepEqual(rowKeys(grouper.keys(0, grouper.size)), [...numbers.keys()], name);
  arena.clear();
}

test("keys of every type are numbered in the order in which they first come", () => {
  forEveryType(({ type, name, column }) => {
    for (const width of [1, 3]) {
      const batches = [7, 1, 150, 40].map((length) => Array.from({ length: width }, () => column(length).vector));
      checkGrouping(Array(width).fill(type), batches, name);
    }
  });
});

test("groups survive as the table changes between direct and hashed", () => {
  const random = seededRandom(1);
  const patterns: Record<string, (i: number) => Value> = {
    rising: (i) => i >> 1,
    falling: (i) => -3 * i,
    "sparse, then filled in": () => Math.floor(random() * 40_000),
    "dense, then far apart": (i) => i < 5000 ? i : i * 100_003,
    "at the edges": (i) => (i % 2 ? 1 : -1) * (2 ** 31 - 3 + i % 7),
    "small, then NULL, then wide": (i) =>
      i > 3000 && i % 5 === 0 ? null : i < 6000 ? i % 900 : 2n ** 60n + BigInt(i % 70),
    "alike in the low word": (i) => (i % 40 - 20) * 2 ** 32,
  };
  for (const [name, valueAt] of Object.entries(patterns)) {
    const batches = Array.from(
      { length: 20 },
      (_, batch) => Array.from({ length: 500 }, (_, i) => valueAt(500 * batch + i)),
    );
    checkGrouping([Int64], batches.map((values) => [vectorOf(Int64, values)]), name);
    const pairs = batches.map((
      values,
    ) => [vectorOf(Int64, values), vectorOf(Utf8, values.map((value) => `k${Number(value) % 3}`))]);
    checkGrouping([Int64, Utf8], pairs, name);
  }
});

test("short texts that differ in one byte stay apart, and keep their numbers once a long one comes", () => {
  const short: Value[] = [];
  for (let length = 0; length <= 12; length++) {
    short.push("a".repeat(length), "\0".repeat(length), null);
    for (let at = 0; at < length; at++) short.push(`${"a".repeat(at)}b`.padEnd(length, "a"));
  }
  const many = Array.from({ length: 9000 }, (_, i) => `k${i % 7000}`);
  const batches = [short, many, short, ["a".repeat(13), ...short], many];
  checkGrouping([Utf8], batches.map((values) => [vectorOf(Utf8, values)]), "short, then long");
});

test("groups keep their numbers when a key that was constant begins to vary", () => {
  const constant = (type: DataType, value: Value) => constantVector(type, value, 3);
  const texts = vectorOf(Utf8, ["b", "a", null]);
  checkGrouping([Utf8, Int64], [
    [constant(Utf8, "a"), constant(Int64, 7)],
    [constant(Utf8, "c"), constant(Int64, 7)],
    [texts, constant(Int64, 7)],
    [texts, constant(Int64, null)],
    [constant(Utf8, "a"), vectorOf(Int64, [0, 7, 2 ** 40])],
  ], "text first");
  checkGrouping([Int64, Utf8], [
    [constant(Int64, -1), constant(Utf8, null)],
    [vectorOf(Int64, [5, -1, 5]), constant(Utf8, null)],
    [constant(Int64, 5), texts],
  ], "integers first");
});

test("many random wide keys stay apart, though some share a hash", () => {
  const random = seededRandom(2);
  const words = Int32Array.from({ length: 600_000 }, () => Math.floor(random() * 2 ** 32));
  const keys = wideVector(Int64, 2, words);
  for (const columns of [[keys], [numberVector(Int64, words.subarray(0, keys.length).map((word) => word & 1)), keys]]) {
    const arena = new Arena(PRIVATE_PAGES);
    const grouper = new Grouper(columns.map(({ type }) => type), arena);
    for (const _pass of [1, 2]) {
      assert.ok(grouper.assign(columns, keys.length).every((group, row) => group === row));
    }
    arena.clear();
  }
});

test("a batch with no rows makes no group", () => {
  const grouper = new Grouper([Utf8], new Arena(PRIVATE_PAGES));
  grouper.assign([constantVector(Utf8, null, 0)], 0);
  assert.equal(grouper.size, 0);
});
