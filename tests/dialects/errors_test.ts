import assert from "node:assert/strict";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { loadDialect } from "../../dialects.ts";
import { QuernError } from "../../mod.ts";
import { MYSQL } from "../../src/dialects/flavors/mysql.ts";
import { Translator } from "../../src/dialects/translator.ts";
import { Dice } from "../differential/dice.ts";
import { context, DIALECTS } from "./support.ts";

test("an error has its line and column", async () => {
  const ctx = await context();
  const cases = [
    ["SELECT 'long text', `a`,\n  , b", { kind: "parse", line: 2, column: 3 }],
    ["SELECT a FROM t\nWHERE abs((a + / 2))", { kind: "parse", line: 2, column: 16 }],
    ["SELECT a FROM t WHERE", { kind: "parse", reason: "Expected more after WHERE" }],
    ["SELECT 1,\n 'open", { kind: "parse", line: 2, column: 2 }],
    ["SELECT a,\n  1 + `nope` FROM t", { kind: "plan", line: 2, column: 7 }],
    ["SELECT ifnul(a, 1) FROM t", { kind: "not_implemented", column: 8, suggestion: "ifnull" }],
  ] as const;
  for (const [sql, expected] of cases) await assert.rejects(ctx.sql(sql, { dialect: "mysql" }), expected);
});

test("what has no faithful translation is refused by name", async () => {
  const ctx = await context();
  const cases = [
    ["mysql", "DELETE FROM t", "DELETE"],
    ["mysql", "SELECT a FROM t FOR UPDATE", "FOR"],
    ["mysql", "SELECT date_format(d, '%U') FROM t", "%U"],
    ["mysql", "SELECT ~a FROM t", "~"],
    ["sqlite", "SELECT * FROM t NATURAL JOIN t u", "NATURAL"],
    ["sqlite", "SELECT a ISNULL FROM t", "ISNULL"],
    ["sqlite", "SELECT CAST(s AS DATE) FROM t", "DATE"],
    ["sqlite", "SELECT date(d, '+1 day') FROM t", "date with 2 arguments"],
    ["mssql", "SELECT TOP 5 PERCENT a FROM t", "PERCENT"],
    ["mssql", "SELECT a FROM t WITH (NOLOCK)", "table hint"],
    ["mssql", "SELECT a FROM t WHERE s LIKE '[a-c]%'", "[a-z]"],
    ["bigquery", "SELECT [1, 2][OFFSET(0)]", "subscript"],
  ];
  for (const [dialect, sql, name] of cases) {
    const isNamed = (error: QuernError) =>
      error.kind === "not_implemented" && error.reason.includes(name) && !!error.line;
    await assert.rejects(ctx.sql(sql, { dialect }), isNamed, sql);
  }
});

test("a field of the library's tree that is not understood is refused", () => {
  const translator = new Translator("", MYSQL, [], undefined as never);
  const tree = { type: "select", columns: [], into: { position: null }, locking_read: "FOR UPDATE" };
  assert.throws(
    () => translator.fields(tree, { start: 0, end: 0 }, "type", "columns"),
    /"locking_read" in this select/,
  );
});

test("deep text is read without blowing up, or refused at a stated limit", { timeout: 60_000 }, async () => {
  const ctx = await context();
  const nested = (opening: string, depth: number) => `SELECT ${opening.repeat(depth)}1${")".repeat(depth)}`;
  assert.deepEqual(await (await ctx.sql(nested("abs((", 15) + ")".repeat(15), { dialect: "mysql" })).toStrings(), [[
    "1",
  ]]);
  const tooMuch = [nested("(", 5000), nested("sqrt(", 60), `SELECT 1${" + 1".repeat(50_000)}`];
  for (const sql of tooMuch) await assert.rejects(ctx.sql(sql, { dialect: "mysql" }), { kind: "resources" });
});

test("jumbled text never gives anything but a clear error", { timeout: 120_000 }, async () => {
  const ctx = await context();
  const queries = [
    "WITH c ( n ) AS ( SELECT 1 ) SELECT TOP 1 t . * , - n x FROM t JOIN c ON a = n WHERE s LIKE 'x' ESCAPE '!'",
    "SELECT DISTINCT sum ( a ) OVER ( PARTITION BY b ORDER BY s NULLS LAST ROWS 1 PRECEDING ) FROM t LIMIT 1 , 2",
    "SELECT CASE a WHEN 1 THEN CAST ( b AS CHAR ( 2 ) ) END , d + INTERVAL 1 DAY FROM ( t JOIN t u USING ( a ) )",
    "( SELECT a FROM t WHERE a NOT IN ( 1 , ? ) AND b BETWEEN 1 AND 2 IS TRUE GROUP BY a ) UNION SELECT 1 ORDER BY 1",
  ].map((sql) => sql.split(" "));
  for (let seed = 0; seed < 600; seed++) {
    const dice = new Dice(seed);
    const words = [...dice.pick(queries)];
    words.splice(
      dice.between(0, words.length),
      dice.between(0, 3),
      ...dice.some(0, 2, () => dice.pick(queries.flat())),
    );
    const [sql, dialect] = [words.join(" "), dice.pick(DIALECTS)];
    await ctx.sql(sql, { dialect }).catch((error) => {
      const isClear = error instanceof QuernError && error.kind !== "internal" && error.cause === undefined;
      assert.ok(isClear, `${dialect}: ${sql}\n${error.cause?.stack ?? error}`);
    });
  }
});

test("an unknown dialect is refused", async () => {
  await assert.rejects(loadDialect("mysq" as never), { kind: "config", suggestion: "mysql" });
});

test("without the package, the error says what to install", async () => {
  // A copy of the loader, in a folder where it can find nothing to load.
  const folder = mkdtempSync(join(tmpdir(), "quern-dialects-"));
  try {
    const files = ["dialects/grammar", "common/errors", "common/realms"].map((name) => name + extname(import.meta.url));
    for (const file of files) cpSync(new URL(`../../src/${file}`, import.meta.url), join(folder, file));
    writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
    const { loadGrammar } = await import(pathToFileURL(join(folder, files[0])).href);
    await assert.rejects(loadGrammar("mysql"), { kind: "config", message: /npm install node-sql-parser@5\.4\.0/ });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
});
