// The functions in FROM that read files, under DuckDB's names.
import { closestName } from "../../common/closest_name.ts";
import { QuernError } from "../../common/errors.ts";
import type { FormatName } from "../../formats/format.ts";
import type { Plan } from "../../plan/plan.ts";
import type { FileCall } from "../../sql/binder/file_call.ts";
import type { Execution } from "../execution.ts";
import { CallOptions, pathsOf } from "./arguments.ts";
import { describeFiles, type FileDescriber, GLOB, parquetDescriber, READ_BLOB, READ_TEXT } from "./describe_files.ts";
import { readFiles } from "./read_files.ts";

const READERS: ReadonlyMap<string, FormatName> = new Map([
  ["read_csv", "csv"],
  ["read_csv_auto", "csv"],
  ["read_json", "json"],
  ["read_json_auto", "json"],
  ["read_ndjson", "json"],
  ["read_ndjson_auto", "json"],
  ["read_parquet", "parquet"],
  ["parquet_scan", "parquet"],
  ["read_avro", "avro"],
  ["read_arrow", "arrow"],
  ["read_xlsx", "excel"],
  ["read_excel", "excel"],
]);

const DESCRIBERS: ReadonlyMap<string, () => FileDescriber | Promise<FileDescriber>> = new Map<
  string,
  () => FileDescriber | Promise<FileDescriber>
>([
  ["glob", () => GLOB],
  ["read_text", () => READ_TEXT],
  ["read_blob", () => READ_BLOB],
  ["parquet_metadata", () => parquetDescriber("chunks")],
  ["parquet_schema", () => parquetDescriber("schema")],
  ["parquet_file_metadata", () => parquetDescriber("file")],
  ["parquet_kv_metadata", () => parquetDescriber("keyValues")],
]);

/** The plan of a call's rows. Its paths are confined like any that SQL names. */
export async function openFileCall(execution: Execution, call: FileCall): Promise<Plan> {
  const plan = await planOfCall(execution, call);
  return plan.kind === "alias" && !call.fields ? { ...plan, fileCall: call } : plan;
}

async function planOfCall(execution: Execution, call: FileCall): Promise<Plan> {
  const { name, fields } = call;
  const format = READERS.get(name);
  const describer = DESCRIBERS.get(name);
  if (!format && !describer) {
    const suggestion = closestName(name, [...READERS.keys(), ...DESCRIBERS.keys()]);
    throw new QuernError("plan", `Cannot find function "${name}"`, { suggestion });
  }
  // Turning off paths in FROM would mean little if a function could name them.
  if (!fields && !execution.context.environment.settings["catalog.url_tables"]) {
    throw new QuernError("plan", `${name} needs the setting catalog.url_tables`, { option: "catalog.url_tables" });
  }
  const paths = pathsOf(call);
  if (format) return readFiles(execution, { name, format, paths, options: new CallOptions(call), fields });
  const [option] = call.options.keys();
  if (option !== undefined) throw new QuernError("config", `${name} has no option "${option}"`, { option });
  return describeFiles(execution, name, paths, await describer!());
}
