// Two tables for the growth check. A row has about one match however many rows there are, so a join's result grows as
// its input does. Only `line` has few values.
import { Random } from "./random.mjs";

const LINES = 4;
/** The minutes from one row to the next, on average. */
const SPACING = 10;

export function alarmsQuery(rowCount, seed) {
  const random = new Random(seed);
  return `SELECT
      i AS alarm_id,
      ${random.integer("alarm.line", 1, LINES)} AS line,
      ${SPACING} * i + ${random.integer("raised", 0, SPACING - 1)} AS raised,
      ${random.integer("machine", 0, rowCount)} AS machine,
      ${random.integer("backup", 0, rowCount)} AS backup
    FROM range(${rowCount}) t(i)`;
}

export function jobsQuery(rowCount, seed) {
  const random = new Random(seed);
  return `SELECT
      i AS job_id,
      ${random.integer("job.line", 1, LINES)} AS line,
      ${SPACING} * i AS began,
      ${SPACING} * i + ${random.integer("length", 1, 2 * LINES * SPACING)} AS ended,
      ${random.integer("job.machine", 0, rowCount)} AS machine,
      ${random.integer("job.backup", 0, rowCount)} AS backup
    FROM range(${rowCount}) t(i)`;
}
