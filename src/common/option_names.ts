import { closestName } from "./closest_name.ts";
import { QuernError } from "./errors.ts";

/** Refuses an option that would do nothing. `subject` is what one is called, as in "policy option". */
export function checkOptionNames(given: object, known: readonly string[], subject: string = "option"): void {
  if (typeof given !== "object" || given === null) throw new QuernError("config", `The ${subject}s must be an object`);
  const unknown = Object.keys(given).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new QuernError("config", `Unknown ${subject} "${unknown}"`, {
    option: unknown,
    suggestion: closestName(unknown, known),
    hint: `The ${subject}s are ${known.join(", ")}.`,
  });
}

/** Refuses an option that is given, and is not a boolean. */
export function checkFlag(option: string, value: unknown): void {
  if (value === undefined || typeof value === "boolean") return;
  throw new QuernError("config", `The option ${option} must be true or false`, { option });
}
