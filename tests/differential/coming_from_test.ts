// Holds the tables of the page "Coming from DuckDB or PostgreSQL" to what the three engines answer.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { SessionContext } from "../../mod.ts";
import { connectDuckDb, NEEDS_DUCKDB } from "../support/duckdb.ts";
import { NEEDS_PGLITE, startPGlite } from "../support/pglite.ts";

const COLUMNS = { text: 0, quern: 1, duckdb: 2, postgresql: 3, instead: 4, insteadGives: 5 };

// Built for Node, the tests lie deeper in the project than their sources do.
const PAGE = [2, 3, 4]
  .map((depth) => new URL(`${"../".repeat(depth)}docs/coming-from-duckdb-or-postgresql.md`, import.meta.url))
  .find((url) => existsSync(url))!;

const ROWS = readFileSync(PAGE, "utf8").split("\n").filter((line) => line.startsWith("| `")).map((line) =>
  line.split(/(?<!\\)\|/).slice(1, -1).map((cell) => cell.trim().replaceAll("\\|", "|").replace(/^`|`$/g, ""))
);

async function assertAnswers(text: number, result: number, ask: (sql: string) => Promise<unknown>): Promise<void> {
  assert.ok(ROWS.length > 0);
  const answers = [];
  for (const row of ROWS) {
    const answer = await ask(`SELECT CAST((${row[text]}) AS VARCHAR) AS answer`).catch(() => "error");
    answers.push([row[text], answer ?? "NULL"]);
  }
  assert.deepEqual(answers, ROWS.map((row) => [row[text], row[result]]));
}

test("Quern answers each text, and what to write instead, as the page says", async () => {
  const context = new SessionContext({ targetPartitions: 1 });
  const ask = async (sql: string) => (await context.query(sql))[0].answer;
  await assertAnswers(COLUMNS.text, COLUMNS.quern, ask);
  await assertAnswers(COLUMNS.instead, COLUMNS.insteadGives, ask);
});

test("DuckDB answers each text as the page says", NEEDS_DUCKDB, async () => {
  const connection = await connectDuckDb();
  try {
    await assertAnswers(
      COLUMNS.text,
      COLUMNS.duckdb,
      async (sql) => (await connection.runAndReadAll(sql)).getRows()[0][0],
    );
  } finally {
    connection.closeSync();
  }
});

test("PostgreSQL answers each text as the page says", { ...NEEDS_PGLITE, timeout: 60_000 }, async () => {
  const database = await startPGlite();
  try {
    await assertAnswers(COLUMNS.text, COLUMNS.postgresql, async (sql) => (await database.query(sql)).rows[0].answer);
  } finally {
    await database.close();
  }
});
