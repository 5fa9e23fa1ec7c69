/**
 * Long work that yields wherever it could stop, so that timers can fire and the query can be cancelled. Whoever runs it
 * decides whether to, and ends it early with `return`.
 */
export type Pausing<Result> = Generator<void, Result>;

/** Work that makes a JavaScript value for each row pauses after so many. */
export const ROWS_BETWEEN_PAUSES = 1024;

/** Work on typed arrays pauses after so many. */
export const ROWS_PER_SLICE = 2 ** 15;

/** Does all the work at once, for a caller that cannot pause. */
export function withoutPauses<Result>(work: Pausing<Result>): Result {
  let next = work.next();
  while (!next.done) next = work.next();
  return next.value;
}

/** The same work, with each slice between two pauses run by `around`. */
export function* aroundEachSlice<Result>(
  work: Pausing<Result>,
  around: (slice: () => IteratorResult<void, Result>) => IteratorResult<void, Result>,
): Pausing<Result> {
  const slice = (): IteratorResult<void, Result> => work.next();
  try {
    for (;;) {
      const next = around(slice);
      if (next.done) return next.value;
      yield;
    }
  } finally {
    work.return(undefined as never);
  }
}

/** Calls `work` on the rows from 0 up to `length`, a slice at a time. */
export function* inSlices(
  length: number,
  work: (start: number, end: number) => void,
  sliceRows: number = ROWS_PER_SLICE,
): Pausing<void> {
  for (let start = 0; start < length; start += sliceRows) {
    if (start > 0) yield;
    work(start, Math.min(length, start + sliceRows));
  }
}

/** As `rows.map(change)`. */
export function* mapRows<Row, Result>(rows: readonly Row[], change: (row: Row) => Result): Pausing<Result[]> {
  const results: Result[] = [];
  for (const row of rows) if (results.push(change(row)) % ROWS_BETWEEN_PAUSES === 0) yield;
  return results;
}
