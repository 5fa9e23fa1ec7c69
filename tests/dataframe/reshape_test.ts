import assert from "node:assert/strict";
import { test } from "node:test";
import { col, SessionContext, sum } from "../../mod.ts";
import { quernError } from "../support/session_fixtures.ts";

function sacks() {
  return new SessionContext().fromColumns({
    mill: [1, 1, 2, 2, 2],
    grain: ["rye", "oats", "rye", "rye", null],
    kg: [25, 10, 5, null, 7],
  });
}

const numbers = (count, options = {}) => new SessionContext(options).fromFunction("range", count);
const valuesOf = async (frame) => (await frame.toColumns()).value;

test("head and tail follow the order that the rows have", async () => {
  assert.deepEqual(await valuesOf(numbers(100_000).head()), [0, 1, 2, 3, 4]);
  assert.deepEqual(await valuesOf(numbers(100_000).tail(2)), [99_998, 99_999]);
  assert.deepEqual(await valuesOf(numbers(100_000).sort(col("value").desc()).tail(3)), [2, 1, 0]);
  assert.deepEqual(await valuesOf(numbers(2).tail()), [0, 1]);
  assert.equal(await numbers(2).tail(0).count(), 0);
  assert.throws(() => numbers(2).tail(-1), quernError("config", /tail takes a whole number/));
});

test("a seed gives one sample, whatever the batches and threads", async () => {
  for (const size of [{ rows: 50 }, { fraction: 0.01 }]) {
    const draw = (seed, options = {}) => valuesOf(numbers(5000, options).sample({ ...size, seed }));
    const drawn = await draw(1);
    assert.ok(drawn.length > 25 && drawn.length < 75 && new Set(drawn).size === drawn.length);
    assert.deepEqual(await draw(1, { batchSize: 64, targetPartitions: 1 }), drawn);
    assert.notDeepEqual(await draw(2), drawn);
  }
});

test("a sample needs one size, within its range", () => {
  assert.throws(() => numbers(9).sample({}), quernError("config", /either rows or fraction/));
  assert.throws(() => numbers(9).sample({ rows: 1, fraction: 1 }), quernError("config", /either rows or fraction/));
  assert.throws(() => numbers(9).sample({ fraction: 2 }), quernError("plan", /from 0% to 100%/));
  assert.throws(() => numbers(9).sample({ rows: 1, seed: 0.5 }), quernError("plan", /seed must be an integer/));
});

test("dropNulls looks in the named columns, or in all", async () => {
  assert.deepEqual((await sacks().dropNulls().toColumns()).kg, [25, 10, 5]);
  assert.deepEqual((await sacks().dropNulls(["kg"]).toColumns()).kg, [25, 10, 5, 7]);
  assert.equal(await sacks().dropNulls([]).count(), 5);
});

test("valueCounts counts NULL, and puts the most frequent first", async () => {
  assert.deepEqual(await sacks().valueCounts("grain").toColumns(), { grain: ["rye", "oats", null], count: [3, 1, 1] });
});

test("unionByNameDistinct matches names and drops repeats", async () => {
  const both = sacks().select("mill").unionByNameDistinct(sacks().select("kg", "mill").head(1));
  assert.deepEqual(await both.sort("mill", "kg").toColumns(), { mill: [1, 1, 2], kg: [25, null, null] });
});

test("pivot groups by the other columns, and names a column for each value", async () => {
  const wide = await sacks().pivot({ on: "grain", values: "kg", agg: "sum" });
  assert.deepEqual(await wide.sort("mill").toColumns(), { mill: [1, 2], oats: [10, null], rye: [25, 5] });
  const counts = await sacks().pivot({ on: "mill", values: ["grain", "kg"], agg: "count", index: [] });
  assert.deepEqual(await counts.toArray(), [{ "1_grain": 2, "1_kg": 2, "2_grain": 2, "2_kg": 2 }]);
  await assert.rejects(sacks().pivot({ on: "grain", values: "kg", agg: "summ" }), quernError("plan", /summ/));
});

test("unpivot keeps NULLs, and the order of the rows", async () => {
  const long = sacks().tail(2).unpivot({ on: ["mill", "kg"] });
  assert.deepEqual(await long.toColumns(), {
    grain: ["rye", "rye", null, null],
    variable: ["mill", "kg", "mill", "kg"],
    value: [2, null, 2, 7],
  });
});

test("summarize gives a row for each column", async () => {
  const summary = sacks().summarize().select("column_name", "min", "avg", "count", "null_percentage");
  assert.deepEqual(await summary.toStrings(), [
    ["mill", "1", "1.6", "5", "0.00"],
    ["grain", "oats", null, "5", "20.00"],
    ["kg", "5", "11.75", "5", "20.00"],
  ]);
});

test("a window's frame may exclude the row itself", async () => {
  const others = sum("value").over({ orderBy: "value", rows: [-1, 1], exclude: "current row" });
  assert.deepEqual(await valuesOf(numbers(4).select({ value: others })), [1, 2, 4, 2]);
  assert.throws(() => sum("value").over({ exclude: "ties" }), quernError("config", /needs rows, range or groups/));
});

test("show prints as many rows as it is asked for", async () => {
  const { log } = console;
  const printed = [];
  console.log = (text) => printed.push(text);
  await sacks().select("kg").show(2).finally(() => console.log = log);
  assert.deepEqual(printed.join().match(/\d+/g), ["25", "10"]);
});
