// DuckDB's and PostgreSQL's names for the options of readers, as each format knows them. Its own names pass unchanged.
import { QuernError } from "../../common/errors.ts";
import { booleanOption } from "../../common/option_types.ts";
import type { FormatName, RawOptions } from "../../formats/format.ts";
import { type OptionTranslations, translateOptions } from "../../sql/commands/foreign_options.ts";
import { textsOption } from "./arguments.ts";

const SKIPS_NO_ROWS = "Read the columns as text, and convert them with TRY_CAST.";
const READS_EVERY_FILE = "Every file is inspected.";
const DECLARE_TYPES = "Give the types with columns.";
const NEEDS_NO_TUNING = "Leave it out.";

/** DuckDB's -1 means every record. */
function sampleSize(value: unknown): RawOptions {
  return { schema_infer_max_records: Number(value) === -1 ? Number.MAX_SAFE_INTEGER : value };
}

function compression(value: unknown): RawOptions {
  return /^auto(_detect)?$/i.test(String(value)) ? {} : { compression: value };
}

function nullTexts(value: unknown): RawOptions {
  const texts = textsOption.parse(value);
  if (texts === undefined || texts.length === 1) return { null_value: texts?.[0] ?? value };
  return { null_regex: `^(?:${texts.map((text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")).join("|")})$` };
}

function decimalSeparator(value: unknown): RawOptions {
  if (value === "." || value === ",") return { decimal_comma: value === "," };
  throw new QuernError("config", `The option "decimal_separator" must be '.' or ','`, { option: "decimal_separator" });
}

/** A flag that stands for `options` when it is true, and for nothing when it is false. */
function flag(name: string, options: RawOptions): (value: unknown) => RawOptions {
  return (value) => {
    const isOn = booleanOption.parse(value);
    if (isOn !== undefined) return isOn ? options : {};
    throw new QuernError("config", `The option "${name}" must be true or false`, { option: name });
  };
}

function jsonLayout(value: unknown): RawOptions {
  const layout = String(value).toLowerCase();
  if (layout === "auto" || layout === "unstructured") return {};
  if (layout === "array") return { newline_delimited: false };
  if (layout === "newline_delimited" || layout === "nd") return { newline_delimited: true };
  const reason = 'The option "format" must be auto, array, newline_delimited or unstructured';
  throw new QuernError("config", reason, { option: "format" });
}

const CSV: OptionTranslations = {
  all_varchar: flag("all_varchar", { schema_infer_max_records: 0 }),
  allow_quoted_nulls: "quoted_nulls",
  auto_detect: "detect",
  compression,
  dateformat: "date_format",
  decimal_separator: decimalSeparator,
  delim: "delimiter",
  max_line_size: "max_record_bytes",
  maximum_line_size: "max_record_bytes",
  new_line: "terminator",
  null: nullTexts,
  null_padding: "truncated_rows",
  nullstr: nullTexts,
  sample_size: sampleSize,
  sep: "delimiter",
  skip: "skip_rows",
  strict_mode: (value) => ({
    lazy_quotes: booleanOption.parse(value) === undefined ? value : !booleanOption.parse(value),
  }),
  timestampformat: "timestamp_format",
  auto_type_candidates: { hint: "Give the types with types." },
  buffer_size: { hint: NEEDS_NO_TUNING },
  files_to_sniff: { hint: READS_EVERY_FILE },
  force_not_null: { hint: "Write coalesce(column, '')." },
  force_null: { hint: "A quoted empty field is NULL already." },
  ignore_errors: { hint: SKIPS_NO_ROWS, unless: [false] },
  parallel: { hint: "Set execution.target_partitions.", unless: [true] },
  rejects_limit: { hint: SKIPS_NO_ROWS },
  rejects_scan: { hint: SKIPS_NO_ROWS },
  rejects_table: { hint: SKIPS_NO_ROWS },
  store_rejects: { hint: SKIPS_NO_ROWS, unless: [false] },
  thousands: { hint: "Read the column as text, and remove the separators with replace()." },
};

const JSON: OptionTranslations = {
  array: flag("array", { newline_delimited: false }),
  compression,
  format: jsonLayout,
  maximum_object_size: "max_record_bytes",
  sample_size: sampleSize,
  auto_detect: { hint: DECLARE_TYPES, unless: [true] },
  convert_strings_to_integers: { hint: DECLARE_TYPES, unless: [false] },
  date_format: { hint: "Convert the text with to_date().", unless: ["iso"] },
  dateformat: { hint: "Convert the text with to_date().", unless: ["iso"] },
  field_appearance_threshold: { hint: DECLARE_TYPES },
  ignore_errors: { hint: SKIPS_NO_ROWS, unless: [false] },
  map_inference_threshold: { hint: DECLARE_TYPES },
  maximum_depth: { hint: DECLARE_TYPES },
  maximum_sample_files: { hint: READS_EVERY_FILE },
  records: { hint: "Each object is a row, and its keys are the columns.", unless: [true, "auto"] },
  timestamp_format: { hint: "Convert the text with to_timestamp().", unless: ["iso"] },
  timestampformat: { hint: "Convert the text with to_timestamp().", unless: ["iso"] },
};

const PARQUET: OptionTranslations = {
  can_have_nan: { hint: "Statistics never hide a NaN.", unless: [true] },
  encryption_config: { hint: "Decrypt the file first." },
  explicit_cardinality: { hint: NEEDS_NO_TUNING },
  schema: { hint: DECLARE_TYPES },
};

const EXCEL: OptionTranslations = {
  all_varchar: { hint: "Cast the columns to TEXT.", unless: [false] },
  empty_as_varchar: { hint: "Cast the columns to TEXT.", unless: [false] },
  ignore_errors: { hint: "A column of mixed cells is read as text.", unless: [false] },
  stop_at_empty: { hint: "Give the cells with range.", unless: [false] },
};

const TRANSLATIONS: Partial<Record<FormatName, OptionTranslations>> = {
  csv: CSV,
  json: JSON,
  parquet: PARQUET,
  excel: EXCEL,
};

export function readerOptions(format: FormatName, all: ReadonlyMap<string, unknown>): RawOptions {
  // Columns that are all text need no sample.
  const given = new Map([...all].filter(([name]) => name !== "sample_size" || all.get("all_varchar") !== true));
  const options = translateOptions(given, TRANSLATIONS[format] ?? {});
  // DuckDB's read_json gives ISO dates their types.
  return format === "json" ? { detect_dates: true, ...options } : options;
}
