import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../../mod.ts";

const KEYS = {
  "across the ends of months": "TIMESTAMP '2023-01-25' + INTERVAL (n * n % 1801) HOUR",
  "across a change of the clocks":
    "'2024-11-02 00:00Z' AT TIME ZONE 'America/Chicago' + INTERVAL (n % 3 * 1440 + n * 7) MINUTE",
  "of dates": "DATE '2023-01-25' + n * n % 71",
};

/** Each bound as its signed distance in the window's order. */
const FRAMES = [
  ["-1 month", "0 days"],
  ["-1 month", "1 month"],
  ["-1 day", "-1 second"],
  ["36 hours", "1 month 1 hour"],
];

function boundOf(distance: string): string {
  return `INTERVAL '${distance.replace("-", "")}' ${distance.startsWith("-") ? "PRECEDING" : "FOLLOWING"}`;
}

for (const [name, key] of Object.entries(KEYS)) {
  test(`a RANGE frame ${name} holds the rows that a join on its bounds finds`, async () => {
    const ctx = new SessionContext();
    const instant = name === "of dates" ? "k::TIMESTAMP" : "k";
    await ctx.sql(
      `CREATE TABLE t AS SELECT n, k, ${instant} AS instant FROM (SELECT n, ${key} AS k FROM range(90) r (n))`,
    );
    for (const [start, end] of FRAMES) {
      for (const direction of ["ASC", "DESC"]) {
        const calls = ["sum(b.n)", "max(b.n)", "median(b.n)", "count(DISTINCT b.n % 7)", "bit_xor(b.n)"];
        const framed = await ctx.sql(`
          SELECT ${calls.map((call, i) => `${call} OVER w AS c${i}`)} FROM t b
          WINDOW w AS (ORDER BY k ${direction} RANGE BETWEEN ${boundOf(start)} AND ${boundOf(end)}) ORDER BY n`);
        const [low, high] = direction === "ASC"
          ? [`+ INTERVAL '${start}'`, `+ INTERVAL '${end}'`]
          : [`- INTERVAL '${end}'`, `- INTERVAL '${start}'`];
        const joined = await ctx.sql(`
          SELECT ${calls.map((call, i) => `${call} AS c${i}`)}
          FROM t a LEFT JOIN t b ON b.instant BETWEEN a.instant ${low} AND a.instant ${high} GROUP BY a.n ORDER BY a.n`);
        assert.deepEqual(await framed.toArray(), await joined.toArray(), `${start} to ${end}, ${direction}`);
      }
    }
  });
}
