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

test("the suites have all their queries and tables", () => {
  const suites = [SUITES.tpch, SUITES.groupby, SUITES.ops, SUITES.csv].map((
    suite,
  ) => queriesOf(suite, 1));
  assert.deepEqual(suites.map((queries) => queries.length), [22, 10, 9, 3]);
  assert.equal(tablesNamedIn(suites[0]).length, 8);
  assert.deepEqual(tablesNamedIn(suites[3]), ["lineitem_csv"]);
});
