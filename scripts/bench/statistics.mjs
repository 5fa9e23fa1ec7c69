// The arithmetic behind the report.

export const sum = (values) => values.reduce((total, value) => total + value, 0);

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

export const geometricMean = (values) => Math.exp(sum(values.map(Math.log)) / values.length);

/** @typedef {{ name: string, ms: number, cold: number, largeMs?: number } | { name: string, failure: string }} Outcome */

/**
 * Divides each query's time by its time in `baseline`, worst first. There is no mean if any query failed on either
 * side, since leaving it out would flatter the side that failed.
 * @param {Outcome[]} outcomes
 * @param {Outcome[]} baseline
 * @returns {{ ratios: { name: string, ratio: number }[], mean: number | undefined }}
 */
export function compareTimes(outcomes, baseline) {
  const baselineMs = new Map(baseline.map(({ name, ms }) => [name, ms]));
  const ratios = outcomes.map(({ name, ms }) => ({ name, ratio: ms / baselineMs.get(name) }))
    .filter(({ ratio }) => Number.isFinite(ratio))
    .sort((a, b) => b.ratio - a.ratio);
  const complete = ratios.length === outcomes.length;
  return { ratios, mean: complete ? geometricMean(ratios.map(({ ratio }) => ratio)) : undefined };
}
