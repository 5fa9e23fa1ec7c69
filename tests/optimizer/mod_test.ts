import assert from "node:assert/strict";
import { test } from "node:test";
import { estimateRows } from "../../src/optimizer/estimate.ts";
import type { OptimizerRule } from "../../src/optimizer/mod.ts";
import { nodesOf } from "../../src/plan/copy_plan.ts";
import { bound, optimized, outline } from "./planning.ts";

const range = (length: number) => Array.from({ length }, (_, i) => i);

test("the root keeps its columns, with their names and order", () => {
  const sql = "SELECT y AS first, a, a AS again FROM (SELECT * FROM t JOIN u ON a = x) AS j ORDER BY b LIMIT 3";
  const describe = ({ schema }: ReturnType<typeof bound>) => schema.map(({ id: _, ...column }) => column);
  assert.deepEqual(describe(optimized(sql)), describe(bound(sql)));
});

test("with the optimizer off, subqueries are joined, keys found and limits folded, and no more", () => {
  const sql = "SELECT a FROM t JOIN u ON a = x AND 1 = 1 WHERE b IN (SELECT k FROM v) LIMIT 1 + 1";
  assert.deepEqual(outline(optimized(sql, { enabled: false })), [
    "Limit: skip=0, fetch=2",
    "  Semi Join: t.b = v.k",
    "    Inner Join: t.a = u.x Filter: 1 = 1",
    "      TableScan: t [a, b, c]",
    "      TableScan: u [x, y]",
    "    TableScan: v [k, w]",
  ]);
});

test("a user's rule runs, is reported, and has its result improved", () => {
  const dropFilters: OptimizerRule = {
    name: "drop_filters",
    order: "bottom-up",
    rewrite: (plan) => plan.kind === "filter" ? plan.input : plan,
  };
  const names: string[] = [];
  const plan = optimized("SELECT a FROM t WHERE b = 1", { rules: [dropFilters], onRule: (name) => names.push(name) });
  assert.deepEqual(outline(plan), ["TableScan: t [a]"]);
  assert.deepEqual(names.slice(0, 2), ["drop_filters", "prune_columns"]);
});

test("estimates follow ranges and foreign keys", () => {
  const rows = (sql: string) => estimateRows(optimized(sql));
  assert.equal(rows("SELECT * FROM sales WHERE amount > 10 AND amount <= 35"), 2_500_000);
  assert.equal(rows("SELECT * FROM sales JOIN items ON item = id WHERE kind = 7"), 20_000);
  assert.equal(rows("SELECT * FROM sales s JOIN stock k ON s.item = k.item AND s.shop = k.shop"), 10_000_000);
  assert.equal(rows("SELECT shop FROM sales GROUP BY shop"), 2000);
});

for (const count of [20, 70]) {
  test(`${count} tables in an awkward order are joined without a cross join`, () => {
    const order = [...range(count).filter((i) => i % 2 === 0), ...range(count).filter((i) => i % 2 === 1)];
    const links = range(count - 1).map((i) => `r${i}.kind = r${i + 1}.id`);
    const plan = optimized(`SELECT r0.id FROM ${order.map((i) => `items r${i}`)} WHERE ${links.join(" AND ")}`);
    const joins = nodesOf(plan).filter((node) => node.kind === "join");
    assert.deepEqual(joins.map(({ keys }) => keys.length), range(count - 1).map(() => 1));
  });
}

test("10,000 equalities become one IN list", () => {
  const plan = optimized(`SELECT a FROM t WHERE ${range(10_000).map((i) => `a = ${i}`).join(" OR ")}`);
  assert.ok(plan.kind === "scan" && plan.filters[0].kind === "inList");
  assert.equal(plan.filters[0].list.length, 10_000);
});

test("nested correlated NOT INs do not double the plan at each level", () => {
  const nest = (sql: string, i: number) => `SELECT x FROM u u${i} WHERE y = u${i + 1}.y AND x NOT IN (${sql})`;
  const nested = range(12).reduce(nest, "SELECT a FROM t");
  assert.ok(nodesOf(optimized(`SELECT 1 FROM u u12 WHERE EXISTS (${nested})`)).length < 2000);
});

test("one column of 5,000 is read through a wildcard", () => {
  assert.deepEqual(outline(optimized("SELECT c4999 FROM (SELECT * FROM wide)")), ["TableScan: wide [c4999]"]);
});

test("projections that each use a column twice do not double the expression", () => {
  const nested = range(40).reduce((sql) => `SELECT a + a AS a FROM (${sql})`, "SELECT a FROM t");
  const lines = outline(optimized(`SELECT * FROM (${nested}) WHERE a > 0`));
  assert.ok(lines.join("").length < 5000);
});
