import assert from "node:assert/strict";
import { test } from "node:test";
import { assertPlan, optimized, outline } from "./planning.ts";

test("a filter passes projections, group keys and unions", () => {
  assertPlan(
    `SELECT * FROM (SELECT n, count(*) AS m FROM (SELECT a + 1 AS n FROM t UNION ALL SELECT x FROM u) GROUP BY n)
     WHERE n > 3 AND m > 1`,
    `
    Filter: count(*) > 1
      Aggregate: groupBy=[n], [count(*)]
        Union
          Projection: t.a + 1 AS n
            TableScan: t [a], filters=[(t.a + 1) > 3]
          TableScan: u [x], filters=[u.x > 3]`,
  );
});

test("a filter passes a window only on its partition key", () => {
  assertPlan(
    "SELECT * FROM (SELECT a, b, sum(c) OVER (PARTITION BY a ROWS 1 PRECEDING) FROM t) WHERE a = 1 AND b = 2",
    `
    Filter: t.b = 2
      Window: sum(t.c) PARTITION BY [t.a] ROWS BETWEEN 1 PRECEDING AND CURRENT ROW
        TableScan: t [a, b, c], filters=[t.a = 1]`,
  );
});

test("a filter does not pass a limit", () => {
  assertPlan(
    "SELECT * FROM (SELECT a FROM t LIMIT 2) WHERE a > 1",
    `
    Filter: t.a > 1
      Limit: skip=0, fetch=2
        TableScan: t [a], fetch=2`,
  );
});

test("a filter does not repeat a volatile expression", () => {
  assertPlan(
    "SELECT * FROM (SELECT random() AS r FROM t) WHERE r > 0.5",
    `
    Filter: r > Float64(0.5)
      Projection: random() AS r
        TableScan: t []`,
  );
});

test("a bound on a join key holds for both sides", () => {
  assertPlan(
    "SELECT b, y FROM t, u WHERE a = x AND a > 3",
    `
    Inner Join: t.a = u.x
      TableScan: t [a, b], filters=[t.a > 3]
      TableScan: u [x, y], filters=[u.x > 3]`,
  );
});

test("each side gets what an OR implies for it", () => {
  assertPlan(
    "SELECT a FROM t JOIN u ON a = x WHERE (b = 1 AND y = 2) OR (b = 3 AND y = 4)",
    `
    Inner Join: t.a = u.x Filter: t.b = 1 AND u.y = 2 OR t.b = 3 AND u.y = 4
      TableScan: t [a, b], filters=[t.b IN (1, 3)]
      TableScan: u [x, y], filters=[u.y IN (2, 4)]`,
  );
});

test("a filter that rejects NULLs strengthens an outer join", () => {
  assertPlan(
    "SELECT a FROM t FULL JOIN u ON a = x WHERE b > 0",
    `
    Left Join: t.a = u.x
      TableScan: t [a, b], filters=[t.b > 0]
      TableScan: u [x]`,
  );
});

test("an inner join above strengthens an outer join", () => {
  assertPlan(
    "SELECT a FROM t LEFT JOIN u ON a = x JOIN v ON k = y",
    `
    Inner Join: u.y = v.k
      Inner Join: t.a = u.x
        TableScan: t [a]
        TableScan: u [x, y]
      TableScan: v [k]`,
  );
});

test("a filter that passes NULLs stays above an outer join", () => {
  assertPlan(
    "SELECT a FROM t LEFT JOIN u ON a = x AND b = 1 AND y = 2 WHERE coalesce(y, 0) = 0",
    `
    Filter: coalesce(u.y, 0) = 0
      Left Join: t.a = u.x Filter: t.b = 1
        TableScan: t [a, b]
        TableScan: u [x, y], filters=[u.y = 2]`,
  );
});

test("a left join that keeps only the unmatched is an anti join", () => {
  assertPlan(
    "SELECT a FROM t LEFT JOIN u ON a = x WHERE x IS NULL",
    `
    Anti Join: t.a = u.x
      TableScan: t [a]
      TableScan: u [x]`,
  );
});

test("a shared definition gives only the rows that some reference keeps", () => {
  assertPlan(
    `WITH w AS (SELECT a, max(b) AS m FROM t GROUP BY a) SELECT 1 FROM w p JOIN w q USING (m)
     WHERE p.a = 1 AND q.a = 2`,
    `
    With: w
      Aggregate: groupBy=[t.a], [max(t.b)]
        TableScan: t [a, b], filters=[t.a IN (1, 2)]
      Projection: 1
        Inner Join: p.m = q.m
          Filter: p.a = 1
            Reference: w [a, m]
          Filter: q.a = 2
            Reference: w [a, m]`,
  );
});

test("what the readers of a shared CTE ask of its keys is tested below its aggregate", () => {
  const lines = outline(optimized(`
    WITH totals AS (SELECT item, shop, sum(amount) AS total FROM sales GROUP BY item, shop),
      both_ways AS (SELECT * FROM totals UNION ALL SELECT item, shop, -total FROM totals WHERE shop < 9)
    SELECT a.item FROM both_ways a JOIN both_ways b ON a.item = b.item
    WHERE a.shop = 4 AND a.total > 3 AND b.shop = 5`));
  const scans = lines.filter((line) => line.includes("Scan: sales"));
  assert.equal(scans.length, 1);
  assert.match(scans[0], /sales\.shop IN \(4, 5\)/);
});
