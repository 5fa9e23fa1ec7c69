import assert from "node:assert/strict";
import { test } from "node:test";
import { estimateRows } from "../../src/optimizer/estimate.ts";
import { assertPlan, optimized } from "./planning.ts";

test("small tables keep their order, but for cross joins", () => {
  assertPlan(
    "SELECT a FROM t, u, v WHERE a = k AND x = w",
    `
    Inner Join: v.w = u.x
      Inner Join: t.a = v.k
        TableScan: t [a]
        TableScan: v [k, w]
      TableScan: u [x]`,
  );
});

test("a table of unknown size keeps its place beside a small one", () => {
  assertPlan(
    "SELECT a FROM t JOIN stream ON a = n",
    `
    Inner Join: t.a = stream.n
      TableScan: t [a]
      TableScan: stream [n]`,
  );
});

test("the large table streams past the filtered ones", () => {
  assertPlan(
    "SELECT amount FROM items i, shops s, sales WHERE item = i.id AND shop = s.id AND kind = 1 AND town = 2",
    `
    Inner Join: sales.shop = s.id
      Inner Join: i.id = sales.item (builds left)
        TableScan: items [id, kind], filters=[items.kind = 1]
        TableScan: sales [item, shop, amount]
      TableScan: shops [id, town], filters=[shops.town = 2]`,
  );
});

test("a semi join builds its small left side", () => {
  assertPlan(
    "SELECT id FROM shops WHERE EXISTS (SELECT 1 FROM sales WHERE shop = id)",
    `
    Semi Join: shops.id = sales.shop (builds left)
      TableScan: shops [id]
      TableScan: sales [shop]`,
  );
});

test("a selective semi join goes before a join", () => {
  assertPlan(
    "SELECT amount FROM sales JOIN shops ON shop = id WHERE town IN (SELECT a FROM t)",
    `
    Inner Join: sales.shop = shops.id
      TableScan: sales [shop, amount]
      Semi Join: shops.town = t.a
        TableScan: shops [id, town]
        TableScan: t [a]`,
  );
});

test("a left join waits for a selective inner join", () => {
  assertPlan(
    `SELECT amount, held FROM sales s LEFT JOIN stock k ON s.item = k.item AND s.shop = k.shop
     JOIN items ON s.item = id WHERE kind = 1`,
    `
    Left Join: s.item = k.item, s.shop = k.shop (builds left)
      Inner Join: s.item = items.id
        TableScan: sales [item, shop, amount]
        TableScan: items [id, kind], filters=[items.kind = 1]
      TableScan: stock [item, shop, held]`,
  );
});

test("a sorted left side streams", () => {
  assertPlan(
    "SELECT id FROM (SELECT id FROM shops ORDER BY town) WHERE id IN (SELECT shop FROM sales)",
    `
    Semi Join: shops.id = sales.shop
      Sort: shops.town ASC NULLS LAST
        TableScan: shops [id, town]
      TableScan: sales [shop]`,
  );
});

test("a count over a left join is grouped before the join", () => {
  assertPlan(
    "SELECT count(*) AS n FROM items LEFT JOIN sales ON item = id GROUP BY id",
    `
    Projection: coalesce(count(*), 0) AS n
      Aggregate: groupBy=[items.id], [sum(coalesce(count(*), 1))]
        Left Join: items.id = sales.item (builds left)
          TableScan: items [id]
          Aggregate: groupBy=[sales.item], [count(*)]
            TableScan: sales [item]`,
  );
});

test("a join under a few groups is left as it is", () => {
  assertPlan(
    "SELECT count(*) AS n FROM shops JOIN sales ON shop = id GROUP BY town",
    `
    Aggregate: groupBy=[shops.town], [count(*)]
      Inner Join: shops.id = sales.shop (builds left)
        TableScan: shops [id, town]
        TableScan: sales [shop]`,
  );
});

test("an OR across tables is not counted again after it has filtered each", () => {
  const cases = [1, 2, 3].map((n) => `kind BETWEEN ${100 * n} AND ${100 * n + 9} AND amount BETWEEN ${n}0 AND ${n}9`);
  const rows = estimateRows(optimized(`SELECT shop FROM sales JOIN items ON item = id WHERE ${cases.join(" OR ")}`));
  // Each alternative keeps a fiftieth of the items and a tenth of the amounts.
  assert.ok(rows > 50_000 && rows < 70_000, String(rows));
});

test("a bound on a rank leaves that many rows of each group", () => {
  const best = "SELECT item FROM sales QUALIFY rank() OVER (PARTITION BY shop ORDER BY amount) <= 3";
  assert.equal(estimateRows(optimized(best)), 3 * 2000);
});

test("a remainder is not taken for a key", () => {
  assertPlan(
    "SELECT amount FROM items i JOIN shops h ON i.id % 3 = h.id % 3 JOIN sales ON item = i.id AND shop = h.id",
    `
    Inner Join: i.id % 3 = h.id % 3, i.id = sales.item (builds left)
      TableScan: items [id]
      Inner Join: h.id = sales.shop (builds left)
        TableScan: shops [id]
        TableScan: sales [item, shop, amount]`,
  );
});

test("a filter above all the joins moves down with the join that it tests", () => {
  assertPlan(
    "SELECT held FROM sales s LEFT JOIN stock k ON k.shop = s.shop LEFT JOIN items ON id = s.item WHERE coalesce(kind, 7) = 7",
    `
    Left Join: s.shop = k.shop (builds left)
      Filter: coalesce(items.kind, 7) = 7
        Left Join: s.item = items.id
          TableScan: sales [item, shop]
          TableScan: items [id, kind]
      TableScan: stock [shop, held]`,
  );
});
