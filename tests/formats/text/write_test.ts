import assert from "node:assert/strict";
import { test } from "node:test";
import { displayValue } from "../../../src/types/display.ts";
import { assertRefused, fieldsOf, readText, seeded, writeText } from "./support.ts";

const written = async (...args) => new TextDecoder("utf-8", { ignoreBOM: true }).decode(await writeText(...args));
const PAIR = fieldsOf({ n: "Decimal128(5, 2)", s: "Utf8" });
const csv = (rows, options) => written("csv", PAIR, rows, { hasHeader: false, ...options });

test("CSV quotes only what needs it, and tells NULL from empty text", async () => {
  const rows = [[-5, "plain"], [100, 'a,"b"'], [null, ""], [null, null], [0, "two\nlines"]];
  assert.equal(await csv(rows, { hasHeader: true }), 'n,s\n-0.05,plain\n1.00,"a,""b"""\n,""\n,""\n0.00,"two\nlines"\n');
  assert.equal(await csv([[null, "NA"]], { nullValue: "NA" }), 'NA,"NA"\n');
});

test("CSV options set the dialect that is written", async () => {
  const rows = [[150, ' a"\\ ']];
  assert.equal(await csv(rows, { quoteStyle: "Always", delimiter: ";", decimalComma: true }), '"1,50";" a""\\ "\n');
  assert.equal(await csv(rows, { quote_style: "never", terminator: "\r\n", bom: true }), '\ufeff1.50, a"\\ \r\n');
  assert.equal(await csv(rows, { doubleQuote: false }), '1.50," a\\"\\\\ "\n');
  const trimmed = {
    quoteStyle: "nonNumeric",
    ignoreLeadingWhitespace: true,
    ignoreTrailingWhitespace: true,
    quote: "'",
  };
  assert.equal(await csv(rows, trimmed), `1.50,'a"\\'\n`);
});

test("dates are written and read by the same patterns", async () => {
  const declared = fieldsOf({ day: "Date32", at: "Timestamp(s)", clock: "Time32(s)" });
  const options = { dateFormat: "%d/%m/%y", timestampFormat: "%Y%m%d %H%M", timeFormat: "%Hh%M" };
  const text = await written("csv", declared, [[32, 3660, 7200]], options);
  assert.equal(text, "day,at,clock\n02/02/70,19700101 0101,02h00\n");
  assert.deepEqual((await readText("csv", text, options, { declared })).rows, [[32, 3660, 7200]]);
});

test("floats and dates are written as they are displayed", async () => {
  const random = seeded(9);
  const fields = fieldsOf({ x: "Float64", day: "Date32" });
  const rows = Array.from({ length: 3000 }, () => {
    const digits = Math.round((random.next() - 0.5) * 10 ** random.below(17));
    return [digits / 10 ** random.below(7), random.below(4e6) - 1e6];
  });
  const displayed = rows.map((row) => `${row.map((value, i) => displayValue(value, fields[i].type))}\n`);
  assert.equal(await written("csv", fields, rows, { hasHeader: false }), displayed.join(""));
});

test("formulas are made inert in text and headings, but numbers are left alone", async () => {
  const fields = fieldsOf({ "=n": "Int32", s: "Utf8" });
  const rows = [[-1, "=SUM(A1,B1)"], [2, " @x"], [3, "-1"], [4, "a=b"]];
  const text = await written("csv", fields, rows, { escapeFormulas: true });
  assert.equal(text, `'=n,s\n-1,"'=SUM(A1,B1)"\n2,' @x\n3,'-1\n4,a=b\n`);
});

test("a row of NULLs survives being read back with no options", async () => {
  for (const fields of [PAIR, PAIR.slice(1)]) {
    const rows = [fields.map(() => null), [5, "x"].slice(-fields.length)];
    assert.equal((await readText("csv", await writeText("csv", fields, rows))).rows.length, 2);
  }
});

test("JSON is written as lines or as an array", async () => {
  const rows = [[150, 'a"\n\x01'], [null, "é"]];
  assert.equal(await written("json", PAIR, rows), '{"n":1.50,"s":"a\\"\\n\\u0001"}\n{"n":null,"s":"é"}\n');
  const options = { newlineDelimited: false, explicitNulls: false };
  assert.deepEqual(JSON.parse(await written("json", PAIR, rows, options)), [{ n: 1.5, s: 'a"\n\x01' }, { s: "é" }]);
  assert.equal(await written("json", PAIR, [], options), "[]\n");
  await assertRefused(writeText("json", [PAIR[0], PAIR[0]], []), { kind: "plan" });
});

test("both formats are written under every compression", async () => {
  const rows = Array.from({ length: 3000 }, (_, i) => [i, `row ${i % 10}`]);
  for (const format of ["csv", "json"]) {
    const plainSize = (await writeText(format, PAIR, rows)).length;
    for (const compression of ["gzip", "zstd", "bzip2", "xz"]) {
      const bytes = await writeText(format, PAIR, rows, { compression });
      assert.ok(bytes.length < 0.7 * plainSize, compression);
      assert.deepEqual((await readText(format, bytes, {}, { declared: PAIR })).rows, rows);
    }
  }
});
