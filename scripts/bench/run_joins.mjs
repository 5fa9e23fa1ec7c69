// The growth check: each kind of join and subquery at one and ten times the rows, to find any that is quadratic.
import { formatMs } from "./report/format.mjs";
import { checked, chosenQueries, measureSide } from "./run_suite.mjs";
import { SUITES } from "./suites.mjs";

export const ROWS_FACTOR = 10;
/** Linear work grows 10 times, sorting a little more, and quadratic work 100 times. */
export const MAX_GROWTH = 30;
/** The growth of a query that stays quicker than this is mostly noise. */
const NEGLIGIBLE_MS = 100;
const MAX_SECONDS = 30;

/**
 * A query's outcome on the smaller tables, with `largeMs` for its time on the larger.
 * @returns {import("./statistics.mjs").Outcome}
 */
export function withGrowth(small, large) {
  if (small.failure !== undefined) return small;
  if (large.failure !== undefined) {
    return { name: small.name, failure: large.failure };
  }
  if (large.ms <= Math.max(NEGLIGIBLE_MS, MAX_GROWTH * small.ms)) {
    return { ...small, largeMs: large.ms };
  }
  const failure = `${formatMs(small.ms)} ms grew to ${formatMs(large.ms)} ms on ${ROWS_FACTOR} times the rows`;
  return { name: small.name, failure };
}

/** Yields what `runSuite` does. DuckDB answers for the smaller size only, in case it is itself quadratic. */
export async function* runJoins(options) {
  const suite = SUITES.joins;
  const queries = chosenQueries(suite, options);
  if (queries.length === 0) return;
  const { measured: references } = await measureSide("duckdb", { ...suite, runs: 0 }, queries, options);
  const larger = { ...options, scale: options.scale * ROWS_FACTOR, timeout: Math.min(options.timeout, MAX_SECONDS) };
  for (const side of options.runtimes) {
    const small = await measureSide(side, suite, queries, options);
    const large = await measureSide(side, suite, queries, larger);
    const outcomes = queries.map((query, i) =>
      withGrowth(checked(small.measured[i], references[i], query), large.measured[i])
    );
    yield { side, outcomes };
  }
}
