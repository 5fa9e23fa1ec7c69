// The kinds of value that a setting can hold. Each reads the text of `SET` and the values of code alike.

/** Reads one kind of value. */
export interface SettingType<Value> {
  /** What it takes, to finish the sentence "The setting takes ...". */
  readonly expected: string;
  /** Undefined when `given` is no such value. */
  parse(given: unknown): Value | undefined;
}

export const TEXT: SettingType<string> = {
  expected: "text",
  parse: (given) => typeof given === "string" ? given : undefined,
};

export const BOOLEAN: SettingType<boolean> = {
  expected: "true or false",
  parse(given: unknown): boolean | undefined {
    const text = String(given).toLowerCase();
    return text === "true" || text === "false" ? text === "true" : undefined;
  },
};

const SIZE_UNITS = ["", "k", "m", "g", "t"];

/** A count of bytes. The units are powers of 1024. */
export const BYTE_SIZE: SettingType<number> = {
  expected: "a number of bytes, or a size such as 512M or 2G",
  parse(given: unknown): number | undefined {
    const match = /^(\d+(?:\.\d+)?) ?(?:([kmgt])i?)?b?$/.exec(String(given).toLowerCase());
    if (!match) return undefined;
    const bytes = Math.floor(Number(match[1]) * 1024 ** SIZE_UNITS.indexOf(match[2] ?? ""));
    return bytes > 0 && Number.isSafeInteger(bytes) ? bytes : undefined;
  },
};

export function integer(least: number, greatest: number): SettingType<number> {
  return {
    expected: `a whole number from ${least}${greatest < Number.MAX_SAFE_INTEGER ? ` to ${greatest}` : ""}`,
    parse(given: unknown): number | undefined {
      const value = /^\+?\d+$/.test(String(given)) ? Number(given) : NaN;
      return value >= least && value <= greatest ? value : undefined;
    },
  };
}

/** One of some words, in any case, or another spelling of one. */
export function oneOf<const Word extends string>(
  words: readonly Word[],
  spellings: Readonly<Record<string, NoInfer<Word>>> = {},
): SettingType<Word> {
  return {
    expected: `one of ${words.join(", ")}`,
    parse(given: unknown): Word | undefined {
      const text = String(given).toLowerCase();
      return Object.hasOwn(spellings, text) ? spellings[text] : words.find((word) => word === text);
    },
  };
}

/** The same, or unset. */
export function optional<Value>(type: SettingType<Value>): SettingType<Value | null> {
  return {
    expected: type.expected,
    parse: (given) => String(given).toLowerCase() === "null" ? null : type.parse(given),
  };
}
