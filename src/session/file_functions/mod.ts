// The functions in FROM that read files, under DuckDB's names.
import type { ListedFunction } from "../../catalog/information_schema/mod.ts";
import { closestName } from "../../common/closest_name.ts";
import { QuernError } from "../../common/errors.ts";
import type { FormatName } from "../../formats/format.ts";
import type { Plan } from "../../plan/plan.ts";
import type { FileCall } from "../../sql/binder/file_call.ts";
import type { Execution } from "../execution.ts";
import { CallOptions, pathsOf } from "./arguments.ts";
import { describeFiles, type FileDescriber, GLOB, parquetDescriber, READ_BLOB, READ_TEXT } from "./describe_files.ts";
import { type ReadCall, readFiles } from "./read_files.ts";
import { readJsonObjects } from "./read_objects.ts";
import { sniffCsv } from "./sniff_csv.ts";

/** One of these functions. */
interface FileFunction extends ListedFunction {
  open(execution: Execution, call: ReadCall): Promise<Plan>;
}

type Names = readonly [name: string, ...aliases: string[]];

function fileFunction(
  [name, ...aliases]: Names,
  doc: string,
  open: FileFunction["open"],
  options: string = ", option: Any, ...",
): FileFunction {
  return { kind: "table", name, aliases, doc, forms: [`path: String | List${options}`], open };
}

function reader(names: Names, format: FormatName, title: string): FileFunction {
  return fileFunction(names, `The rows of ${title} files.`, (execution, call) => readFiles(execution, call, format));
}

function describer(name: string, doc: string, load: () => FileDescriber | Promise<FileDescriber>): FileFunction {
  return fileFunction([name], doc, async (execution, { paths, options }) => {
    options.takeOnly([]);
    return describeFiles(execution, name, paths, await load());
  }, "");
}

/** All of them, for `SHOW FUNCTIONS` too. */
export const FILE_FUNCTIONS: readonly FileFunction[] = [
  reader(["read_csv", "read_csv_auto"], "csv", "CSV"),
  reader(["read_json", "read_json_auto", "read_ndjson", "read_ndjson_auto"], "json", "JSON"),
  reader(["read_parquet", "parquet_scan"], "parquet", "Parquet"),
  reader(["read_avro"], "avro", "Avro"),
  reader(["read_arrow"], "arrow", "Arrow IPC"),
  reader(["read_xlsx", "read_excel"], "excel", "Excel"),
  fileFunction(
    ["read_json_objects", "read_json_objects_auto", "read_ndjson_objects"],
    "The text of each object in JSON files.",
    readJsonObjects,
  ),
  fileFunction(["sniff_csv"], "What is detected of CSV files.", sniffCsv),
  describer("glob", "The path of each file.", () => GLOB),
  describer("read_text", "The contents of each file, as text.", () => READ_TEXT),
  describer("read_blob", "The contents of each file, as bytes.", () => READ_BLOB),
  describer("parquet_metadata", "Each column of each row group of Parquet files.", () => parquetDescriber("chunks")),
  describer("parquet_schema", "Each node of the schemas of Parquet files.", () => parquetDescriber("schema")),
  describer("parquet_file_metadata", "The footer of each Parquet file.", () => parquetDescriber("file")),
  describer("parquet_kv_metadata", "The keys and values in Parquet footers.", () => parquetDescriber("keyValues")),
];

const BY_NAME: ReadonlyMap<string, FileFunction> = new Map(
  FILE_FUNCTIONS.flatMap((definition) =>
    [definition.name, ...definition.aliases ?? []].map((name) => [name, definition])
  ),
);

/** The plan of a call's rows. Its paths are confined like any that SQL names. */
export async function openFileCall(execution: Execution, call: FileCall): Promise<Plan> {
  const plan = await planOfCall(execution, call);
  return plan.kind === "alias" && !call.fields ? { ...plan, fileCall: call } : plan;
}

async function planOfCall(execution: Execution, call: FileCall): Promise<Plan> {
  const { name, fields } = call;
  const definition = BY_NAME.get(name);
  if (!definition) {
    const suggestion = closestName(name, BY_NAME.keys());
    throw new QuernError("plan", `Cannot find function "${name}"`, { suggestion });
  }
  // Turning off paths in FROM would mean little if a function could name them.
  if (!fields && !execution.context.environment.settings["catalog.url_tables"]) {
    throw new QuernError("plan", `${name} needs the setting catalog.url_tables`, { option: "catalog.url_tables" });
  }
  return await definition.open(execution, { name, paths: pathsOf(call), options: new CallOptions(call), fields });
}
