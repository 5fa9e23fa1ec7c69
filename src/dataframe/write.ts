// Writing a frame's rows, as COPY and INSERT do. The program itself asks for it, so no policy confines it.
import { checkFlags } from "../common/arguments.ts";
import { closestName } from "../common/closest_name.ts";
import { QuernError } from "../common/errors.ts";
import { checkOptionNames } from "../common/option_names.ts";
import { isInstance } from "../common/realms.ts";
import type { FormatName } from "../formats/format.ts";
import { buildCopy, buildInsert, checkDistinctNames, insertTarget } from "../plan/build_command.ts";
import type { Plan } from "../plan/plan.ts";
import { writeRows } from "../session/commands/modify.ts";
import { type RunOptions, withExecution } from "../session/execution.ts";
import { findTable, parseTableName } from "../session/find_table.ts";
import type { Session } from "../session/session.ts";
import { Step } from "./step.ts";

/** The options of writing files, whatever their format. The format's own stand beside them. */
export interface WriteOptions<Name extends string = string> extends RunOptions {
  /** The columns whose values name folders, as `key=value`. */
  readonly partitionBy?: readonly Name[];
  /** Whether the path is the file itself, not a folder for new files. By default it is if it has an ending. */
  readonly singleFile?: boolean;
}

/** The options of `writeTable`. */
export interface WriteTableOptions extends RunOptions {
  /** Whether the rows take the place of all that the table has. */
  readonly overwrite?: boolean;
}

export function writeFiles(
  session: Session,
  input: Plan,
  format: FormatName,
  path: string | URL,
  { signal, onProgress, partitionBy = [], singleFile, ...options }: WriteOptions = {},
): Promise<number> {
  return withExecution(session, { origin: "host", signal, onProgress }, (execution) => {
    if (typeof path !== "string" && !isInstance(path, URL)) {
      throw new QuernError("config", "A path must be a string or a URL");
    }
    checkFlags({ singleFile }, "singleFile");
    const partitions = new Step(execution.context, input).columns([partitionBy]);
    const copy = buildCopy(input, String(path), {
      format,
      options,
      singleFile,
      partitionBy: [...partitions].map((column) => input.schema.indexOf(column)),
      keepPartitionColumns: session.settings["execution.keep_partition_by_columns"],
    });
    return writeRows(execution, copy);
  });
}

export function writeTable(session: Session, input: Plan, name: string, options: WriteTableOptions): Promise<number> {
  checkOptionNames(options, ["overwrite", "signal", "onProgress"]);
  checkFlags(options, "overwrite");
  return withExecution(session, { ...options, origin: "host" }, async (execution) => {
    const found = await findTable(execution, parseTableName(name));
    const table = insertTarget(found.fullName, found.table);
    const known = table.source.fields.map((field) => field.name);
    checkDistinctNames(input.schema);
    const positions = input.schema.map((column) => {
      if (known.includes(column.name)) return known.indexOf(column.name);
      const details = { suggestion: closestName(column.name, known), hint: "Columns are matched by name." };
      throw new QuernError("plan", `Cannot find column "${column.name}" in "${found.fullName.table}"`, details);
    });
    return writeRows(execution, buildInsert(found.fullName, table, input, positions, options.overwrite ?? false));
  });
}
