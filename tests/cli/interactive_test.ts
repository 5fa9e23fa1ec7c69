import assert from "node:assert/strict";
import { test } from "node:test";
import { History } from "../../src/cli/input/history.ts";
import { main } from "../../src/cli/main.ts";
import { withFolder } from "../support/session_fixtures.ts";
import { ENDLESS, FakeTerminal, lines, quern } from "./fake_terminal.ts";

const [UP, DOWN, RIGHT, LEFT] = ["A", "B", "C", "D"].map((letter) => `\x1b[${letter}`);
const ctrl = (letter: string) => String.fromCharCode(letter.charCodeAt(0) - 0x60);
const typing = (input: string, variables = {}) => quern(["-q", "--format=csv"], { isTerminal: true, input, variables });

function start(setup = {}, flags = ["-q"]) {
  const terminal = new FakeTerminal({ isTerminal: true, ...setup });
  return { terminal, running: main(["-t1", "--format=csv", ...flags], terminal) };
}

test("a statement takes as many lines as it needs, and an error does not end the shell", async () => {
  const { status, screen, isRaw } = await typing("SELEC;\rSELECT ';'\rAS a;\rexit\rSELECT 2;\r");
  assert.match(screen, /^quern> SELEC;\nError: /);
  assert.ok(screen.endsWith(lines("quern> SELECT ';'", "   ... AS a;", "a", ";", "quern> exit")), screen);
  assert.deepEqual([status, isRaw], [0, false]);
});

test("editing keys move, cut and paste by whole characters", async () => {
  const cases = [
    [`ac${LEFT}b${RIGHT}d`, "abcd"],
    ["a👩‍👩‍👧\x7fe\u0301\x7f", "a"],
    [`a👍🏽b${LEFT}${LEFT}\x1b[3~${ctrl("e")}`, "ab"],
    [`a b.c${ctrl("w")}x ${ctrl("y")}`, "a x b.c"],
    [`a b.c\x1b\x7f\x1bb${ctrl("k")}z`, "a z"],
    [`abc\rd${UP}${ctrl("e")}x${DOWN}y`, "abcx\ndy"],
    [`a\rbc${ctrl("a")}${ctrl("d")}\x1b[F\x1b[15~`, "a\nc"],
    ["\x1b[200~a;\r\n\tb\x1b[201~", "a;\n\tb"],
  ];
  for (const [keys, text] of cases) {
    const { stdout } = await typing(`\\pset format nd-json\rSELECT '${keys}' AS a;\r`);
    assert.deepEqual(JSON.parse(stdout), { a: text });
  }
});

test("keys that arrive a byte at a time are put together", async () => {
  const { terminal, running } = start();
  const bytes = new TextEncoder().encode("SELECT '語' AS a;\r");
  for (const byte of bytes) terminal.type(Uint8Array.of(byte));
  terminal.type("\x1b[").type("A\r").type(undefined);
  await running;
  assert.equal(terminal.stdout, lines("a", "語", "a", "語"));
});

test("history recalls whole statements from earlier runs, and can be searched", () =>
  withFolder({}, async (HOME) => {
    await typing("SELECT 1 -- one\rAS a;\rSELECT 2\rAS b;\r", { HOME });
    assert.deepEqual(new History(`${HOME}/.quern_history`).entries, ["SELECT 1 -- one\nAS a;", "SELECT 2\nAS b;"]);
    assert.equal((await typing(`${UP}${UP}${UP}\r`, { HOME })).stdout, lines("a", "1"));
    assert.equal((await typing(`${ctrl("r")}as B\r`, { HOME })).stdout, lines("b", "2"));
    assert.equal((await typing(`SELECT 3${UP}${DOWN} AS c;\r`, { HOME })).stdout, lines("c", "3"));
    assert.equal((await typing(`${UP}\r`, { HOME, QUERN_HISTORY: `${HOME}/other` })).stdout, "");
  }));

test("the greeting names the tables, and a fault in ~/.quernrc does not stop the prompt", () =>
  withFolder({ ".quernrc": "\\pset format csv\nnonsense;", "My Data.csv": "a\n1\n" }, async (HOME) => {
    const input = "FROM my_data;\r";
    const { screen } = await quern([`${HOME}/My Data.csv`], { isTerminal: true, input, variables: { HOME } });
    assert.match(screen, /quernrc:2: Error[^]*Tables:\n {2}my_data .*My Data\.csv\n[^]*\na\n1\n1 row, 1 column in /);
  }));

test("Tab completes what is certain, then lists and cycles through the rest", async () => {
  const { terminal, running } = start();
  terminal.type("CREATE VIEW fruit AS SELECT 1 AS kiwi_a, 2 AS kiwi_b;\rsel\t ki\t");
  await terminal.shows(/quern> select kiwi_\nkiwi_a {2}kiwi_b$/);
  terminal.type("\t\t\r fr\t f\t;\r").type(undefined);
  await running;
  assert.ok(terminal.screen.includes(lines("quern> select kiwi_b from fruit;", "kiwi_b", "2")), terminal.screen);
});

test("text is wrapped at the terminal's width, and scrolls within its height", async () => {
  const { terminal, running } = start({ columns: 21, rows: 3 });
  await terminal.type("SELECT 'abcdefghijklmnop'").shows(/^quern> SELECT 'abcde\nfghijklmnop'$/);
  await terminal.type("\rAS\ra").shows(/^fghijklmnop'\n {3}\.\.\. AS\n {3}\.\.\. a$/);
  terminal.type(";\r").type(undefined);
  await running;
  assert.ok(terminal.screen.startsWith(lines("quern> SELECT 'abcde", "fghijklmnop'", "   ... AS", "   ... a;", "a")));
});

test("Ctrl-C discards the text at the prompt, and Ctrl-Z leaves raw mode", async () => {
  const { screen, suspensions } = await typing(`SELECT 'oops${ctrl("c")}SELECT 1${ctrl("z")} AS a;\r`);
  assert.match(screen, /'oops\^C\n[^]*\na\n1\n/);
  assert.equal(suspensions, 1);
});

test("a long query shows progress, and Ctrl-C cancels it and nothing else", async () => {
  const { terminal, running } = start({}, []);
  await terminal.type(`CREATE TABLE t AS SELECT 7 AS a; ${ENDLESS} DROP TABLE t;\r`).shows(/0% .* rows read$/);
  await terminal.type(`typed ahead${ctrl("c")}`).shows(/\nCancelled\nquern> $/);
  terminal.type(`FROM t;\r${ctrl("d")}`);
  assert.equal(await running, 0);
  assert.equal(terminal.stdout, lines("a", "7"));
  assert.doesNotMatch(terminal.screen, /rows read/);
});

test("Ctrl-C is heard between the rows of a large table", async () => {
  const { terminal, running } = start({}, ["--format=table", "--maxrows=inf"]);
  await terminal.type("SELECT value, repeat('x', 50) FROM range(10000);\r").shows(/xxx/);
  await terminal.type(ctrl("c")).shows(/Cancelled/);
  terminal.send("SIGHUP");
  assert.deepEqual([await running, terminal.isRaw, terminal.stdout.includes("9999")], [129, false, false]);
});

test("a dumb terminal gets prompts without escapes, and its interrupts cancel only the query", async () => {
  const { terminal, running } = start({ variables: { TERM: "dumb" } });
  for (const count of [1, 2]) {
    await terminal.type(`SELECT ${count}\nAS a; ${ENDLESS}\n`).shows(new RegExp(`a\n${count}\n$`));
    terminal.send("SIGINT");
    await terminal.shows(/Cancelled\nquern> $/);
  }
  terminal.send("SIGTERM");
  assert.equal(await running, 143);
  assert.ok(!terminal.transcript.includes("\x1b"));
});
