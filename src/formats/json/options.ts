import type { RawOptions } from "../format.ts";
import { booleanOption, integerOption, type OptionValues, parseOptions, withAliases } from "../options.ts";
import { TEXT_OPTIONS } from "../text/storage.ts";

const JSON_OPTIONS = {
  ...TEXT_OPTIONS,
  // Fields are found in records, so there must be one.
  schemaInferMaxRecords: withAliases(integerOption(1), "schemaInferMaxRec"),
  newlineDelimited: booleanOption,
  ignoreUnknownFields: booleanOption,
  explicitNulls: booleanOption,
  decimalsAsStrings: booleanOption,
} as const;

export type JsonConfig = OptionValues<typeof JSON_OPTIONS>;

export function jsonConfig(raw: RawOptions): JsonConfig {
  return parseOptions("JSON", JSON_OPTIONS, raw);
}
