import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { compress } from "../../../src/compression/mod.ts";
import { assertRefused, fieldsOf, readText } from "../text/support.ts";

const read = (contents, options, more) => readText("csv", contents, options, more);
const TIDY = "port,berths,depth\nGävle,4,9.5\nOban,12,7.25\nBrest,3,11\n";

async function assertTidy(contents, options) {
  const { names, types, lines } = await read(contents, options);
  assert.deepEqual({ names, types, lines }, {
    names: ["port", "berths", "depth"],
    types: ["Utf8", "Int64", "Float64"],
    lines: ["Gävle|4|9.5", "Oban|12|7.25", "Brest|3|11.0"],
  }, JSON.stringify(String(contents)));
}

/** The type and the values of a column of these cells, beside one that makes it a table. */
async function column(cells, options, delimiter = ",") {
  const text = [`id${delimiter}value`, ...cells.map((cell, i) => `r${i}${delimiter}"${cell}"`)].join("\n");
  const { types, lines } = await read(text, options);
  return [types[1], ...lines.map((line) => line.slice(line.indexOf("|") + 1))];
}

test("any usual delimiter and line end is detected", async () => {
  for (const delimiter of [",", ";", "\t", "|", ", ", "; ", "\x01"]) {
    for (const lineEnd of ["\n", "\r\n", "\r", "\r\r\n"]) {
      await assertTidy(TIDY.replaceAll(",", delimiter).replaceAll("\n", lineEnd));
    }
  }
  await assertTidy(TIDY.trimEnd());
  await assertTidy(TIDY.replaceAll(",", ", ").replace(", 12", ',"12"'));
  await assertTidy(`sep=:\n${TIDY.replaceAll(",", ":")}`);
  await assertTidy(TIDY.replace(/[^,\n]+/g, '"$&"').replaceAll(",", ", "));
});

test("encodings are detected by their marks and by their bytes", async () => {
  const utf16 = (text) => Buffer.from(text, "utf16le");
  const utf32 = Buffer.from(Uint32Array.from(`\ufeff${TIDY}`, (character) => character.codePointAt(0)).buffer);
  const marked = `\ufeff${TIDY}`;
  for (
    const bytes of [marked, utf16(marked), utf16(marked).swap16(), utf16(TIDY), utf32, Buffer.from(TIDY, "latin1")]
  ) {
    await assertTidy(bytes);
  }
  assert.deepEqual((await read(Buffer.from("sign\n\x80 \x9c\n", "latin1"))).lines, ["€ œ"]);
});

test("another code page, or a stray byte in UTF-8, is not guessed at", async () => {
  const cyrillic = Buffer.from("id,city\n1,\xca\xe8\xe5\xe2\n", "latin1");
  await assertRefused(read(cyrillic), { line: 2, column: "city", option: "encoding" });
  await assertRefused(read(Buffer.concat([Buffer.from(TIDY), Buffer.from("S\xe8te,1,2\n", "latin1")])), { line: 5 });
  await assertRefused(read(Buffer.from("PK\x03\x04rest", "latin1")), { message: /Excel workbook/ });
});

test("compression is told by the bytes, under any encoding", async () => {
  for (const name of ["gzip", "zstd", "bzip2", "xz"]) {
    await assertTidy(await compress(name, Buffer.from(TIDY)));
    await assertTidy(await compress(name, Buffer.from(`\ufeff${TIDY}`, "utf16le")));
  }
  await assertRefused(read(TIDY, { compression: "gzip" }), { message: /gzip data is damaged/ });
});

test("titles, blank rows and padding are not the table", async () => {
  await assertTidy(`Harbour survey\nSpring, revised\n\n${TIDY}`);
  await assertTidy(`Harbour survey,,\n,,\n${TIDY},,\n,,\n`);
  await assertTidy(`Exported,2021-05-06\nBy,the office\n\n${TIDY}`);
  await assertTidy(`Exported,2021-05-06,\nBy,the office,\n,,\n${TIDY}`);
  await assertTidy(`,Size,\n${TIDY}`);
  await assertTidy(TIDY.replaceAll("\n", ",,\n"));
  await assertTidy(TIDY.replace(/(\d)\n/g, "$1,\n"));
  await assertTidy(TIDY.replace("Oban", "\n  \nOban"));
  await assertTidy(`a,b,c\n1,2,3\n${TIDY}`, { skipRows: 2 });
});

test("a short or sparse first row of data is never taken for a title", async () => {
  assert.deepEqual((await read(",count\n0,5\n1,6\n")).names, ["column_1", "count"]);
  assert.deepEqual((await read("1,,\n2,3,4\n5,6,7\n")).lines, ["1|NULL|NULL", "2|3|4", "5|6|7"]);
  await assertRefused(read("a,b\nx,y,z\np,q,r\n"), { line: 2 });
  assert.deepEqual((await read("dish\nfish; chips\nrice; peas\n")).lines, ["fish; chips", "rice; peas"]);
});

test("the first row is a header unless it looks like the values below", async () => {
  assert.deepEqual((await read("x,1,2020-01-01\ny,2,2020-01-02\n")).names, ["column_1", "column_2", "column_3"]);
  assert.deepEqual((await read("x,y\np,q\n")).names, ["x", "y"]);
  assert.deepEqual((await read("land,2019,2020\nPeru,5,6\n")).names, ["land", "2019", "2020"]);
  assert.deepEqual((await read("1,2\n3,4\n", { hasHeader: true })).lines, ["3|4"]);
  assert.deepEqual((await read("x,y\np,q\n", { has_header: "false" })).lines, ["x|y", "p|q"]);
  const declared = fieldsOf({ n: "Int32", s: "Utf8" });
  assert.deepEqual((await read("1,a\n", {}, { declared })).lines, ["1|a"]);
  assert.deepEqual((await read("num,text\n1,a\n", {}, { declared })).lines, ["1|a"]);
});

test("headings are made distinct and keep their own names first", async () => {
  const { names } = await read("a,a,a_2,, __proto__ \n1,2,3,4,5\n");
  assert.deepEqual(names, ["a", "a_3", "a_2", "column_4", "__proto__"]);
});

test("numbers are read in the spelling that their column shows", async () => {
  assert.deepEqual(await column(["1,234", "-12,000,000", "5"]), ["Int64", "1234", "-12000000", "5"]);
  assert.deepEqual(await column(["1'234.5", "−2", " 3 ", "1e2"]), ["Float64", "1234.5", "-2.0", "3.0", "100.0"]);
  assert.deepEqual(await column(["1.234,5", "2 000,25", "7"], {}, ";"), ["Float64", "1234.5", "2000.25", "7.0"]);
  assert.deepEqual(await column(["1.5", "NaN", "-inf"]), ["Float64", "1.5", "NaN", "-inf"]);
  assert.deepEqual((await read("a;b\n0,5;1.250\n")).lines, ["0.5|1250"]);
  assert.deepEqual(await column(["1,250"], { decimalComma: true }, ";"), ["Float64", "1.25"]);
});

test("what would lose digits or could be read two ways stays text", async () => {
  for (
    const cells of [
      ["10", "007"],
      ["+4670123456"],
      ["18446744073709551616"],
      ["0.5", "9007199254740993"],
      ["1e999"],
      ["1", "true"],
      ["02/03/2020", "04/05/2020"],
      ["13/01/2020", "01/13/2020"],
      ["2021-02-29"],
      ["1.5", "2,5"],
    ]
  ) assert.deepEqual(await column(cells), ["Utf8", ...cells]);
  assert.deepEqual(await column(["1,250"], {}, ";"), ["Utf8", "1,250"]);
});

test("dates and timestamps are read in their usual spellings", async () => {
  for (const cell of ["2020/3/25", "25.03.2020", "3/25/2020", "25 Mar 2020", "25-MAR-2020", "March 25, 2020"]) {
    assert.deepEqual(await column([cell]), ["Date32", "2020-03-25"], cell);
  }
  assert.deepEqual(await column(["02/03/2020"], { dateOrder: "dayFirst" }), ["Date32", "2020-03-02"]);
  assert.deepEqual(await column(["20-02-03"], { dateFormat: "%y-%d-%m" }), ["Date32", "2020-03-02"]);
  assert.deepEqual(await column(["3/25/2020 12:05 AM"]), ["Timestamp(s)", "2020-03-25T00:05:00"]);
  assert.deepEqual(
    await column(["2020-03-25", "2020-03-25 01:00:00.123456789+02:00"]),
    ["Timestamp(ns)", "2020-03-25T00:00:00", "2020-03-24T23:00:00.123456789"],
  );
});

test("backslash escapes are detected where they alone make the quoting sound", async () => {
  assert.deepEqual((await read('a,b\n"say \\"hi\\", ok",1\n')).lines, ['say "hi", ok|1']);
  assert.deepEqual((await read('a,b\n"C:\\",1\n')).lines, ["C:\\|1"]);
});

test("without detection a file is commas under a header", async () => {
  assert.deepEqual((await read("1;2\n3;4\n", { detect: false })).lines, ["3;4"]);
  assert.deepEqual((await read("a,b\n007,25.03.2020\n,\n", { detect: false })).lines, ["7|25.03.2020", "NULL|NULL"]);
});

test("an empty file has no columns, and a header alone no rows", async () => {
  for (const text of ["", "\n\n", "\ufeff", ",,\n"]) assert.deepEqual((await read(text)).names, []);
  const { names, rows } = await read("a,b");
  assert.deepEqual([names, rows], [["a", "b"], []]);
});
