import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { assertRefused, readText } from "../text/support.ts";

const read = (contents, options, more) => readText("csv", contents, options, more);

/** The type and the values of a column of these cells, between bars. */
async function column(cells, options, delimiter = ",") {
  const text = [`id${delimiter}value`, ...cells.map((cell, i) => `r${i}${delimiter}"${cell}"`)].join("\n");
  const { types, rows, lines } = await read(text, options);
  return [types[1], ...lines.map((line, i) => rows[i][1] === null ? "NULL" : line.split("|")[1])].join("|");
}

async function assertText(...columns) {
  for (const cells of columns) assert.equal(await column(cells), ["Utf8", ...cells].join("|"));
}

test("missing-value markers are NULL among values, and text among text", async () => {
  assert.equal(await column(["NA", "4", " n/a ", "#N/A", "-", "?"]), "Int64|NULL|4|NULL|NULL|NULL|NULL");
  assert.equal(await column(["1.5", ".", "NaN", "None"]), "Float64|1.5|NULL|NaN|NULL");
  assert.equal(await column(["true", "null", "NaN"]), "Boolean|true|NULL|NULL");
  assert.equal(await column(["NaT", "2024-02-29", "nan"]), "Date32|NULL|2024-02-29|NULL");
  assert.equal(await column(["#DIV/0!", "4", "(NA)", "k.A.", "----"]), "Int64|NULL|4|NULL|NULL|NULL");
  await assertText(["NA", "ZA"], ["NA", "-"], ["007", "NA"]);
  assert.equal(await column(["NA", "4"], { detect: false }), "Utf8|NA|4");
});

test("money, losses in brackets and percentages are numbers", async () => {
  assert.equal(
    await column(["$1,234.50", "($3.25)", "$ (2)", "-$1", "$-1", "$ -", "7"]),
    "Float64|1234.5|-3.25|-2.0|-1.0|-1.0|0.0|7.0",
  );
  assert.equal(await column(["1 200 kr", "15 kr"]), "Int64|1200|15");
  assert.equal(await column(["EUR 1.200,5", "EUR 3,25-"], {}, ";"), "Float64|1200.5|-3.25");
  assert.equal(await column(["Fr. 2.–", "Fr. 1'200.50"]), "Float64|2.0|1200.5");
  assert.equal(await column(["1 234", "123 456", "–5", "１２"]), "Int64|1234|123456|-5|12");
  await assertText(["912 345 678", "600 100 200"]);
  assert.equal(await column(["R$ 5", "R$6"]), "Int64|5|6");
  assert.equal(await column(["7%", "0.07 %", "(1.1%)", "0", "1e2%"]), "Float64|0.07|0.0007|-0.011|0.0|1.0");
  await assertText(["$1", "€1"], ["5%", "5"], ["5", "5%"], ["(1)", "(2)"], ["TOP 10"], ["$007"], ["5 kg"]);
  assert.equal(await column(["1.200 €"], {}, ";"), "Utf8|1.200 €");
});

test("dates are read as people write them", async () => {
  for (
    const date of [
      "09OCT2023",
      "9oct23",
      "9-Oct-23",
      "Mon, 9 Oct 2023",
      "Monday the 9th of October 2023",
      "Oct. 9th, 2023",
      "Oct-09-2023",
      "2023-Oct-09",
      "2023年10月9日",
      "2023. 10. 09.",
      "9. Oktober 2023",
      "9 de octubre de 2023",
      "9-ott-23",
      "9 Oct 2023 (Mon)",
    ]
  ) assert.equal(await column([date]), "Date32|2023-10-09", date);
  for (
    const moment of [
      "09OCT2023:20:00:00",
      "Oct 9, 2023 at 8:00 p.m.",
      "Mon Oct  9 20:00:00 2023",
      "9 Oct 2023 8\u202fPM",
      "Mon, 09 Oct 2023 20:00:00 GMT",
      "Mon Oct 09 2023 22:00:00 GMT+0200 (Central European Summer Time)",
      "09-OCT-23 08.00.00 PM",
      "9 octobre 2023 20h00",
      "20231009T200000",
    ]
  ) {
    assert.equal(await column([moment]), "Timestamp(s)|2023-10-09T20:00:00", moment);
  }
  assert.equal(await column(["31.12.69", "01.02.70"]), "Date32|2069-12-31|1970-02-01");
  assert.equal(await column(["98/12/31"]), "Date32|1998-12-31");
  await assertText(["24-01-31"], ["24/01/31", "24/02/15"], ["1.2.10", "1.13.11"], ["1/2/24"]);
  assert.equal(await column(["24-01-31"], { dateOrder: "yearFirst" }), "Date32|2024-01-31");
});

test("dates that fit either order follow the file's other dates", async () => {
  assert.deepEqual((await read("from,to\n25/03/2024,02/04/2024\n")).lines, ["2024-03-25|2024-04-02"]);
  assert.equal((await read("a,b,c\n25/03/2024,03/25/2024,02/04/2024\n")).types[2], "Utf8");
});

test("times of day are times", async () => {
  assert.equal(
    await column(["09:30", "7 a.m.", "12:05 AM", "23:59:59"]),
    "Time32(s)|09:30:00|07:00:00|00:05:00|23:59:59",
  );
  assert.equal(await column(["09:30:00.25"]), "Time32(ms)|09:30:00.250");
  await assertText(["09:30", "25:10"]);
});

test("numbers are a header only above values that are unlike them", async () => {
  const first = async (text) => (await read(text)).names[1];
  assert.equal(await first("shop,1,2,3,4,5,6\nquay,9,4,7,7,2,8\n"), "1");
  assert.equal(await first("a,1,2,3,4,5,6\nb,7,8,9,10,11,12\n"), "column_2");
  assert.equal(await first("land,1990,2000\na,1995,2001\nb,12,14\n"), "1990");
  assert.equal(await first("shop,1,2,3\na,400,900,350\nb,120,800,90\n"), "1");
  assert.equal(await first("job,10%,50%\na,1.5,2\nb,3,4\n"), "10%");
  assert.equal(await first("region,NA,EU\na,1,2\n"), "NA");
  assert.equal(await first("a,2019\nb,1875\n"), "column_2");
  assert.equal(await first("a,1,2,3\nb,4,5,6\nc,2,1,9\n"), "column_2");
  assert.equal(await first("a,NA,2\nb,4,5\nc,NA,1\n"), "column_2");
});

test("a lone quote among tabs is text, however far into the file", async () => {
  const rows = Array.from({ length: 30_000 }, (_, i) => `${i}\t"plain"\t1`);
  rows[20_000] = '20000\t"as seen\t1';
  rows[20_002] = '20002\tpipe 12"\t1';
  rows[25_000] = '25000\t"two\nlines"\t1';
  for (const step of [undefined, 2 ** 16]) {
    const table = await read(`id\tnote\tqty\r\n${rows.join("\r\n")}\r\n`, {}, { step });
    assert.equal(table.rows.length, rows.length);
    const notes = [0, 20_000, 20_002, 25_000].map((row) => table.rows[row][1]);
    assert.deepEqual(notes, ["plain", '"as seen', 'pipe 12"', "two\nlines"]);
  }
});

test("code pages that only look like Windows-1252 ask for the encoding", async () => {
  const table = (word) => Uint8Array.from(`town,n\n${word},1\n`, (character) => character.charCodeAt(0));
  const others = [
    "Z\x9frich",
    "Espa\x96a",
    "Garc\x92a",
    "K\x9aln",
    "Wroc\xb3aw",
    "Dvo\xf8\xe1k",
    "Eski\xfeehir",
    "Bra\xbaov",
    "K\x94ln",
    "Plze\xf2",
    "Gy\xf5r",
    "Micha\xb3",
    "Pore\xe8",
    "Ayd\xfdn",
    "Klaip\xebda",
    "C\xe7sis",
    "\xc4\xd0",
    "\x92\x6a",
    "\xe4\xe0",
  ];
  for (const word of others) await assertRefused(read(table(word)), { option: "encoding" });
  const western = [
    "Z\xfcrich",
    "S\xe3o",
    "l\x92\xe9t\xe9",
    "it\x92s",
    "\xa35",
    "m\xb3",
    "\x93so\x94",
    "Troms\xf8",
    "\x8akoda",
    "o\xf9",
    "n\xba",
    "Niccol\xf2",
    "Citro\xebn",
    "Hafnarfj\xf6r\xf0ur",
    "Gen\xe8ve",
    "Total\xb9",
  ];
  for (const word of western) assert.equal((await read(table(word))).rows.length, 1, word);
});

test("the code pages of MS-DOS can be named", async () => {
  const bytes = Uint8Array.of(0x61, 0x0a, 0x94, 0x9b, 0xe5);
  for (const [encoding, text] of [["cp437", "ö¢σ"], ["IBM850", "öøÕ"], ["cp852", "öŤň"]]) {
    assert.deepEqual((await read(bytes, { encoding })).rows, [[text]]);
  }
});

test("skipFooter leaves out the last lines, whatever they hold", async () => {
  const report = 'year,qty\r\n2020,4\r\n2021,5\r\nTotal,9\r\n\r\n"Source: our books\r\n\r\n';
  for (const bytes of [report, gzipSync(report), Buffer.from(report, "utf16le")]) {
    const { types, lines } = await read(bytes, { skipFooter: 3 });
    assert.deepEqual([types, lines], [["Int64", "Int64"], ["2020|4", "2021|5"]]);
  }
  assert.deepEqual((await read(report, { skipFooter: 5 })).lines, []);
  await assertRefused(read("a,b\n1,2\n3,4\nprovisional\n"), { line: 4, message: /skip_footer/ });
});
