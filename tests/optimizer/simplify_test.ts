import { test } from "node:test";
import { assertPlan } from "./planning.ts";

test("constants are folded, but not one that fails", () => {
  assertPlan(
    "SELECT 1 + 2 AS p, CASE WHEN a > 0 THEN 1 / 0 ELSE 2 * 3 END AS q FROM t",
    `
    Projection: 3 AS p, CASE WHEN t.a > 0 THEN 1 / 0 ELSE 6 END AS q
      TableScan: t [a]`,
  );
});

test("a volatile call is not folded", () => {
  assertPlan(
    "SELECT random() < 0.5 AS p FROM t",
    `
    Projection: random() < Float64(0.5) AS p
      TableScan: t []`,
  );
});

test("NOT is pushed to the comparisons", () => {
  assertPlan(
    "SELECT a FROM t WHERE NOT (a < 1 OR b IS NULL OR NOT c = 2)",
    `
    TableScan: t [a, b, c], filters=[t.a >= 1, t.b IS NOT NULL, t.c = 2]`,
  );
});

test("equalities under OR become IN", () => {
  assertPlan(
    "SELECT a FROM t WHERE a = 1 OR b = 5 OR 2 = a OR a IN (3, 4)",
    `
    TableScan: t [a, b], filters=[t.a IN (1, 2, 3, 4) OR t.b = 5]`,
  );
});

test("a common factor leaves an OR", () => {
  assertPlan(
    "SELECT a FROM t WHERE (a = 1 AND b > 2) OR (c > 3 AND a = 1)",
    `
    TableScan: t [a, b, c], filters=[t.a = 1, t.b > 2 OR t.c > 3]`,
  );
});

test("a decimal column is compared with a float as a decimal", () => {
  assertPlan(
    "SELECT d FROM typed WHERE d >= 0.05 AND d < 0.071",
    `
    TableScan: typed [d], filters=[typed.d >= Decimal128(0.05), typed.d <= Decimal128(0.07)]`,
  );
});

test("an integer column is compared with a fraction as an integer", () => {
  assertPlan(
    "SELECT i FROM typed WHERE i > 2.5 AND i <= 7.5 AND i IN (3, 4)",
    `
    TableScan: typed [i], filters=[typed.i > Int32(2), typed.i <= Int32(7), typed.i IN (Int32(3), Int32(4))]`,
  );
});

test("a cast stays where the literal is out of the column's range", () => {
  assertPlan(
    "SELECT i FROM typed WHERE i < 5000000000",
    `
    TableScan: typed [i], filters=[CAST(typed.i AS Int64) < 5000000000]`,
  );
});

test("a date is compared with a timestamp as a date", () => {
  assertPlan(
    "SELECT day FROM typed WHERE day < TIMESTAMP '2020-01-01 12:00:00'",
    `
    TableScan: typed [day], filters=[typed.day <= Date32("2020-01-01")]`,
  );
});

test("a test of the year is a range of dates", () => {
  assertPlan(
    "SELECT day FROM typed WHERE EXTRACT(year FROM day) = 2020",
    `
    TableScan: typed [day], filters=[typed.day >= Date32("2020-01-01"), typed.day < Date32("2021-01-01")]`,
  );
});

test("a factor that may fail stays behind its guards", () => {
  assertPlan(
    "SELECT a FROM t WHERE (b > 0 AND a / b > 1) OR (b < 0 AND a / b > 1)",
    `
    TableScan: t [a, b], filters=[t.b > 0 OR t.b < 0, (t.a / t.b) > 1]`,
  );
});

test("a count of what is never NULL counts rows", () => {
  assertPlan(
    "SELECT count(k), count(w) FROM v",
    `
    Aggregate: [count(*), count(v.w)]
      TableScan: v [w]`,
  );
});
