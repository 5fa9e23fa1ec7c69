// Writes numbers by PostgreSQL's templates, such as `FM999,990.00`.
import { QuernError } from "../../../common/errors.ts";
import type { DataType } from "../../../types/data_type.ts";
import { formatDecimal, parseDecimal } from "../../../types/decimal.ts";
import type { Exact, Value } from "../../../types/value.ts";
import { inCaseOf, ordinalSuffix, romanNumeral, type Token, tokenize } from "./template.ts";

const FIELD = /[90.,]|EEEE|FM|MI|PL|PR|RN|SG|TH|[DGLSV]/iy;

/** The locale is always one with a decimal point, and commas between groups. */
const SYNONYMS: Readonly<Record<string, string>> = { D: ".", G: "," };

const ROMAN_WIDTH = 15;

/** What a template says of the digits. */
interface Layout {
  readonly tokens: readonly Token[];
  /** The name of each token that is a field. */
  readonly names: readonly (string | undefined)[];
  readonly wholeDigits: number;
  readonly places: number;
  /** The power of ten that `V` multiplies by. */
  readonly shift: number;
  /** The first and last digit that is written even as a needless zero, or -1. */
  readonly firstZero: number;
  readonly lastZero: number;
  /** False with `FM`. */
  readonly padded: boolean;
}

/** Writes numbers of a type by a template. The digits of one that does not fit are written as `#`. */
export function numberFormatter(template: string, type: DataType): (value: Value) => string {
  const layout = layoutOf(template);
  const textOf = (value: Value): string =>
    type.kind === "decimal" ? formatDecimal(value as Exact, type.scale) : String(value);
  if (layout.names.includes("EEEE")) return (value) => scientific(Number(textOf(value)), layout);
  const roman = layout.tokens[layout.names.indexOf("RN")];
  if (roman !== undefined) return (value) => romanText(Math.round(Number(textOf(value))), roman[0], layout);
  return (value) => positional(textOf(value), layout);
}

function layoutOf(template: string): Layout {
  const tokens = tokenize(template, FIELD, "'FM999,990.00'");
  const names = tokens.map((token) => {
    return typeof token === "string" ? undefined : SYNONYMS[token[0].toUpperCase()] ?? token[0].toUpperCase();
  });
  const count = (...wanted: string[]): number => names.filter((name) => wanted.includes(name!)).length;
  const refuse = (problem: string): never => {
    throw new QuernError("execution", `The pattern '${template}' ${problem}`);
  };
  if (count("L") > 0) refuse("asks for the locale's currency with L: write the symbol itself");
  if (count("9", "0", "RN") === 0 && template !== "") refuse("has no digit");
  if (count(".", "V") > 1) refuse("has more than one decimal point or V");
  if (count("S", "PR") > 0 && count("S", "PR", "MI", "PL", "SG") > 1) refuse("has more than one sign");
  if (count("EEEE") > 0 && !/^[90]+(?:[.D][90]*)?EEEE$/i.test(template)) refuse("has more than digits before EEEE");
  if (count("RN") > 0 && count("RN", "FM") < names.length) refuse("has more than FM beside RN");
  const digits = names.filter((name) => name === "9" || name === "0");
  const digitsAfter = (mark: string): number =>
    names.includes(mark) ? names.slice(names.indexOf(mark)).filter((name) => name === "9" || name === "0").length : 0;
  return {
    tokens,
    names,
    wholeDigits: digits.length - digitsAfter("."),
    places: digitsAfter("."),
    shift: digitsAfter("V"),
    firstZero: digits.indexOf("0"),
    lastZero: digits.lastIndexOf("0"),
    padded: count("FM") === 0,
  };
}

function scientific(value: number, { wholeDigits, places }: Layout): string {
  if (!Number.isFinite(value)) return ` ${"#".repeat(wholeDigits)}.${"#".repeat(places + 4)}`;
  return (value < 0 ? "" : " ") + value.toExponential(Math.min(places, 100)).replace(/([+-])(\d)$/, "$10$2");
}

function romanText(value: number, spelling: string, { padded }: Layout): string {
  if (!(value >= 1 && value <= 3999)) return "#".repeat(ROMAN_WIDTH);
  return inCaseOf(spelling, romanNumeral(value)).padStart(padded ? ROMAN_WIDTH : 0);
}

/** What stands at each digit of the template: a digit, `#`, or "" for a zero that is left out. */
function digitsOf(rounded: Exact | undefined, { wholeDigits, places, firstZero, lastZero, padded }: Layout): string[] {
  const length = wholeDigits + places;
  const text = String(rounded).replace(/^-|^0$/, "");
  if (rounded === undefined || text.length > length) return new Array<string>(length).fill("#");
  const digits = [...text.padStart(length, "0")];
  let end = length;
  while (!padded && end > Math.max(wholeDigits, lastZero + 1) && digits[end - 1] === "0") end--;
  // A number with no other digit keeps its units.
  const firstNeeded = Math.min(length - text.length, end > wholeDigits ? wholeDigits : wholeDigits - 1);
  const start = firstZero < 0 ? firstNeeded : Math.min(firstNeeded, firstZero);
  return digits.map((digit, i) => i >= start && i < end ? digit : "");
}

function positional(number: string, layout: Layout): string {
  const { tokens, names, places, shift, padded } = layout;
  const rounded = parseDecimal(number, places + shift);
  const negative = rounded === undefined ? number.startsWith("-") : rounded < 0;
  const digits = digitsOf(rounded, layout);
  const blank = padded ? " " : "";
  const [opening, closing] = signsOf(negative, layout);
  let text = "";
  let position = 0;
  let started = false;
  tokens.forEach((token, i) => {
    const name = names[i];
    if (name === "." && places === 0) return;
    if (name === "9" || name === "0" || name === ".") {
      const character = name === "." ? "." : digits[position++];
      if (character !== "" && !started) text += opening;
      started ||= character !== "";
      text += character || blank;
      if (name !== "." && position === digits.length) text += closing;
    } else if (name === ",") text += started ? "," : blank;
    else if (name === "MI") text += negative ? "-" : blank;
    else if (name === "PL") text += negative ? blank : "+";
    else if (name === "SG") text += negative ? "-" : "+";
    else if (name === "TH" && !negative && !names.includes(".") && digits[0] !== "#") {
      text += ordinalSuffix(digits.join(""), token[0]);
    } else if (name === undefined) text += token;
  });
  return text;
}

/** What is written right before the first digit, and right after the last. */
function signsOf(negative: boolean, { names, padded }: Layout): [opening: string, closing: string] {
  const blank = padded ? " " : "";
  if (names.includes("PR")) return negative ? ["<", ">"] : [blank, blank];
  if (names.includes("MI") || names.includes("SG")) return ["", ""];
  if (!names.includes("S")) return [negative ? "-" : blank, ""];
  const sign = negative ? "-" : "+";
  return names.slice(names.indexOf("S")).some((name) => name === "9" || name === "0") ? [sign, ""] : ["", sign];
}
