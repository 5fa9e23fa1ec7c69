// How results are printed: what the flags choose at first, and `\pset` later.
import { QuernError } from "../../common/errors.ts";
import { choiceOption, integerOption, type Option } from "../../common/option_types.ts";

const FORMATS = ["table", "record", "markdown", "csv", "tsv", "json", "nd-json"] as const;

/** What other shells call them. */
const FORMAT_ALIASES = {
  automatic: "table",
  box: "table",
  column: "table",
  duckbox: "table",
  line: "record",
  tabs: "tsv",
  jsonl: "nd-json",
  jsonlines: "nd-json",
} as const;

export interface PrintOptions {
  format: typeof FORMATS[number];
  /** `auto` is a screenful of a table on a terminal, and otherwise all. */
  maxrows: number | "auto";
  /** `auto` is a terminal's width, and otherwise no limit. */
  width: number | "auto";
  /** Of one cell. `auto` is part of a screen on a terminal, and otherwise all. */
  maxlines: number | "auto";
}

export const DEFAULT_PRINT_OPTIONS: Readonly<PrintOptions> = {
  format: "table",
  maxrows: "auto",
  width: "auto",
  maxlines: "auto",
};

/** Less than this cannot hold a table. */
export const MIN_WIDTH = 20;

function limitOption(min: number): Option<number | "auto"> {
  const { expected, parse } = integerOption(min);
  return {
    expected: `${expected}, inf or auto`,
    parse(raw: unknown): number | "auto" | undefined {
      if (/^(inf|infinite|none)$/i.test(String(raw))) return Infinity;
      return raw === "auto" ? raw : parse(raw);
    },
  };
}

interface PrintSetting {
  readonly type: Option<unknown>;
  readonly suggestions: readonly string[];
}

/** The members of `PrintOptions`, by name. */
export const PRINT_SETTINGS: ReadonlyMap<string, PrintSetting> = new Map<keyof PrintOptions, PrintSetting>([
  ["format", { type: choiceOption(FORMATS, FORMAT_ALIASES), suggestions: FORMATS }],
  ["maxrows", { type: limitOption(0), suggestions: ["inf", "auto"] }],
  ["width", { type: limitOption(MIN_WIDTH), suggestions: ["inf", "auto"] }],
  ["maxlines", { type: limitOption(1), suggestions: ["inf", "auto"] }],
]);

/** Sets one option from a user's text. */
export function setPrintOption(options: PrintOptions, name: string, text: string): void {
  const setting = PRINT_SETTINGS.get(name);
  if (setting === undefined) {
    const hint = `The options are ${[...PRINT_SETTINGS.keys()].join(", ")}.`;
    throw new QuernError("config", `There is no print option "${name}"`, { hint });
  }
  Object.assign(options, { [name]: parseValue(name, setting.type, text) });
}

/** Reads a value of a flag or an option, or says what it should have been. */
export function parseValue<Value>(name: string, type: Option<Value>, text: string): Value {
  const value = type.parse(text);
  if (value === undefined) throw new QuernError("config", `${name} must be ${type.expected}, not "${text}"`);
  return value;
}
