// What the results say about each side against native DuckDB.
import { PEERS, RUNTIMES } from "../sides.mjs";
import { compareTimes } from "../statistics.mjs";
import { SUITES } from "../suites.mjs";

/** A query is called slower only beyond this ratio, as smaller differences come and go between runs. */
export const SLOWER = 1.2;

/** For each compared suite that was run, each side's ratios to DuckDB. */
export function comparisons(results) {
  return Object.entries(SUITES).flatMap(([suite, { title, compared }]) => {
    const baseline = results.get(suite, "duckdb");
    if (!compared || baseline === undefined) return [];
    const sides = [...RUNTIMES, ...PEERS].flatMap((side) => {
      const entry = results.get(suite, side);
      return entry ? [{ ...entry, ...compareTimes(entry.outcomes, baseline.outcomes) }] : [];
    });
    return [{ suite, title, baseline, sides }];
  });
}

/** The queries that Quern is slower at in any runtime, worst first, with the least and greatest ratio of each. */
export function slowerQueries(sides) {
  const ratios = sides.filter(({ side }) => RUNTIMES.includes(side))
    .flatMap(({ side, ratios }) => ratios.map((one) => ({ ...one, side })))
    .sort((a, b) => b.ratio - a.ratio);
  return [...new Set(ratios.map(({ name }) => name))].map((name) => {
    const ofQuery = ratios.filter((one) => one.name === name);
    return { name, worst: ofQuery[0], best: ofQuery.at(-1) };
  }).filter(({ worst }) => worst.ratio > SLOWER);
}
