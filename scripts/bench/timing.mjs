// How a query is timed, in a process or in a page.
import { median } from "./statistics.mjs";

/** A slow query is not repeated once its timed runs have taken this long. */
const ENOUGH_MS = 4000;

async function timed(execute) {
  const start = performance.now();
  const result = await execute();
  return { result, ms: performance.now() - start };
}

/** The time of the first run, the median of the `runs` after it, and the last result. */
export async function timeRuns(execute, runs) {
  let latest = await timed(execute);
  const cold = latest.ms;
  const times = [];
  for (let spent = 0; times.length < runs && spent < ENOUGH_MS; spent += latest.ms) {
    latest = await timed(execute);
    times.push(latest.ms);
  }
  return { cold, ms: runs === 0 ? cold : median(times), result: latest.result };
}
