import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../mod.ts";
import { seededRandom } from "../support/random.ts";
import { below, pick } from "../support/sample_values.ts";

const random = seededRandom(5);
const KEYS = ["a", "ab", "é", 'q"', ""];

function randomValue(depth) {
  const items = () => Array.from({ length: below(random, 4) }, () => randomValue(depth - 1));
  const scalars = [
    () => null,
    () => random() < 0.5,
    () => below(random, 2000) / 8 - 99,
    () => pick(random, KEYS) + "\\\n",
  ];
  const containers = [items, () => Object.fromEntries(items().map((item) => [pick(random, KEYS), item]))];
  return pick(random, depth > 0 && random() < 0.7 ? containers : scalars)();
}

function at(value, step) {
  const fits = typeof step === "number" ? Array.isArray(value) : value?.constructor === Object;
  return fits ? value[step] : undefined;
}

test("paths lead to what JavaScript finds, in texts that lie end to end", async () => {
  const values = Array.from({ length: 3000 }, () => randomValue(3));
  const ctx = new SessionContext();
  const rows = values.map((value) => ({ text: JSON.stringify(value, null, pick(random, [0, 0, 1])) }));
  ctx.registerTable("t", ctx.fromRows(rows));
  for (const steps of [[], [0], ["a"], ["ab", 1], [1, "é"], ['q"'], ["a", "a"]]) {
    const path = `$${
      steps.map((step) => typeof step === "number" ? `[${step}]` : `.${JSON.stringify(step)}`).join("")
    }`;
    const found = await ctx.query("SELECT text -> $1 AS json, text ->> $1 AS text FROM t", { params: [path] });
    const expected = values.map((value) => steps.reduce(at, value)).map((value) => ({
      json: JSON.stringify(value) ?? null,
      text: typeof value === "string" ? value : value === null ? null : JSON.stringify(value) ?? null,
    }));
    assert.deepEqual(found, expected, path);
  }
});

test("a text that is cut short is not completed by the next", async () => {
  const ctx = new SessionContext();
  ctx.registerTable("t", ctx.fromRows(['{"a": 1', "}", '"x', '"', "1", "2"].map((text) => ({ text }))));
  const rows = await ctx.query("SELECT json_valid(text) AS valid FROM t");
  assert.deepEqual(rows.map(({ valid }) => valid), [false, false, false, false, true, true]);
});

test("rows keep their own answers among texts of any size", async () => {
  const sizes = [10, 200_000, null, 10, 2_000_000, ...Array(3000).fill(100)];
  const ctx = new SessionContext();
  const rows = sizes.map((size, id) => ({ text: size && JSON.stringify({ pad: "x".repeat(size), ids: [id] }) }));
  ctx.registerTable("t", ctx.fromRows(rows));
  const found = await ctx.query(`SELECT (text -> 'ids')::INT[] AS ids, json_keys(text) AS keys FROM t`);
  const expected = sizes.map((size, id) => ({ ids: size && [id], keys: size && ["pad", "ids"] }));
  assert.deepEqual(found, expected);
});
