import { test } from "node:test";
import { assertPlan } from "./planning.ts";

test("an empty input empties a join and leaves a union", () => {
  assertPlan(
    "SELECT a FROM t JOIN u ON a = x WHERE 1 = 2 UNION ALL SELECT k FROM v",
    `
    TableScan: v [k]`,
  );
});

test("an aggregate without keys survives an empty input", () => {
  assertPlan(
    "SELECT count(*) FROM t WHERE NULL",
    `
    Aggregate: [count(*)]
      EmptyRelation`,
  );
});

test("unread aggregates, windows and columns are dropped", () => {
  assertPlan(
    "SELECT a FROM (SELECT a, sum(b), rank() OVER (ORDER BY a) FROM t GROUP BY a)",
    `
    Aggregate: groupBy=[t.a], []
      TableScan: t [a]`,
  );
});

test("a left join that adds only unread columns is dropped", () => {
  assertPlan(
    "SELECT a FROM t LEFT JOIN (SELECT x, sum(y) FROM u GROUP BY x) ON a = x",
    `
    TableScan: t [a]`,
  );
});

test("stacked projections merge", () => {
  assertPlan(
    "SELECT n * 2 AS m FROM (SELECT a + 1 AS n FROM t)",
    `
    Projection: (t.a + 1) * 2 AS m
      TableScan: t [a]`,
  );
});

test("a repeated expression is computed once", () => {
  assertPlan(
    "SELECT sum(a * b), max(a * b + c) FROM t",
    `
    Aggregate: [sum(t.a * t.b), max(t.a * t.b + t.c)]
      Projection: t.c, t.a * t.b
        TableScan: t [a, b, c]`,
  );
});

test("nothing is hoisted out of CASE", () => {
  assertPlan(
    "SELECT CASE WHEN b > 0 THEN a / b END AS p, CASE WHEN b < 0 THEN a / b END AS q FROM t",
    `
    Projection: CASE WHEN t.b > 0 THEN t.a / t.b END AS p, CASE WHEN t.b < 0 THEN t.a / t.b END AS q
      TableScan: t [a, b]`,
  );
});

test("a limit makes a sort a top-k", () => {
  assertPlan(
    "SELECT a FROM t ORDER BY b LIMIT 2 OFFSET 1",
    `
    Limit: skip=1, fetch=2
      Sort: t.b ASC NULLS LAST, fetch=3
        TableScan: t [a, b]`,
  );
});

test("a limit reaches the scans of a union", () => {
  assertPlan(
    "SELECT a FROM t UNION ALL SELECT x FROM u LIMIT 2",
    `
    Limit: skip=0, fetch=2
      Union
        Limit: skip=0, fetch=2
          TableScan: t [a], fetch=2
        Limit: skip=0, fetch=2
          TableScan: u [x], fetch=2`,
  );
});

test("a top-k reaches the preserved side of a join", () => {
  assertPlan(
    "SELECT a, y FROM t LEFT JOIN u ON a = x ORDER BY b LIMIT 2",
    `
    Sort: t.b ASC NULLS LAST, fetch=2
      Left Join: t.a = u.x
        Sort: t.b ASC NULLS LAST, fetch=2
          TableScan: t [a, b]
        TableScan: u [x, y]`,
  );
});

test("a sort under a sum is dropped", () => {
  assertPlan(
    "SELECT sum(a) FROM (SELECT a FROM t ORDER BY b)",
    `
    Aggregate: [sum(t.a)]
      TableScan: t [a]`,
  );
});

test("a sort under array_agg stays", () => {
  assertPlan(
    "SELECT array_agg(a) FROM (SELECT a FROM t ORDER BY b)",
    `
    Aggregate: [array_agg(t.a)]
      Sort: t.b ASC NULLS LAST
        TableScan: t [a, b]`,
  );
});

test("a key that follows from another is computed once a group", () => {
  assertPlan(
    "SELECT a + 1 AS n, count(*) FROM t GROUP BY a, a + 1",
    `
    Projection: t.a + 1 AS n, count(*)
      Aggregate: groupBy=[t.a], [count(*)]
        TableScan: t [a]`,
  );
});

test("a function of a float key stays a key, since it can tell 0 from -0", () => {
  assertPlan(
    "SELECT DISTINCT r, 1 / r AS q FROM (SELECT random() AS r FROM t)",
    `
    Aggregate: groupBy=[r, Float64(1) / r], []
      Projection: random() AS r
        TableScan: t []`,
  );
});

test("a cheap definition is inlined", () => {
  assertPlan(
    "WITH w AS (SELECT * FROM t) SELECT a FROM w WHERE a = 1 UNION ALL SELECT b FROM w",
    `
    Union
      TableScan: t [a], filters=[t.a = 1]
      TableScan: t [b]`,
  );
});

test("a costly definition is shared, with only the columns that are read", () => {
  assertPlan(
    "WITH w AS (SELECT a, max(b) AS m, min(c) FROM t GROUP BY a) SELECT m FROM w UNION ALL SELECT a FROM w",
    `
    With: w
      Aggregate: groupBy=[t.a], [max(t.b)]
        TableScan: t [a, b]
      Union
        Reference: w [m]
        Reference: w [a]`,
  );
});

test("a distinct aggregate of a large table takes two steps", () => {
  assertPlan(
    "SELECT count(DISTINCT item) FROM sales GROUP BY shop",
    `
    Aggregate: groupBy=[sales.shop], [count(sales.item)]
      Aggregate: groupBy=[sales.shop, sales.item], []
        TableScan: sales [item, shop]`,
  );
});

test("the aggregates beside a distinct one have a grouping set of their own", () => {
  assertPlan(
    "SELECT count(DISTINCT item), avg(held) FROM stock",
    `
    Aggregate: [count(stock.item) FILTER (WHERE set = Int32(1)), max(avg(stock.held)) FILTER (WHERE set = Int32(0))]
      Aggregate: groupBy=[GROUPING SETS ((), (stock.item))], [avg(stock.held)]
        TableScan: stock [item, held]`,
  );
});

test("a join that only filters a DISTINCT is a semi join", () => {
  assertPlan(
    "SELECT DISTINCT b FROM t JOIN u ON a = x",
    `
    Aggregate: groupBy=[t.b], []
      Semi Join: t.a = u.x
        TableScan: t [a, b]
        TableScan: u [x]`,
  );
});

test("different distinct arguments share one scan", () => {
  assertPlan(
    "SELECT count(DISTINCT item), count(DISTINCT shop) FROM sales",
    `
    Aggregate: [count(sales.item) FILTER (WHERE set = Int32(0)), count(sales.shop) FILTER (WHERE set = Int32(1))]
      Aggregate: groupBy=[GROUPING SETS ((sales.item), (sales.shop))], []
        TableScan: sales [item, shop]`,
  );
});

test("a key that is a function of computed keys is not grouped by", () => {
  assertPlan(
    "SELECT a + b + c, count(*) FROM t GROUP BY a + b + c, a + b, c",
    `
    Projection: t.a + t.b + t.c, count(*)
      Aggregate: groupBy=[t.a + t.b, t.c], [count(*)]
        TableScan: t [a, b, c]`,
  );
});
