import { asQuernError, messageOf, QuernError } from "./errors.ts";

/** The error with its span shown in `sql`. One that names a file keeps that as its place. */
export function placedIn(sql: string, error: QuernError): QuernError {
  return error.details.span && error.file === undefined ? error.with({ sql }) : error;
}

/** Anything thrown, as the `QuernError` that a user is to see. `sql` is the text that its span points into. */
export function publicError(error: unknown, sql?: string): QuernError {
  if (error instanceof QuernError) return sql === undefined ? error : placedIn(sql, error);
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

/** Calls into a user's code, whose failure is no fault of ours. `subject` names it, as in `The rule "mine"`. */
export function callUserCode<Result>(subject: string, call: () => Result): Result {
  const blame = (cause: unknown): never => {
    throw cause instanceof QuernError
      ? cause
      : new QuernError("execution", `${subject} failed: ${messageOf(cause)}`, { cause });
  };
  try {
    const result = call();
    return result instanceof Promise ? result.catch(blame) as Result : result;
  } catch (cause) {
    return blame(cause);
  }
}
