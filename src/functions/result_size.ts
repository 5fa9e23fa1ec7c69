// Limits for the functions whose results can dwarf their arguments. They measure first, so a refusal is quick.
import { QuernError } from "../common/errors.ts";

/** The most bytes that one call may build for one batch: a little less than the longest JavaScript string. */
export const MAX_RESULT_BYTES = 500_000_000;

/** The most list items that one call may build for one batch. */
export const MAX_RESULT_ITEMS = 50_000_000;

export function checkResultBytes(name: string, bytes: number): void {
  if (bytes > MAX_RESULT_BYTES) throw tooLarge(name, `${MAX_RESULT_BYTES} bytes`);
}

export function checkResultItems(name: string, items: number): void {
  if (items > MAX_RESULT_ITEMS) throw tooLarge(name, `${MAX_RESULT_ITEMS} list items`);
}

function tooLarge(name: string, limit: string): QuernError {
  return new QuernError("resources", `The result of ${name} is too large: more than ${limit} in one batch of rows`, {
    hint: "If each value is modest by itself, lower execution.batch_size.",
    option: "execution.batch_size",
  });
}
