// CSV options, under DataFusion's names and @std/csv's. What is left out is detected.
import { notLoadedIn } from "../../common/deferred.ts";
import { QuernError } from "../../common/errors.ts";
import { isInstance } from "../../common/realms.ts";
import type { Settings } from "../../common/settings.ts";
import { patternItems } from "../../types/date_pattern.ts";
import type { RawOptions } from "../format.ts";
import {
  booleanOption,
  choiceOption,
  integerOption,
  type Option,
  type OptionValues,
  parseOptions,
  textOption,
  withAliases,
} from "../options.ts";
import { TEXT_OPTIONS } from "../text/storage.ts";
import { nullMatcher } from "./null_pattern.ts";

/** How SQL text, in which a backslash means nothing, names the characters that are hard to type. */
const CHARACTER_NAMES: ReadonlyMap<unknown, string> = new Map([["\\t", "\t"], ["\\r", "\r"], ["\\n", "\n"]]);

/** One ASCII character as its code. DataFusion takes the code itself too. */
const characterOption: Option<number> = {
  expected: "one ASCII character",
  parse(raw: unknown): number | undefined {
    const text = CHARACTER_NAMES.get(raw) ?? raw;
    return integerOption(1, 127).parse(typeof text === "string" && text.length === 1 ? text.charCodeAt(0) : text);
  },
};

/** A character, or null where empty text turns the feature off. */
const optionalCharacter: Option<number | null> = {
  expected: "one ASCII character, or empty for none",
  parse: (raw: unknown): number | null | undefined => raw === "" || raw === null ? null : characterOption.parse(raw),
};

const terminatorOption: Option<number | "crlf"> = {
  expected: "one ASCII character or CRLF",
  parse: (raw: unknown): number | "crlf" | undefined =>
    typeof raw === "string" && /^(\r\n|\\r\\n|crlf)$/i.test(raw) ? "crlf" : characterOption.parse(raw),
};

const namesOption: Option<readonly string[]> = {
  expected: "a list of names",
  parse(raw: unknown): readonly string[] | undefined {
    const names = typeof raw === "string" ? raw.split(",").map((name) => name.trim()) : raw;
    return Array.isArray(names) && names.length > 0 && names.every((name) => typeof name === "string")
      ? names
      : undefined;
  },
};

/** A `RegExp` is taken for its source and flags, and is never run. */
const patternOption: Option<string> = {
  expected: "a regular expression without back-references or look-around",
  parse(raw: unknown): string | undefined {
    const pattern = isInstance(raw, RegExp) ? `(?${raw.flags.replace(/[^ims]/g, "")}:${raw.source})` : raw;
    if (typeof pattern !== "string") return undefined;
    try {
      nullMatcher(pattern);
      return pattern;
    } catch (error) {
      if (notLoadedIn(error)) throw error;
      return undefined;
    }
  },
};

const timePatternOption: Option<string> = {
  expected: "a strftime pattern such as %d/%m/%Y",
  parse: (raw: unknown): string | undefined => typeof raw === "string" && patternItems(raw) ? raw : undefined,
};

const CSV_OPTIONS = {
  ...TEXT_OPTIONS,
  detect: booleanOption,
  hasHeader: withAliases(booleanOption, "header", "headers", "skipFirstRow"),
  delimiter: withAliases(characterOption, "separator"),
  quote: optionalCharacter,
  escape: optionalCharacter,
  doubleQuote: booleanOption,
  terminator: terminatorOption,
  comment: optionalCharacter,
  newlinesInValues: booleanOption,
  truncatedRows: booleanOption,
  fieldsPerRecord: integerOption(-1),
  lazyQuotes: booleanOption,
  trimLeadingSpace: booleanOption,
  skipRows: integerOption(0),
  skipFooter: integerOption(0),
  skipEmptyRows: booleanOption,
  columns: namesOption,
  nullValue: textOption,
  nullRegex: patternOption,
  quotedNulls: booleanOption,
  decimalComma: booleanOption,
  dateOrder: choiceOption(["dayFirst", "monthFirst", "yearFirst"], {
    dmy: "dayFirst",
    mdy: "monthFirst",
    ymd: "yearFirst",
  }),
  dateFormat: timePatternOption,
  datetimeFormat: timePatternOption,
  timestampFormat: timePatternOption,
  timestampTzFormat: timePatternOption,
  timeFormat: timePatternOption,
  quoteStyle: choiceOption(["necessary", "always", "nonNumeric", "never"]),
  ignoreLeadingWhitespace: booleanOption,
  ignoreTrailingWhitespace: booleanOption,
  escapeFormulas: booleanOption,
  bom: booleanOption,
} as const;

export type CsvConfig = OptionValues<typeof CSV_OPTIONS>;

export function csvConfig(raw: RawOptions, settings: Settings): CsvConfig {
  const options = parseOptions("CSV", CSV_OPTIONS, raw);
  const { delimiter, quote = 0x22, comment, terminator } = options;
  const lineEnds = typeof terminator === "number" ? [terminator] : [0x0a, 0x0d];
  const marks = [delimiter, quote, comment, ...lineEnds].filter((mark) => typeof mark === "number");
  if (new Set(marks).size < marks.length) {
    throw new QuernError("config", "The CSV delimiter, quote, comment and line end must be different characters");
  }
  return { ...options, hasHeader: options.hasHeader ?? settings["catalog.has_header"] ?? undefined };
}
