import assert from "node:assert/strict";
import { test } from "node:test";
import { QuernError } from "../../src/common/errors.ts";
import type { Expression } from "../../src/sql/ast.ts";
import { tablesNamed } from "../../src/sql/binder/mod.ts";
import { MAX_NESTING, MAX_SQL_LENGTH } from "../../src/sql/parser/limits.ts";
import { parseDataType, parseExpression, parseStatements } from "../../src/sql/parser/mod.ts";

/** The expression with every operator in parentheses. */
function shape(node: Expression): string {
  switch (node.kind) {
    case "name":
      return node.parts.map(({ text }) => text).join(".");
    case "number":
      return node.text;
    case "literal":
      return JSON.stringify(node.value);
    case "unary":
      return `(${node.operator} ${shape(node.operand)})`;
    case "binary":
      return `(${shape(node.left)} ${node.operator} ${shape(node.right)})`;
    case "and":
    case "or":
      return `(${node.operands.map(shape).join(` ${node.kind} `)})`;
    case "call":
      return `${node.name.text}(${node.args.map(shape).join(", ")})`;
    default:
      return "operand" in node && node.operand ? `${node.kind}(${shape(node.operand)})` : node.kind;
  }
}

function failure(sql: string): QuernError {
  try {
    parseStatements(sql);
  } catch (error) {
    assert.ok(error instanceof QuernError);
    return error;
  }
  assert.fail(`Parsed ${sql}`);
}

test("operators bind by precedence, and from left to right", () => {
  const shapes = {
    "a OR b AND NOT c = d": "(a or (b and (not (c = d))))",
    "a OR b OR c": "(a or b or c)",
    "a - b - c * -d": "((a - b) - (c * (- d)))",
    "a | b << c & d + e": "(a | (b << (c & (d + e))))",
    "a = b IS NULL": "is((a = b))",
    "a BETWEEN b AND c AND d": "(between(a) and d)",
    "-a::INT": "(- cast(a))",
    "- -1": "(- -1)",
    "a.b[1].c": "member(element(a.b))",
  };
  for (const [sql, expected] of Object.entries(shapes)) assert.equal(shape(parseExpression(sql)), expected);
});

test("the dialect decides what a caret and double quotes mean", () => {
  assert.equal(shape(parseExpression('2 ^ "a"')), "(2 ^ a)");
  assert.equal(shape(parseExpression('2 ^ "a"', { dialect: "PostgreSQL" })), "power(2, a)");
  assert.equal(shape(parseExpression('`b` ^ "a"', { dialect: "mysql" })), '(b ^ "a")');
});

test("parentheses around a query are told from those around an expression", () => {
  assert.equal(shape(parseExpression("((SELECT 1) + 2)")), "(subquery + 2)");
  assert.equal(shape(parseExpression("((SELECT 1) UNION (SELECT 2))")), "subquery");
});

test("most keywords are ordinary names", () => {
  assert.equal(
    shape(parseExpression("f(date, interval, position, values, t.from)")),
    "f(date, interval, position, values, t.from)",
  );
});

test("a semicolon in a string, a name or a comment does not end a statement", () => {
  const sql = `SELECT ';' AS ";" /* ; /* ; */ ; */; -- ;\n;DROP TABLE t`;
  const texts = parseStatements(sql).map(({ span }) => sql.slice(span!.start, span!.end));
  assert.deepEqual(texts, [`SELECT ';' AS ";"`, "DROP TABLE t"]);
});

test("two closing angle brackets close two types", () => {
  const type = parseDataType("STRUCT<a ARRAY<INT>>[]");
  assert.ok(type.kind === "array" && type.item.kind === "struct");
  assert.equal(type.item.fields[0].type.kind, "array");
});

test("the clauses of an external table come in any order, once each", () => {
  const [table] = parseStatements(
    "CREATE EXTERNAL TABLE t (a INT) OPTIONS (format.x 1) LOCATION 'p' PARTITIONED BY (b TEXT) STORED AS Csv",
  );
  assert.ok(table.kind === "createExternalTable");
  assert.deepEqual([table.format, table.location, table.options[0].key], ["csv", "p", "format.x"]);
  assert.deepEqual(table.columns.map(({ name }) => name.text), ["a", "b"]);
  assert.match(failure("CREATE EXTERNAL TABLE t LOCATION 'p' LOCATION 'q'").reason, /LOCATION is given twice/);
});

test("an error has a line, a column and a caret", () => {
  const error = failure("SELECT 1,\n  2 +* 3 4");
  assert.deepEqual([error.kind, error.line, error.column], ["parse", 2, 8]);
  assert.equal(error.excerpt, "    2 +* 3 4\n         ^");
  assert.match(failure("SELECT 'open").reason, /string is never closed/);
  assert.match(failure("SELECT 1 /* open").reason, /comment is never closed/);
});

test("a misspelt keyword gets a suggestion, even where it was taken for an alias", () => {
  assert.equal(failure("SELEC 1").suggestion, "SELECT");
  const error = failure("SELECT a FROM t WHER a > 1");
  assert.deepEqual([error.suggestion, error.column], ["WHERE", 17]);
});

test("valid SQL that is not supported is named as such", () => {
  for (const sql of ["BEGIN", "CREATE INDEX i ON t (a)", "SELECT 1 FETCH FIRST 1 PERCENT ROWS ONLY"]) {
    assert.equal(failure(sql).kind, "not_implemented");
  }
});

test("INTO is refused anywhere but in a statement of its own", () => {
  assert.equal(parseStatements("SELECT 1 INTO t")[0].kind, "createTable");
  assert.match(failure("CREATE VIEW v AS SELECT 1 INTO t").reason, /INTO belongs/);
});

test("text that is too long or too deeply nested is refused", () => {
  assert.equal(failure(" ".repeat(MAX_SQL_LENGTH + 1)).kind, "resources");
  const openings = ["(", "NOT ", "- ", "f(", "[", "CASE WHEN ", "(SELECT ", "(SELECT * FROM "];
  for (const opening of openings) {
    assert.equal(failure(`SELECT ${opening.repeat(50 * MAX_NESTING)}`).kind, "resources", opening);
  }
  for (const sql of ["EXPLAIN ".repeat(10_000), `SELECT 1::${"ARRAY<".repeat(10_000)}`]) {
    assert.equal(failure(sql).kind, "resources");
  }
});

test("tablesNamed lists what a statement reads, but not its common tables", () => {
  const [query] = parseStatements(`
    WITH RECURSIVE a AS (SELECT * FROM a UNION SELECT * FROM a, b), c AS (SELECT * FROM A)
    SELECT (SELECT 1 FROM s.c) FROM c JOIN 'f.csv' ON EXISTS (FROM d)`);
  const names = tablesNamed(query).map(({ parts }) => parts.map(({ text }) => text).join("."));
  assert.deepEqual(names.sort(), ["a", "b", "d", "f.csv", "s.c"]);
});
