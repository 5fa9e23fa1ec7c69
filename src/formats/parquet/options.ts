// Parquet's options, under DataFusion's names.
import { QuernError } from "../../common/errors.ts";
import { isInstance } from "../../common/realms.ts";
import { DEFAULT_SETTINGS, SETTING_KEYS, type Settings } from "../../common/settings.ts";
import type { RawOptions } from "../format.ts";
import {
  booleanOption,
  choiceOption,
  integerOption,
  numberOption,
  type Option,
  type OptionValues,
  parseOptions,
  textOption,
  withAliases,
} from "../options.ts";
import { codecOption } from "../parquet_codec_option.ts";

/** A writer holds a whole row group in memory. */
const MAX_ROW_GROUP_BYTES = 2 ** 30;

const metadataOption: Option<ReadonlyMap<string, string>> = {
  expected: "an object whose values are text",
  parse(raw: unknown): ReadonlyMap<string, string> | undefined {
    if (typeof raw !== "object" || raw === null) return undefined;
    const entries = isInstance(raw, Map) ? [...raw] : Object.entries(raw);
    return entries.every((entry) => entry.every((part) => typeof part === "string")) ? new Map(entries) : undefined;
  },
};

/** The options for writing that one column may have for itself, as `name::column`. */
const COLUMN_OPTIONS = {
  compression: codecOption,
  encoding: choiceOption([
    "PLAIN",
    "RLE",
    "DELTA_BINARY_PACKED",
    "DELTA_LENGTH_BYTE_ARRAY",
    "DELTA_BYTE_ARRAY",
    "BYTE_STREAM_SPLIT",
  ]),
  dictionaryEnabled: booleanOption,
  statisticsEnabled: choiceOption(["none", "chunk", "page"]),
  bloomFilterEnabled: withAliases(booleanOption, "bloomFilterOnWrite"),
  bloomFilterFpp: numberOption(1e-9, 0.999),
  bloomFilterNdv: integerOption(1),
} as const;

const OPTIONS = {
  pruning: booleanOption,
  enablePageIndex: booleanOption,
  bloomFilterOnRead: booleanOption,
  verifyChecksums: booleanOption,
  metadataSizeHint: integerOption(0),
  binaryAsString: booleanOption,
  uuidAsBinary: booleanOption,
  enumAsBinary: booleanOption,
  schemaForceViewTypes: booleanOption,
  skipMetadata: booleanOption,
  coerceInt96: choiceOption(["s", "ms", "us", "ns"]),
  coerceInt96Tz: textOption,

  ...COLUMN_OPTIONS,
  maxRowGroupSize: integerOption(1),
  maxRowGroupBytes: integerOption(1, MAX_ROW_GROUP_BYTES),
  dataPagesizeLimit: integerOption(1),
  dataPageRowCountLimit: integerOption(1),
  dictionaryPageSizeLimit: integerOption(1),
  writeBatchSize: integerOption(1),
  writerVersion: choiceOption(["1.0", "2.0"], { 1: "1.0", 2: "2.0" }),
  statisticsTruncateLength: integerOption(1),
  columnIndexTruncateLength: integerOption(1),
  createdBy: textOption,
  skipArrowMetadata: booleanOption,
  metadata: metadataOption,
} as const;

export type ColumnOptions = OptionValues<typeof COLUMN_OPTIONS>;

/** The options that were given. Each has its default where it is used. */
export interface ParquetOptions extends OptionValues<typeof OPTIONS> {
  /** By the name of a column, or the dotted path of a leaf. */
  readonly columns: ReadonlyMap<string, ColumnOptions>;
}

/** The most rows that are written to a row group. That is what one thread reads, so a file should have many. */
export function rowGroupRows({ maxRowGroupSize = 131_072 }: ParquetOptions): number {
  return maxRowGroupSize;
}

const SETTING_PREFIX = "execution.parquet.";

/** Only the settings that were changed count, since some defaults depend on which other options are given. */
function optionsInSettings(settings: Settings): RawOptions {
  const changed = SETTING_KEYS.filter((key) =>
    key.startsWith(SETTING_PREFIX) && settings[key] !== DEFAULT_SETTINGS[key]
  );
  return Object.fromEntries(changed.map((key) => [key.slice(SETTING_PREFIX.length), settings[key]]));
}

export function parquetOptions(raw: RawOptions, settings: Settings): ParquetOptions {
  const general: [string, unknown][] = [];
  const metadata = new Map<string, string>();
  const columns = new Map<string, ColumnOptions>();
  for (const [key, value] of Object.entries(raw)) {
    const [, name, target] = /^(.*?)::(.*)$/s.exec(key) ?? [];
    if (name === undefined) general.push([key, value]);
    else if (name.toLowerCase() === "metadata") metadata.set(target, String(value));
    else {columns.set(target, {
        ...columns.get(target),
        ...parseOptions("Parquet column", COLUMN_OPTIONS, { [name]: value }),
      });}
  }
  if (metadata.has("")) throw new QuernError("config", "The Parquet option metadata:: needs a key after it");
  const options = parseOptions("Parquet", OPTIONS, Object.fromEntries(general));
  return {
    ...parseOptions("Parquet", OPTIONS, optionsInSettings(settings)),
    ...options,
    metadata: new Map([...options.metadata ?? [], ...metadata]),
    columns,
  };
}
