import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { compress } from "../../../src/compression/mod.ts";
import { assertRefused, fieldsOf, mutate, readText, seeded } from "../text/support.ts";

const read = (contents, options, more) => readText("json", contents, options, more);

/** The type and the values of a column of these JSON values. */
async function column(...values) {
  const { types, lines } = await read(values.map((value) => `{"v":${value}}`).join("\n"));
  return [types[0], ...lines];
}

test("lines, indented objects and an array are the same table, however stored", async () => {
  const records = [{ id: 1, name: "Åsa" }, { name: "Bo", id: 2, new: true }, {}];
  const lines = records.map((record) => JSON.stringify(record)).join("\r\n");
  for (
    const contents of [
      lines,
      records.map((record) => JSON.stringify(record, null, 2)).join(""),
      `\ufeff ${JSON.stringify(records, null, 1)}\n`,
      Buffer.from(`\ufeff${lines}`, "utf16le"),
      Buffer.from(lines, "latin1"),
      await compress("zstd", Buffer.from(JSON.stringify(records))),
    ]
  ) {
    const table = await read(contents);
    assert.deepEqual(table.names, ["id", "name", "new"]);
    assert.deepEqual(table.lines, ["1|Åsa|NULL", "2|Bo|true", "NULL|NULL|NULL"]);
  }
  for (const empty of ["", " \n", "[]", "[ ]\n"]) assert.deepEqual((await read(empty)).rows, []);
});

test("integers get a type that holds every digit", async () => {
  assert.deepEqual(await column("9007199254740993", "-1"), ["Int64", "9007199254740993", "-1"]);
  assert.deepEqual(await column("18446744073709551615"), ["UInt64", "18446744073709551615"]);
  assert.deepEqual(await column("18446744073709551615", "-1"), ["Decimal128(38, 0)", "18446744073709551615", "-1"]);
  assert.deepEqual(await column("1", "2.5e0", "NaN", '"-Infinity"'), ["Float64", "1.0", "2.5", "NaN", "-inf"]);
  assert.deepEqual(await column("9007199254740993", "0.5"), ["Utf8", "9007199254740993", "0.5"]);
});

test("nested values become lists and structs, and mixed ones stay JSON text", async () => {
  assert.deepEqual(await column("[[1],[],null]", "null", "[[2.5]]"), [
    "List(List(Float64))",
    "[[1.0], [], NULL]",
    "NULL",
    "[[2.5]]",
  ]);
  const structs = await column('{"a":1}', '{"__proto__":[{"c":"x"}],"a":null}');
  assert.deepEqual(structs.slice(1), ["{a: 1, __proto__: NULL}", "{a: NULL, __proto__: [{c: x}]}"]);
  assert.deepEqual(await column("1", '"a\\n"', '{"b": ["\\n"]}'), ["Utf8", "1", "a\n", '{"b": ["\\n"]}']);
  const manyKeys = await column(...Array.from({ length: 1200 }, (_, i) => `{"k${i}":${i}}`));
  assert.match(manyKeys[0], /^Map/);
  assert.equal(manyKeys[1200], "{k1199: 1199}");
});

test("sparse structs that would fill memory are refused", async () => {
  const wide = Object.fromEntries(Array.from({ length: 900 }, (_, i) => [`k${i}`, i]));
  await assertRefused(read(`{"v":[${JSON.stringify(wide)}${",{}".repeat(50_000)}]}`), { kind: "resources" });
});

test("escapes are resolved in keys and values", async () => {
  const { names, rows } = await read('{"\\u00e9":"\\"\\\\\\/\\t\\u20ac\\ud83d\\ude00\\ud83d!"}\n{"é":""}');
  assert.deepEqual([names, rows], [["é"], [['"\\/\t€😀\ufffd!'], [""]]]);
});

test("declared columns take strings, ticks and maps, and skip other keys", async () => {
  const declared = fieldsOf({ n: "Int16", day: "Date32", at: "Timestamp(s)", pair: "FixedSizeList(2 x Int8)" });
  const text = '{"n":"12","day":"2020-02-03","at":60,"pair":[1,2],"other":{}}';
  assert.deepEqual((await read(text, {}, { declared })).lines, ["12|2020-02-03|1970-01-01T00:01:00|[1, 2]"]);
  await assertRefused(read(text, { ignoreUnknownFields: false }, { declared }), { message: /"other"/ });
  await assertRefused(read('{}\n{"pair":[1]}', {}, { declared }), { line: 2, column: "pair" });
  await assertRefused(read('{"n":40000}', {}, { declared }), { line: 1, column: "n" });
});

test("a late key or value that the sample did not show is an error at its line, in any split", async () => {
  const head = '{"n":1,"ok":true,"s":{"a":[1]}}\n'.repeat(200);
  const options = { schema_infer_max_rec: "100" };
  for (
    const late of ['{"n":1.5}', '{"n":"1"}', '{"ok":1}', '{"new":1}', '{"s":{"b":1}}', '{"s":{"a":1}}', '{"s":[]}']
  ) {
    for (const step of [undefined, 1500]) {
      await assertRefused(read(head + late, options, { step }), { line: 201, option: "schema_infer_max_rec" });
    }
    assert.equal((await read(head + late)).rows.length, 201);
  }
  assert.equal((await read(`${head}{"new":1}`, { ...options, ignoreUnknownFields: true })).rows.length, 201);
});

test("bad syntax is an error that names the line and the cause", async () => {
  for (
    const [text, message] of [
      ['{"a":1}\n{"a":01}', /expected ',' or '}'/],
      ['[{"a":1},\n]', /no comma after the last/],
      ['{"a":1}\n// note', /no comments/],
      ['{"a":1}\n{"a":"x', /ends within a record/],
      ['[{"a":1}\n', /before its array is closed/],
      ['[{"a":1}\n{"a":2}]', /expected ',' or ']'/],
      ['{"a":1}\n7\n', /must be an object/],
      [`\n{"a":${"[".repeat(100_000)}`, /limit of 128 levels/],
    ]
  ) await assertRefused(read(text), { line: 2, message });
  await assertRefused(read('[{"a":1}]', { newlineDelimited: true }), { option: "newline_delimited" });
});

test("records are whole across windows and splits, even where they span lines", async () => {
  const random = seeded(7);
  const records = Array.from(
    { length: 4000 },
    (_, id) => ({ id, items: [{ text: "}\n{".repeat(random.below(150)) }] }),
  );
  const expected = JSON.stringify(records.map(({ id, items }) => [id, [[items[0].text]]]));
  const spread = records.map((record) => JSON.stringify(record, null, 1).replace(/^ +/gm, "")).join("\n");
  const split = await read(spread, {}, { step: 50_000 });
  assert.ok(JSON.stringify(split.rows) === expected && split.splitsWithRows > 20);
  assert.ok(JSON.stringify((await read(JSON.stringify(records))).rows) === expected);
});

test("a mutated file is read exactly when JSON.parse takes it as an array of objects", async () => {
  const random = seeded(8);
  const sample = Buffer.from('[{"a":-1.5e3,"b":"x\\u00e9\\n","c":[1,{"d":null}]},\n {"a":20,"c":[],"e":{"f":true}}]');
  const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
  for (let round = 0; round < 2000; round++) {
    const bytes = mutate(sample, '{}[]",:\\ .-09eu\n', random);
    const text = Buffer.from(bytes).toString("latin1");
    const outcome = await read(bytes, { newlineDelimited: false, encoding: "latin1" }).catch((error) => error);
    let parsed;
    try {
      // The reader takes arrays end to end, and an empty file.
      parsed = /\]\s*\[/.test(text) || text.trim() === "" ? "either" : JSON.parse(text);
    } catch {
      parsed = undefined;
    }
    if (Array.isArray(parsed) && parsed.every(isObject)) assert.equal(outcome.rows?.length, parsed.length, text);
    else if (parsed !== "either" || outcome instanceof Error) assert.equal(outcome.kind, "data", text);
  }
});
