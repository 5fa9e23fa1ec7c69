import { asQuernError, messageOf, QuernError } from "../common/errors.ts";

/** Anything thrown, as the `QuernError` that a user is to see. `sql` is the text that its span points into. */
export function publicError(error: unknown, sql?: string): QuernError {
  if (error instanceof QuernError) return error.details.span && sql !== undefined ? error.with({ sql }) : error;
  // Each runtime words these in its own way, and gives them no class of their own.
  if (
    error instanceof RangeError && /call stack|allocation failed|out of memory|invalid .*length/i.test(error.message)
  ) {
    return new QuernError("resources", `The statement is too large for this runtime: ${messageOf(error)}`, {
      cause: error,
    });
  }
  return asQuernError(error);
}

/** Runs synchronous work, of which only a `QuernError` comes out. */
export function guarded<Result>(work: () => Result, sql?: string): Result {
  try {
    return work();
  } catch (error) {
    throw publicError(error, sql);
  }
}
