import { messageOf, QuernError } from "../common/errors.ts";
import { guarded } from "../common/public_error.ts";
import type { Settings } from "../common/settings.ts";
import type * as arrow from "../deps/arrow.ts";
import type { TableSource } from "../plan/table_source.ts";
import { checkRowSource, type RowSource } from "./row_stream.ts";
import { arrowSource, type DataOptions, isRecordBatch, rowsSource, shallowCopy } from "./sources.ts";

/** A table of all that a source gives. The types are found once it has ended, so no late value can contradict them. */
export async function gatheredSource(
  source: RowSource,
  options: DataOptions,
  settings: Settings,
): Promise<TableSource> {
  const rows: object[] = [];
  const batches: arrow.RecordBatch[] = [];
  checkRowSource(source);
  try {
    for await (const item of source) {
      if (isRecordBatch(item)) batches.push(item);
      else for (const row of Array.isArray(item) ? item : [item]) rows.push(shallowCopy(row));
    }
  } catch (cause) {
    throw new QuernError("execution", `The source of rows failed: ${messageOf(cause)}`, { cause });
  }
  if (batches.length === 0) return guarded(() => rowsSource(rows, options, settings));
  if (rows.length > 0) throw new QuernError("data", "A source must give rows or batches, but gave both");
  if (options.schema !== undefined) {
    throw new QuernError("config", "Batches have their own schema", { option: "schema" });
  }
  return guarded(() => arrowSource(batches));
}
