// The files of a table: where they are, how they are read, and what is known of them.
import type { Settings } from "../../common/settings.ts";
import { mapConcurrently } from "../../common/map_concurrently.ts";
import type { FileFormat, FormatName } from "../../formats/format.ts";
import { fileMissing } from "../../fs/errors.ts";
import type { FileSystem } from "../../fs/file_system.ts";
import { displayLocation, isInline } from "../../fs/location.ts";
import type { Field } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import { splitGlob } from "./glob.ts";
import { type FolderTest, isPartitionFolder, type ListedFile, listFiles, type Listing } from "./list_files.ts";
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
  /** The names of the stored fields whose types were given, where the others were found. */
  readonly retyped?: ReadonlySet<string>;
  /** Whether the folders within a location's own path are partitions too, and not only those below it. */
  readonly hasOuterPartitions?: boolean;
}

/** A file, with its value for each partition column. */
export interface TableFile extends ListedFile {
  readonly partition: readonly Value[];
}

/** Lists each path of a table. */
export function listAll(
  set: Pick<FileSet, "fileSystem" | "formatName" | "fileExtension" | "hasOuterPartitions">,
  paths: readonly string[],
  settings: Settings,
  signal?: AbortSignal,
  isWanted?: FolderTest,
): Promise<Listing[]> {
  const ignoreSubfolders = settings["execution.listing_table_ignore_subdirectory"];
  const selection = { format: set.formatName, fileExtension: set.fileExtension, ignoreSubfolders, isWanted };
  return mapConcurrently(paths, MAX_OPEN_FILES, async (path) => {
    const outer = set.hasOuterPartitions ? outerPartitions(path) : [];
    if (outer.length === 0) return listFiles(set.fileSystem, path, selection, signal);
    const isWantedBelow: FolderTest | undefined = isWanted && ((folders) => isWanted([...outer, ...folders]));
    const { kind, files } = await listFiles(set.fileSystem, path, { ...selection, isWanted: isWantedBelow }, signal);
    const above = kind === "file" ? outerPartitions(path.replace(/[^/]*$/, "")) : outer;
    return { kind, files: files.map(({ info, folders }) => ({ info, folders: [...above, ...folders] })) };
  });
}

/** The names of the form `key=value` in a path, above any wildcard. */
function outerPartitions(path: string): string[] {
  if (isInline(path)) return [];
  const fixed = /^https?:/i.test(path) ? path.split(/[?#]/)[0] : splitGlob(path)?.folder ?? path;
  return fixed.split("/").filter(isPartitionFolder);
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
