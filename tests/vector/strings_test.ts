import assert from "node:assert/strict";
import { test } from "node:test";
import { Utf8 } from "../../src/types/data_type.ts";
import { decodeStrings } from "../../src/vector/strings.ts";
import { takeFlat } from "../../src/vector/take.ts";
import { vectorOf } from "../../src/vector/values.ts";
import { type BytesVector, bytesVector } from "../../src/vector/vector.ts";
import { below, pick } from "../support/sample_values.ts";
import { seededRandom } from "../support/random.ts";

test("strings that are decoded together are cut where they were joined", () => {
  const random = seededRandom(4);
  for (
    const pool of [["", "rye", null, "a longer value in ASCII"], ["é", "\ufeff", "麦🌾", null, "", "x".repeat(3000)]]
  ) {
    const values = Array.from({ length: 2000 }, () => pick(random, pool));
    const vector = vectorOf(Utf8, values) as BytesVector;
    assert.deepEqual(decodeStrings(vector), values);
    const rows = Int32Array.from(values, (_, row) => row - below(random, Math.min(row + 1, 3)));
    assert.deepEqual(decodeStrings(takeFlat(vector, rows) as BytesVector), Array.from(rows, (row) => values[row]));
  }
});

test("bytes under a NULL do not disturb the strings after it", () => {
  const offsets = Int32Array.of(0, 2, 4, 5);
  const data = Uint8Array.of(0xc3, 0xa9, 0x80, 0x80, 0x61);
  const vector = bytesVector(Utf8, data, offsets.subarray(0, 3), offsets.subarray(1), Uint8Array.of(0, 1, 0));
  assert.deepEqual(decodeStrings(vector), ["é", null, "a"]);
});
