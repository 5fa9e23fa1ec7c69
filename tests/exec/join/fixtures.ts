import { SessionContext } from "../../../mod.ts";
import { seededRandom } from "../../support/random.ts";
import { linesOf } from "../../support/session_fixtures.ts";

/** Turns a small whole number `$` into each layout, keeping the order. */
export const VALUE_TYPES = {
  integers: "$",
  floats: "CASE $ WHEN 49 THEN 'NaN'::DOUBLE WHEN 48 THEN 'inf'::DOUBLE WHEN 0 THEN '-inf'::DOUBLE ELSE $ / 2.0 END",
  "integers that doubles cannot tell apart": "4611686018427387904 + $",
  timestamps: "to_timestamp_nanos(1700000000000000000 + $)",
  decimals: "CAST($ AS DECIMAL(30, 2)) * 100000000000000000 - 2000000000000000000",
  text: "'é' || lpad(CAST($ AS VARCHAR), 2, '0')",
};

export function contextOf(threads: number, options: object = {}): SessionContext {
  const settings = { "execution.parallel_min_rows": 0 };
  return new SessionContext({ batchSize: 50, targetPartitions: threads, settings, ...options });
}

/** Tables `a` and `b` with an `id`, a key `k` of few values, and `x`, `y` and `z`. All but `id` have NULLs. */
export async function createSides(ctx: SessionContext, seed: number, value: string = "$"): Promise<void> {
  const random = seededRandom(seed);
  const below = (limit: number) => random() < 0.08 ? "NULL" : Math.floor(random() * limit);
  const typed = ["x", "y", "z"].map((name) => `${value.replaceAll("$", name)} AS ${name}`);
  for (const [name, length] of [["a", 60], ["b", 70]] as const) {
    const rows = Array.from({ length }, (_, id) => `(${id}, ${below(2)}, ${below(50)}, ${below(50)}, ${below(50)})`);
    await ctx.sql(`CREATE OR REPLACE TABLE ${name} AS SELECT id, k, ${typed} FROM (VALUES ${rows}) v(id, k, x, y, z)`);
  }
}

/** The same condition, in a form that makes a join try every pair. */
export function opaque(condition: string): string {
  return `coalesce(${condition}, a.id + b.id < 0)`;
}

export async function sortedLines(ctx: SessionContext, query: string): Promise<string[]> {
  return (await linesOf(await ctx.sql(query))).sort();
}

export async function analysisOf(ctx: SessionContext, query: string): Promise<string> {
  return String(await (await ctx.sql(`EXPLAIN ANALYZE ${query}`)).toStrings());
}

/** The greatest count of one kind among a query's operators. */
export async function mostOf(metric: "rows" | "pairs", ctx: SessionContext, query: string): Promise<number> {
  const counts = (await analysisOf(ctx, query)).matchAll(new RegExp(`${metric}=(\\d+)`, "g"));
  return Math.max(...Array.from(counts, ([, count]) => Number(count)));
}

/** `rows` rows of a key `k` with three values and a number `v`. */
export function series(rows: number): string {
  return `(SELECT value % 3 AS k, value AS v FROM range(${rows}))`;
}
