// Statements that are large in one way each.
import { terms } from "./support.ts";

const T = "range(3) t(v)";
const WIDE = `CREATE TABLE w AS SELECT ${terms(5000, (i) => `v + ${i} AS c${i}`)} FROM ${T}`;

/** Statements that must run, and the one cell that the last gives. */
export const LARGE: Record<string, [statements: string[], answer: string]> = {
  "10,000 ORs": [[`SELECT count(*) FROM ${T} WHERE ${terms(10_000, (i) => `v = ${i + 1}`, " OR ")}`], "2"],
  "10,000 unlike ORs": [[`SELECT count(*) FROM ${T} WHERE ${terms(10_000, (i) => `v * ${i} = 7`, " OR ")}`], "1"],
  "10,000 ANDs": [[`SELECT count(*) FROM ${T} WHERE ${terms(10_000, (i) => `v + ${i} > ${i}`, " AND ")}`], "2"],
  "10,000 additions": [[`SELECT sum(${terms(10_000, () => "v", " + ")}) FROM ${T}`], "30000"],
  "10,000 concatenations": [[`SELECT max(length(${terms(10_000, () => "v::TEXT", " || ")})) FROM ${T}`], "10000"],
  "10,000 UNION ALLs": [[`SELECT count(*) FROM (${terms(10_000, (i) => `SELECT ${i}`, " UNION ALL ")})`], "10000"],
  "10,000 WHENs": [[`SELECT sum(CASE v ${terms(10_000, (i) => `WHEN ${9999 - i} THEN 1`, " ")} END) FROM ${T}`], "3"],
  "100,000 values in IN": [[`SELECT count(*) FROM ${T} WHERE v IN (${terms(100_000, (i) => `${2 * i}`)})`], "2"],
  "50,000 rows of VALUES": [[`SELECT count(*) FROM (VALUES ${terms(50_000, (i) => `(${i}, 'a')`)})`], "50000"],
  "a join of 20 tables": [
    [`SELECT count(*) FROM ${T} ${terms(19, (i) => `JOIN range(9) t${i}(v) ON t${i}.v = t.v`, " ")}`],
    "3",
  ],
  "5,000 columns, joined": [[WIDE, "SELECT max(c4999) FROM (SELECT DISTINCT * FROM w NATURAL JOIN w x)"], "5001"],
  "5,000 columns, sorted": [
    [WIDE, "CREATE TABLE s AS SELECT * FROM w ORDER BY ALL", "SELECT max(c4999) FROM s"],
    "5001",
  ],
  "5,000 columns, updated": [
    [WIDE, `UPDATE w SET ${terms(5000, (i) => `c${i} = c${i} + 1`)}`, "SELECT max(c4999) FROM w"],
    "5002",
  ],
  "5,000 aggregates": [
    [WIDE, `CREATE TABLE s AS SELECT ${terms(5000, (i) => `sum(c${i}) AS s${i}`)} FROM w`, "SELECT s4999 FROM s"],
    "15000",
  ],
};

const nest = (depth: number, open: string, inner: string, close: string) =>
  open.repeat(depth) + inner + close.repeat(depth);

/** Statements that nest or double `n` times. Each must run or be refused, whatever `n` is. */
export const GROWING: Record<string, (n: number) => string[]> = {
  "parentheses": (n) => [`SELECT ${nest(n, "(", "1", ")")}`],
  "calls": (n) => [`SELECT ${nest(n, "abs(", "v", ")")} FROM ${T}`],
  "NOT": (n) => [`SELECT ${nest(n, "NOT ", "v > 1", "")} FROM ${T}`],
  "casts": (n) => [`SELECT v${"::INT::TEXT".repeat(n)} FROM ${T}`],
  "CASE": (n) => [`SELECT ${nest(n, "CASE ", "v", " WHEN 1 THEN 1 WHEN 2 THEN 2 END")} FROM ${T}`],
  "BETWEEN": (n) => [`SELECT ${nest(n, "(", "v > 0", " BETWEEN false AND true)")} FROM ${T}`],
  "nullif and coalesce": (n) => [`SELECT ${nest(n, "coalesce(nullif(", "v", ", 1), v)")} FROM ${T}`],
  "lists": (n) => [`SELECT ${nest(n, "[", "v", "]")} FROM ${T}`],
  "structs": (n) => [`SELECT ${nest(n, "{a: ", "v", "}")} FROM ${T}`],
  "types": (n) => [`SELECT NULL::INT${"[]".repeat(n)}`],
  "Arrow types": (n) => [`SELECT arrow_cast(NULL, '${nest(n, "List(", "Int8", ")")}')`],
  "patterns": (n) => [`SELECT 'a' ~ '${nest(n, "(", "a", ")*")}'`],
  "comments": (n) => [`SELECT ${nest(n, "/* ", "", " */")} 1`],
  "derived tables": (n) => [nest(n, "SELECT v + v - v AS v FROM (", `SELECT * FROM ${T}`, ")")],
  "scalar subqueries": (n) => [`SELECT ${nest(n, "(SELECT ", "v", ")")} FROM ${T}`],
  "EXISTS": (n) => [`SELECT * FROM ${T} WHERE ${nest(n, "EXISTS (SELECT 1 WHERE ", "v > 0", ")")}`],
  "IN subqueries": (n) => [`SELECT ${nest(n, `1 IN (SELECT v FROM ${T} WHERE `, "v > 0", ")")}`],
  "ANY subqueries": (n) => [`SELECT ${nest(n, `1 > ANY (SELECT v FROM ${T} WHERE `, "v > 0", ")")}`],
  "outer joins": (n) => [`SELECT count(*) FROM ${T} ${terms(n, (i) => `FULL JOIN range(2) t${i}(v) USING (v)`, " ")}`],
  "EXCEPT": (n) => [terms(n, (i) => `SELECT ${i}`, " EXCEPT ")],
  "windows": (n) => [`SELECT ${terms(n, (i) => `sum(v) OVER (ORDER BY v + ${i})`)} FROM ${T}`],
  "subqueries side by side": (n) => [`SELECT ${terms(n, (i) => `(SELECT v + ${i})`)} FROM ${T}`],
  "EXPLAIN": (n) => [nest(n, "EXPLAIN ", "SELECT 1", "")],
  "a CUBE": (n) => [`SELECT count(*) FROM ${T} GROUP BY CUBE (${terms(n, (i) => `v + ${i}`)})`],
  "common tables that double": (n) => [
    `WITH c0 AS (SELECT * FROM ${T}), ${
      terms(n, (i) => `c${i + 1} AS (SELECT a.v FROM c${i} a JOIN c${i} b USING (v))`)
    } SELECT * FROM c${n}`,
  ],
  "structs that double": (n) => [nest(n, "SELECT {a: v, b: v} AS v FROM (", "SELECT 1 AS v", ")")],
};

/** Statements of which each is short, but which together make a plan too large. */
export const OVERGROWN: Record<string, string[]> = {
  "views in a chain": viewChain(400, (last) => `SELECT v + 1 AS v FROM ${last} WHERE v >= 0`),
  "views that double": viewChain(40, (last) => `SELECT * FROM ${last} UNION ALL SELECT * FROM ${last}`),
  "many uses of a view with a long list": [
    `CREATE VIEW long AS SELECT * FROM ${T} WHERE v IN (${terms(20_000, String)})`,
    `SELECT count(*) FROM (${terms(5000, () => "SELECT * FROM long", " UNION ALL ")})`,
  ],
};

function viewChain(length: number, next: (last: string) => string) {
  const views = Array.from({ length }, (_, i) => `CREATE VIEW v${i + 1} AS ${next(`v${i}`)}`);
  return [`CREATE VIEW v0 AS SELECT * FROM ${T}`, ...views, `SELECT count(*) FROM v${length}`];
}
