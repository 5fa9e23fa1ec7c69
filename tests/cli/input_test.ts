import assert from "node:assert/strict";
import { readFileSync, statSync } from "node:fs";
import process from "node:process";
import { test } from "node:test";
import { complete } from "../../src/cli/input/completion.ts";
import { highlight } from "../../src/cli/input/highlight.ts";
import { History, MAX_HISTORY } from "../../src/cli/input/history.ts";
import { isComplete, ScriptSplitter, stepsOf } from "../../src/cli/input/script.ts";
import { Session } from "../../src/session/session.ts";
import { runSql } from "../../src/session/statements.ts";
import { withFolder } from "../support/session_fixtures.ts";

const SCRIPT = [
  "-- it's; a comment",
  `SELECT ';', "a;b", $x$ ;`,
  "\\q $x$;; SELECT E'",
  "\\';' /* ; /* ;",
  "*/ ; */ ; \\d it's",
  "",
  "  SELECT 2",
].join("\n");

test("a semicolon or backslash within a string, name or comment ends nothing", () => {
  assert.deepEqual([...stepsOf(SCRIPT)], [
    { kind: "sql", text: `SELECT ';', "a;b", $x$ ;\n\\q $x$;`, line: 2, lead: "" },
    { kind: "sql", text: "SELECT E'\n\\';' /* ; /* ;\n*/ ; */ ;", line: 3, lead: "\\q $x$;; " },
    { kind: "command", text: "\\d it's", line: 5, lead: "*/ ; */ ; " },
    { kind: "sql", text: "SELECT 2", line: 7, lead: "  " },
  ]);
});

test("a script gives the same steps in pieces of any size", () => {
  for (let size = 1; size < SCRIPT.length; size++) {
    const splitter = new ScriptSplitter();
    const steps = [];
    for (let at = 0; at < SCRIPT.length; at += size) steps.push(...splitter.push(SCRIPT.slice(at, at + size)));
    assert.deepEqual([...steps, ...splitter.finish()], [...stepsOf(SCRIPT)], `in pieces of ${size}`);
  }
});

test("text is complete once nothing in it is left open", () => {
  for (const text of ["", "-- a", "SELECT 1; -- a", "\\d", "SELECT 1 @", "SELECT 1\n\\q"]) {
    assert.ok(isComplete(text), text);
  }
  for (const text of ["SELECT 1", "SELECT ';", "/* ;", "SELECT 1; SELECT", "SELECT 1 -- ;"]) {
    assert.ok(!isComplete(text), text);
  }
});

test("keywords, literals and comments have their tones", () => {
  const tones = highlight("as a 1 '' --");
  assert.deepEqual([0, 3, 5, 7, 10].map((at) => tones[at]), ["keyword", undefined, "number", "string", "faint"]);
});

test("completion offers what suits the place", () =>
  withFolder({ "it's.csv": "zebra\n1\n", "inner/a.csv": "a\n1\n" }, async (folder) => {
    const session = new Session({ targetPartitions: 1 });
    await runSql(session, 'CREATE TABLE sales (amount INT, "Sold To" TEXT, "order" INT)', {});
    await runSql(session, "CREATE VIEW people AS SELECT 1 AS amulet", {});
    const cases: [string, string[]][] = [
      ["SELECT 1; sel|", ["select"]],
      ["SELECT * FR|", ["FROM"]],
      ["SELECT * FROM |", ["people", "sales"]],
      ["SELECT * FROM people p, sa|", ["sales"]],
      ["SELECT * FROM information_schema.col|", ["columns"]],
      ["SELECT * FROM generate_s|", ["generate_series("]],
      ["SELECT am|", ["amount", "amulet"]],
      ["SELECT am| FROM people; FROM sales", ["amulet"]],
      ["SELECT s.| FROM people JOIN sales AS s", ['"Sold To"', "amount", '"order"']],
      ['SELECT "sold| FROM sales', ['"Sold To"']],
      ["SELECT uppe|", ["upper("]],
      ["SELECT 'am|", []],
      ["SELECT x.| FROM missing x", []],
      [`FROM '${folder}/i|`, [`${folder}/inner/`, `${folder}/it''s.csv'`]],
      [`SELECT ze| FROM '${folder}/it''s.csv'`, ["zebra"]],
      ["SET datafusion.execution.bat|", ["execution.batch_size"]],
      ["\\p|", ["\\pset"]],
      ["\\pset format t|", ["table", "tsv"]],
      ["\\d s|", ["sales"]],
    ];
    for (const [marked, expected] of cases) {
      const { candidates } = await complete(session, marked.replace("|", ""), marked.indexOf("|"));
      assert.deepEqual(candidates, expected, marked);
    }
  }));

test("history lasts in a private file, without repeats or secrets", () =>
  withFolder({}, (folder) => {
    const path = `${folder}/history`;
    const history = new History(path);
    const unsaved = [
      " SELECT 2;",
      "CREATE ... 'aws.secret_access_key' 'k';",
      "FROM 'https://me:pw@example.com/a.csv';",
    ];
    for (const entry of ["SELECT\n1;", "SELECT\n1;", "", ...unsaved]) history.add(entry);
    assert.equal(history.entries.length, 4);
    assert.deepEqual(new History(path).entries, ["SELECT\n1;"]);
    if (process.platform !== "win32") assert.equal(statSync(path).mode & 0o777, 0o600);
    return Promise.resolve();
  }));

test("a long, damaged or unusable history file does no harm", () =>
  withFolder({ history: `${'"old"\n'.repeat(2 * MAX_HISTORY)}{broken\n7\n"new"\n` }, (folder) => {
    assert.deepEqual(new History(`${folder}/history`).entries.slice(MAX_HISTORY - 2), ["old", "new"]);
    assert.equal(readFileSync(`${folder}/history`, "utf8").trimEnd().split("\n").length, MAX_HISTORY);
    const history = new History(folder);
    history.add("SELECT 1;");
    assert.deepEqual(history.entries, ["SELECT 1;"]);
    return Promise.resolve();
  }));
