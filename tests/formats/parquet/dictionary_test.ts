import assert from "node:assert/strict";
import { test } from "node:test";
import * as t from "../../../src/types/data_type.ts";
import type { Value } from "../../../src/types/value.ts";
import { vectorOf } from "../../../src/vector/values.ts";
import { dictionaryVector } from "../../../src/vector/vector.ts";
import { hyparquet } from "../../support/peer_libraries.ts";
import { seededRandom } from "../../support/random.ts";
import { below } from "../../support/sample_values.ts";
import { fieldsOf, read, write, writeVectors } from "./support.ts";

const random = seededRandom(4);

function chunksOf(file: Uint8Array) {
  return hyparquet.parquetMetadata(file.slice().buffer).row_groups[0].columns.map((column) => column.meta_data);
}

test("a dictionary is written where it makes the column smaller", async () => {
  const cases: [valueAt: (row: number) => Value, hasDictionary: boolean][] = [
    [() => below(random, 50), true],
    [() => below(random, 5000) * 2 ** 33 - 1, true],
    [(row) => row % 10_000, true],
    [(row) => row >> 8, true],
    [(row) => row < 35_000 ? 7 : -row, true],
    [(row) => row, false],
    [(row) => row >> 2, false],
  ];
  const columns = cases.map(([valueAt]) => Array.from({ length: 70_000 }, (_, row) => valueAt(row)));
  const file = await write(cases.map(() => t.Int64), columns);
  assert.deepEqual(
    chunksOf(file).map((chunk) => chunk.encodings.includes("RLE_DICTIONARY")),
    cases.map(([, has]) => has),
  );
  assert.deepEqual((await read(file)).columns, columns);
});

test("the unused entries of a dictionary vector reach neither the file nor its statistics", async () => {
  const entries = ["a", "m", null, "k", "z", "m"];
  const codes = Int32Array.from({ length: 500 }, () => [1, 2, 3, 5][below(random, 4)]);
  const vector = dictionaryVector(codes, vectorOf(t.Utf8, entries));
  const file = await writeVectors(fieldsOf([t.Utf8]), [vector], { data_page_row_count_limit: 60 });
  const [{ statistics }] = chunksOf(file);
  assert.deepEqual([statistics.min_value, statistics.max_value, statistics.distinct_count], ["k", "m", 2n]);
  assert.deepEqual((await read(file)).columns, [Array.from(codes, (code) => entries[code])]);
});
