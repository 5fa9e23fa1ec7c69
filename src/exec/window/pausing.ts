/** Long work that stops now and then, so that timers can fire and the query can be cancelled. */
export type Pausing<Result> = Generator<void, Result>;

/** Work that makes a JavaScript value for each row pauses after so many. */
export const ROWS_BETWEEN_PAUSES = 1024;

/** Does all the work at once, for a caller that cannot pause. */
export function withoutPauses<Result>(work: Pausing<Result>): Result {
  let next = work.next();
  while (!next.done) next = work.next();
  return next.value;
}
