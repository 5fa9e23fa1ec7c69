import { checkObject } from "./arguments.ts";
import { closestName } from "./closest_name.ts";
import { QuernError } from "./errors.ts";

/** Refuses an option that would do nothing. `subject` is what one is called, as in "policy option". */
export function checkOptionNames(given: object, known: readonly string[], subject: string = "option"): void {
  checkObject(given, `${subject}s`);
  const unknown = Object.keys(given).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new QuernError("config", `Unknown ${subject} "${unknown}"`, {
    option: unknown,
    suggestion: closestName(unknown, known),
    hint: `The ${subject}s are ${known.join(", ")}.`,
  });
}
