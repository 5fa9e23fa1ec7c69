// Readers of option and setting values, which take a real value from code or text from SQL.

/** How one option is read. */
export interface Option<Type> {
  /** What a valid value is, to finish the sentence "The option must be ...". */
  readonly expected: string;
  /** Other names that it answers to. */
  readonly aliases?: readonly string[];
  /** The checked value, or undefined if it is not valid. */
  parse(raw: unknown): Type | undefined;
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
      return words.find(([word]) => foldName(word) === foldName(String(raw)))?.[1];
    },
  };
}

/** What `hasHeader`, `has_header` and `HAS_HEADER` have in common. */
export function foldName(name: string): string {
  return name.replace(/[_-]/g, "").toLowerCase();
}
