// Typed tables of options. Code gives camelCase names and real values; SQL gives snake_case names and text.
import { closestName } from "../common/closest_name.ts";
import { QuernError } from "../common/errors.ts";
import type { RawOptions } from "./format.ts";

/** How one option is read. */
export interface Option<Type> {
  /** What a valid value is, to finish the sentence "The option must be ...". */
  readonly expected: string;
  /** Other names that it answers to. */
  readonly aliases?: readonly string[];
  /** The checked value, or undefined if it is not valid. */
  parse(raw: unknown): Type | undefined;
}

/** A format's options, by camelCase name. */
export type OptionTable = Readonly<Record<string, Option<unknown>>>;

/** The options of a table that were given. */
export type OptionValues<Table extends OptionTable> = {
  readonly [Name in keyof Table]?: Table[Name] extends Option<infer Type> ? Type : never;
};

/** Checks `raw` against a table. `subject` names the format in errors. An undefined value counts as not given. */
export function parseOptions<Table extends OptionTable>(
  subject: string,
  table: Table,
  raw: RawOptions,
): OptionValues<Table> {
  const spellings = Object.entries(table).flatMap(([name, { aliases = [] }]) =>
    [name, ...aliases].map((spelling) => ({ spelling, name }))
  );
  const names = new Map(spellings.map(({ spelling, name }) => [fold(spelling), name]));
  const givenAs = new Map<string, string>();
  const values: Record<string, unknown> = {};
  for (const [given, value] of Object.entries(raw)) {
    if (value === undefined) continue;
    const name = names.get(fold(given));
    if (name === undefined) {
      const known = spellings.map(({ spelling }) => /[A-Z]/.test(given) ? spelling : snakeCase(spelling));
      throw new QuernError("config", `Unknown ${subject} option "${given}"`, {
        option: given,
        suggestion: closestName(given, known),
      });
    }
    if (givenAs.has(name)) {
      const reason = `The ${subject} options "${givenAs.get(name)}" and "${given}" set the same thing`;
      throw new QuernError("config", reason, { option: given });
    }
    givenAs.set(name, given);
    values[name] = table[name].parse(value);
    if (values[name] === undefined) {
      const reason = `The ${subject} option "${given}" must be ${table[name].expected}, not ${show(value)}`;
      throw new QuernError("config", reason, { option: given });
    }
  }
  return values as OptionValues<Table>;
}

/** The same option under further names. */
export function withAliases<Type>(option: Option<Type>, ...aliases: string[]): Option<Type> {
  return { ...option, aliases };
}

export const booleanOption: Option<boolean> = {
  expected: "true or false",
  parse(raw: unknown): boolean | undefined {
    const value = typeof raw === "string" ? raw.toLowerCase() : raw;
    if (value === true || value === "true") return true;
    return value === false || value === "false" ? false : undefined;
  },
};

export const textOption: Option<string> = {
  expected: "text",
  parse: (raw: unknown): string | undefined => typeof raw === "string" ? raw : undefined,
};

/** A number from `min` to `max`, both included. */
export function numberOption(min: number, max: number): Option<number> {
  return {
    expected: `a number from ${min} to ${max}`,
    parse(raw: unknown): number | undefined {
      const value = (typeof raw === "string" && raw.trim() !== "") || typeof raw === "bigint" ? Number(raw) : raw;
      return typeof value === "number" && value >= min && value <= max ? value : undefined;
    },
  };
}

/** A whole number from `min` to `max`, both included. */
export function integerOption(min: number, max: number = Number.MAX_SAFE_INTEGER): Option<number> {
  const { parse } = numberOption(min, max);
  return {
    expected: `a whole number ${max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`}`,
    parse: (raw: unknown): number | undefined => Number.isInteger(parse(raw)) ? parse(raw) : undefined,
  };
}

/** One of some words, whatever its case, underscores and hyphens. `synonyms` maps further words to those. */
export function choiceOption<const Choice extends string>(
  choices: readonly Choice[],
  synonyms: Readonly<Record<string, NoInfer<Choice>>> = {},
): Option<Choice> {
  const words = [...choices.map((choice) => [choice, choice] as const), ...Object.entries(synonyms)];
  return {
    expected: `one of ${choices.join(", ")}`,
    parse(raw: unknown): Choice | undefined {
      if (typeof raw !== "string" && typeof raw !== "number") return undefined;
      return words.find(([word]) => fold(word) === fold(String(raw)))?.[1];
    },
  };
}

/** What `hasHeader`, `has_header` and `HAS_HEADER` have in common. */
function fold(name: string): string {
  return name.replace(/[_-]/g, "").toLowerCase();
}

function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (Array.isArray(value)) return "that list";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}
