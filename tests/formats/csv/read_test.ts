import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { compress } from "../../../src/compression/mod.ts";
import { assertRefused, fieldsOf, mutate, readText, seeded } from "../text/support.ts";

const read = (contents, options, more) => readText("csv", contents, options, more);
const lines = async (contents, options, more) => (await read(contents, options, more)).lines;
const as = (type, cells, options) =>
  read(cells.join("\n"), { hasHeader: false, delimiter: "|", ...options }, { declared: fieldsOf({ value: type }) });
const TWO_TEXTS = fieldsOf({ a: "Utf8", b: "Utf8" });

test("quotes enclose delimiters, line ends and doubled quotes, and elsewhere are text", async () => {
  const text = 'a,b\n"x,y","1\r\n2"\n"""",5" nail\n"ab"c,"d"  \n';
  assert.deepEqual(await lines(text), ["x,y|1\r\n2", '"|5" nail', '"ab"c|d']);
  assert.deepEqual(await lines('a\n"ab"c\n', { detect: false }), ["abc"]);
  await assertRefused(read(text, { lazyQuotes: false }), { line: 4, option: "lazy_quotes" });
  assert.deepEqual(await lines('a,b\n"x,y"\n', { quote: "" }), ['"x|y"']);
});

test("options set each part of the dialect, under DataFusion's names or @std/csv's", async () => {
  const options = { delimiter: ":", quote: "~", escape: "!", terminator: ";", comment: "%" };
  assert.deepEqual(await lines("%no:te~;a:b;~x:!~~:y;%end", options), ["x:~|y"]);
  const standard = { separator: "\\t", skipFirstRow: true, columns: ["p", "q"], trimLeadingSpace: true };
  const { names, rows } = await read('a\tb\n x\t  "y"\n', standard);
  assert.deepEqual([names, rows], [["p", "q"], [["x", "y"]]]);
  await assertRefused(read("a", { delimiter: '"' }), { kind: "config" });
  await assertRefused(read("a", { delimiter: "ab" }), { kind: "config" });
});

test("NULL is an empty field, or what the options say", async () => {
  const text = 'a,b\nNA,""\n"NA",-\n';
  assert.deepEqual(await lines(text), ["NA|NULL", "NA|-"]);
  assert.deepEqual(await lines(text, { nullValue: "NA", quotedNulls: false }), ["NULL|", "NA|-"]);
  assert.deepEqual(await lines(text, { null_regex: "^(NA|-)$" }), ["NULL|NULL", "NULL|NULL"]);
  assert.deepEqual(await lines("a,b\n,\n", {}, { declared: TWO_TEXTS }), ["NULL|NULL"]);
  assert.deepEqual(await lines("a,b\n,\n", { skipEmptyRows: false }), ["NULL|NULL"]);
});

test("a NULL pattern cannot backtrack, and is safe on bytes that are not text", async () => {
  const long = `${"a".repeat(200)}!`;
  assert.deepEqual(await lines(`x,y\n${long},AA\n`, { nullRegex: /^(a+)+$/i }), [`${long}|NULL`]);
  await assertRefused(read("x", { nullRegex: "(a)\\1" }), { kind: "config" });
  for (const tail of ["\x80", "\xf7\xbf\xbf\xbf", "\xff", "\xe2"]) {
    const bytes = Buffer.from(`x\na${tail}\n`, "latin1");
    await assertRefused(read(bytes, { nullRegex: "^\\w$", encoding: "utf-8" }), { option: "encoding" });
  }
});

test("a row of the wrong width is an error at its line", async () => {
  await assertRefused(read('a,b\n"1\n",2\n3,4\n5\n'), { line: 5, file: "file", option: "truncated_rows" });
  await assertRefused(read("a,b\r\n1,2\r\n3,4,\r\n5,6\r\n"), { line: 3, message: /3 fields, but the table has 2/ });
  assert.deepEqual(await lines("a,b,c\n1\n2,x,y\n3,z", { truncatedRows: true }), ["1|NULL|NULL", "2|x|y", "3|z|NULL"]);
});

test("a quote that is never closed does not swallow the rows below", async () => {
  await assertRefused(read('a,b\n1,x\n2,"y\n3,z\n'), { line: 3, message: /quote is never closed/ });
  await assertRefused(read('a,b\n1,x\n2,"y\n3,"z"\n4,w\n'), { line: 3, message: /quote is not closed/ });
  await assertRefused(read('"a,b\n1,2\n'), { line: 1, message: /quote is never closed/ });
});

test("integers and decimals are exact at the ends of their ranges, and refused beyond", async () => {
  const ends = [
    "-9223372036854775808",
    "9223372036854775807",
    "9007199254740993",
    "-2147483649",
    "0",
    "-4611686018427387904",
  ];
  assert.deepEqual((await as("Int64", ends)).lines, ends);
  assert.deepEqual((await as("UInt8", ["255", "007", " 1 ", "2.0", "-0"])).rows.flat(), [255, 7, 1, 2, 0]);
  const digits = `${"9".repeat(36)}.99`;
  const decimals = await as("Decimal128(38, 2)", [digits, "1.005", "-0.0", "3", "1e-2", "90071992547409.93"]);
  assert.deepEqual(decimals.lines, [digits, "1.01", "0.00", "3.00", "0.01", "90071992547409.93"]);
  for (
    const [type, cell] of [
      ["Int64", "9223372036854775808"],
      ["Int64", "-9223372036854775809"],
      ["Float64", "1e"],
      ["Float64", "1.2.3"],
      ["UInt8", "-1"],
      ["Int8", "128"],
      ["Int32", "1.5"],
    ]
  ) {
    await assertRefused(as(type, ["1", cell]), { line: 2, column: "value", message: new RegExp(`as ${type}`) });
  }
  await assertRefused(as("Decimal128(3, 1)", ["100"]), { line: 1 });
  await assertRefused(as("Date32", ["01/02/2020"]), { option: "date_order" });
});

test("a comma that could mark thousands or decimals is not guessed at, late or under a declared type", async () => {
  await assertRefused(as("Float64", ["1,250"]), { option: "decimal_comma" });
  assert.deepEqual((await as("Float64", ["1,250"], { decimalComma: false })).lines, ["1250.0"]);
  assert.deepEqual((await as("Decimal128(5, 3)", ["1,250", "2,5"])).lines, ["1.250", "2.500"]);
  await assertRefused(read("a;b\n1;2\n3;4\n5;1,250\n", { schemaInferMaxRecords: 1 }), { line: 4, column: "b" });
});

test("floats are correctly rounded", async () => {
  const random = seeded(2);
  const digits = (count) => Array.from({ length: count }, () => random.below(10)).join("");
  const cells = Array.from({ length: 20_000 }, () => {
    const exponent = random.below(4) === 0 ? `e${random.below(600) - 320}` : "";
    return `${random.pick(["", "-"])}${Number(digits(random.below(9)))}.${digits(1 + random.below(22))}${exponent}`;
  });
  for (let i = 0; i < 5000; i++) {
    cells.push(String(random.next() * 10 ** random.below(12)), `${digits(1)}.${digits(5)}E-0${i % 10}`);
  }
  // Halfway between two doubles, and just either side.
  cells.push(
    "4503599627370497.5",
    "4503599627370498.5",
    "4503599627370498.50000000000001",
    "4503599627370497.49999999999999",
  );
  cells.push("-0.0", "5e-324", "1.7976931348623157e308", "9007199254740993.0", "2.2250738585072011e-308");
  assert.deepEqual((await as("Float64", cells)).rows.flat(), cells.map(Number));
});

test("dates and timestamps agree with the platform's, in every unit", async () => {
  const random = seeded(3);
  const instants = Array.from({ length: 2000 }, () => Math.round((random.next() - 0.5) * 1.8e13));
  const cells = instants.map((ms) => new Date(ms).toISOString());
  const values = async (type, texts) => (await as(type, texts)).rows.flat();
  assert.deepEqual(
    await values("Date32", cells.map((cell) => cell.slice(0, 10))),
    instants.map((ms) => Math.floor(ms / 864e5)),
  );
  assert.deepEqual(await values("Timestamp(ms)", cells), instants);
  assert.deepEqual((await values("Timestamp(ns)", cells)).map(BigInt), instants.map((ms) => BigInt(ms) * 1_000_000n));
  assert.deepEqual(await values('Timestamp(s, "+01:00")', ["1970-01-01 01:00:00", "1970-01-01T01:00:00Z"]), [0, 3600]);
  const zoned = cells.map((cell) => cell.replace("Z", random.pick(["+05:30", "-11:00", "+00:00"])));
  assert.deepEqual(await values('Timestamp(ms, "Asia/Tokyo")', zoned), zoned.map(Date.parse));
  assert.deepEqual(await values("Timestamp(s)", ["1970-01-01 00:00:00+01", "1970-01-01 00:00:00-0130"]), [-3600, 5400]);
  const ordered = await as("Date32", ["1.2.1970", "01/2/1970", "1-02-1970", "31.01.1970"], { dateOrder: "dayFirst" });
  assert.deepEqual(ordered.rows.flat(), [31, 31, 31, 30]);
  await assertRefused(as("Date32", ["31/01/1970", "31/04/1970"], { dateOrder: "dayFirst" }), { line: 2 });
  await assertRefused(as("Timestamp(ns)", ["2300-01-01 00:00:00"]), { line: 1 });
  await assertRefused(as("Date32", ["2100-02-28", "2100-02-29", "2001-02-29"]), { line: 2 });
});

test("a late value that does not fit the sampled type is an error at its line, in any split", async () => {
  const head = `n,day,at,\n${"12,2020-01-01,2020-01-01T00:00:00,\n".repeat(200)}`;
  const options = { schemaInferMaxRecords: 100 };
  for (
    const [row, column] of [
      ["1.5,,,", "n"],
      ["012,,,", "n"],
      [",2020-01-01 10:00:00,,", "day"],
      [",,2020-01-01T00:00:00.123456789,", "at"],
      ["1,,,x", 4],
    ]
  ) {
    const expected = { line: 202, column, option: "schema_infer_max_rec" };
    await assertRefused(read(head + row, options), expected);
    await assertRefused(read(head + row, options, { step: 2000 }), expected);
    assert.equal((await read(head + row)).rows.length, 201);
  }
});

test("a record may outgrow the window, up to the limit", async () => {
  const long = "x\n".repeat(1_200_000);
  const text = `a,b\n1,"${long}"\n2,y\n`;
  assert.ok((await read(text)).rows[0][1] === long);
  await assertRefused(read(text, { maxRecordBytes: 1_500_000 }), { line: 2, option: "max_record_bytes" });
  await assertRefused(read("a,b\n1,2\n3,456789\n", { maxRecordBytes: 5 }), { line: 3, option: "max_record_bytes" });
});

/** Random rows and their text. Untidy text has inch marks, blank lines and mixed line ends. */
function randomTable(random, rowCount, pieces, lineEnds, isTidy) {
  const cell = () => Array.from({ length: random.below(5) }, () => random.pick(pieces)).join("") || null;
  const rows = Array.from({ length: rowCount }, () => [cell(), cell()]);
  const needsQuotes = isTidy ? /[",\r\n]/ : /^"|[,\r\n]/;
  const write = (text) => text !== null && needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  return { rows, text: rows.map((row) => row.map(write).join(",") + random.pick(lineEnds)).join("") };
}

test("the SIMD scan, the general tokenizer and any splitting all give the same rows", async () => {
  const random = seeded(4);
  const options = { hasHeader: false, detect: false };
  const awkward = ["word", "é", '"', ",", "\n", "\r\n", "a,b\nc,d\n", "longer run of text"];
  for (
    const [pieces, lineEnds, isTidy] of [
      [["word", "other words"], ["\n"], true],
      [awkward, ["\n"], true],
      [awkward, ["\r\n"], true],
      [awkward, ["\r"], true],
      [awkward, ["\n"], false],
      [awkward, ["\n", "\r\n", "\n\n"], false],
    ]
  ) {
    const { rows, text } = randomTable(random, 7000, pieces, lineEnds, isTidy);
    assert.ok(text.length > 2 ** 17);
    for (const step of [undefined, 997]) {
      const table = await read(text, options, {
        declared: TWO_TEXTS,
        step,
        mergeGap: isTidy ? 0 : 2 ** 20,
        batchSize: 1000,
      });
      assert.equal(JSON.stringify(table.rows), JSON.stringify(rows));
      assert.ok(step === undefined || table.splitsWithRows > 100);
    }
  }
});

test("records are whole across windows, compressed or not", async () => {
  const { rows, text } = randomTable(seeded(5), 9000, ["w".repeat(150), '"', "\r\n"], ["\r\n"], true);
  for (const contents of [text, await compress("gzip", Buffer.from(text), 1)]) {
    const table = await read(contents, { hasHeader: false }, { declared: TWO_TEXTS });
    assert.ok(JSON.stringify(table.rows) === JSON.stringify(rows));
  }
});

test("two bad rows whose widths cancel out are still an error in a large file", async () => {
  await assertRefused(read(`a,b\n${"10,20\n".repeat(30_000)}1,2,3\n4\n5,6\n`), { line: 30_002 });
});

test("a long quoted value that looks like records is never split in silence", async () => {
  const inner = "7,8\n".repeat(2000);
  const text = `a,b\n${"1,2\n".repeat(200)}3,"${inner}"\n4,5\n`;
  await assertRefused(read(text, {}, { declared: TWO_TEXTS, step: 1000 }), { line: 202, option: "newlines_in_values" });
  const { rows } = await read(text, { newlinesInValues: true }, { declared: TWO_TEXTS, step: 1000 });
  assert.deepEqual(rows.slice(200), [["3", inner], ["4", "5"]]);
});

test("mutated files end in rows or in a data error", async () => {
  const random = seeded(6);
  const sample = Buffer.from(
    'Title\n\nid;name;price;day\r\n1;"a;""b""";1,5;31.01.2020\n-2;é 5";2.000,25;01.02.2020 10:00\n3;"x\ny";;\n',
  );
  const declared = fieldsOf({ a: "Int8", b: "List(Int32)", c: "Decimal128(5, 1)", d: "Timestamp(ns)" });
  const rounds = 1500;
  let refused = 0;
  for (let round = 0; round < rounds; round++) {
    const bytes = mutate(sample, '",;\t\r\n\\ .-09e[]\0', random);
    const options = random.pick([{}, {}, { truncatedRows: true }, { comment: "1", escape: "\\" }, { detect: false }]);
    await read(bytes, options, { declared: random.pick([undefined, undefined, declared]) }).catch((error) => {
      assert.equal(error.kind, "data", `${error.stack}\n${JSON.stringify([String(Buffer.from(bytes)), options])}`);
      refused++;
    });
  }
  assert.ok(refused > 0 && refused < rounds);
});
