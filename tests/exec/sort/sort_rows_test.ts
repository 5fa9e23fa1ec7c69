import { withoutPauses } from "../../../src/common/pausing.ts";
import assert from "node:assert/strict";
import { test } from "node:test";
import { type SortColumn, sortRows } from "../../../src/exec/sort/sort_rows.ts";
import { Float64, Int64, Utf8 } from "../../../src/types/data_type.ts";
import { orderingOf } from "../../../src/types/ordering.ts";
import { valuesOf, vectorOf } from "../../../src/vector/values.ts";
import type { Vector } from "../../../src/vector/vector.ts";
import { forEveryType } from "../../support/every_type.ts";
import { seededRandom } from "../../support/random.ts";

function checkSort(columns: Vector[], random: () => number, name: string) {
  const keys: SortColumn[] = columns.map((_, position) => ({
    position,
    descending: random() < 0.5,
    nullsFirst: random() < 0.5,
  }));
  const values = columns.map((column) => valuesOf(column));
  const expected = [...values[0].keys()].sort((a, b) => {
    for (const { position, descending, nullsFirst } of keys) {
      const [x, y] = [values[position][a], values[position][b]];
      const order = orderingOf(columns[position].type).compare(x, y, descending === nullsFirst);
      if (order !== 0) return descending ? -order : order;
    }
    return 0;
  });
  assert.deepEqual([...withoutPauses(sortRows({ length: expected.length, columns }, keys))], expected, name);
}

test("keys of every type sort stably, in either direction, with NULLs at either end", () => {
  forEveryType(({ name, random, column }) => {
    for (const length of [1, 20, 300]) {
      checkSort([column(length).vector], random, name);
      checkSort([column(length).vector, column(length).vector, column(length).vector], random, name);
    }
  });
});

test("many distinct keys sort, across word boundaries", () => {
  const random = seededRandom(2);
  const many = <Item>(make: () => Item) => Array.from({ length: 6000 }, make);
  const integers = (bits: number) => vectorOf(Int64, many(() => Math.floor((random() - 0.5) * 2 ** bits)));
  const text = () =>
    "shared prefix" +
    Array.from({ length: random() * 9 }, () => ["\0", "a", "\u{1F600}", "\uFFFD"].at(random() * 4)).join("");
  checkSort([integers(3), integers(31), integers(50)], random, "integers");
  checkSort([integers(32)], random, "the whole of a word");
  checkSort([vectorOf(Float64, many(() => (random() - 0.5) * 10 ** (random() * 40 - 20)))], random, "floats");
  checkSort([vectorOf(Utf8, many(text)), integers(9)], random, "strings");
});
