import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../mod.ts";
import { NAME_ADVICE } from "../../src/session/advice/names.ts";
import { SYNTAX_ADVICE } from "../../src/session/advice/syntax.ts";
import { USE_ADVICE } from "../../src/session/advice/uses.ts";

const ctx = new SessionContext({ targetPartitions: 1 });
const errorOf = (sql: string) => ctx.query(sql).then(() => assert.fail(`It ran: ${sql}`), (error) => error);

const NAMING: Record<string, (name: string) => string> = {
  function: (name) => `SELECT * FROM ${name}(1)`,
  type: (name) => `SELECT 1::${name}`,
  column: (name) => `SELECT ${name}`,
  table: (name) => `SELECT * FROM ${name}`,
  schema: (name) => `SELECT * FROM ${name}.t`,
  setting: (name) => `SET ${name} = 1`,
};

test("a name that only other databases have is refused with what to write instead", { timeout: 60_000 }, async () => {
  for (const [what, advice] of Object.entries(NAME_ADVICE)) {
    for (const [names, hint] of advice) {
      for (const name of names.split(" ")) assert.equal((await errorOf(NAMING[what](name))).details.hint, hint, name);
    }
  }
});

const SYNTAX = [
  "TABLE t",
  "SELECT #1 FROM t",
  "SELECT * FROM a: t",
  "SELECT 1 LIMIT 10%",
  "SELECT 5!",
  "SELECT @ -5",
  "SELECT |/ 16",
  "SELECT a <-> b",
  "SELECT l[::-1]",
  "SELECT j ? 'a'",
  "SELECT j IS JSON",
  "SELECT json_object('a': 1)",
  "SELECT 2 BETWEEN SYMMETRIC 3 AND 1",
  "SELECT 1 ORDER BY a USING >",
  "SELECT rank(ORDER BY a) OVER ()",
  "SELECT * FROM t FOR UPDATE",
  "SELECT 'a'::ENUM('a')",
  "CREATE TABLE t (id INT GENERATED ALWAYS AS IDENTITY)",
  "CREATE TABLE t AS SELECT * FROM u WITH NO DATA",
  "UPDATE t SET (a, b) = (1, 2)",
  "WITH d AS (SELECT 1) INSERT INTO t SELECT * FROM d",
  "SHOW ALL TABLES",
  "SELECT * FROM json_to_record('{}') AS x (a INT)",
];

test("their syntax is refused by name", async () => {
  const errors = await Promise.all(SYNTAX.map(errorOf));
  assert.deepEqual(
    errors.map(({ kind, reason, details }) => [kind, reason, details.hint]),
    SYNTAX_ADVICE.map(({ feature, hint }) => ["parse", `${feature} is not supported`, hint]),
  );
});

const USES = [
  "avg(current_date)",
  "median('a')",
  "JSON '[1]' @> '1'",
  "substring('a' FROM '.')",
  "reverse([1])",
  "random(1, 6)",
  "make_date(19000)",
  "generate_series(current_date, current_date, '1 day')",
  "date_trunc('day', now(), 'UTC')",
  "date_part(['year'], now())",
  "1 = ANY ('{1}')",
  "list(1 ORDER BY 1) OVER ()",
  "DISTINCT ON (a) * FROM (SELECT 1 AS a, 2 AS b) ORDER BY b",
];

test("so are the calls that only they allow", async () => {
  assert.equal(USES.length, USE_ADVICE.length);
  for (const [i, use] of USES.entries()) {
    assert.ok((await errorOf(`SELECT ${use}`)).details.hint?.startsWith(USE_ADVICE[i][1]), use);
  }
});

test("a plain mistake gets no such advice", async () => {
  assert.equal((await errorOf("SELECT 1 +")).kind, "parse");
  assert.equal((await errorOf("SELECT uper('a')")).suggestion, "upper");
});
