import assert from "node:assert/strict";
import { test } from "node:test";
import { Utf8 } from "../../src/types/data_type.ts";
import { orderingOf } from "../../src/types/ordering.ts";
import { sameRows } from "../../src/vector/equal.ts";
import { hashVector } from "../../src/vector/hash.ts";
import { vectorOf } from "../../src/vector/values.ts";
import { forEveryType } from "../support/every_type.ts";

test("equal values hash alike in every layout and encoding", () => {
  forEveryType(({ type, name, column }) => {
    const hashes = new Map();
    for (let round = 0; round < 6; round++) {
      const { values, vector } = column(20);
      hashVector(vector).forEach((hash, row) => {
        const key = orderingOf(type).key(values[row]);
        if (!hashes.has(key)) hashes.set(key, hashVector(vectorOf(type, [values[row]]))[0]);
        assert.equal(hash, hashes.get(key), name);
      });
    }
  });
});

test("similar strings seldom share a hash", () => {
  const strings = Array.from({ length: 20_000 }, (_, i) => i % 2 ? `customer#${i}` : i.toString(36));
  assert.ok(new Set(hashVector(vectorOf(Utf8, strings))).size > 19_995);
});

test("rows are the same exactly when their values compare as equal", () => {
  forEveryType(({ type, name, column }) => {
    const [a, b] = [column(60), column(60)];
    const expected = a.values.map((value, row) => +(orderingOf(type).compare(value, b.values[row]) === 0));
    assert.deepEqual([...sameRows([a.vector], [b.vector], 60)], expected, name);
  });
});
