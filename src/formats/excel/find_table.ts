// Where the table on a sheet begins: below any titles, and with or without a header.
import { isMissingMarker } from "../text/missing_markers.ts";
import type { Cell } from "./cells.ts";
import type { Row } from "./rows.ts";

/** The rows that are looked at. */
export const SAMPLE_ROWS = 30;

const FIRST_YEAR = 1700;
const LAST_YEAR = 2200;

/** How many of the first rows are titles or notes. */
export function countTitles(sample: readonly Row[]): number {
  const width = Math.max(...sample.map(({ cells }) => cells.size));
  const count = sample.findIndex((row, i) => i + 1 === sample.length || !isTitle(row, sample[i + 1], width));
  return Math.max(0, count);
}

/** A cell that is merged across the table is stored as one filled cell. */
function isTitle({ number, cells }: Row, next: Row, width: number): boolean {
  if (cells.size === width || 2 * cells.size > width + 1) return false;
  if (next.number > number + 1) return true;
  if (2 * cells.size > width) return false;
  // A lone heading over the second of two columns is a header whose first column is an index.
  const startsLeft = Math.min(...cells.keys()) <= Math.min(...next.cells.keys());
  return isAllText(next) || (cells.size === 1 && startsLeft);
}

/** Whether the first of these rows names the columns. */
export function hasHeader([first, ...body]: readonly Row[]): boolean {
  if (first === undefined) return false;
  if (isAllText(first) || (isTimeline(first) && !body.some(isTimeline))) return true;
  // Text above a column of other things is a heading, unless it could be a remark among values.
  const isHeading = ([column, cell]: readonly [number, Cell]): boolean => {
    const below = body.flatMap(({ cells }) => cells.get(column) ?? []);
    return typeof cell === "string" && below.length > 0 && below.every((other) => typeof other !== "string");
  };
  return [...first.cells].some((entry) => isHeading(entry) && !isMissingMarker(entry[1] as string));
}

function isAllText({ cells }: Row): boolean {
  return [...cells.values()].every((cell) => typeof cell === "string");
}

/** Whether all that is not text in a row are years or dates, at least two, and in order. */
function isTimeline({ cells }: Row): boolean {
  const points = [...cells.values()].filter((cell) => typeof cell !== "string").map(pointOf);
  const steps = points.slice(1).map((point, i) => point - points[i]);
  return steps.length > 0 && (steps.every((step) => step > 0) || steps.every((step) => step < 0));
}

/** NaN for what is neither a year nor a date. */
function pointOf(cell: Exclude<Cell, string>): number {
  if (typeof cell === "object") return cell.kind === "date" ? cell.milliseconds : NaN;
  return typeof cell === "number" && Number.isInteger(cell) && cell >= FIRST_YEAR && cell <= LAST_YEAR ? cell : NaN;
}
