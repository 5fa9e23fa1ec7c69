import assert from "node:assert/strict";
import { test } from "node:test";
import { findDifference } from "../../scripts/bench/answers.mjs";
import { parseQueries, queriesOf, SUITES, tablesNamedIn } from "../../scripts/bench/suites.mjs";

type Cell = string | null;

function accepts(
  actual: Cell,
  expected: Cell,
  kind: "text" | "integer" | "decimal" | "float",
) {
  return findDifference([[actual]], {
    names: ["x"],
    kinds: [kind],
    rows: [[expected]],
    rowCount: 1,
  }, []) === undefined;
}

/** Rows are written as a name and a score: "a3 b2". */
function difference(
  answer: string,
  expected: string,
  orderBy: string[],
  rowCount = expected.split(" ").length,
) {
  const rowsOf = (text: string) => text.split(" ").map((row) => [...row]);
  const reference = {
    names: ["name", "score"],
    rows: rowsOf(expected),
    rowCount,
  };
  return findDifference(rowsOf(answer), {
    ...reference,
    kinds: ["text", "integer"],
  }, orderBy);
}

test("text, integers and NULL must match exactly", () => {
  assert.ok(accepts("1995.0", "1995", "integer"));
  assert.ok(accepts(null, null, "float"));
  assert.ok(!accepts("9007199254740993", "9007199254740992", "integer"));
  assert.ok(!accepts("1.0", "1", "text"));
  assert.ok(!accepts(null, "0", "float"));
  assert.ok(!accepts("0", null, "float"));
  assert.ok(!accepts("", "0", "decimal"));
  assert.ok(!accepts("NaN", "1", "float"));
});

test("other numbers may differ by rounding, or by where a quotient is cut off", () => {
  assert.ok(accepts("1.0000001e20", "100000000000000000000", "float"));
  assert.ok(accepts("0.049999", "0.04999987", "float"));
  assert.ok(!accepts("0.049998", "0.04999987", "float"));
  assert.ok(!accepts("0.04", "0.04999987", "float"));
  assert.ok(!accepts("0.049999", "0.04999987", "decimal"));
  assert.ok(!accepts("1000.01", "1000.00", "decimal"));
});

test("order matters only in the sort keys", () => {
  assert.equal(difference("c1 a3 b2", "a3 b2 c1", []), undefined);
  assert.equal(difference("b3 a3 c1", "a3 b3 c1", ["score"]), undefined);
  assert.match(difference("a3 c1 b3", "a3 b3 c1", ["score"])!, /^row 2 /);
  assert.throws(() => difference("a3", "a3", ["rank"]), /output columns/);
});

test("any row that ties at a LIMIT may be the last, but no other", () => {
  assert.equal(difference("a3 c2", "a3 b2 c2 d1", ["score"], 2), undefined);
  assert.match(difference("a3 d1", "a3 b2 c2 d1", ["score"], 2)!, /^row 2 /);
});

test("missing, repeated and misshapen rows are wrong", () => {
  assert.equal(difference("a3", "a3 b2", []), "1 rows, but DuckDB has 2");
  assert.match(difference("a3 a3", "a3 b2", [])!, /^row 2 /);
  assert.match(difference("a30", "a3", [])!, /^row 1 /);
});

test("only a query's outermost ORDER BY and LIMIT are read", () => {
  const inner = "SELECT a, b * $scale AS b FROM (\n  FROM t ORDER BY c LIMIT 9\n)";
  const [top, plain] = parseQueries(
    `-- top: two\n${inner}\nORDER BY b DESC, a\nLIMIT 2;\n\n-- all: x\n${inner};\n`,
    5,
  );
  assert.deepEqual([top.name, top.about, top.orderBy], ["top", "two", [
    "b",
    "a",
  ]]);
  assert.match(top.sqlWithTies!, /b \* 5 [^]*LIMIT 9[^]*LIMIT 1002$/);
  assert.deepEqual([plain.orderBy, plain.sqlWithTies], [[], undefined]);
});

test("a statement that writes has the query that checks it", () => {
  const queries = parseQueries(
    "-- save: x\nCOPY t TO '$output/t';\n-- check\nFROM '$output/t';\n\n-- read: y\nFROM t;\n",
    1,
  );
  assert.deepEqual(queries.map(({ sql, check }) => [sql, check]), [
    ["COPY t TO '$output/t'", "FROM '$output/t'"],
    ["FROM t", undefined],
  ]);
});

test("the suites have all their queries and tables", () => {
  const counts = { tpch: 22, groupby: 10, ops: 9, csv: 3, web: 19, files: 10, write: 6, shapes: 11, interpreted: 1 };
  for (const [name, count] of Object.entries(counts)) assert.equal(queriesOf(SUITES[name], 1).length, count, name);
  assert.equal(tablesNamedIn(queriesOf(SUITES.tpch, 1)).length, 8);
  assert.deepEqual(tablesNamedIn(queriesOf(SUITES.csv, 1)), ["lineitem_csv"]);
});
