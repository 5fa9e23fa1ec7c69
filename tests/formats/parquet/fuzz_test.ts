import assert from "node:assert/strict";
import { test } from "node:test";
import { QuernError } from "../../../src/common/errors.ts";
import type { Condition } from "../../../src/types/condition.ts";
import * as t from "../../../src/types/data_type.ts";
import { seededRandom } from "../../support/random.ts";
import { below, pick, type Random } from "../../support/sample_values.ts";
import { LAYOUTS, read, STORABLE_TYPES, storableValues, write } from "./support.ts";

const INPUTS = 1000;
const INPUTS_PER_FILE = 25;

function mutate(random: Random, original: Uint8Array): Uint8Array {
  const bytes = original.slice();
  for (let count = 1 + below(random, 3); count > 0; count--) {
    const at = below(random, random() < 0.5 ? bytes.length : bytes.length / 3);
    pick(random, [
      () => bytes[at] ^= 1 << below(random, 8),
      () => bytes[at] = pick(random, [0, 1, 0x7f, 0x80, 0xff, below(random, 256)]),
      () => bytes.fill(0xff, at, at + 4),
      () => bytes.copyWithin(at, at + 1, at + 1 + below(random, 30)),
    ])();
  }
  return bytes;
}

test("a mutated file gives rows or a clear error", { timeout: 600_000 }, async () => {
  const random = seededRandom(4);
  let refused = 0;
  for (let done = 0; done < INPUTS; done += INPUTS_PER_FILE) {
    const types = [t.Int32, pick(random, STORABLE_TYPES)];
    const layout = { ...pick(random, LAYOUTS), ...random() < 0.6 && { compression: "uncompressed" } };
    const original = await write(types, types.map((type) => storableValues(random, type, 60)), layout);
    for (let i = 0; i < INPUTS_PER_FILE; i++) {
      const bytes = mutate(random, original);
      const condition: Condition = i % 2
        ? { kind: "oneOf", column: 0, values: [2, 129] }
        : { kind: "all", conditions: [] };
      const choose = (length: number) => i % 3 ? null : Int32Array.of(length - 1);
      try {
        const { columns, summary } = await read(bytes, { condition, choose, batchSize: 25 });
        assert.ok(columns.every((column) => column.length === columns[0].length && !column.includes(undefined!)));
        assert.equal(summary.statistics.columns!.length, columns.length);
      } catch (error) {
        if (!(error instanceof QuernError) || error.kind === "internal") throw error;
        refused++;
      }
    }
  }
  assert.ok(refused > INPUTS / 5 && refused < INPUTS);
});

test("a file cut short anywhere is a data error that names it", async () => {
  const bytes = await write([t.Utf8], [["a", "b"]]);
  for (let length = 0; length < bytes.length; length += 7) {
    await assert.rejects(read(bytes.subarray(0, length)), { kind: "data", file: "t.parquet" });
  }
});
