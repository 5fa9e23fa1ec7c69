import { QuernError } from "../../common/errors.ts";
import type { RawOptions } from "../format.ts";
import { booleanOption, integerOption, type Option, type OptionValues, parseOptions, withAliases } from "../options.ts";
import { TEXT_OPTIONS } from "../text/storage.ts";

const pathOption: Option<readonly string[]> = {
  expected: "keys with dots between them, or a list of keys",
  parse(raw: unknown): readonly string[] | undefined {
    if (typeof raw === "string") return raw === "" ? [] : raw.split(".");
    return Array.isArray(raw) && raw.every((key) => typeof key === "string") ? raw : undefined;
  },
};

const JSON_OPTIONS = {
  ...TEXT_OPTIONS,
  // Fields are found in records, so there must be one.
  schemaInferMaxRecords: withAliases(integerOption(1), "schemaInferMaxRec"),
  newlineDelimited: booleanOption,
  root: pathOption,
  detectDates: booleanOption,
  ignoreUnknownFields: booleanOption,
  explicitNulls: booleanOption,
  decimalsAsStrings: booleanOption,
} as const;

export type JsonConfig = OptionValues<typeof JSON_OPTIONS>;

export function jsonConfig(raw: RawOptions): JsonConfig {
  const options = parseOptions("JSON", JSON_OPTIONS, raw);
  if (options.root?.length && options.newlineDelimited !== undefined) {
    throw new QuernError(
      "config",
      'The JSON option "root" leads to an array, so "newline_delimited" cannot go with it',
    );
  }
  return options;
}
