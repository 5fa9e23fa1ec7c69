// Whether a first row of numbers is a header after all: years, wavelengths, or a data frame's 0, 1, 2.

/** A heading is unlike its column if it is so many times larger or smaller than every value. */
const UNLIKE_FACTOR = 10;

/** Fewer numbers than this may count up from 1 by chance. */
const MIN_COUNTED = 6;

export function isYear(cell: string): boolean {
  return /^(1[89]|20)\d\d$/.test(cell);
}

/** `columns` has the values below each cell. */
export function areNumberedHeadings(cells: readonly string[], columns: readonly (readonly string[])[]): boolean {
  if (cells.every(isYear)) {
    if (cells.length === 1) return !columns[0].some((value) => /^\d{4}$/.test(value));
    return isSeries(cells) ? !columns.flat().every(isYear) : !columns.every(([first]) => isYear(first));
  }
  if (cells.length < 2) return false;
  if (cells.every((cell, i) => cell === String(i) && columns[i][0].includes("."))) return true;
  // Months, weeks or questions, unless the next row counts on too.
  if (
    cells.length >= MIN_COUNTED && /^[01]$/.test(cells[0]) && countsUp(cells) &&
    !countsUp(columns.map(([first]) => first))
  ) return true;
  return cells.length > 2 && isSeries(cells) && cells.every((cell, i) => isUnlike(cell, columns[i]));
}

function countsUp(cells: readonly string[]): boolean {
  return cells.every((cell, i) => Number(cell) === Number(cells[0]) + i);
}

/** Whether they rise, or fall, all the way. */
function isSeries(cells: readonly string[]): boolean {
  const steps = cells.slice(1).map((cell, i) => sizeOf(cell) - sizeOf(cells[i]));
  return steps.every((step) => step > 0) || steps.every((step) => step < 0);
}

function isUnlike(cell: string, values: readonly string[]): boolean {
  if (values.length < 2) return false;
  const hasFraction = (text: string): boolean => !Number.isInteger(sizeOf(text));
  if (!hasFraction(cell) && 2 * values.filter(hasFraction).length > values.length) return true;
  const size = Math.abs(sizeOf(cell));
  const sizes = values.map((value) => Math.abs(sizeOf(value)));
  return size > UNLIKE_FACTOR * Math.max(...sizes) || UNLIKE_FACTOR * size < Math.min(...sizes);
}

/** Roughly: a comma is taken for a decimal mark. NaN for a date. */
function sizeOf(cell: string): number {
  return Number(cell.replace(",", ".").replace(/^[^\d.-]+|\D+$/g, ""));
}
