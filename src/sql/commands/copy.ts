// COPY with a list of options, as PostgreSQL and DuckDB write it: to files, and from them.
import { QuernError } from "../../common/errors.ts";
import { booleanOption } from "../../common/option_types.ts";
import type { FormatName, RawOptions } from "../../formats/format.ts";
import { endingOf, formatNamed } from "../../formats/registry.ts";
import { buildCopy, buildInsert, insertTarget } from "../../plan/build_command.ts";
import type { Copy, Insert } from "../../plan/command.ts";
import { literal, type LiteralExpr } from "../../plan/expr.ts";
import { listType, Utf8 } from "../../types/data_type.ts";
import type * as ast from "../ast.ts";
import { bindQuery } from "../binder/mod.ts";
import { findColumns } from "./columns.ts";
import { at, type CommandContext } from "./context.ts";
import { bindPath } from "./files.ts";
import { type OptionTranslations, translateOptions } from "./foreign_options.ts";

const ONE_FILE_EACH = "Each partition gets one new file, with a name of its own.";

const ANY_FORMAT: OptionTranslations = {
  file_extension: { hint: "A file's ending follows from its format." },
  file_size_bytes: { hint: ONE_FILE_EACH },
  filename_pattern: { hint: ONE_FILE_EACH },
  per_thread_output: { hint: ONE_FILE_EACH, unless: [false] },
  preserve_order: { hint: "Rows always keep their order.", unless: [true] },
  return_files: { hint: "List the files with glob().", unless: [false] },
  return_stats: { hint: "Use parquet_metadata().", unless: [false] },
  use_tmp_file: { hint: "A file always stays hidden until it is complete.", unless: [true] },
};

function forceQuote(columns: unknown): RawOptions {
  if (columns === "*") return { quote_style: "always" };
  const details = { option: "force_quote", hint: "Write FORCE_QUOTE *, or QUOTE_STYLE non_numeric." };
  throw new QuernError("not_implemented", "FORCE_QUOTE of some columns is not supported", details);
}

function keyValueMetadata(parts: unknown): RawOptions {
  if (!Array.isArray(parts) || parts.length % 2 !== 0) {
    throw new QuernError("config", "KV_METADATA takes {key: 'value', ...}", { option: "kv_metadata" });
  }
  return { metadata: new Map(parts.flatMap((key, i) => i % 2 === 0 ? [[key, parts[i + 1]]] : [])) };
}

const WRITER_OPTIONS: Partial<Record<FormatName, OptionTranslations>> = {
  csv: {
    dateformat: "date_format",
    delim: "delimiter",
    force_quote: forceQuote,
    new_line: "terminator",
    null: "null_value",
    nullstr: "null_value",
    sep: "delimiter",
    timestampformat: "timestamp_format",
    prefix: { hint: "Write the text with a query of its own." },
    suffix: { hint: "Write the text with a query of its own." },
  },
  json: {
    array: (value) => ({
      newline_delimited: booleanOption.parse(value) === undefined ? value : !booleanOption.parse(value),
    }),
    dateformat: { hint: "Convert the column with to_char()." },
    timestampformat: { hint: "Convert the column with to_char()." },
  },
  parquet: {
    bloom_filter_false_positive_ratio: "bloom_filter_fpp",
    codec: "compression",
    kv_metadata: keyValueMetadata,
    parquet_version: (value) => ({ writer_version: String(value).replace(/^v/i, "") }),
    row_group_size: "max_row_group_size",
    row_group_size_bytes: "max_row_group_bytes",
    string_dictionary_page_size_limit: "dictionary_page_size_limit",
    dictionary_size_limit: { hint: "Use DICTIONARY_PAGE_SIZE_LIMIT, in bytes." },
    encryption_config: { hint: "Encrypt the finished file." },
    field_ids: { hint: "Columns are matched by name." },
    row_groups_per_file: { hint: ONE_FILE_EACH },
  },
};

/** What to do about the files that a folder already has, by the option that asks for it. */
const WHEN_FILES_EXIST = { append: "append", overwrite: "replace", overwrite_or_ignore: "replacePartitions" } as const;

export function bindCopyTo(context: CommandContext, node: ast.Copy, list: readonly ast.CopyOption[]): Copy {
  const input = bindQuery(context, node.query);
  const location = bindPath(context, node.location);
  const given = optionsOf(list);
  const partitionNames = list.find(({ name }) => name === "partition_by")?.values ?? [];
  const partitionBy = findColumns(context, partitionNames, input.schema);
  given.delete("partition_by");
  return at(node, () => {
    const format = takeFormat(given, location);
    const keepPartitionColumns = takeFlag(given, "write_partition_columns") ??
      context.environment.settings["execution.keep_partition_by_columns"];
    const modes = Object.entries(WHEN_FILES_EXIST).filter(([name]) => takeFlag(given, name));
    if (modes.length > 1) throw new QuernError("config", "Give one of APPEND, OVERWRITE and OVERWRITE_OR_IGNORE");
    const existing = modes.at(0)?.[1] ?? "refuse";
    const singleFile = partitionBy.length === 0 && !location.endsWith("/");
    if (singleFile && existing === "append") {
      const details = { option: "append", hint: "End the path with a slash to add a file to a folder." };
      throw new QuernError("config", "Rows cannot be appended to a file", details);
    }
    const options = withLevel(format, translateOptions(given, { ...ANY_FORMAT, ...WRITER_OPTIONS[format] }));
    const request = { format, options, partitionBy, keepPartitionColumns, singleFile };
    return { ...buildCopy(input, location, request), existing };
  });
}

/** Parquet's codec takes its level in brackets. */
function withLevel(format: FormatName, options: RawOptions): RawOptions {
  const { compression_level: level, ...others } = options;
  if (format !== "parquet" || level === undefined) return options;
  return { ...others, compression: `${options.compression ?? "zstd"}(${level})` };
}

/** An `INSERT` of what the format's reader gives: by name from JSON, and otherwise by position. */
export function bindCopyFrom(context: CommandContext, node: ast.CopyFrom): Insert {
  const { fullName, table: found } = context.lookup(node.table);
  const table = at(node.table, () => insertTarget(fullName, found));
  const all = table.source.fields;
  const positions = node.columns.length > 0 ? findColumns(context, node.columns, all) : [...all.keys()];
  const location = bindPath(context, node.location);
  const given = optionsOf(node.optionList);
  return at(node, () => {
    const format = takeFormat(given, location);
    const rows = context.fileTable!({
      name: `read_${format}`,
      paths: literal(location, Utf8),
      options: new Map([...given].map(([name, value]) => [name, optionLiteral(value)])),
      fields: positions.map((position) => ({ ...all[position], nullable: true })),
    });
    if (rows.schema.length === positions.length) return buildInsert(fullName, table, rows, positions, false);
    throw new QuernError("plan", `The file has ${rows.schema.length} columns, but ${positions.length} are expected`);
  });
}

type OptionValue = string | string[];

function optionLiteral(value: OptionValue): LiteralExpr {
  return literal(value, Array.isArray(value) ? listType(Utf8) : Utf8);
}

/** An option with no value is true. */
function optionsOf(list: readonly ast.CopyOption[]): Map<string, OptionValue> {
  const options = new Map<string, OptionValue>();
  for (const { name, values, span } of list) {
    if (options.has(name)) {
      throw new QuernError("config", `The option "${name}" is given twice`, { span, option: name });
    }
    const texts = values.map(({ text }) => text);
    const value = texts.length > 1 ? texts : texts[0] ?? "true";
    options.set(name, name === "header" ? FLAG_WORDS.get(String(value).toLowerCase()) ?? value : value);
  }
  return options;
}

const FLAG_WORDS: ReadonlyMap<string, string> = new Map(
  [["1", "true"], ["on", "true"], ["0", "false"], ["off", "false"]],
);

/** Where neither the option nor the ending tells, it is CSV. */
function takeFormat(options: Map<string, OptionValue>, location: string): FormatName {
  const named = options.get("format");
  options.delete("format");
  return named === undefined ? endingOf(location).format ?? "csv" : formatNamed(String(named));
}

function takeFlag(options: Map<string, OptionValue>, option: string): boolean | undefined {
  const given = options.get(option);
  if (!options.delete(option)) return undefined;
  const flag = booleanOption.parse(FLAG_WORDS.get(String(given)) ?? given);
  if (flag !== undefined) return flag;
  throw new QuernError("config", `The option "${option}" must be true or false`, { option });
}
