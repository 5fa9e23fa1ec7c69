// From a scan request to the parts of files that threads will read.
import { mapConcurrently } from "../../common/map_concurrently.ts";
import { type ColumnSource, countsRows, type FilePart, type FileScan } from "../../formats/file_scan.ts";
import type { ReadRequest } from "../../formats/format.ts";
import { wholeFileSplit } from "../../formats/read_part.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { displayLocation, schemeOf } from "../../fs/location.ts";
import { openFile } from "../../fs/open_file.ts";
import { ROW_ID, type ScanRequest } from "../../plan/table_source.ts";
import { yieldToEventLoop } from "../../runtime/event_loop.ts";
import { ALWAYS, type ColumnBounds, type Condition, mayHold } from "../../types/condition.ts";
import { type Field, field, Int64 } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import { bestFirst, bestValue } from "./best_first.ts";
import { FILE_FIELDS, withFileFields } from "./file_fields.ts";
import type { FileSet, TableFile } from "./file_set.ts";
import { columnLocator, sameValues } from "./match_columns.ts";
import { shareParts } from "./share_parts.ts";
import { MAX_OPEN_FILES } from "./summaries.ts";

const ROW_ID_FIELD: Field = field("row id", Int64, false);

/** Cuts the files into parts, leaving out those that cannot hold a wanted row. */
export async function planScan(
  set: FileSet,
  files: readonly TableFile[],
  request: ScanRequest,
): Promise<FileScan> {
  const allFields = withFileFields([...set.storedFields, ...set.partitionFields]);
  const fields = request.projection.map((position) => position === ROW_ID ? ROW_ID_FIELD : allFields[position]);
  // The files share out the exact integers as their rows' ids.
  const idsPerFile = Math.floor(Number.MAX_SAFE_INTEGER / files.length);
  const chosen = request.chosenRows && positionsByFile(request.chosenRows.ids, idsPerFile);
  // Finding a file's first rows takes a request. That is repaid for the first file, which mostly has enough of them.
  const firstLimit = set.fileSystem.isRemote && request.filters.length === 0 ? request.limit : null;
  const partsByFile = await mapConcurrently(files, MAX_OPEN_FILES, async (file, i) => {
    await yieldToEventLoop(request.signal);
    const fromPath = request.projection.map((position): ColumnSource | undefined =>
      position === ROW_ID ? { kind: "rowIndex", first: i * idsPerFile } : pathSource(set, file, position)
    );
    if ((chosen?.has(i) ?? true) && mayHold(request.condition, (column) => boundsOf(fromPath[column]))) {
      return planFile(set, file, fields, fromPath, { ...request, limit: i === 0 ? firstLimit : null }, chosen?.get(i));
    }
    request.counters.bytesPruned += file.info.size;
    return [];
  });
  const whole = request.topKey ? bestFirst(partsByFile.flat(), request.topKey) : partsByFile.flat();
  // Each piece of a remote part would fetch all of it.
  const mayCut = whole.every(({ file, sources }) => schemeOf(file.path) === undefined && !countsRows(sources));
  const parts = mayCut ? shareParts(whole, set.format, request) : whole;
  return { kind: "files", fileSystem: set.fileSystem, fields, parts };
}

/** The positions in each file of the rows with these ids. */
function positionsByFile(ids: readonly number[], idsPerFile: number): Map<number, number[]> {
  const byFile = new Map<number, number[]>();
  for (const id of ids) {
    const position = id % idsPerFile;
    const file = (id - position) / idsPerFile;
    if (byFile.has(file)) byFile.get(file)!.push(position);
    else byFile.set(file, [position]);
  }
  return byFile;
}

async function planFile(
  set: FileSet,
  file: TableFile,
  fields: readonly Field[],
  fromPath: readonly (ColumnSource | undefined)[],
  { members, condition, limit, topKey, longBatchSize, settings, signal, counters }: ScanRequest,
  rows: readonly number[] | undefined,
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
  const key = topKey && sources[topKey.column];
  const request: ReadRequest = {
    columns,
    fields: wanted,
    isDeclared: set.retyped && wanted.map(({ name }) => set.retyped!.has(name)),
    members: members?.filter((_, i) => sources[i].kind === "file"),
    condition: countsRows(sources) ? ALWAYS : restrict(condition, sources, hasTableType),
    batchSize: settings["execution.batch_size"],
    longBatchSize,
    limit: limit ?? undefined,
    rows,
    boundedColumn: key?.kind === "file" && hasTableType(key.index) ? key.index : undefined,
  };
  let opened: Promise<ReadableFile> | undefined;
  try {
    const open = (): Promise<ReadableFile> => opened ??= openFile(set.fileSystem, info, signal);
    const splits = await set.format.split(summary, request, open, counters);
    return (countsRows(sources) ? [wholeFileSplit(splits)] : splits).map((split) => {
      const best = topKey && bestValue(split.bounds ?? boundsOf(key), topKey);
      return { format: set.formatName, file: info, request, split, sources, best };
    });
  } finally {
    await opened?.then((readable) => readable.close(), () => {});
  }
}

/** Where a column comes from, unless it is stored in the file. */
function pathSource(set: FileSet, file: TableFile, position: number): ColumnSource | undefined {
  const partition = position - set.storedFields.length;
  if (partition < 0 || partition >= file.partition.length + FILE_FIELDS.length) return undefined;
  if (partition < file.partition.length) return { kind: "constant", value: file.partition[partition] };
  if (partition === file.partition.length) return { kind: "constant", value: displayLocation(file.info.path) };
  return set.format.locatesRows ? { kind: "rowIndex", first: 0 } : { kind: "rowCount" };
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
