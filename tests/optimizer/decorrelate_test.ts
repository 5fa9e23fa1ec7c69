import { test } from "node:test";
import { assertPlan } from "./planning.ts";

test("EXISTS is a semi join, and NOT EXISTS an anti join", () => {
  assertPlan(
    `SELECT a FROM t WHERE EXISTS (SELECT 1 FROM u WHERE x = a AND y > b) AND NOT EXISTS (SELECT * FROM v
     WHERE k = a)`,
    `
    Anti Join: t.a = v.k
      Semi Join: t.a = u.x Filter: u.y > t.b
        TableScan: t [a, b]
        TableScan: u [x, y]
      TableScan: v [k]`,
  );
});

test("IN under OR needs only a mark join", () => {
  assertPlan(
    "SELECT a FROM t WHERE b = 1 OR a IN (SELECT x FROM u)",
    `
    Filter: t.b = 1 OR mark
      Mark Join: t.a = u.x
        TableScan: t [a, b]
        TableScan: u [x]`,
  );
});

test("NOT IN without NULLs is only an anti join", () => {
  assertPlan(
    "SELECT k FROM v WHERE k NOT IN (SELECT k FROM v WHERE w = 1)",
    `
    Anti Join: v.k = v.k
      TableScan: v [k]
      TableScan: v [k, w], filters=[v.w = 1]`,
  );
});

test("NOT IN with NULLs is a hash join and two counts", () => {
  assertPlan(
    "SELECT a FROM t WHERE a NOT IN (SELECT x FROM u)",
    `
    Inner Join: Filter: count(*) <= 0 OR t.a IS NOT NULL
      Anti Join: t.a = u.x
        TableScan: t [a]
        TableScan: u [x]
      Filter: count(u.x) >= count(*)
        Aggregate: [count(*), count(u.x)]
          TableScan: u [x]`,
  );
});

test("an inequality with ALL compares with one extreme", () => {
  assertPlan(
    "SELECT a FROM t WHERE a >= ALL (SELECT w FROM v)",
    `
    Inner Join: Filter: NOT coalesce(t.a < max(v.w), Boolean(false)) AND (count(*) <= 0 OR t.a IS NOT NULL)
      TableScan: t [a]
      Filter: count(v.w) >= count(*)
        Aggregate: [count(*), count(v.w), max(v.w)]
          TableScan: v [w]`,
  );
});

test("a correlated aggregate is grouped by the correlated column", () => {
  assertPlan(
    "SELECT a FROM t WHERE b < (SELECT max(y) FROM u WHERE x = a)",
    `
    Inner Join: t.a = u.x Filter: t.b < max(u.y)
      TableScan: t [a, b]
      Aggregate: groupBy=[u.x], [max(u.y)]
        TableScan: u [x, y]`,
  );
});

test("a correlated count is 0 where no group matches", () => {
  assertPlan(
    "SELECT (SELECT count(*) FROM u WHERE x = a) AS n FROM t",
    `
    Projection: coalesce(count(*), 0) AS n
      Left Join: t.a = u.x
        TableScan: t [a]
        Aggregate: groupBy=[u.x], [count(*)]
          TableScan: u [x]`,
  );
});

test("a scalar subquery that may have two rows is checked", () => {
  assertPlan(
    "SELECT (SELECT y FROM u WHERE x = a) FROM t",
    `
    Single Join: t.a = u.x
      TableScan: t [a]
      TableScan: u [x, y]`,
  );
});

test("a lateral projection needs no join", () => {
  assertPlan(
    "SELECT n FROM t, LATERAL (SELECT a + 1 AS n) l",
    `
    Projection: t.a + 1 AS n
      TableScan: t [a]`,
  );
});

test("an aggregate correlated by an inequality is computed once for each distinct value", () => {
  assertPlan(
    "SELECT (SELECT sum(y) FROM u WHERE x < a) FROM t",
    `
    Left Join: t.a IS NOT DISTINCT FROM t.a
      TableScan: t [a]
      Aggregate: groupBy=[t.a], [sum(u.y)]
        Inner Join: Filter: u.x < t.a
          TableScan: u [x, y]
          Aggregate: groupBy=[t.a], []
            TableScan: t [a]`,
  );
});

test("tables before a lateral join are joined before their distinct values are taken", () => {
  assertPlan(
    "SELECT m FROM t, v, LATERAL (SELECT sum(y) AS m FROM u WHERE x < b) l WHERE a = k",
    `
    With: outer rows
      Inner Join: t.a = v.k
        TableScan: t [a, b]
        TableScan: v [k]
      Left Join: t.b IS NOT DISTINCT FROM t.b
        Reference: outer rows [b]
        Aggregate: groupBy=[t.b], [sum(u.y)]
          Inner Join: Filter: u.x < t.b
            TableScan: u [x, y]
            Aggregate: groupBy=[t.b], []
              Reference: outer rows [b]`,
  );
});

test("a table of unknown size is read once for NOT IN", () => {
  assertPlan(
    "SELECT a FROM t WHERE a NOT IN (SELECT n FROM stream)",
    `
    With: subquery
      TableScan: stream [n]
      Inner Join: Filter: count(*) <= 0 OR t.a IS NOT NULL
        Anti Join: t.a = stream.n
          TableScan: t [a]
          Reference: subquery [n]
        Filter: count(stream.n) >= count(*)
          Aggregate: [count(*), count(stream.n)]
            Reference: subquery [n]`,
  );
});

test("the first rows of a sort keep their order past a subquery", () => {
  assertPlan(
    "SELECT (SELECT max(amount) FROM sales WHERE shop = a) FROM (SELECT a FROM t ORDER BY b LIMIT 3)",
    `
    Sort: row_number ASC NULLS LAST
      Left Join: t.a = sales.shop (builds left)
        Window: row_number() ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW
          Sort: t.b ASC NULLS LAST, fetch=3
            TableScan: t [a, b]
        Aggregate: groupBy=[sales.shop], [max(sales.amount)]
          TableScan: sales [shop, amount]`,
  );
});
