import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { parseArguments } from "../../src/cli/arguments.ts";
import { main } from "../../src/cli/main.ts";
import { MAX_SPOOLED_IN_MEMORY } from "../../src/cli/spool.ts";
import { nameFiles } from "../../src/cli/table_names.ts";
import { VERSION } from "../../src/common/version.ts";
import { withFolder } from "../support/session_fixtures.ts";
import { ENDLESS, FakeTerminal, lines, quern } from "./fake_terminal.ts";

const CSV = ["--format", "csv"];

test("flags are read in each of their spellings", () => {
  const { scripts, tables, settings, print, isQuiet } = parseArguments(
    ["-qc", "-- a", "--file=b", "c.SQL", "-b16", "-m", "1G", "--maxrows", "inf", "-", "-cx=1", "--", "-d.csv"],
  );
  assert.deepEqual(scripts, [{ text: "-- a" }, { path: "b" }, { path: "c.SQL" }, { text: "x=1" }]);
  assert.deepEqual(tables, ["-", "-d.csv"]);
  assert.deepEqual(settings, { "execution.batch_size": "16", "runtime.memory_limit": "1G" });
  assert.deepEqual([print.maxrows, isQuiet], [Infinity, true]);
});

test("a wrong flag is explained, with status 2", async () => {
  const cases: [string[], RegExp][] = [
    [["--formt"], /no option --formt\nDid you mean "--format"/],
    [["-c"], /-c needs a value/],
    [["--quiet=no"], /takes no value/],
    [["--format", "xml"], /one of table, record, markdown, csv, tsv, json, nd-json, not "xml"/],
    [["--maxrows", "-1"], /maxrows must be/],
    [["-m", "lots"], /512M/],
    [["-b", "0"], /batch_size must be/],
  ];
  for (const [args, message] of cases) {
    const { status, stdout, stderr } = await quern(args);
    assert.deepEqual([status, stdout], [2, ""]);
    assert.match(stderr, message);
  }
});

test("help and version go to standard output", async () => {
  assert.match((await quern(["--help"])).stdout, /^Usage: quern[^]*--maxrows N/m);
  assert.equal((await quern(["-V"])).stdout, `quern ${VERSION}\n`);
});

test("flags reach the session", async () => {
  const sql = "SHOW execution.batch_size; SHOW execution.target_partitions";
  assert.match((await quern(["-b", "77", "-t", "3", ...CSV, "-c", sql])).stdout, /batch_size,77\n[^]*partitions,3\n/);
  const starved = await quern(["-m", "1K", "-c", "SELECT array_agg(value) FROM range(1000000)"]);
  assert.equal(starved.status, 1);
  assert.match(starved.stderr, /memory/i);
});

test("the data path must be a folder", () =>
  withFolder({}, async (folder) => {
    assert.equal((await quern(["-p", folder, "-c", "SELECT 1"])).folder, folder);
    assert.match((await quern(["-p", `${folder}/no`, "-c", "SELECT 1"])).stderr, /no such folder/);
  }));

test("files get plain names, and no two the same", () => {
  const names = (...args: string[]) => nameFiles(args).map(({ name }) => name);
  assert.deepEqual(
    names("a/Sales 2024.csv.gz", "2024.csv", "order.json", "logs/*.json", "logs/day-*.csv", "shop/", "-", "é.v2.csv"),
    ["sales_2024", "t_2024", "t_order", "logs", "day", "shop", "stdin", "é_v2"],
  );
  assert.deepEqual(names("x/a.csv", "a.json", "a_2.csv", "A=b.csv"), ["a_2", "a_3", "a_2_2", "a"]);
  assert.deepEqual(names("https://example.com/my%20t.csv?key=a/b", "."), ["my_t", "data"]);
  assert.throws(() => names("a=b.csv", "a=c.csv"), /Two files are given the name "a"/);
});

test("files become tables, whether or not their names tell the format", () =>
  withFolder(
    { "a.csv": "id,x\n1,one\n", "events": '{"id":1,"y":"uno"}\n', "p/k=7/f.csv": "id\n1\n" },
    async (folder) => {
      const sql = "SELECT x, y, k FROM a JOIN events USING (id) JOIN parts USING (id)";
      const { stdout } = await quern([`${folder}/a.csv`, `${folder}/events`, `parts=${folder}/p`, ...CSV, "-c", sql]);
      assert.equal(stdout, lines("x,y,k", "one,uno,7"));
      assert.match((await quern([`${folder}/none.csv`])).stderr, /no such file.*none\.csv/);
      assert.equal((await quern([`${folder}/a.csv`, "--input-format", "parquet", "-c", "FROM a"])).status, 1);
    },
  ));

test("standard input is a table in any format", () =>
  withFolder({}, async (folder) => {
    for (const format of ["csv", "json", "parquet", "avro", "arrow"]) {
      await quern(["-c", `COPY (SELECT 1 AS a, 'x' AS b) TO '${folder}/t.${format}'`]);
      const input = readFileSync(`${folder}/t.${format}`);
      assert.equal((await quern(["-", ...CSV], { input })).stdout, lines("a,b", "1,x"), format);
    }
    const input = gzipSync('{"a": 1}\n');
    assert.equal((await quern(["_t=-", ...CSV, "-c", "SELECT a FROM _t"], { input })).stdout, lines("a", "1"));
    assert.match((await quern(["-"])).stderr, /is empty/);
    assert.match((await quern(["a=-", "b=-"], { input })).stderr, /only once/);
  }));

test("standard input is read when a statement names it, and not before", async () => {
  const sql = "SELECT sum(n) AS s FROM stdin; SELECT count(*) AS c FROM STDIN";
  assert.equal((await quern([...CSV, "-c", sql], { input: "n\n1\n2\n" })).stdout, lines("s", "3", "c", "2"));
  const neverEnding = new FakeTerminal();
  assert.equal(await main(["-c", "SELECT 'stdin' AS stdin"], neverEnding), 0);
});

test("long input goes through a temporary file, which is removed", () =>
  withFolder({ "rc.sql": "" }, async (folder) => {
    const row = `${"x".repeat(1023)}\n`;
    const terminal = new FakeTerminal().type("text\n").type(row.repeat(MAX_SPOOLED_IN_MEMORY / 1024)).type(row);
    const sql =
      `SET runtime.temp_directory = '${folder}'; SELECT count(*) AS n, input_file_name() AS f FROM stdin GROUP BY 2`;
    await main(["-t1", ...CSV, "-c", sql], terminal.type(undefined));
    assert.match(terminal.stdout, /^n,f\n819[34],.*quern-.*stdin\n$/);
    assert.deepEqual(readdirSync(folder), ["rc.sql"]);
  }));

test("a piped script runs each statement as it arrives", async () => {
  const terminal = new FakeTerminal().type("SELECT 1 AS a;\nSELECT 2");
  const running = main(CSV, terminal);
  await terminal.shows(/^a\n1\n$/);
  terminal.type("3 AS b").type(undefined);
  assert.deepEqual([await running, terminal.stdout, terminal.stderr], [0, lines("a", "1", "b", "23"), ""]);
});

test("a script stops at its first error, which has the file's line and column", () =>
  withFolder({
    "a.sql": "SELECT 1 AS a;\r\n/* two\nlines */\nSELECT 2 AS b; SELECT '東京', nope;\nSELECT 3;",
    "b.sql": "\n\nSELECT\n  1 / 0;",
  }, async (folder) => {
    const { status, stdout, stderr } = await quern([...CSV, "-f", `${folder}/a.sql`]);
    assert.deepEqual([status, stdout], [1, lines("a", "1", "b", "2")]);
    assert.deepEqual(stderr.split("\n").slice(0, 3), [
      `${folder}/a.sql:4: Error: Cannot find column "nope" (line 4, column 29)`,
      "  SELECT 2 AS b; SELECT '東京', nope;",
      "                                ^^^^",
    ]);
    assert.match((await quern(["-c", `\\i '${folder}/b.sql'`])).stderr, /b\.sql:[34]: Error: .*zero/i);
  }));

test("a script that includes itself, is missing or is not text fails clearly", () =>
  withFolder({}, async (folder) => {
    const path = `${folder}/loop.sql`;
    await quern(["-c", `COPY (SELECT '\\i ${path}') TO '${path}' STORED AS CSV OPTIONS ('format.has_header' 'false')`]);
    assert.match((await quern([path])).stderr, /loop\.sql:1: Error: Scripts include each other/);
    assert.match((await quern([`${folder}/no.sql`])).stderr, /no such file/);
    assert.match((await quern([], { input: Uint8Array.of(0xff, 0xfe) })).stderr, /not UTF-8/);
  }));

test("a startup script runs first, and \\q ends all", () =>
  withFolder({ "rc": "\\pset format csv\nCREATE VIEW v AS SELECT 1 AS a" }, async (folder) => {
    const { status, stdout } = await quern(["-c", "FROM v; \\q", "-c", "nonsense", "-r", `${folder}/rc`]);
    assert.deepEqual([status, stdout], [0, lines("a", "1")]);
  }));

test("commands list and describe tables and functions", async () => {
  const run = async (command: string) => {
    const { stdout, stderr } = await quern([...CSV, "-c", 'CREATE TABLE "T" (a INT)', "-c", command]);
    return stdout + stderr;
  };
  assert.match(await run("\\d"), /^table_catalog.*\ndatafusion,public,T,BASE TABLE\n$/);
  assert.match(await run('\\d "T";'), /^a,Int32,YES$/m);
  assert.match(await run("\\h"), /Aggregate functions[^]* sum\s/);
  assert.match(await run("\\h UPPER"), /^upper\(/);
  assert.match(await run("\\h uper"), /Did you mean "upper"/);
  assert.match(await run("\\?"), /\\pset format NAME/);
  assert.equal(
    await run("\\pset maxrows inf\n\\x\n\\pset"),
    lines("format is record", "maxrows is inf", "width is auto", "maxlines is auto"),
  );
  assert.match(await run("\\pset colour on"), /no print option "colour"/);
  assert.match(await run("\\pste"), /no command \\pste\nDid you mean "\\pset"/);
  assert.match(await run("\\q now"), /takes nothing/);
});

test("dot commands need no semicolon, and a dot within a statement is SQL", () =>
  withFolder({ "my script.sql": ".mode csv\nSELECT t\n.a FROM (SELECT 1 AS a) t; .mode\n" }, async (folder) => {
    const script = `.read '${folder}/my script.sql'\n.mode line\nSELECT .5 AS b;\n.q\nnonsense`;
    const { status, stdout } = await quern([], { input: script });
    assert.deepEqual([status, stdout], [0, lines("a", "1", "format is csv", "-[ row 1 ]", "b | 0.5")]);
    assert.equal((await quern(["-c", ".exit", "-c", "nonsense"])).status, 0);
    assert.match((await quern(["-c", ".help"])).stdout, /\.schema \[PATTERN\]/);
    assert.match((await quern(["-c", ".tabels"])).stderr, /Did you mean "\.tables"/);
    assert.match((await quern(["-c", ".mode html"])).stderr, /one of table/);
  }));

test(".tables and .schema list what is like a pattern, in SQL that reads back", async () => {
  const table = lines(
    'CREATE TABLE "My T" (',
    "  a INTEGER NOT NULL,",
    "  \"order\" VARCHAR DEFAULT 'it''s',",
    "  c STRUCT(x DECIMAL(6, 2), y TIMESTAMP(3))[],",
    "  d MAP(VARCHAR, DATE)",
    ");",
  );
  const setup = `${table} CREATE SCHEMA s; CREATE VIEW s.v AS SELECT 1;`;
  const run = (command: string, isTerminal = false) => quern(["-q", "-c", setup, "-c", command], { isTerminal });
  assert.equal((await run(".tables")).stdout, lines('"My T"', "s.v"));
  assert.equal((await run(".tables", true)).stdout, lines('"My T"  s.v'));
  assert.equal((await run(".tables 'my %'")).stdout, lines('"My T"'));
  assert.equal((await run(".schema")).stdout, table + lines("CREATE VIEW s.v AS SELECT 1;"));
  assert.equal((await run(".schema s.v")).stdout, lines("CREATE VIEW s.v AS SELECT 1;"));
  assert.match((await run(".schema it's")).stderr, /No table has a name like "it's"/);
});

test("--summarize gives each column's type, range, NULLs and histogram", async () => {
  const input = lines('n,"a ""b""",x', "1,it's,0.5", "1,it's,NaN", "3,\x1b,10.5", "1,,");
  const rule = "+--------+---------+--------+------+-------+------------+";
  assert.equal(
    (await quern(["-", "--summarize"], { input })).stdout,
    lines(
      "stdin: 4 rows, 3 columns",
      rule,
      "| column | type    | min    | max  | nulls | histogram  |",
      rule,
      "| n      | Int64   | 1      | 3    |    0% | █ ▃        |",
      '| a "b"  | Utf8    | \\u001b | it\'s |   25% | █▄         |',
      "| x      | Float64 | 0.5    | NaN  |   25% | █        █ |",
      rule,
    ),
  );
  const [, text] = JSON.parse((await quern(["-", "--summarize", "--format=json"], { input })).stdout);
  assert.deepEqual([text.column_name, text.max, text.null_percentage], ['a "b"', "it's", 25]);
  const narrow = (await quern(["-", "--summarize", "--width=40"], { input })).stdout;
  assert.ok(narrow.split("\n").every(({ length }) => length <= 40), narrow);
  assert.match((await quern(["-", "--summarize"], { input: "a,b\n" })).stdout, /^stdin: 0 rows, 2 columns/);
  assert.equal((await quern(["--summarize"])).status, 2);
});

test("a signal stops a script with the usual status, and a second does not wait", async () => {
  for (const [signal, status] of [["SIGINT", 130], ["SIGTERM", 143]] as const) {
    const terminal = new FakeTerminal();
    const running = main(["-t1", "-c", `SELECT 'begun'; ${ENDLESS}`], terminal);
    await terminal.shows(/begun/);
    terminal.send(signal);
    assert.equal(terminal.forcedStatus, undefined);
    terminal.send(signal);
    assert.equal(terminal.forcedStatus, status);
    assert.deepEqual([await running, terminal.stderr], [status, ""]);
  }
});
