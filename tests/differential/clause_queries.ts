// Random tables, and queries of the clauses that reshape, pick and compare.
import type { Dice } from "./dice.ts";

/** A query, and DuckDB's spelling of it if that differs. */
export type ClauseQuery = string | { readonly quern: string; readonly duckdb: string };

const WORDS = ["'rye'", "'Rye'", "'RYE'", "'oats'", "'Oats'", "'barley'", "'Émmer'", "'émmer'"];

/** Statements that make `t`, whose `id` is unique. */
export function clauseTable(dice: Dice): string[] {
  const orNull = (value: unknown): unknown => dice.chance(0.2) ? "NULL" : value;
  const number = (): unknown => orNull(dice.between(-3, 6));
  const rows = dice.some(
    1,
    40,
    (id) => [id, dice.between(1, 3), orNull(dice.pick(WORDS)), number(), number(), number()],
  );
  return [
    "CREATE OR REPLACE TABLE t (id INT, g INT, word TEXT, a INT, b INT, c INT)",
    `INSERT INTO t VALUES ${rows.map((row) => `(${row.join(", ")})`).join(", ")}`,
  ];
}

export const CLAUSE_QUERIES: Readonly<Record<string, (dice: Dice) => ClauseQuery>> = {
  pivot(dice) {
    const on = dice.pick(["a", "g, a", "a > 1", "a IN (1, 2, NULL)", "g IN (1, 3), b", "lower(word)"]);
    const using = dice.pick(["sum(c)", "count(*)", "min(word) AS w, count(c) AS n", "max(c) + 1", "count(DISTINCT c)"]);
    const groups = dice.pick(["GROUP BY k", "GROUP BY k, id", ""]);
    return `PIVOT (SELECT *, id % 2 AS k FROM t) ON ${on} USING ${using} ${groups}`;
  },

  "pivot in FROM": (dice) =>
    `FROM (SELECT g, a, b FROM t) PIVOT (${dice.pick(["sum", "count"])}(b) FOR a IN (0, ${dice.between(1, 7)} AS x))`,

  unpivot: (dice) =>
    dice.pick([
      `UNPIVOT t ON ${dice.pick(["a, b", "COLUMNS('^[abc]$')", "* EXCLUDE (id, word)", "a * 2, c AS x"])}`,
      "UNPIVOT t ON (a, b) AS ab, (b, c) INTO NAME k VALUE v, w",
      `FROM t UNPIVOT ${dice.pick(["", "INCLUDE NULLS", "EXCLUDE NULLS"])} (v FOR k IN (c, a))`,
    ]),

  summarize: (dice) =>
    `SELECT column_name, min, max, count, CAST(100 * null_percentage AS INT)
     FROM (SUMMARIZE SELECT * FROM t WHERE id <= ${dice.between(0, 40)})`,

  sample: (dice) =>
    `SELECT count(*), count(DISTINCT id) FROM ${
      dice.pick([
        `t USING SAMPLE ${dice.between(0, 50)} ROWS`,
        "t TABLESAMPLE BERNOULLI (100 PERCENT)",
        "t TABLESAMPLE 0%",
      ])
    }`,

  columns(dice) {
    const picked = `COLUMNS(${dice.pick(["'^[ab]$'", "* EXCLUDE (word)", "['c', 'a']", "n -> length(n) = 1"])})`;
    return dice.pick([
      `SELECT ${picked} + g FROM t`,
      `SELECT g, ${dice.pick(["min", "sum", "count"])}(${picked}) FROM t GROUP BY g`,
      `SELECT id FROM t WHERE ${picked} > ${dice.between(-2, 2)}`,
      `SELECT coalesce(*${picked}) FROM t`,
    ]);
  },

  "reused aliases"(dice) {
    const alias = dice.pick(["x", "b"]);
    return dice.pick([
      `SELECT a + 1 AS ${alias}, ${alias} * 2 AS y, y - c FROM t WHERE ${dice.pick([alias, "y"])} > 1`,
      "SELECT g, sum(a) AS x, x + count(*) FROM t GROUP BY g",
      "SELECT rank() OVER (ORDER BY a) AS x, x + id FROM t",
    ]);
  },

  ordinality: (dice) =>
    `SELECT id, item, n FROM t, ${dice.pick(["unnest([a, b, c])", "range(g, id)"])} WITH ORDINALITY AS u (item, n)`,

  "functions that give rows": (dice) =>
    dice.pick([
      `SELECT id, regexp_split_to_table(word, '${dice.pick(["[ya]", "e", ""])}') FROM t`,
      "SELECT id, unnest(range(g)), generate_subscripts(range(g), 1) FROM t",
      "SELECT t.id, key, e.type FROM t, json_each(json_object('a', a, 'w', word)) e",
      "SELECT t.id, key, e.type, fullkey, path FROM t, json_tree(json_object('a', [a, b], 'w', word)) e",
      "SELECT id, range FROM t, range(g)",
    ]),

  "rows as structs": (dice) =>
    dice.pick([
      "SELECT CAST(to_json(t) AS TEXT) FROM t",
      "SELECT s.* FROM (SELECT s: struct_pack(*COLUMNS('^[abg]$')) FROM t)",
      "SELECT id, unnest([[{p: a, q: {r: b}}], [], [{p: c, q: NULL}]], recursive := true) FROM t",
    ]),

  "WITH TIES"(dice) {
    const [order, count] = [dice.pick(["a", "g DESC, b NULLS FIRST", "a + b DESC NULLS LAST"]), dice.between(0, 9)];
    return {
      quern: `SELECT id FROM t ORDER BY ${order} FETCH FIRST ${count} ROWS WITH TIES`,
      duckdb: `SELECT id FROM t QUALIFY rank() OVER (ORDER BY ${order}) <= ${count}`,
    };
  },

  collation(dice) {
    const [word, other] = [`word COLLATE ${dice.pick(["NOCASE", "NOACCENT.NOCASE"])}`, dice.pick(WORDS)];
    return dice.pick([
      `SELECT id FROM t WHERE ${word} ${dice.pick(["=", "<", ">=", "<>", "LIKE", "IS DISTINCT FROM"])} ${other}`,
      `SELECT id FROM t WHERE ${word} ${dice.pick(["IN", "NOT IN"])} (${other}, 'BARLEY')`,
      `SELECT lower(w), n FROM (SELECT ${word} AS w, count(*) AS n FROM t GROUP BY 1)`,
      `SELECT count(*) FROM (SELECT DISTINCT g, ${word} FROM t)`,
      `SELECT id, row_number() OVER (ORDER BY ${word}, id) FROM t`,
      `SELECT g, lower(min(${word})), lower(max(${word})) FROM t GROUP BY g`,
      `SELECT t.id, u.id FROM t JOIN (SELECT id, ${word} AS w FROM t) u ON w = word`,
    ]);
  },

  comprehension(dice) {
    const list = dice.pick([
      "x + g FOR x IN [a, b, c]",
      "x FOR x IN [a, b] IF x > c",
      "x * i FOR x, i IN [a, b] IF i > 1",
    ]);
    return `SELECT id, unnest([${list}]) FROM t`;
  },

  "frame exclusion"(dice) {
    const units = dice.pick(["ROWS", "RANGE", "GROUPS"]);
    const start = dice.pick(["UNBOUNDED PRECEDING", "3 PRECEDING", "1 PRECEDING", "CURRENT ROW"]);
    const end = dice.pick(["UNBOUNDED FOLLOWING", "2 FOLLOWING", "CURRENT ROW"]);
    const bounds = dice.chance(0.85) ? `${start} AND ${end}` : "1 FOLLOWING AND 3 FOLLOWING";
    const calls = ["sum(b)", "count(*)", "max(word)", "count(DISTINCT b)", "min(b) FILTER (WHERE c > 0)", "rank()"];
    // Rows that tie have no order, so whatever depends on one reads only the key.
    const key = units === "ROWS" ? "id" : "coalesce(a, 9)";
    const value = units === "ROWS" ? "b" : `(nullif(${key}, 2))`;
    calls.push(`first_value(${value})`, `last_value(${value} IGNORE NULLS)`, `nth_value(${value}, 3)`);
    return `SELECT id, ${calls.map((call) => `${call} OVER w`).join(", ")} FROM t
      WINDOW w AS (${dice.pick(["", "PARTITION BY g"])} ORDER BY ${key} ${units} BETWEEN ${bounds}
        EXCLUDE ${dice.pick(["CURRENT ROW", "GROUP", "TIES", "NO OTHERS"])})`;
  },
};
