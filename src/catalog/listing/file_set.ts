// The files of a table: where they are, how they are read, and what is known of them.
import type { Settings } from "../../common/settings.ts";
import { mapConcurrently } from "../../common/map_concurrently.ts";
import type { FileFormat, FormatName } from "../../formats/format.ts";
import { fileMissing } from "../../fs/errors.ts";
import type { FileSystem } from "../../fs/file_system.ts";
import { displayLocation } from "../../fs/location.ts";
import type { Field } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import { type FolderTest, type ListedFile, listFiles, type Listing } from "./list_files.ts";
import { partitionValues } from "./partitions.ts";
import { MAX_OPEN_FILES, type Summaries } from "./summaries.ts";

/** One of the paths that a table was given, and what was there at first. */
export interface TableLocation {
  /** As the user gave it. */
  readonly location: string;
  /** As its file system knows it. */
  readonly path: string;
  readonly kind: Listing["kind"];
}

/** All that a table over files needs to read them. */
export interface FileSet {
  readonly fileSystem: FileSystem;
  readonly locations: readonly TableLocation[];
  readonly fileExtension: string | undefined;
  readonly formatName: FormatName;
  readonly format: FileFormat;
  readonly options: unknown;
  readonly summaries: Summaries;
  /** The columns that are in the files. They are the table's first. */
  readonly storedFields: readonly Field[];
  readonly partitionFields: readonly Field[];
  /** Whether `storedFields` were given, so that the files' own are cast to them. */
  readonly declared: boolean;
}

/** A file, with its value for each partition column. */
export interface TableFile extends ListedFile {
  readonly partition: readonly Value[];
}

/** Lists each path of a table. */
export function listAll(
  { fileSystem, formatName, fileExtension }: Pick<FileSet, "fileSystem" | "formatName" | "fileExtension">,
  paths: readonly string[],
  settings: Settings,
  signal?: AbortSignal,
  isWanted?: FolderTest,
): Promise<Listing[]> {
  const ignoreSubfolders = settings["execution.listing_table_ignore_subdirectory"];
  const selection = { format: formatName, fileExtension, ignoreSubfolders, isWanted };
  return mapConcurrently(paths, MAX_OPEN_FILES, (path) => listFiles(fileSystem, path, selection, signal));
}

/** The files that each of a table's locations has now. One that was named outright must still be there. */
export async function currentFiles(
  set: FileSet,
  settings: Settings,
  signal?: AbortSignal,
  isWanted?: FolderTest,
): Promise<TableFile[][]> {
  const listings = await listAll(set, set.locations.map(({ path }) => path), settings, signal, isWanted);
  return listings.map(({ kind, files }, i) => {
    const location = set.locations[i];
    if (location.kind === "file" && files.length === 0) throw fileMissing(displayLocation(location.path));
    // The marker of a folder that has been emptied is no file of the table.
    const isMarker = location.kind === "folder" && kind === "file" && files[0].info.size === 0;
    return isMarker ? [] : withPartitions(files, set.partitionFields);
  });
}

/** The files that lie in some partition, with its values. */
export function withPartitions(files: readonly ListedFile[], fields: readonly Field[]): TableFile[] {
  const byFolder = new Map<string, readonly Value[] | undefined>();
  return files.flatMap((file) => {
    const folder = file.folders.join("/");
    if (!byFolder.has(folder)) byFolder.set(folder, partitionValues(file, fields));
    const partition = byFolder.get(folder);
    return partition ? [{ ...file, partition }] : [];
  });
}
