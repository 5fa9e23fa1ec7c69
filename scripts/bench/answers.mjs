// Checks an answer against DuckDB's. Cells are text, or null.

/** @typedef {"text" | "integer" | "decimal" | "float"} Kind */
/** @typedef {(string | null)[]} Row */
/**
 * @typedef {object} Reference
 * @property {string[]} names
 * @property {Kind[]} kinds
 * @property {Row[]} rows may go on past the query's LIMIT, to show what ties with its last row
 * @property {number} rowCount
 */

const RELATIVE_TOLERANCE = 1e-6;
/** Quern cuts a quotient or mean of the data's decimals off at this many places or more. DuckDB gives a float. */
const QUOTIENT_PLACES = 6;
const NUMBER = /^-?\d+(\.\d+)?(e[-+]?\d+)?$/i;

function sameCell(actual, expected, kind) {
  if (actual === expected) return true;
  if (kind === "text" || !NUMBER.test(actual) || !NUMBER.test(expected)) {
    return false;
  }
  if (kind === "integer") return actual.replace(/\.0+$/, "") === expected;
  const error = Math.abs(Number(actual) - Number(expected));
  if (error <= RELATIVE_TOLERANCE * Math.abs(Number(expected))) return true;
  const places = /\.(\d+)$/.exec(actual)?.[1].length ?? 0;
  return kind === "float" && places >= QUOTIENT_PLACES && error < 10 ** -places;
}

/**
 * Every row must be a different one of DuckDB's, and have the sort keys that DuckDB has in that place. So rows that tie
 * may come in any order, and any of them may be the last before a LIMIT.
 * @param {Row[]} answer
 * @param {Reference} reference
 * @param {string[]} orderBy
 * @returns {string | undefined} the first difference, in words
 */
export function findDifference(
  answer,
  { names, kinds, rows, rowCount },
  orderBy,
) {
  if (answer.length !== rowCount) {
    return `${answer.length} rows, but DuckDB has ${rowCount}`;
  }
  const allColumns = [...names.keys()];
  const sortColumns = orderBy.map((name) => names.indexOf(name));
  if (sortColumns.includes(-1)) {
    throw new Error(
      `A query must sort by its output columns, not by ${orderBy}`,
    );
  }
  const agree = (row, other, columns) => columns.every((column) => sameCell(row[column], other[column], kinds[column]));

  // Rows are filed under their text, so that a large answer is not searched from end to end for each row.
  const textOf = (row) => JSON.stringify(row.filter((_, column) => kinds[column] === "text"));
  const unclaimed = new Map(rows.map((row) => [textOf(row), []]));
  for (const row of rows) unclaimed.get(textOf(row)).push(row);

  for (const [place, row] of answer.entries()) {
    const candidates = row.length === names.length ? unclaimed.get(textOf(row)) ?? [] : [];
    const match = candidates.findIndex((candidate) => agree(row, candidate, allColumns));
    if (match === -1 || !agree(row, rows[place], sortColumns)) {
      return `row ${place + 1} is ${JSON.stringify(row)}, but DuckDB has ${JSON.stringify(rows[place])}`;
    }
    candidates.splice(match, 1);
  }
}
