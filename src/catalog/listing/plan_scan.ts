// From a scan request to the parts of files that threads will read.
import { mapConcurrently } from "../../common/map_concurrently.ts";
import { type ColumnSource, countsRows, type FilePart, type FileScan } from "../../formats/file_scan.ts";
import type { ReadRequest } from "../../formats/format.ts";
import { wholeFileSplit } from "../../formats/read_part.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { displayLocation, schemeOf } from "../../fs/location.ts";
import { openFile } from "../../fs/open_file.ts";
import type { ScanRequest } from "../../plan/table_source.ts";
import { yieldToEventLoop } from "../../runtime/event_loop.ts";
import { ALWAYS, type ColumnBounds, type Condition, mayHold } from "../../types/condition.ts";
import type { Field } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import { FILE_FIELDS, withFileFields } from "./file_fields.ts";
import type { FileSet, TableFile } from "./file_set.ts";
import { columnLocator, sameValues } from "./match_columns.ts";
import { shareParts } from "./share_parts.ts";
import { MAX_OPEN_FILES } from "./summaries.ts";

/** Cuts the files into parts, leaving out those that cannot hold a wanted row. */
export async function planScan(
  set: FileSet,
  files: readonly TableFile[],
  request: ScanRequest,
): Promise<FileScan> {
  const allFields = withFileFields([...set.storedFields, ...set.partitionFields]);
  const fields = request.projection.map((position) => allFields[position]);
  // Finding a file's first rows takes a request. That is repaid for the first file, which mostly has enough of them.
  const firstLimit = set.fileSystem.isRemote && request.filters.length === 0 ? request.limit : null;
  const partsByFile = await mapConcurrently(files, MAX_OPEN_FILES, async (file, i) => {
    await yieldToEventLoop(request.signal);
    const fromPath = request.projection.map((position) => pathSource(set, file, position));
    if (mayHold(request.condition, (column) => boundsOf(fromPath[column]))) {
      return planFile(set, file, fields, fromPath, { ...request, limit: i === 0 ? firstLimit : null });
    }
    request.counters.bytesPruned += file.info.size;
    return [];
  });
  const whole = partsByFile.flat();
  // Each piece of a remote part would fetch all of it.
  const mayCut = whole.every(({ file, sources }) => schemeOf(file.path) === undefined && !countsRows(sources));
  const parts = mayCut ? shareParts(whole, set.format, request) : whole;
  return { kind: "files", fileSystem: set.fileSystem, fields, parts };
}

async function planFile(
  set: FileSet,
  file: TableFile,
  fields: readonly Field[],
  fromPath: readonly (ColumnSource | undefined)[],
  { members, condition, limit, longBatchSize, settings, signal, counters }: ScanRequest,
): Promise<FilePart[]> {
  const summary = await set.summaries.get(set.fileSystem, file.info, signal);
  const info = set.summaries.fileToOpen(file.info);
  const locate = columnLocator(set, summary, displayLocation(file.info.path));
  const columns: number[] = [];
  const wanted: Field[] = [];
  const sources = fromPath.map((source, i): ColumnSource => {
    const position = source === undefined ? locate(fields[i]) : undefined;
    if (position === undefined) return source ?? { kind: "constant", value: null };
    wanted.push(fields[i]);
    return { kind: "file", index: columns.push(position) - 1 };
  });

  const hasTableType = (index: number): boolean => sameValues(summary.fields[columns[index]].type, wanted[index].type);
  const request: ReadRequest = {
    columns,
    fields: wanted,
    isDeclared: set.retyped && wanted.map(({ name }) => set.retyped!.has(name)),
    members: members?.filter((_, i) => sources[i].kind === "file"),
    condition: countsRows(sources) ? ALWAYS : restrict(condition, sources, hasTableType),
    batchSize: settings["execution.batch_size"],
    longBatchSize,
    limit: limit ?? undefined,
  };
  let opened: Promise<ReadableFile> | undefined;
  try {
    const open = (): Promise<ReadableFile> => opened ??= openFile(set.fileSystem, info, signal);
    const splits = await set.format.split(summary, request, open, counters);
    return (countsRows(sources) ? [wholeFileSplit(splits)] : splits)
      .map((split) => ({ format: set.formatName, file: info, request, split, sources }));
  } finally {
    await opened?.then((readable) => readable.close(), () => {});
  }
}

/** Where a column comes from, unless it is stored in the file. */
function pathSource(set: FileSet, file: TableFile, position: number): ColumnSource | undefined {
  const partition = position - set.storedFields.length;
  if (partition < 0 || partition >= file.partition.length + FILE_FIELDS.length) return undefined;
  if (partition < file.partition.length) return { kind: "constant", value: file.partition[partition] };
  return partition === file.partition.length
    ? { kind: "constant", value: displayLocation(file.info.path) }
    : { kind: "rowIndex" };
}

function boundsOf(source: ColumnSource | undefined): ColumnBounds {
  return source?.kind === "constant" ? constantBounds(source.value) : {};
}

function constantBounds(value: Value): ColumnBounds {
  return value === null ? { hasOnlyNulls: true } : { min: value, max: value, hasNoNulls: true };
}

const NEVER: Condition = { kind: "any", conditions: [] };

/** The condition over a file's own columns. Tests of constants are decided, and those of cast columns dropped. */
function restrict(
  condition: Condition,
  sources: readonly ColumnSource[],
  isUsable: (index: number) => boolean,
): Condition {
  if ("conditions" in condition) {
    return { ...condition, conditions: condition.conditions.map((part) => restrict(part, sources, isUsable)) };
  }
  const source = sources[condition.column];
  if (source.kind === "file") return isUsable(source.index) ? { ...condition, column: source.index } : ALWAYS;
  return mayHold(condition, () => boundsOf(source)) ? ALWAYS : NEVER;
}
