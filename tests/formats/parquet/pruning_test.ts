import assert from "node:assert/strict";
import { test } from "node:test";
import type { Condition } from "../../../src/types/condition.ts";
import * as t from "../../../src/types/data_type.ts";
import { typeName } from "../../../src/types/type_name.ts";
import { compareValues, type Value } from "../../../src/types/value.ts";
import { seededRandom } from "../../support/random.ts";
import { pick } from "../../support/sample_values.ts";
import { read, STORABLE_TYPES, storableValues, write } from "./support.ts";

const range = (length: number) => Array.from({ length }, (_, i) => i);

function holds(condition: Condition, value: Value): boolean {
  if (condition.kind === "isNull") return value === null;
  if (value === null) return false;
  if (condition.kind === "oneOf") return condition.values.some((wanted) => compareValues(value, wanted) === 0);
  if (condition.kind !== "compare") return true;
  const order = compareValues(value, condition.value);
  return { "<": order < 0, "<=": order <= 0, ">": order > 0, ">=": order >= 0, "<>": order !== 0 }[condition.op];
}

test("pruning never loses a row, whatever the type", async () => {
  const random = seededRandom(3);
  const options = {
    maxRowGroupSize: 9,
    dataPageRowCountLimit: 2,
    bloomFilterEnabled: true,
    statisticsTruncateLength: 3,
    columnIndexTruncateLength: 4,
  };
  let pruned = 0;
  for (
    const type of STORABLE_TYPES.filter((type) => !["list", "map", "struct", "null"].includes(t.valueType(type).kind))
  ) {
    const values = storableValues(random, type, 27);
    const bytes = await write([type, t.Int32], [values, range(27)], options);
    const some = () => pick(random, values.filter((value) => value !== null));
    const conditions: Condition[] = [
      { kind: "isNull", column: 0 },
      { kind: "isNotNull", column: 0 },
      ...range(4).map((): Condition => ({ kind: "oneOf", column: 0, values: [some()] })),
      ...(["<", "<=", ">", ">=", "<>"] as const).map((op): Condition => ({
        kind: "compare",
        column: 0,
        op,
        value: some(),
      })),
    ];
    for (const condition of conditions) {
      const { columns: [kept, rows], counters } = await read(bytes, { condition });
      assert.deepEqual(kept, rows.map((row) => values[row as number]));
      const lost = range(27).filter((row) => holds(condition, values[row]) && !rows.includes(row));
      assert.deepEqual(lost, [], `${typeName(type)} ${condition.kind}`);
      pruned += counters.rowsPruned;
    }
  }
  assert.ok(pruned > 1000);
});

test("statistics skip row groups, and the page index skips pages of every column", async () => {
  const types = [t.Int64, t.Utf8, t.listType(t.Int32)];
  const columns = [range(4000), range(4000).map((row) => `name ${row % 5}`), range(4000).map((row) => range(row % 3))];
  const bytes = await write(types, columns, { maxRowGroupSize: 1000, dataPageRowCountLimit: 100 });
  const condition: Condition = { kind: "oneOf", column: 0, values: [1150, 1720] };
  const kept = [...range(100).map((i) => 1100 + i), ...range(100).map((i) => 1700 + i)];
  const remote = await read(new Blob([bytes.slice()]), { condition });
  assert.deepEqual(remote.columns, columns.map((column) => kept.map((row) => column[row])));
  assert.equal(remote.counters.rowsPruned, 3800);
  assert.equal((await read(bytes, { condition, options: { enablePageIndex: false } })).columns[0].length, 1000);
  const none = { enablePageIndex: false, pruning: false };
  assert.equal((await read(bytes, { condition, options: none })).columns[0].length, 4000);
});

test("a Bloom filter skips a row group whose range holds the value", async () => {
  const bytes = await write([t.Utf8], [range(300).map((row) => `key ${2 * row}`)], { bloomFilterFpp: 0.0001 });
  const count = async (value: string, options = {}) =>
    (await read(bytes, { condition: { kind: "oneOf", column: 0, values: [value] }, options })).columns[0].length;
  assert.deepEqual([await count("key 30"), await count("key 31")], [300, 0]);
  assert.equal(await count("key 31", { bloomFilterOnRead: false }), 300);
});
