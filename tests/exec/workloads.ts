// Tables that are large enough to be partitioned, and a query for each operator that holds rows.
import { SessionContext, type SessionOptions } from "../../mod.ts";

export async function loadedContext(options: SessionOptions, rows: number) {
  const ctx = new SessionContext({ ...options, memoryLimit: undefined });
  await ctx.sql(`CREATE TABLE facts AS
    SELECT value AS id, value * 7919 % ${rows / 2} AS k, nullif(value % 5, 0) AS few,
      'name ' || (value * 31 % ${rows / 3 | 0}) AS name, value * 4000000000000 AS wide, [value % 3, 1] AS pair
    FROM range(${rows})`);
  if (options.memoryLimit) await ctx.sql(`SET runtime.memory_limit = '${options.memoryLimit}'`);
  return ctx;
}

/** A few numbers that depend on every row of a result, and on which values are in a row together. */
function digest(query: string, ...terms: string[]) {
  return `SELECT count(*), ${terms.map((term) => `sum((${term}) % 1009)`).join(", ")} FROM (${query})`;
}

export const WORKLOADS: Record<string, string> = {
  "grouping": digest(
    "SELECT name, k, count(*) n, max(wide) w FROM facts GROUP BY name, k",
    "k * n * length(name)",
    "w + k",
  ),
  "distinct": digest("SELECT DISTINCT wide, name FROM facts", "wide + length(name)"),
  "distinct aggregates of one group":
    "SELECT count(DISTINCT name), sum(DISTINCT k), count(DISTINCT wide) FILTER (WHERE few = 1), avg(id), count(*) FROM facts",
  "distinct aggregates beside others": digest(
    "SELECT k, count(DISTINCT name) names, count(DISTINCT few) kinds, array_agg(id) ids FROM facts GROUP BY k",
    "k * names + kinds",
    "ids[1] * 3 + ids[2]",
  ),
  "ordered aggregates": digest(
    "SELECT k, array_agg(id) ids, first_value(name ORDER BY id DESC) n FROM facts GROUP BY k",
    "ids[1] * 3 + ids[2]",
    "k * length(n)",
  ),
  "sorting": digest("SELECT id, row_number() OVER (ORDER BY name DESC, wide) n FROM facts", "id * n::BIGINT"),
  "sorting equal keys": digest(
    "SELECT id, name, pair, row_number() OVER (ORDER BY few) n FROM facts",
    "id * n::BIGINT + length(name) + pair[1]",
  ),
  "windows": digest(
    "SELECT id, name, sum(id) OVER (PARTITION BY name ORDER BY wide) s FROM facts",
    "id * s + length(name)",
  ),
  "inner join": digest(
    "SELECT a.id x, b.id y, a.name p, b.name q FROM facts a JOIN facts b ON a.k = b.id",
    "x * y",
    "length(p || q)",
  ),
  "full join": digest(
    "SELECT a.id x, b.wide y FROM facts a FULL JOIN facts b ON a.name = b.name AND a.few = b.few AND a.id <= b.id",
    "coalesce(x, 7) + coalesce(y, 3)",
  ),
  "anti join": digest(
    "SELECT id FROM facts a WHERE NOT EXISTS (SELECT 1 FROM facts b WHERE b.name = a.name AND b.id > a.id)",
    "id",
  ),
};
