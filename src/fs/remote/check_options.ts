import { closestName } from "../../common/closest_name.ts";
import { QuernError } from "../../common/errors.ts";

/** The `typeof` of each option. */
export type OptionTypes = Readonly<Record<string, "string" | "number" | "boolean" | "object" | "function">>;

const REQUEST_OPTIONS: OptionTypes = { maxRetries: "number", retryDelayMs: "number", timeoutMs: "number" };

/** Refuses unknown names and wrong types. It never shows a value, which may be a secret. */
export function checkOptions(subject: string, options: object, own: OptionTypes): void {
  const types = new Map(Object.entries({ ...REQUEST_OPTIONS, ...own }));
  for (const [option, value] of Object.entries(options)) {
    const type = types.get(option);
    if (type === undefined) {
      const suggestion = closestName(option, [...types.keys()]);
      throw new QuernError("config", `Unknown ${subject} option "${option}"`, { option, suggestion });
    }
    const actual: string = typeof value;
    if (value === undefined || (actual === type && (type !== "number" || (value >= 0 && value < 2 ** 31)))) continue;
    const expected = type === "number" ? "a number from 0 to 2^31" : `of the type ${type}`;
    throw new QuernError("config", `The ${subject} option "${option}" must be ${expected}`, { option });
  }
}
