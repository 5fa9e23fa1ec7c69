import assert from "node:assert/strict";
import { test } from "node:test";
import { col, SessionContext } from "../../mod.ts";

const ctx = new SessionContext({ targetPartitions: 1 });
const sacks = ctx.fromRows([
  { id: 1, grain: "rye", kg: 25, bags: null },
  { id: 2, grain: "oats", kg: 10, bags: 2 },
  { id: 3, grain: "rye", kg: 5, bags: 1 },
  { id: 4, grain: null, kg: null, bags: null },
]);
const idsOf = async (frame) => (await frame.sort("id").toColumns()).id;

test("filter, and and or take any number of conditions", async () => {
  const [isHeavy, isRye, isFirst] = [col("kg").gt(7), col("grain").eq("rye"), col("id").eq(1)];
  assert.deepEqual(await idsOf(sacks.filter(isHeavy, isRye)), [1]);
  assert.deepEqual(await idsOf(sacks.filter(isHeavy.and(true, isRye))), [1]);
  assert.deepEqual(await idsOf(sacks.filter(isFirst.or(false, isRye))), [1, 3]);
  assert.throws(() => sacks.filter(), { kind: "config" });
});

test("distinct with keys keeps the first row of each", async () => {
  assert.deepEqual(await idsOf(sacks.distinct("grain")), [1, 2, 4]);
  assert.deepEqual(await idsOf(sacks.sort("kg").distinct(["grain"])), [2, 3, 4]);
  assert.deepEqual(await idsOf(sacks.distinct("grain", "kg")), [1, 2, 3, 4]);
});

test("intersect and except take any number of frames", async () => {
  const without = (id) => sacks.filter(col("id").neq(id));
  const only = (id) => sacks.filter(col("id").eq(id));
  assert.deepEqual(await idsOf(sacks.intersect(without(1), without(2))), [3, 4]);
  assert.deepEqual(await idsOf(sacks.intersectDistinct(without(1), without(2))), [3, 4]);
  assert.deepEqual(await idsOf(sacks.except(only(1), only(4))), [2, 3]);
  assert.deepEqual(await idsOf(sacks.exceptDistinct(only(1), only(4))), [2, 3]);
});

test("fillNull takes a value for each column", async () => {
  const last = sacks.filter(col("id").eq(4));
  assert.deepEqual(await last.fillNull({ bags: 0, grain: "?" }).toArray(), [{ id: 4, grain: "?", kg: null, bags: 0 }]);
  assert.throws(() => last.fillNull({ bag: 0 }), { kind: "plan", suggestion: "bags" });
  assert.throws(() => last.fillNull({ bags: 0.5 }), { message: /Cannot put 0.5 in "bags"/ });
});

test("an object that fits a struct column is that column's value", async () => {
  const frame = ctx.fromRows([{ n: null, size: null }, { n: 1, size: { kg: 1 } }]).limit(1);
  for (
    const filled of [
      frame.fillNull({ kg: 0 }),
      frame.fillNull({ kg: 0 }, ["size"]),
      frame.fillNull({ size: { kg: 0 } }),
    ]
  ) {
    assert.deepEqual(await filled.toArray(), [{ n: null, size: { kg: 0 } }]);
  }
  assert.deepEqual(await frame.fillNull({ n: 0 }).toArray(), [{ n: 0, size: null }]);
});
