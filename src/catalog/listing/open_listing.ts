// Making a table over files: finding them, their partitions and their columns.
import { loadingAsNeeded } from "../../common/deferred.ts";
import { QuernError } from "../../common/errors.ts";
import { mapConcurrently } from "../../common/map_concurrently.ts";
import type { Settings } from "../../common/settings.ts";
import type { FileSummary, FormatName, RawOptions } from "../../formats/format.ts";
import { endingOf, isTextual, loadFormat, withImpliedOptions } from "../../formats/registry.ts";
import { fileMissing } from "../../fs/errors.ts";
import type { FileSystem } from "../../fs/file_system.ts";
import { displayLocation, type FileSystems, type Grants } from "../../fs/mod.ts";
import type { BaseTable } from "../../plan/catalog.ts";
import { type DeclaredKey, type DeclaredOrder, fieldOrder, uniqueKeysOf } from "../../plan/command.ts";
import type { TableSource } from "../../plan/table_source.ts";
import { type DataType, type Field, field } from "../../types/data_type.ts";
import { detectFormat } from "./detect_format.ts";
import { type FileSet, listAll, type TableLocation, withPartitions } from "./file_set.ts";
import { folderSink } from "./folder_sink.ts";
import type { ListedFile } from "./list_files.ts";
import { ListingTable } from "./listing_table.ts";
import { mergeFileFields, mergeNotes } from "./merge_fields.ts";
import { checkPartitionType, inferPartitionKeys, INFERRED_PARTITION_TYPE, partitionsOf } from "./partitions.ts";
import type { ConstantTest } from "./prune_partitions.ts";
import { MAX_OPEN_FILES, Summaries, type SummaryCache } from "./summaries.ts";

/** What a user says of a table over files. */
export interface ListingDefinition {
  readonly locations: readonly string[];
  /** Left out, the endings of the files tell. */
  readonly format?: FormatName;
  readonly options: RawOptions;
  /** Partition columns may be among them. Without them, the files' own are merged. */
  readonly fields?: readonly Field[];
  /** Without these or `fields`, they are found from the names of the folders. */
  readonly partitionBy?: readonly { readonly name: string; readonly type?: DataType }[];
  /** Whether partitions are found, whatever the setting and `fields` say. */
  readonly findsPartitions?: boolean;
  /** Whether the folders within a location's own path count among them. */
  readonly hasOuterPartitions?: boolean;
  /** The types of the partitions that were found, from the texts of each key. Undefined keeps the usual type. */
  partitionTypes?(texts: ReadonlyMap<string, readonly string[]>): readonly (DataType | undefined)[];
  /** Sees the columns that are stored in the files and, where those are text, may give them other types. */
  retype?(fields: readonly Field[]): readonly Field[];
  readonly fileExtension?: string;
  readonly order?: readonly DeclaredOrder[];
  readonly keys?: readonly DeclaredKey[];
  /** Whether queries must treat it as having no end. */
  readonly isUnbounded?: boolean;
  /** Whether a path may name a file that is yet to be written. It takes declared `fields`. */
  readonly mayBeMissing?: boolean;
}

/** What opening a table takes from the session. */
export interface ListingServices {
  readonly fileSystems: Pick<FileSystems, "resolve">;
  readonly settings: Settings;
  readonly mayBeTrue: ConstantTest;
  /** The only files that the table may ever touch, where a policy binds it. */
  readonly grants?: Grants;
  /** What an earlier table with the same definition found. */
  readonly summaries?: SummaryCache;
  readonly signal?: AbortSignal;
}

/** Where the columns are declared, only this many files are inspected at first, for an estimate of the rows. */
const SAMPLED_FILES = 16;

export async function openListing(definition: ListingDefinition, services: ListingServices): Promise<BaseTable> {
  const { settings, signal } = services;
  const { fileExtension, hasOuterPartitions } = definition;
  const { fileSystem, paths } = await resolveAll(definition.locations, services);
  const formatName = definition.format ?? await detectFormat(fileSystem, paths[0], signal);
  const format = await loadFormat(formatName);
  const options = await loadingAsNeeded(() => format.options(definition.options, settings));
  const listings = await listAll(
    { fileSystem, formatName, fileExtension, hasOuterPartitions },
    paths,
    settings,
    signal,
  );
  const locations = listings.map(({ kind }, i) => ({ location: definition.locations[i], path: paths[i], kind }));
  const listed = listings.flatMap((listing) => listing.files);
  checkLocations(definition, locations, listed);

  const partitionKeys = partitionKeysOf(definition, listed, settings);
  const isStored = ({ name }: Field): boolean => !partitionKeys.some((key) => key.name === name);
  const declared = definition.fields?.filter(isStored);
  const cache = services.summaries ?? new Map();
  const summaries = new Summaries(format, options, declared, cache);
  const members = partitionKeys.length === 0 ? listed : listed.filter((file) => partitionsOf(file).length > 0);
  const inspect = ({ info }: ListedFile): Promise<FileSummary> => summaries.get(fileSystem, info, signal);

  if (definition.fields === undefined) {
    if (members.length === 0) throw noFiles(definition, "in partition folders");
    await mapConcurrently(members, MAX_OPEN_FILES, inspect);
  } else {
    // A file that cannot be read is reported by the first query that needs it.
    await Promise.allSettled(members.slice(0, SAMPLED_FILES).map(inspect));
    signal?.throwIfAborted();
  }
  summaries.agree(members.map(({ info }) => info));
  const inspected = definition.fields ? [] : await mapConcurrently(members, MAX_OPEN_FILES, inspect);
  const byFile = inspected.map(({ fields }, i) => ({ file: displayLocation(members[i].info.path), fields }));
  const known = definition.fields ?? mergeFileFields(byFile, isTextual(formatName));

  const found = known.filter(isStored);
  const storedFields = definition.retype?.(found) ?? found;
  const set: FileSet = {
    fileSystem,
    locations,
    fileExtension,
    formatName,
    format,
    options,
    summaries,
    storedFields,
    retyped: definition.retype &&
      new Set(storedFields.filter((stored, i) => stored !== found[i]).map(({ name }) => name)),
    hasOuterPartitions,
    partitionFields: partitionKeys.map((key, i) => partitionField(key, known, definition, hasNullAt(members, i))),
    declared: declared !== undefined,
  };
  const fields = [...set.storedFields, ...set.partitionFields];
  const files = withPartitions(listed, set.partitionFields);
  const order = definition.order?.map((key) => fieldOrder(key, fields));
  const uniqueKeys = uniqueKeysOf(definition.keys ?? [], fields);
  const extent = definition.isUnbounded ? "unbounded" : undefined;
  // A type that was given leaves nothing to note about how one was detected.
  const notes = mergeNotes(storedFields, inspected).map((note, i) => storedFields[i] === found[i] ? note : undefined);
  const reopen = async (signal: AbortSignal): Promise<TableSource> =>
    (await openListing(definition, { ...services, summaries: cache, signal })).source;
  const source = new ListingTable(set, files, services.mayBeTrue, { uniqueKeys, order, extent, notes, reopen });
  const forWriting = withImpliedOptions(formatName, endingOf(`part${fileExtension ?? ""}`), definition.options);
  const written = { ...set, options: format.options(forWriting, settings) };
  return { kind: "table", source, sink: folderSink(written, services.fileSystems, order) };
}

async function resolveAll(
  locations: readonly string[],
  { fileSystems, grants }: ListingServices,
): Promise<{ fileSystem: FileSystem; paths: string[] }> {
  if (locations.length === 0 || locations.includes("")) {
    throw new QuernError("config", "A table over files needs a path");
  }
  const resolved = await Promise.all(locations.map((location) => fileSystems.resolve(location, grants)));
  const [{ fileSystem }] = resolved;
  const stranger = resolved.find((other) => other.fileSystem !== fileSystem);
  if (stranger) {
    const both = [resolved[0], stranger].map(({ path }) => displayLocation(path)).join(" and ");
    throw new QuernError("config", `The files of one table must be in one file system, but ${both} are not`);
  }
  return { fileSystem, paths: resolved.map(({ path }) => path) };
}

function checkLocations(
  definition: ListingDefinition,
  locations: readonly TableLocation[],
  files: readonly ListedFile[],
): void {
  const missing = locations.find(({ kind }) => kind === "nothing");
  if (missing && !(definition.mayBeMissing && definition.fields)) throw fileMissing(displayLocation(missing.path));
  if (files.length === 0 && definition.fields === undefined) throw noFiles(definition, "to take the columns from");
  const single = locations.find(({ kind, path }) => kind === "file" || (kind === "nothing" && /\.\w+$/.test(path)));
  if (single && definition.partitionBy?.length) {
    const hint = 'To name a folder, end the path with "/".';
    throw new QuernError("plan", "A single file cannot be partitioned", { file: displayLocation(single.path), hint });
  }
}

function noFiles({ format, locations }: ListingDefinition, purpose: string): QuernError {
  return new QuernError("io", `There are no ${format ?? "data"} files ${purpose}`, {
    file: locations.map(displayLocation).join(", "),
    hint: "Empty files, and those named with a leading . or _, are skipped.",
  });
}

type PartitionKeys = NonNullable<ListingDefinition["partitionBy"]>;

function partitionKeysOf(
  definition: ListingDefinition,
  files: readonly ListedFile[],
  settings: Settings,
): PartitionKeys {
  if (definition.partitionBy) return definition.partitionBy;
  const infers = definition.findsPartitions ??
    (definition.fields === undefined && settings["execution.listing_table_factory_infer_partitions"]);
  const keys = infers ? [...new Set(inferPartitionKeys(files))] : [];
  const textsAt = (depth: number): string[] => files.flatMap((file) => partitionsOf(file)[depth]?.text ?? []);
  const types = definition.partitionTypes?.(new Map(keys.map((key, depth) => [key, textsAt(depth)])));
  return keys.map((name, i) => ({ name, type: types?.[i] }));
}

/** A partition column has the type that it is given, or else that of the same column inside the files. */
function partitionField(
  { name, type }: PartitionKeys[number],
  known: readonly Field[],
  definition: ListingDefinition,
  hasNull: boolean,
): Field {
  const same = known.find((other) => other.name === name && other.type.kind !== "null");
  const nullable = type !== undefined || hasNull || (definition.fields !== undefined && same?.nullable !== false);
  const result = field(name, type ?? same?.type ?? INFERRED_PARTITION_TYPE, nullable);
  checkPartitionType(result);
  return result;
}

function hasNullAt(files: readonly ListedFile[], depth: number): boolean {
  return files.some((file) => partitionsOf(file)[depth]?.text === null);
}
