// `read_json_objects`: a column of JSON, for files whose records have too little in common for a table.
import { booleanOption } from "../../common/option_types.ts";
import { outputsOf, projectNode } from "../../plan/builder/output.ts";
import { buildAlias } from "../../plan/builder/relation.ts";
import type { Plan } from "../../plan/plan.ts";
import { field, Json, Utf8 } from "../../types/data_type.ts";
import type { Execution } from "../execution.ts";
import { describeFiles } from "./describe_files.ts";
import { readerOptions } from "./format_options.ts";
import type { ReadCall } from "./read_files.ts";

const OPTIONS = ["compression", "format", "maximum_object_size", "root"];

export async function readJsonObjects(execution: Execution, { name, paths, options }: ReadCall): Promise<Plan> {
  const hasFilename = options.take(booleanOption, "filename");
  const formatOptions = readerOptions("json", options.takeOnly(OPTIONS));
  const { readObjects } = await import("../../formats/json/objects.ts");
  const rows = await describeFiles(execution, name, paths, {
    fields: [field("filename", Utf8, false), field("json", Json, false)],
    format: "json",
    async *rowsOf(file, { settings }) {
      for await (const texts of readObjects(file, formatOptions, settings["execution.batch_size"])) {
        yield texts.map((text) => [text]);
      }
    },
  });
  const [filename, json] = rows.schema;
  return buildAlias(projectNode(rows, outputsOf(hasFilename ? [json, filename] : [json])), name);
}
