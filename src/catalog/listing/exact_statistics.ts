// What is certain of a table, from the files that it has now.
import { mapConcurrently } from "../../common/map_concurrently.ts";
import { displayLocation } from "../../fs/location.ts";
import { combineExact, type ExactColumn, type ExactStatistics } from "../../types/statistics.ts";
import type { Value } from "../../types/value.ts";
import type { FileSet, TableFile } from "./file_set.ts";
import { columnLocator, sameValues } from "./match_columns.ts";
import { MAX_OPEN_FILES } from "./summaries.ts";

/** Of the table's fields at `projection`. Undefined if the format cannot tell. */
export async function exactStatistics(
  set: FileSet,
  files: readonly TableFile[],
  projection: readonly number[],
  signal: AbortSignal,
): Promise<ExactStatistics | undefined> {
  const { format, storedFields } = set;
  if (format.exactColumn === undefined) return undefined;
  const byFile = await mapConcurrently(files, MAX_OPEN_FILES, async ({ info, partition }): Promise<ExactStatistics> => {
    const summary = await set.summaries.get(set.fileSystem, info, signal);
    const rowCount = summary.statistics.rowCount!;
    const locate = columnLocator(set, summary, displayLocation(info.path));
    const columns = projection.map((position): ExactColumn => {
      if (position >= storedFields.length + partition.length) return {};
      if (position >= storedFields.length) return constantColumn(partition[position - storedFields.length], rowCount);
      const field = storedFields[position];
      const stored = locate(field);
      if (stored === undefined) return constantColumn(null, rowCount);
      // A cast may fail or reorder values, and a NULL where none is allowed is an error.
      if (!sameValues(summary.fields[stored].type, field.type)) return {};
      const column = format.exactColumn!(summary, stored);
      return field.nullable || column.nullCount === 0 ? column : {};
    });
    return { rowCount, columns };
  });
  const filled = byFile.filter(({ rowCount }) => rowCount > 0);
  return {
    rowCount: filled.reduce((sum, { rowCount }) => sum + rowCount, 0),
    columns: projection.map((_, i) => combineExact(filled.map(({ columns }) => columns[i]))),
  };
}

function constantColumn(value: Value, rowCount: number): ExactColumn {
  return { min: value, max: value, nullCount: value === null ? rowCount : 0 };
}
