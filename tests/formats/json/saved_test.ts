import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../../mod.ts";
import { run, withFolder } from "../../support/session_fixtures.ts";
import { assertRefused, readText } from "../text/support.ts";

const read = (contents, options) => readText("json", contents, options);

test("root leads to the rows of each document", async () => {
  const page = (n) => `{"n": 12, "result": {"data": 0, "items": [{"a": ${n}}, {"a": 9}], "z": [1]}, "items": []}\n`;
  assert.deepEqual((await read(page(1) + page(2), { root: "result.items" })).lines, ["1", "9", "2", "9"]);
  assert.deepEqual((await read('{"a.b": [{"c": 1}]}', { root: ["a.b"] })).lines, ["1"]);
  const many = await read(page(1).repeat(30_000), { root: "result.items" });
  assert.equal(many.rows.length, 60_000);
});

test("a root that leads to no rows is an error that says what is there", async () => {
  await assertRefused(read('{"ok": 1, "rows": []}', { root: "data" }), { option: "root", message: /"ok", "rows"/ });
  await assertRefused(read('{"data": 1}', { root: "data" }), { message: /does not hold an array/ });
  await assertRefused(read("[{}]", { root: "data" }), { option: "root" });
  await assertRefused(read('{"data": [{"a": 1}]', { root: "data" }), { message: /ends before/ });
});

test("detectDates types the places whose strings are all ISO 8601", async () => {
  const text = '{"d":"2024-02-29","t":"2024-01-01","s":"2024-01-01","l":["2024-01-01"]}\n' +
    '{"d":null,"t":"2024-01-01T10:00:00.5+01:00","s":"2023-02-29"}';
  const { types, lines } = await read(text, { detectDates: true });
  assert.deepEqual(types, ["Date32", "Timestamp(ms)", "Utf8", "List(Date32)"]);
  assert.match(lines[1], /2024-01-01T09:00:00.500/);
});

test("a .geojson file has a row for each feature, and ISO strings work as dates", async () => {
  const feature = (day) => ({ type: "Feature", properties: { day }, geometry: null });
  const collection = JSON.stringify({ type: "FeatureCollection", features: ["2024-01-31", "2024-03-05"].map(feature) });
  await withFolder({ "a.geojson": collection, "b.geojson": JSON.stringify(feature("2024-01-31")) }, async (folder) => {
    const items =
      "to_char(properties.day, '%d.%m'), properties.day + INTERVAL '1 day', properties.day - DATE '2024-01-01'";
    const query = (name) => run(new SessionContext(), `SELECT ${items} FROM '${folder}/${name}.geojson'`);
    assert.deepEqual(await query("a"), ["31.01 2024-02-01T00:00:00 30", "05.03 2024-03-06T00:00:00 64"]);
    assert.equal((await query("b")).length, 1);
  });
});

test("the error for a sum over numbers and strings shows a string", async () => {
  const ctx = new SessionContext();
  await ctx.registerJson("t", new Blob(['{"n": 1}\n{"n": "n/a"}\n']));
  await assert.rejects(ctx.sql("SELECT sum(n) FROM t"), /'n\/a' \(blob, line 2\)/);
});
