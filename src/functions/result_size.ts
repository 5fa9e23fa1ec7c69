// Limits for the functions whose results can dwarf their arguments. They measure first, so a refusal is quick.
import { QuernError } from "../common/errors.ts";
import { giveUpTrial, ITEM_BYTES, noteValueBytes } from "../common/meter.ts";

/** The most bytes that one call may build for one batch: a little less than the longest JavaScript string. */
export const MAX_RESULT_BYTES = 500_000_000;

/** The most list items that one call may build for one batch. */
export const MAX_RESULT_ITEMS = 50_000_000;

export function checkResultBytes(name: string, bytes: number): void {
  if (bytes > MAX_RESULT_BYTES) refuse(name, `${MAX_RESULT_BYTES} bytes`);
}

export function checkResultItems(name: string, items: number): void {
  if (items > MAX_RESULT_ITEMS) refuse(name, `${MAX_RESULT_ITEMS} list items`);
}

function refuse(name: string, limit: string): never {
  giveUpTrial();
  throw new QuernError("resources", `The result of ${name} is too large: more than ${limit} at once`);
}

/** To be called before text is taken apart into an array, which is many times its size. */
export function noteTakingApart(text: string): void {
  noteValueBytes(ITEM_BYTES * text.length);
}
