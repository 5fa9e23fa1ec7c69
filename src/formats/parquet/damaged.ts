import { QuernError } from "../../common/errors.ts";

/** The error for bytes that break the format. Callers further out add the file and the column. */
export function damaged(reason: string): QuernError {
  return new QuernError("data", `The Parquet file is damaged: ${reason}`);
}

/** Adds the column to an error that is passing through. */
export function inColumn(error: unknown, column: string): unknown {
  return error instanceof QuernError ? error.with({ column }) : error;
}
