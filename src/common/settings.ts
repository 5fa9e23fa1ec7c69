// The one table of settings: their types, defaults and meanings.
import { closestName } from "./closest_name.ts";
import { QuernError } from "./errors.ts";
import { booleanOption, choiceOption, integerOption, numberOption, type Option, textOption } from "./option_types.ts";

/** The settings of a session, as plain data. Keys are DataFusion's, without the `datafusion.` prefix. */
export interface Settings {
  /** The catalog of a table whose name does not give one. */
  readonly "catalog.default_catalog": string;
  /** The schema of a table whose name does not give one. */
  readonly "catalog.default_schema": string;
  /** Whether CSV files have a header, where their options do not say. Unset, it is detected. */
  readonly "catalog.has_header": boolean | null;
  /** Whether information_schema and SHOW are available. */
  readonly "catalog.information_schema": boolean;
  /** Whether a quoted path or URL in FROM reads those files. */
  readonly "catalog.url_tables": boolean;
  /** The most rows in a batch of results. From 8192 up, scans of few columns work on up to 131072 rows at once. */
  readonly "execution.batch_size": number;
  /** Whether expressions are compiled to JavaScript, where the runtime allows it. */
  readonly "execution.code_generation": boolean;
  /** Whether WITH RECURSIVE is allowed. */
  readonly "execution.enable_recursive_ctes": boolean;
  /** Whether COPY writes partition columns into the files as well as into their paths. */
  readonly "execution.keep_partition_by_columns": boolean;
  /** Whether folders named key=value become columns of a table that declares none. */
  readonly "execution.listing_table_factory_infer_partitions": boolean;
  /** Whether a table over a folder skips subfolders that are not named key=value. */
  readonly "execution.listing_table_ignore_subdirectory": boolean;
  /** Work that reads fewer rows than this stays on the calling thread. */
  readonly "execution.parallel_min_rows": number;
  /** Whether Parquet's binary columns are read as text. */
  readonly "execution.parquet.binary_as_string": boolean;
  /** The rate of false positives of written Bloom filters. Unset, it is 0.05. */
  readonly "execution.parquet.bloom_filter_fpp": number | null;
  /** The distinct values that a written Bloom filter is sized for. Unset, they are counted. */
  readonly "execution.parquet.bloom_filter_ndv": number | null;
  /** Whether row groups are skipped by their Bloom filters. */
  readonly "execution.parquet.bloom_filter_on_read": boolean;
  /** Whether every column is written with a Bloom filter. */
  readonly "execution.parquet.bloom_filter_on_write": boolean;
  /** The unit of Parquet INT96 timestamps. Unset, it is nanoseconds, and a value out of range is an error. */
  readonly "execution.parquet.coerce_int96": "s" | "ms" | "us" | "ns" | null;
  /** The time zone of coerced INT96 timestamps. */
  readonly "execution.parquet.coerce_int96_tz": string | null;
  /** The bytes to which text is cut in the page index. */
  readonly "execution.parquet.column_index_truncate_length": number;
  /** The codec of written pages, with any level in brackets: zstd(3). */
  readonly "execution.parquet.compression": string;
  /** The writer's name in the footer. */
  readonly "execution.parquet.created_by": string;
  /** The most rows in a written page. */
  readonly "execution.parquet.data_page_row_count_limit": number;
  /** The bytes at which a written page ends. */
  readonly "execution.parquet.data_pagesize_limit": number;
  /** Whether columns are written with dictionaries. Unset, those are whose values repeat. */
  readonly "execution.parquet.dictionary_enabled": boolean | null;
  /** The bytes at which a written dictionary stops growing. */
  readonly "execution.parquet.dictionary_page_size_limit": number;
  /** Whether pages are skipped by the page index. */
  readonly "execution.parquet.enable_page_index": boolean;
  /** The encoding of written values that are outside a dictionary. */
  readonly "execution.parquet.encoding":
    | "plain"
    | "rle"
    | "delta_binary_packed"
    | "delta_length_byte_array"
    | "delta_byte_array"
    | "byte_stream_split"
    | null;
  /** The most rows in a written row group. */
  readonly "execution.parquet.max_row_group_size": number;
  /** The bytes of a remote file's end that are fetched in the hope of its footer. */
  readonly "execution.parquet.metadata_size_hint": number;
  /** Whether row groups are skipped by their statistics. */
  readonly "execution.parquet.pruning": boolean;
  /** Whether Parquet's text and binary columns are Utf8View and BinaryView. */
  readonly "execution.parquet.schema_force_view_types": boolean;
  /** Whether the Arrow schema is left out of written files. */
  readonly "execution.parquet.skip_arrow_metadata": boolean;
  /** Whether the field metadata of an embedded Arrow schema is dropped. */
  readonly "execution.parquet.skip_metadata": boolean;
  /** For which parts of a file statistics are written. */
  readonly "execution.parquet.statistics_enabled": "none" | "chunk" | "page";
  /** The bytes to which text is cut in a row group's statistics. */
  readonly "execution.parquet.statistics_truncate_length": number;
  /** The rows that are written between checks of the byte limits. */
  readonly "execution.parquet.write_batch_size": number;
  /** The version of written data pages. */
  readonly "execution.parquet.writer_version": "1.0" | "2.0";
  /** The number of threads that work on a query. It starts as the number of cores, which 0 also means. */
  readonly "execution.target_partitions": number;
  /** The zone of now() and of TIMESTAMP WITH TIME ZONE. Unset, those have no zone and count in UTC. */
  readonly "execution.time_zone": string | null;
  /** Whether integer overflow wraps instead of failing. */
  readonly "execution.wrap_integer_overflow": boolean;
  /** How EXPLAIN draws a plan where it has no FORMAT, ANALYZE or VERBOSE. */
  readonly "explain.format": "indent" | "tree" | "pgjson" | "graphviz";
  /** Whether EXPLAIN leaves out the physical plan. */
  readonly "explain.logical_plan_only": boolean;
  /** Whether EXPLAIN leaves out the logical plan. */
  readonly "explain.physical_plan_only": boolean;
  /** The strftime pattern with which show() prints dates. */
  readonly "format.date_format": string | null;
  /** The strftime pattern with which show() prints Date64 values. */
  readonly "format.datetime_format": string | null;
  /** How show() prints durations. */
  readonly "format.duration_format": "pretty" | "iso8601";
  /** What show() prints for NULL. */
  readonly "format.null": string;
  /** The strftime pattern with which show() prints times of day. */
  readonly "format.time_format": string | null;
  /** The strftime pattern with which show() prints timestamps without a zone. */
  readonly "format.timestamp_format": string | null;
  /** The strftime pattern with which show() prints timestamps with a zone. */
  readonly "format.timestamp_tz_format": string | null;
  /** Whether show() prints each column's type under its name. */
  readonly "format.types_info": boolean;
  /** When off, only the rewrites that execution needs are made. */
  readonly "optimizer.enabled": boolean;
  /** The memory that running queries may hold in all. Unset, it is a share of the machine's. */
  readonly "runtime.memory_limit": number | null;
  /** The folder for spill files. Unset, it is the system's. */
  readonly "runtime.temp_directory": string | null;
  /** Whether an unquoted name may resolve to the one name that differs from it only in case. */
  readonly "sql_parser.case_insensitive_fallback": boolean;
  /** Where NULLs sort when ORDER BY does not say. */
  readonly "sql_parser.default_null_ordering": "nulls_max" | "nulls_min" | "nulls_first" | "nulls_last";
  /** The dialect in which SQL text is read. */
  readonly "sql_parser.dialect": string;
  /** Whether unquoted names are folded to lower case. */
  readonly "sql_parser.enable_ident_normalization": boolean;
  /** Whether VARCHAR, CHAR, TEXT and STRING mean Utf8View instead of Utf8. */
  readonly "sql_parser.map_string_types_to_utf8view": boolean;
  /** Whether 1.5 is a decimal instead of a float. */
  readonly "sql_parser.parse_float_as_decimal": boolean;
}

/** The name of a setting. */
export type SettingKey = keyof Settings;

/** What a setting holds, what it starts as and what it does. */
export interface SettingDefinition<Value> {
  readonly type: Option<Value>;
  readonly initial: Value;
  readonly doc: string;
}

const MAX_BATCH_SIZE = 2 ** 20;

export const DEFAULT_BATCH_SIZE = 8192;
const MAX_THREADS = 1024;

const SIZE_UNITS = ["", "k", "m", "g", "t"];

/** A count of bytes. The units are powers of 1024. */
const byteSizeOption: Option<number> = {
  expected: "a number of bytes, or a size such as 512M or 2G",
  parse(raw: unknown): number | undefined {
    const match = /^(\d+(?:\.\d+)?) ?(?:([kmgt])i?)?b?$/.exec(String(raw).toLowerCase());
    if (!match) return undefined;
    const bytes = Math.floor(Number(match[1]) * 1024 ** SIZE_UNITS.indexOf(match[2] ?? ""));
    return bytes > 0 && Number.isSafeInteger(bytes) ? bytes : undefined;
  },
};

/** The same, or unset. */
function optional<Value>({ expected, parse }: Option<Value>): Option<Value | null> {
  return { expected, parse: (raw) => String(raw).toLowerCase() === "null" ? null : parse(raw) };
}

function setting<Value>(type: Option<Value>, initial: NoInfer<Value>, doc: string): SettingDefinition<Value> {
  return { type, initial, doc };
}

/** Every setting, in the order in which they are listed. */
export const SETTINGS: { readonly [Key in SettingKey]: SettingDefinition<Settings[Key]> } = {
  "catalog.default_catalog": setting(textOption, "datafusion", "The catalog of a table whose name does not give one."),
  "catalog.default_schema": setting(textOption, "public", "The schema of a table whose name does not give one."),
  "catalog.has_header": setting(
    optional(booleanOption),
    null,
    "Whether CSV files have a header, where their options do not say. Unset, it is detected.",
  ),
  "catalog.information_schema": setting(booleanOption, true, "Whether information_schema and SHOW are available."),
  "catalog.url_tables": setting(booleanOption, true, "Whether a quoted path or URL in FROM reads those files."),
  "execution.batch_size": setting(
    integerOption(1, MAX_BATCH_SIZE),
    DEFAULT_BATCH_SIZE,
    "The most rows in a batch of results. From 8192 up, scans of few columns work on up to 131072 rows at once.",
  ),
  "execution.code_generation": setting(
    booleanOption,
    true,
    "Whether expressions are compiled to JavaScript, where the runtime allows it.",
  ),
  "execution.enable_recursive_ctes": setting(booleanOption, true, "Whether WITH RECURSIVE is allowed."),
  "execution.keep_partition_by_columns": setting(
    booleanOption,
    false,
    "Whether COPY writes partition columns into the files as well as into their paths.",
  ),
  "execution.listing_table_factory_infer_partitions": setting(
    booleanOption,
    true,
    "Whether folders named key=value become columns of a table that declares none.",
  ),
  "execution.listing_table_ignore_subdirectory": setting(
    booleanOption,
    true,
    "Whether a table over a folder skips subfolders that are not named key=value.",
  ),
  "execution.parallel_min_rows": setting(
    integerOption(0),
    100_000,
    "Work that reads fewer rows than this stays on the calling thread.",
  ),
  "execution.parquet.binary_as_string": setting(
    booleanOption,
    false,
    "Whether Parquet's binary columns are read as text.",
  ),
  "execution.parquet.bloom_filter_fpp": setting(
    optional(numberOption(1e-9, 0.999)),
    null,
    "The rate of false positives of written Bloom filters. Unset, it is 0.05.",
  ),
  "execution.parquet.bloom_filter_ndv": setting(
    optional(integerOption(1)),
    null,
    "The distinct values that a written Bloom filter is sized for. Unset, they are counted.",
  ),
  "execution.parquet.bloom_filter_on_read": setting(
    booleanOption,
    true,
    "Whether row groups are skipped by their Bloom filters.",
  ),
  "execution.parquet.bloom_filter_on_write": setting(
    booleanOption,
    false,
    "Whether every column is written with a Bloom filter.",
  ),
  "execution.parquet.coerce_int96": setting(
    optional(choiceOption(["s", "ms", "us", "ns"])),
    null,
    "The unit of Parquet INT96 timestamps. Unset, it is nanoseconds, and a value out of range is an error.",
  ),
  "execution.parquet.coerce_int96_tz": setting(
    optional(textOption),
    null,
    "The time zone of coerced INT96 timestamps.",
  ),
  "execution.parquet.column_index_truncate_length": setting(
    integerOption(1),
    64,
    "The bytes to which text is cut in the page index.",
  ),
  "execution.parquet.compression": setting(
    textOption,
    "snappy",
    "The codec of written pages, with any level in brackets: zstd(3).",
  ),
  "execution.parquet.created_by": setting(textOption, "quern", "The writer's name in the footer."),
  "execution.parquet.data_page_row_count_limit": setting(integerOption(1), 32_768, "The most rows in a written page."),
  "execution.parquet.data_pagesize_limit": setting(
    integerOption(1),
    1_048_576,
    "The bytes at which a written page ends.",
  ),
  "execution.parquet.dictionary_enabled": setting(
    optional(booleanOption),
    null,
    "Whether columns are written with dictionaries. Unset, those are whose values repeat.",
  ),
  "execution.parquet.dictionary_page_size_limit": setting(
    integerOption(1),
    4_194_304,
    "The bytes at which a written dictionary stops growing.",
  ),
  "execution.parquet.enable_page_index": setting(booleanOption, true, "Whether pages are skipped by the page index."),
  "execution.parquet.encoding": setting(
    optional(
      choiceOption([
        "plain",
        "rle",
        "delta_binary_packed",
        "delta_length_byte_array",
        "delta_byte_array",
        "byte_stream_split",
      ]),
    ),
    null,
    "The encoding of written values that are outside a dictionary.",
  ),
  "execution.parquet.max_row_group_size": setting(integerOption(1), 131_072, "The most rows in a written row group."),
  "execution.parquet.metadata_size_hint": setting(
    integerOption(0),
    131_072,
    "The bytes of a remote file's end that are fetched in the hope of its footer.",
  ),
  "execution.parquet.pruning": setting(booleanOption, true, "Whether row groups are skipped by their statistics."),
  "execution.parquet.schema_force_view_types": setting(
    booleanOption,
    true,
    "Whether Parquet's text and binary columns are Utf8View and BinaryView.",
  ),
  "execution.parquet.skip_arrow_metadata": setting(
    booleanOption,
    false,
    "Whether the Arrow schema is left out of written files.",
  ),
  "execution.parquet.skip_metadata": setting(
    booleanOption,
    true,
    "Whether the field metadata of an embedded Arrow schema is dropped.",
  ),
  "execution.parquet.statistics_enabled": setting(
    choiceOption(["none", "chunk", "page"]),
    "page",
    "For which parts of a file statistics are written.",
  ),
  "execution.parquet.statistics_truncate_length": setting(
    integerOption(1),
    64,
    "The bytes to which text is cut in a row group's statistics.",
  ),
  "execution.parquet.write_batch_size": setting(
    integerOption(1),
    4096,
    "The rows that are written between checks of the byte limits.",
  ),
  "execution.parquet.writer_version": setting(
    choiceOption(["1.0", "2.0"], { 1: "1.0", 2: "2.0" }),
    "1.0",
    "The version of written data pages.",
  ),
  "execution.target_partitions": setting(
    integerOption(0, MAX_THREADS),
    1,
    "The number of threads that work on a query. It starts as the number of cores, which 0 also means.",
  ),
  "execution.time_zone": setting(
    optional(textOption),
    null,
    "The zone of now() and of TIMESTAMP WITH TIME ZONE. Unset, those have no zone and count in UTC.",
  ),
  "execution.wrap_integer_overflow": setting(
    booleanOption,
    false,
    "Whether integer overflow wraps instead of failing.",
  ),
  "explain.format": setting(
    choiceOption(["indent", "tree", "pgjson", "graphviz"], { text: "indent", json: "pgjson" }),
    "indent",
    "How EXPLAIN draws a plan where it has no FORMAT, ANALYZE or VERBOSE.",
  ),
  "explain.logical_plan_only": setting(booleanOption, false, "Whether EXPLAIN leaves out the physical plan."),
  "explain.physical_plan_only": setting(booleanOption, false, "Whether EXPLAIN leaves out the logical plan."),
  "format.date_format": setting(optional(textOption), null, "The strftime pattern with which show() prints dates."),
  "format.datetime_format": setting(
    optional(textOption),
    null,
    "The strftime pattern with which show() prints Date64 values.",
  ),
  "format.duration_format": setting(choiceOption(["pretty", "iso8601"]), "pretty", "How show() prints durations."),
  "format.null": setting(textOption, "", "What show() prints for NULL."),
  "format.time_format": setting(
    optional(textOption),
    null,
    "The strftime pattern with which show() prints times of day.",
  ),
  "format.timestamp_format": setting(
    optional(textOption),
    null,
    "The strftime pattern with which show() prints timestamps without a zone.",
  ),
  "format.timestamp_tz_format": setting(
    optional(textOption),
    null,
    "The strftime pattern with which show() prints timestamps with a zone.",
  ),
  "format.types_info": setting(booleanOption, false, "Whether show() prints each column's type under its name."),
  "optimizer.enabled": setting(booleanOption, true, "When off, only the rewrites that execution needs are made."),
  "runtime.memory_limit": setting(
    optional(byteSizeOption),
    null,
    "The memory that running queries may hold in all. Unset, it is a share of the machine's.",
  ),
  "runtime.temp_directory": setting(
    optional(textOption),
    null,
    "The folder for spill files. Unset, it is the system's.",
  ),
  "sql_parser.case_insensitive_fallback": setting(
    booleanOption,
    true,
    "Whether an unquoted name may resolve to the one name that differs from it only in case.",
  ),
  "sql_parser.default_null_ordering": setting(
    choiceOption(["nulls_max", "nulls_min", "nulls_first", "nulls_last"], { "": "nulls_max" }),
    "nulls_max",
    "Where NULLs sort when ORDER BY does not say.",
  ),
  "sql_parser.dialect": setting(textOption, "generic", "The dialect in which SQL text is read."),
  "sql_parser.enable_ident_normalization": setting(
    booleanOption,
    true,
    "Whether unquoted names are folded to lower case.",
  ),
  "sql_parser.map_string_types_to_utf8view": setting(
    booleanOption,
    true,
    "Whether VARCHAR, CHAR, TEXT and STRING mean Utf8View instead of Utf8.",
  ),
  "sql_parser.parse_float_as_decimal": setting(booleanOption, false, "Whether 1.5 is a decimal instead of a float."),
};

/** The keys of `SETTINGS`. */
export const SETTING_KEYS: readonly SettingKey[] = Object.keys(SETTINGS) as SettingKey[];

/** The settings of a new session, but for the thread count, which the session takes from the machine. */
export const DEFAULT_SETTINGS: Settings = Object.fromEntries(
  SETTING_KEYS.map((key) => [key, SETTINGS[key].initial]),
) as Record<SettingKey, unknown> as Settings;

/** What may stand before any key. */
export const SETTING_PREFIX = "datafusion.";

/** The setting that a user's spelling means. */
export function settingKey(name: string): SettingKey {
  const lowered = name.toLowerCase();
  if (lowered === "timezone" || lowered === "time.zone") return "execution.time_zone";
  const key = lowered.startsWith(SETTING_PREFIX) ? lowered.slice(SETTING_PREFIX.length) : lowered;
  if (Object.hasOwn(SETTINGS, key)) return key as SettingKey;
  const suggestion = SETTING_KEYS.find((known) => known.endsWith(`.${key}`)) ?? closestName(key, SETTING_KEYS);
  throw new QuernError("config", `There is no setting "${name}"`, { suggestion, hint: "SHOW ALL lists them." });
}

/** Checks a value that was given as text or as a JavaScript value. */
export function settingValue<Key extends SettingKey>(key: Key, given: unknown): Settings[Key] {
  const { type } = SETTINGS[key];
  const value = type.parse(given);
  if (value !== undefined) return value;
  const shown = typeof given === "string" ? `"${given}"` : String(given);
  throw new QuernError("config", `The setting ${key} must be ${type.expected}, not ${shown}`, { option: key });
}
