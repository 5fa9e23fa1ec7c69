import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../../mod.ts";
import { connectDuckDb, NEEDS_DUCKDB } from "../../support/duckdb.ts";

// `id` and `u` have no ties, and `skewed` has one most frequent value in each group.
const TABLE = `CREATE TABLE t AS SELECT id, id % 5 AS g, id * 7919 % 3001 AS u,
  CASE WHEN id % 11 > 0 AND id % 5 < 4 THEN id * id % 23 END AS x,
  CAST(id * 31 % 997 AS DOUBLE) / 8 + 1 AS f, 'k' || (id * 13 % 17) AS s,
  CAST(id * 37 % 1009 AS DECIMAL(30, 2)) * 100000000000000000 AS wide,
  CASE WHEN id % 3 = 0 THEN 'often' ELSE 'k' || id END AS skewed
  FROM (SELECT * FROM range(3000) r(id)) numbers`;

const ANYWHERE = [
  ...["arg_max(s, u)", "arg_min(x, u)", "arg_max_null(x, u)", "max_by(id, 'k' || u)", "min_by(s, u, 3)", "max(x, 4)"],
  ...["arg_max(id, wide + id)", "count_if(x > 7)", "product(1 + f / 9000)", "fsum(f)"],
  ...["favg(f)", "entropy(x)", "entropy(s)", "kurtosis(f)", "kurtosis_pop(f)", "skewness(f)"],
  ...["sem(x)", "quantile_disc(x, 0.3)", "quantile(s, [0, 0.07, 0.5, 1])", "quantile_cont(f, [0.9, 0.25])", "mad(f)"],
  ...["mad(x)", "CAST(quantile_disc(wide, 0.6) {} / 100000000000000000 AS DOUBLE)", "map_keys(histogram(s) {})"],
  ...["map_values(histogram(x) {})", "map_values(histogram(x, [9, 3, 15]) {})", "entropy(DISTINCT x)"],
  "map_values(histogram_exact(s, ['k1', 'k5']) {})",
];

const IN_GROUPS = [
  ...["geomean(f)", "weighted_avg(f, id)"],
  ...[
    "mode(skewed)",
    "mode() WITHIN GROUP (ORDER BY u)",
    "mode() WITHIN GROUP (ORDER BY u DESC)",
    "mode(u ORDER BY id)",
  ],
  ...["any_value(x ORDER BY u)", "first(x ORDER BY u)", "last(s ORDER BY u)", "arg_max(id, x ORDER BY u)"],
  ...["list(x ORDER BY u)", "group_concat(x ORDER BY u)", "string_agg(s ORDER BY u)", "approx_top_k(skewed, 1)"],
  "percentile_disc([0.1, 0.8]) WITHIN GROUP (ORDER BY f DESC)",
  "CAST(median(DATE '2020-01-01' + CAST(u AS INT)) AS DATE) - DATE '2020-01-01'",
];

const IN_WINDOWS = ["any_value(x)", "first(x)", "last(x)", "listagg(x, '')"];

function call(template: string, suffix: string = ""): string {
  return template.includes("{}") ? template.replace("{}", suffix) : `${template} ${suffix}`;
}

function assertAlike(actual: unknown, expected: unknown, place: string): void {
  if (Array.isArray(actual) && Array.isArray(expected)) {
    assert.equal(actual.length, expected.length, place);
    actual.forEach((item, i) => assertAlike(item, expected[i], place));
  } else if (typeof actual === "number" && expected !== null) {
    assert.ok(Math.abs(actual - Number(expected)) <= 1e-6 * (1 + Math.abs(actual)), `${place}: ${actual}, ${expected}`);
  } else {
    assert.equal(actual, expected, place);
  }
}

async function compare(targetPartitions: number, calls: readonly string[], rest: string): Promise<void> {
  const ctx = new SessionContext({ targetPartitions, batchSize: 128, settings: { "execution.parallel_min_rows": 0 } });
  const peer = await connectDuckDb();
  try {
    await Promise.all([ctx.sql(TABLE), peer.run(TABLE)]);
    const query = `SELECT ${calls.map((text, i) => `${text} AS c${i}`).join(", ")} FROM ${rest}`;
    const actual = await ctx.query(query);
    const expected: unknown[][] = (await peer.runAndReadAll(query)).getRowsJS();
    calls.forEach((text, i) => assertAlike(actual.map((row) => row[`c${i}`]), expected.map((row) => row[i]), text));
  } finally {
    peer.closeSync();
  }
}

for (const rest of ["t", "t WHERE id < 0", "t GROUP BY g ORDER BY g", "t GROUP BY ROLLUP (g) ORDER BY g NULLS LAST"]) {
  test(`aggregates give DuckDB's answers over ${rest}`, NEEDS_DUCKDB, async () => {
    // One call that cannot merge would keep all the others from doing so.
    await compare(2, ANYWHERE.filter((text) => !text.includes("DISTINCT")).map((text) => call(text)), rest);
    await compare(1, [...ANYWHERE, ...IN_GROUPS].map((text) => call(text)), rest);
  });
}

for (const frame of ["UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING", "9 PRECEDING AND 5 FOLLOWING"]) {
  test(`aggregates give DuckDB's answers between ${frame}`, NEEDS_DUCKDB, async () => {
    const over = `OVER (PARTITION BY g ORDER BY id ROWS BETWEEN ${frame})`;
    const calls = [...ANYWHERE, ...IN_WINDOWS, "mode(skewed)"];
    await compare(1, calls.map((text) => call(text, over)), "t WHERE id < 300 ORDER BY id");
  });
}
