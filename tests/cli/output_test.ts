import { displayWidth } from "../../src/common/terminal_text.ts";
import assert from "node:assert/strict";
import { test } from "node:test";
import { main } from "../../src/cli/main.ts";
import { cut, duration, graphemes, wrap } from "../../src/cli/output/text.ts";
import { OutputClosed } from "../../src/runtime/terminal.ts";
import { FakeTerminal, lines, quern } from "./fake_terminal.ts";

const ROWS = `SELECT * FROM (VALUES (1, 'a,"b"'), (200, NULL)) AS t(number, text)`;
const onTerminal = (sql: string, columns: number, ...flags: string[]) =>
  quern([...flags, "-c", sql], { isTerminal: true, columns, variables: { NO_COLOR: "1" } });

test("each format prints its rows, and nothing else, into a pipe", async () => {
  const rule = "+--------+-------+";
  const expected = {
    "table": lines(rule, "| number | text  |", rule, '| 1      | a,"b" |', "| 200    | NULL  |", rule),
    "record": lines("-[ row 1 ]", "number | 1", 'text   | a,"b"', "-[ row 2 ]", "number | 200", "text   | NULL"),
    "csv": lines("number,text", '1,"a,""b"""', "200,"),
    "tsv": lines("number\ttext", '1\t"a,""b"""', "200\t"),
  };
  for (const [format, text] of Object.entries(expected)) {
    const { stdout, stderr } = await quern(["--format", format, "-c", `SET format.null = 'NULL'; ${ROWS}`]);
    assert.deepEqual([stdout, stderr], [text, ""]);
  }
  const array = JSON.parse((await quern(["--format", "json", "-c", ROWS])).stdout);
  assert.deepEqual([array.length, array[0]], [2, { number: 1, text: 'a,"b"' }]);
  const objects = (await quern(["--format", "nd-json", "-c", ROWS])).stdout.trimEnd().split("\n");
  assert.deepEqual(objects.map((line) => JSON.parse(line)), array);
});

test("a result with no rows keeps its headings, and one with no columns its frame", async () => {
  const sql = "SELECT 1 AS a WHERE false";
  assert.equal((await quern(["-c", sql])).stdout, lines("+---+", "| a |", "+---+", "+---+"));
  assert.equal((await quern(["--format=json", "-c", sql])).stdout, "[]\n");
  assert.equal((await quern(["-c", "SELECT FROM range(2)"])).stdout, lines("++", "++"));
});

test("a terminal gets types, aligned numbers, wide characters and a timing", async () => {
  const sql = "SELECT * FROM (VALUES (1, '東京'), (200, '👩‍👩‍👧'), (3, 'e\u0301')) AS t(n, city)";
  const { stdout, stderr } = await onTerminal(sql, 80);
  assert.deepEqual(stdout.split("\n").slice(2, 7), [
    "| Int64 | Utf8 |",
    "+-------+------+",
    "|     1 | 東京 |",
    "|   200 | 👩‍👩‍👧   |",
    "|     3 | e\u0301    |",
  ]);
  assert.match(stderr, /^3 rows, 2 columns in [\d.]+ m?s\n$/);
  assert.equal((await onTerminal(sql, 80, "-q")).stderr, "");
});

test("tables and records fit a terminal of any width", async () => {
  const columns = Array.from({ length: 9 }, (_, i) => `repeat('語x 👍', value * ${i}) AS "見出し heading ${i}"`);
  for (const width of [20, 21, 33, 50, 80, 131, 400]) {
    for (const [format, rows] of [["table", 2], ["table", 9], ["record", 3]] as const) {
      const { stdout } = await onTerminal(`SELECT value, ${columns} FROM range(${rows})`, width, "--format", format);
      const widths = new Set(stdout.trimEnd().split("\n").map(displayWidth));
      assert.ok(Math.max(...widths) <= width && (format === "record" || widths.size === 1), stdout);
    }
  }
});

test("columns that have no room are left out from the middle, and numbers are not cut", async () => {
  const columns = Array.from({ length: 6 }, (_, i) => `1234567890123456${i} AS c${i}`);
  const { stdout, stderr } = await onTerminal(`SELECT ${columns}`, 50);
  assert.equal(stdout.split("\n")[4], "| 12345678901234560 | … | 12345678901234565 |");
  assert.match(stderr, /4 columns hidden/);
});

test("long cells are wrapped in a short result, and cut in a long one", async () => {
  const sql = "SELECT 'the quick brown fox jumps' AS s FROM range";
  assert.match((await onTerminal(`${sql}(1)`, 20)).stdout, /\| the quick brown {2}\|\n\| fox jumps {8}\|/);
  assert.match((await onTerminal(`${sql}(6)`, 20)).stdout, /\| the quick brown… \|/);
  assert.match((await onTerminal(`${sql}(6)`, 20, "--width=inf")).stdout, /fox jumps/);
});

test("a terminal gets the start of a very long cell, and is told how to see the rest", async () => {
  const sql = "SELECT repeat('word ', 20000) || 'end' AS s";
  for (const format of ["table", "record"]) {
    const { stdout, stderr } = await onTerminal(sql, 80, "--format", format);
    assert.equal(stdout.match(/word.*\n/g)!.length, 20);
    assert.match(stdout, /… \(more\)/);
    assert.match(stderr, /1 cell cut short: --maxlines inf for all/);
    assert.match((await onTerminal(sql, 80, "--format", format, "--maxlines=inf")).stdout, /end/);
  }
  assert.doesNotMatch((await quern(["--width=80", "-c", sql])).transcript, /more|cut short/);
  const unions = Array(30).fill("FROM range(2)").join(" UNION ALL ");
  assert.doesNotMatch((await onTerminal(`EXPLAIN ${unions}`, 80)).transcript, /more|cut short/);
});

test("Markdown has one heading, and keeps text from being markup", async () => {
  const sql = String.raw`SELECT 1 AS row_id, E'a|b\n<i>*_c_\\' AS "x|y"; SELECT 1 AS a WHERE false`;
  assert.equal(
    (await quern(["--format=markdown", "-c", sql])).stdout,
    lines(
      String.raw`| row_id | x\|y                  |`,
      String.raw`| -----: | --------------------- |`,
      String.raw`|      1 | a\|b<br>\<i>\*\_c\_\\ |`,
      "",
      "|   a |",
      "| --: |",
      "",
    ),
  );
  const { stdout } = await onTerminal("FROM range(10001)", 80, "--format=markdown");
  assert.equal(stdout.trimEnd().split("\n").length, 10_003);
});

test("control characters are shown, not obeyed, in cells, headings and errors", async () => {
  const nasty = "\x1b[2J\r\x9b\u202e";
  const shown = "\\u001b[2J\\r\\u009b\\u202e";
  for (const format of ["table", "record", "csv"]) {
    const { stdout } = await onTerminal(`SELECT '${nasty}' AS "${nasty}"`, 80, "--format", format);
    assert.equal(stdout.split(shown).length, 3, stdout);
  }
  for (const sql of [`SELECT "${nasty}"`, `SELECT CAST('${nasty}' AS INT)`, `FROM '${nasty}.csv'`, `\\h x${nasty}x`]) {
    const { status, stderr } = await onTerminal(sql, 80);
    assert.equal(status, 1);
    assert.doesNotMatch(stderr.replaceAll("\n", ""), /[\p{Cc}\u202e]/u);
  }
  assert.equal((await quern(["--format=csv", "-c", "SELECT '\x1b' AS a"])).stdout, "a\n\x1b\n");
});

test("colour is for terminals, unless it is asked for or refused", async () => {
  const isColored = async (flags: string[], setup: object) =>
    (await quern([...flags, "-c", "SELECT 1"], setup)).stdout.includes("\x1b[");
  assert.equal(await isColored([], { isTerminal: true }), true);
  assert.equal(await isColored([], {}), false);
  assert.equal(await isColored([], { isTerminal: true, variables: { NO_COLOR: "1" } }), false);
  assert.equal(await isColored([], { isTerminal: true, variables: { TERM: "dumb" } }), false);
  assert.equal(await isColored(["--color=never"], { isTerminal: true }), false);
  assert.equal(await isColored(["--color=always"], {}), true);
});

test("rows past maxrows are counted, and a pipe has no limit unless given one", async () => {
  const sql = "SELECT * FROM range(20000)";
  const { stdout, stderr } = await onTerminal(sql, 80);
  assert.match(stdout, /\| +39 \|\n\| … +\|\n\+-+\+\n$/);
  assert.match(stderr, /^20,000 rows, 1 column in .* \(40 shown/);
  assert.match((await quern(["-c", sql])).stdout, /\| 19999 \|/);
  assert.equal(JSON.parse((await quern(["--format=json", "--maxrows=3", "-b2", "-c", sql])).stdout).length, 3);
  assert.doesNotMatch((await quern(["--maxrows=2", "-c", "FROM range(2)"])).transcript, /…|shown/);
  assert.equal((await quern(["--format=csv", "--maxrows=0", "-c", sql])).stdout, "value\n");
});

test("a streamed table draws its headings again when it must widen", async () => {
  const { stdout } = await quern(["-b1000", "-c", "SELECT value AS v FROM range(10001)"]);
  const rule = "+-------+";
  assert.ok(stdout.endsWith(lines("| 9999 |", "+------+", rule, "| v     |", rule, "| 10000 |", rule)));
});

test("an endless result streams, waits for its reader, and ends quietly when the pipe closes", async () => {
  for (const format of ["table", "record", "csv", "json"]) {
    let writes = 0;
    let isWriting = false;
    const terminal = new FakeTerminal({
      async beforeWrite() {
        assert.equal(isWriting, false);
        isWriting = true;
        await new Promise((resolve) => setTimeout(resolve, 1));
        isWriting = false;
        if (++writes === 3) throw new OutputClosed();
      },
    });
    const status = await main(["-t1", "--format", format, "-c", "FROM range(1000000000000000); nonsense"], terminal);
    assert.deepEqual([status, writes, terminal.stderr], [0, 3, ""]);
  }
});

test("any other failure to write is an error", async () => {
  const { status, stderr } = await quern(["-c", "SELECT 1"], { beforeWrite: () => Promise.reject(new Error("full")) });
  assert.deepEqual([status, stderr], [1, "Error: Cannot write the result: full\n"]);
});

test("text is cut and wrapped between whole characters", () => {
  assert.deepEqual([cut("東京都", 6), cut("東京都", 5), cut("東京都", 4)], ["東京都", "東京…", "東…"]);
  assert.deepEqual(wrap("a👍🏽b東", 3), ["a👍🏽", "b東"]);
  assert.deepEqual(new Set(graphemes(`x${"👩‍👩‍👧🇫🇷".repeat(1000)}`)), new Set(["x", "👩‍👩‍👧", "🇫🇷"]));
  assert.deepEqual([12.4, 999.7, 59_990, 125_000].map(duration), ["12 ms", "1.0 s", "1 min 0 s", "2 min 5 s"]);
});
