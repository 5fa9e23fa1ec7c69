// `read_csv` and its kin: a table over files, with its columns typed, renamed and added to as the options ask.
import { type ListingDefinition, openListing } from "../../catalog/listing/mod.ts";
import { closestName } from "../../common/closest_name.ts";
import { QuernError } from "../../common/errors.ts";
import { booleanOption, type Option, textOption } from "../../common/option_types.ts";
import type { Settings } from "../../common/settings.ts";
import type { FormatName } from "../../formats/format.ts";
import { isTextual } from "../../formats/registry.ts";
import { checkDistinctNames } from "../../plan/build_command.ts";
import { buildCall } from "../../plan/builder/call.ts";
import { type Output, projectNode, uniqueNames } from "../../plan/builder/output.ts";
import { buildAlias, buildScan, UNNAMED_TABLE } from "../../plan/builder/relation.ts";
import { columnExpr } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import { type DataType, Date32, type Field, field, Int64, Utf8 } from "../../types/data_type.ts";
import { typeOfSpec } from "../../values/type_spec.ts";
import { castValue } from "../../vector/cast/mod.ts";
import type { Execution } from "../execution.ts";
import { type CallOptions, columnTypesOption, textsOption } from "./arguments.ts";
import { readerOptions } from "./format_options.ts";

export interface ReadCall {
  readonly name: string;
  readonly paths: readonly string[];
  readonly options: CallOptions;
  /** Those of the table that the rows are copied into. */
  readonly fields?: readonly Field[];
}

/** Types by the names of columns, or by their positions. */
type GivenTypes = ReadonlyMap<string, string> | readonly string[];

const typesOption: Option<GivenTypes> = {
  expected: `${columnTypesOption.expected}, or a list of types`,
  parse: (raw: unknown): GivenTypes | undefined => columnTypesOption.parse(raw) ?? textsOption.parse(raw),
};

const filenameOption: Option<boolean | string> = {
  expected: "true, false or a name for the column",
  parse: (raw: unknown): boolean | string | undefined => booleanOption.parse(raw) ?? textOption.parse(raw),
};

export async function readFiles(execution: Execution, call: ReadCall, format: FormatName): Promise<Plan> {
  const { name, paths, options } = call;
  const { settings } = execution.context.environment;
  const filename = options.take(filenameOption, "filename");
  const hasRowNumbers = options.take(booleanOption, "file_row_number");
  if (options.take(booleanOption, "union_by_name") === false) {
    const details = { option: "union_by_name", hint: "The columns of several files are always matched by name." };
    throw new QuernError("not_implemented", "union_by_name = false is not supported", details);
  }
  const columns = options.take(columnTypesOption, "columns");
  const types = format === "csv" ? options.take(typesOption, "types", "dtypes", "column_types") : undefined;
  if (columns && types) throw new QuernError("config", "Give either columns or types", { option: "types" });
  const declared = columns && [...columns].map(([column, type]) => field(column, typeOfSpec(type, settings)));
  const partitioning = takePartitioning(options, settings);
  const rename = format === "csv" ? takeCsvNaming(options) : undefined;
  const namesOf = (fields: readonly Field[]): string[] => {
    const names = fields.map((stored) => stored.name);
    return rename?.(names) ?? names;
  };

  let storedNames: readonly string[] = [];
  const definition: ListingDefinition = {
    locations: paths,
    format,
    options: readerOptions(format, options.takeRest()),
    fields: declared ?? (isTextual(format) ? call.fields : undefined),
    ...partitioning,
    hasOuterPartitions: call.fields === undefined,
    retype(fields) {
      storedNames = namesOf(fields);
      return types ? withTypes(fields, storedNames, types, settings) : fields;
    },
  };
  const { source } = await openListing(definition, execution.listingServices());

  const scan = buildScan(UNNAMED_TABLE, source);
  const outputs = scan.schema.map((column, i): Output => ({
    expr: columnExpr(column),
    name: storedNames[i] ?? column.name,
  }));
  const fileField = (builtIn: string, column: string): Output => ({
    expr: buildCall(execution.context, builtIn, []),
    name: column,
  });
  if (hasRowNumbers) outputs.push(fileField("file_row_index", "file_row_number"));
  if (filename) outputs.push(fileField("input_file_name", filename === true ? "filename" : filename));
  const plan = projectNode(scan, outputs);
  checkDistinctNames(plan.schema);
  return buildAlias(plan, name);
}

function takePartitioning(
  options: CallOptions,
  settings: Settings,
): Pick<ListingDefinition, "findsPartitions" | "partitionTypes"> {
  const findsPartitions = options.take(booleanOption, "hive_partitioning");
  const given = options.take(columnTypesOption, "hive_types") ?? new Map<string, string>();
  const casts = options.take(booleanOption, "hive_types_autocast") ?? true;
  return {
    findsPartitions: findsPartitions ?? (given.size > 0 || undefined),
    partitionTypes(partitions) {
      const keys = [...partitions.keys()];
      const types = new Map([...given].map(([key, type]) => [positionOf(key, keys), typeOfSpec(type, settings)]));
      return keys.map((key, i) => types.get(i) ?? (casts ? typeOfTexts(partitions.get(key)!) : Utf8));
    },
  };
}

/** Integers and dates, if all are. Zero-padded digits count, since folders are named so to sort: `month=01`. */
function typeOfTexts(texts: readonly string[]): DataType | undefined {
  if (texts.length === 0) return undefined;
  if (texts.every((text) => /^-?\d{1,18}$/.test(text))) return Int64;
  const isDate = (text: string): boolean =>
    /^\d{4}-\d\d-\d\d$/.test(text) && castValue(text, Utf8, Date32, { lenient: true }) !== null;
  return texts.every(isDate) ? Date32 : undefined;
}

/** Gives the names of a CSV table's columns from those that were found. */
function takeCsvNaming(options: CallOptions): (found: readonly string[]) => string[] {
  const given = options.take(textsOption, "names", "column_names") ?? [];
  const normalizes = options.take(booleanOption, "normalize_names");
  return (found) => {
    if (given.length > found.length) {
      const reason = `The files have ${found.length} columns, but ${given.length} names are given`;
      throw new QuernError("plan", reason, { option: "names" });
    }
    // Without a header, DuckDB counts from 0 and pads the numbers to one width.
    const isHeadless = found.every((name, i) => name === `column_${i + 1}`);
    const digits = String(found.length - 1).length;
    const names = found.map((name, i) => given[i] ?? (isHeadless ? `column${String(i).padStart(digits, "0")}` : name));
    return normalizes ? uniqueNames(names.map(normalizedName), "_") : names;
  };
}

/** Lower-case letters, digits and underscores, not beginning with a digit. */
function normalizedName(name: string): string {
  const plain = name.normalize("NFKD").toLowerCase().replace(/[^\w\s]/g, "").trim().replace(/\s+/g, "_");
  return /^[a-z_]/.test(plain) ? plain : `_${plain}`;
}

function withTypes(fields: readonly Field[], names: readonly string[], given: GivenTypes, settings: Settings): Field[] {
  const byPosition = "length" in given
    ? new Map(given.entries())
    : new Map([...given].map(([name, type]) => [positionOf(name, names), type]));
  if (byPosition.size > fields.length) {
    const reason = `The files have ${fields.length} columns, but ${byPosition.size} types are given`;
    throw new QuernError("plan", reason, { option: "types" });
  }
  return fields.map((found, i) =>
    byPosition.has(i) ? field(found.name, typeOfSpec(byPosition.get(i)!, settings)) : found
  );
}

/** An exact match comes before one that differs in case. */
function positionOf(wanted: string, names: readonly string[]): number {
  const position = names.includes(wanted)
    ? names.indexOf(wanted)
    : names.findIndex((name) => name.toLowerCase() === wanted.toLowerCase());
  if (position >= 0) return position;
  const suggestion = closestName(wanted, names);
  throw new QuernError("plan", `A type is given for "${wanted}", which is no column of the files`, { suggestion });
}
