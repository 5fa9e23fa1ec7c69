// What templates of dates and of numbers share: their quoting, and ordinal suffixes.
import { QuernError } from "../../../common/errors.ts";
import { checkPatternLength } from "../../../types/date_pattern.ts";

/** Text that stands for itself, or the groups that the expression for a field matched. */
export type Token = string | RegExpExecArray;

const LITERAL = /"((?:\\.|[^"])*)"?|\\(")|(.)/suy;

/**
 * Splits a template by a sticky expression for its fields. One with no field and no quotes is an error, since it would
 * only be handed back.
 */
export function tokenize(template: string, field: RegExp, example: string): Token[] {
  checkPatternLength(template);
  const tokens: Token[] = [];
  for (let at = 0; at < template.length;) {
    field.lastIndex = LITERAL.lastIndex = at;
    const found = field.exec(template);
    const match = found ?? LITERAL.exec(template)!;
    tokens.push(found ?? match[1]?.replace(/\\(.)/gsu, "$1") ?? match[2] ?? match[3]);
    at += match[0].length;
  }
  if (/^[^"]+$/.test(template) && tokens.every((token) => typeof token === "string")) {
    throw new QuernError("execution", `The pattern '${template}' has no field`, { hint: `Write one like ${example}.` });
  }
  return tokens;
}

/** The `st` of `21st` for some digits, in the case of `marker`, which is `TH` or `th`. */
export function ordinalSuffix(digits: string, marker: string): string {
  const suffix = digits.at(-2) === "1" ? "th" : ["th", "st", "nd", "rd"][Number(digits.at(-1))] ?? "th";
  return inCaseOf(marker, suffix);
}

/** `text` in capitals or in lower case if `model` is, and otherwise as it is. */
export function inCaseOf(model: string, text: string): string {
  if (model === model.toUpperCase()) return text.toUpperCase();
  return model === model.toLowerCase() ? text.toLowerCase() : text;
}

const ROMAN_DIGITS = ["", "a", "aa", "aaa", "ab", "b", "ba", "baa", "baaa", "ac"];

/** A number from 1 to 3999 in Roman numerals. */
export function romanNumeral(value: number): string {
  return [...String(value)].map((digit, i, { length }) => {
    const letters = "IVXLCDM".slice(2 * (length - 1 - i));
    return ROMAN_DIGITS[Number(digit)].replace(/./g, (role) => letters["abc".indexOf(role)]);
  }).join("");
}
