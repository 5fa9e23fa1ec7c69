// A table's statistics from those of the files that have been inspected.
import type { FileSummary } from "../../formats/format.ts";
import { type Field, sameType } from "../../types/data_type.ts";
import type { ColumnStatistics, TableStatistics } from "../../types/statistics.ts";
import { type Value, valueKey } from "../../types/value.ts";
import { mergeRanges } from "../memory/column_range.ts";
import type { FileSet, TableFile } from "./file_set.ts";

/** Files that have not been inspected are taken to have as many rows to the byte as the others. */
export function combineStatistics(set: FileSet, files: readonly TableFile[]): TableStatistics {
  if (files.length === 0) return { rowCount: 0 };
  const summaries: FileSummary[] = [];
  let [knownRows, knownBytes, allBytes] = [0, 0, 0];
  for (const { info } of files) {
    const summary = set.summaries.peek(info);
    allBytes += info.size;
    if (summary?.statistics.rowCount === undefined) continue;
    summaries.push(summary);
    knownRows += summary.statistics.rowCount;
    knownBytes += info.size;
  }
  if (summaries.length === 0) return {};
  const rowCount = knownBytes === allBytes ? knownRows : Math.round(knownRows * allBytes / knownBytes);
  const byName = summaries.length === files.length ? summaries.map(columnsByName) : [];
  const stored = set.storedFields.map((field) => combineColumn(field, byName, rowCount));
  const partitions = set.partitionFields.map((_, i) => partitionStatistics(files.map((file) => file.partition[i])));
  return { rowCount, columns: [...stored, ...partitions] };
}

type ColumnsByName = ReadonlyMap<string, { readonly field: Field; readonly statistics?: ColumnStatistics }>;

function columnsByName({ fields, statistics }: FileSummary): ColumnsByName {
  return new Map(fields.map((field, i) => [field.name, { field, statistics: statistics.columns?.[i] }]));
}

function combineColumn(field: Field, files: readonly ColumnsByName[], rowCount: number): ColumnStatistics | undefined {
  const parts = files.map((columns) => {
    const column = columns.get(field.name);
    return column && sameType(column.field.type, field.type) ? column.statistics : undefined;
  });
  if (parts.length <= 1) return parts[0];
  if (!parts.every((part) => part !== undefined)) return undefined;
  const sum = (counts: (number | undefined)[]): number | undefined =>
    counts.every((count) => count !== undefined) ? counts.reduce((total, count) => total + count, 0) : undefined;
  // Few values to a file are likely the same few in each; many are likely all different.
  const distinct = sum(parts.map((part) => part.distinctCount));
  const distinctCount = distinct && distinct < rowCount / 10 ? Math.ceil(distinct / parts.length) : distinct;
  const ranges = parts.map(({ min, max }) => max === undefined ? {} : { min, max });
  return { ...mergeRanges(ranges), nullCount: sum(parts.map((part) => part.nullCount)), distinctCount };
}

function partitionStatistics(values: readonly Value[]): ColumnStatistics {
  const ranges = values.filter((value) => value !== null).map((value) => ({ min: value, max: value }));
  return { ...mergeRanges(ranges), distinctCount: new Set(values.map(valueKey)).size };
}
