import assert from "node:assert/strict";
import { test } from "node:test";
import { MemoryFileSystem, SessionContext } from "../../../mod.ts";
import { styled, workbookParts, zipOf } from "../../support/archives.ts";
import { quernError, run } from "../../support/session_fixtures.ts";

/** The column names, then the rows. */
async function tableOf(parts, options = {}) {
  const frame = await new SessionContext().readExcel(new Blob([zipOf(parts)]), options);
  return [frame.schema().fields.map(({ name }) => name), ...await frame.toStrings()];
}

const sheetOf = (rows, options = {}) => tableOf(workbookParts({ Sheet1: rows }), options);

async function columnOf(cells, properties = "") {
  const parts = workbookParts({ Sheet1: [["n", "x"], ...cells.map((cell, i) => [i, cell])] }, properties);
  return (await tableOf(parts)).slice(1).map(([, cell]) => cell);
}

test("a workbook is a table in SQL, with a type for each column", async () => {
  const rows = [
    ["mill", "sacks", "price", "open", "since"],
    ["Weir", 3, 1.5, true, styled("date", 45351)],
    ["Ford", null, 2, false, null],
  ];
  const ctx = new SessionContext();
  ctx.registerFileSystem("mem://", new MemoryFileSystem({ "mem://mills.xlsx": zipOf(workbookParts({ Mills: rows })) }));
  assert.deepEqual(await run(ctx, "SELECT * FROM 'mem://mills.xlsx'"), [
    "Weir 3 1.5 true 2024-02-29",
    "Ford NULL 2.0 false NULL",
  ]);
  await ctx.sql("CREATE EXTERNAL TABLE t STORED AS xlsx LOCATION 'mem://mills.xlsx' OPTIONS (sheet '1', range 'A:B')");
  assert.deepEqual(await run(ctx, "SELECT * FROM t WHERE sacks > 1"), ["Weir 3"]);
  await assert.rejects(ctx.sql("COPY t TO 'mem://out.xlsx'"), quernError("not_implemented", /not written/));
});

test("texts come whole, from runs, entities and escapes, and without their readings", async () => {
  const inline = (xml) => ['t="inlineStr"', `<is>${xml}</is>`] as const;
  const cells = [
    "Salt &amp; Rye &#x1F35E;&#233; &amp;lt;",
    inline("<r><rPr><b/></rPr><t>rye </t></r>\n<r><t><![CDATA[<fine>]]></t></r>"),
    inline("<t>東京</t><rPh><t>トウキョウ</t></rPh>"),
    "a_x000D_\r\nb_x005F_x0041_",
    "007",
  ];
  assert.deepEqual(await columnOf(cells), ["Salt & Rye 🍞é &lt;", "rye <fine>", "東京", "a\r\nb_x0041_", "007"]);
});

test("a formula gives its saved value, and an error or no value gives NULL", async () => {
  const cells = [["", "<f>1+1</f><v>2</v>"], ['t="e"', "<f>1/0</f><v>#DIV/0!</v>"], ["", "<f>A1</f>"], [
    't="str"',
    "<v></v>",
  ]];
  assert.deepEqual(await columnOf(cells), ["2", null, null, null]);
  assert.deepEqual(await columnOf([['t="str"', '<f>"a"</f><v>a</v>']]), ["a"]);
});

test("number formats tell dates, times and durations from numbers, in both date systems", async () => {
  const dates = [1, 59, 61, 45351, 2958465].map((days) => styled("date", days));
  assert.deepEqual(await columnOf(dates), ["1900-01-01", "1900-02-28", "1900-03-01", "2024-02-29", "9999-12-31"]);
  assert.deepEqual(await columnOf([styled("month", 43889)], 'date1904="true"'), ["2024-02-29"]);
  const moments = [styled("timestamp", 45351.4375), styled("date", 45352), ['t="d"', "<v>2024-03-02T08:00:00</v>"]];
  assert.deepEqual(await columnOf(moments), ["2024-02-29T10:30:00", "2024-03-01T00:00:00", "2024-03-02T08:00:00"]);
  assert.deepEqual(await columnOf([styled("time", 0.333333333333333)]), ["08:00:00"]);
  assert.deepEqual(await columnOf([styled("duration", 1.5)]), ["1 days 12 hours 0 mins 0.000 secs"]);
  assert.deepEqual(await columnOf([styled("money", 12.5)]), ["12.5"]);
});

test("markers and typed numbers join a column of numbers, and any other text makes it text", async () => {
  assert.deepEqual(await columnOf([1, "n/a", "12", "-", " "]), ["1", null, "12", null, null]);
  assert.deepEqual(await columnOf(["NA", "12", "ZA"]), ["NA", "12", "ZA"]);
  const late = await columnOf([...Array(3000).fill(7), styled("date", 45351), "n/a", "seven"]);
  assert.deepEqual(late.slice(-4), ["7", "2024-02-29", "n/a", "seven"]);
});

test("titles, group headings and blank rows are skipped", async () => {
  const rows = [
    [null, "Harvest"],
    [null, "Year", 2024],
    [],
    [null, null, "Spring", null, "Autumn"],
    [null, "farm", "rye", "oats", "rye", null],
    [null, "Weir", 1, 2, 3, 4],
    [],
    [null, "Ford", 5],
  ];
  assert.deepEqual(await sheetOf(rows), [
    ["farm", "rye", "oats", "rye_2", "column_5"],
    ["Weir", "1", "2", "3", "4"],
    ["Ford", "5", null, null, null],
  ]);
});

test("a header may be years or lack a heading, and a first row of values is kept", async () => {
  assert.deepEqual((await sheetOf([["farm", 2023, 2024], ["Weir", 5, 4]]))[0], ["farm", "2023", "2024"]);
  assert.deepEqual(await sheetOf([[null, "farm"], [0, "Weir"]]), [["column_1", "farm"], ["0", "Weir"]]);
  assert.equal((await sheetOf([["Weir", 5], ["Ford", 4]])).length, 3);
  assert.equal((await sheetOf([["Weir", "NA"], ["Ford", 4]], { header: false })).length, 3);
  assert.deepEqual(await sheetOf([["farm"], [], ["Weir"]]), [["farm"], ["Weir"]]);
});

test("range, header and schema say where the table is and what it holds", async () => {
  const rows = [["note"], ["a", "b", "c"], [1, 2, 3], [4, 5.5, 6], ["total", 7.5, 9]];
  assert.deepEqual(await sheetOf(rows, { range: "b2:$C$4" }), [["b", "c"], ["2.0", "3"], ["5.5", "6"]]);
  const declared = { range: "A3:B4", header: false, schema: { x: "INT", y: "TEXT" } };
  assert.deepEqual(await sheetOf(rows, declared), [["x", "y"], ["1", "2"], ["4", "5.5"]]);
  await assert.rejects(sheetOf(rows, { range: "C9:A1" }), quernError("config", /B3:F20/));
  await assert.rejects(sheetOf(rows, { range: "H1" }), quernError("data", /range is empty/));
});

test("the sheet is the first visible one, or is chosen by name or number", async () => {
  const parts = workbookParts({ ".Lookup": [["a"]], "R&amp;D": [["b"]], Yard: [["c"]] });
  for (const [sheet, name] of [[undefined, "b"], [1, "a"], ["r&d", "b"], [3, "c"]]) {
    assert.deepEqual(await tableOf(parts, { sheet }), [[name]]);
  }
  await assert.rejects(tableOf(parts, { sheet: 0 }), quernError("config", /numbered from 1, are ".Lookup", "R&D"/));
});

test("prefixed names, and cells without a place, are read", async () => {
  const parts = workbookParts({ Sheet1: [["a", "b"], [1, 2]] });
  parts["xl/tabs/0.xml"] = parts["xl/tabs/0.xml"].replace(/ r="\w+"/g, "").replace(/<(\/?)(?=\w)/g, "<$1x:");
  assert.deepEqual(await tableOf(parts), [["a", "b"], ["1", "2"]]);
});

test("what is no sound workbook is refused, with the cause", async () => {
  const parts = workbookParts({ Sheet1: [["a"], ["b"]] });
  await assert.rejects(
    tableOf({ ...parts, "xl/strings.xml": "<sst/>" }),
    quernError("data", /row 1 .* shared strings/),
  );
  const cut = { ...parts, "xl/tabs/0.xml": parts["xl/tabs/0.xml"].replace("</sheetData></worksheet>", "") };
  await assert.rejects(tableOf(cut), quernError("data", /not valid XML/));
  await assert.rejects(tableOf({ "a.csv": "a" }), quernError("data", /no .xlsx workbook/));
  const old = new Blob([Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0, 0xa1)]);
  await assert.rejects(new SessionContext().readExcel(old), quernError("not_implemented", /old .xls/));
});
