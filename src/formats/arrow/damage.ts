import { QuernError } from "../../common/errors.ts";

/** Refuses a file that breaks the format. */
export function damaged(problem: string): never {
  throw new QuernError("data", `The Arrow data is damaged: ${problem}`);
}
