// The tables that `register*` and `read*` make of files.
import { type ListingDefinition, type ListingServices, openListing } from "../catalog/listing/mod.ts";
import { checkObject } from "../common/arguments.ts";
import { QuernError } from "../common/errors.ts";
import { isInstance } from "../common/realms.ts";
import type { Settings } from "../common/settings.ts";
import { expectWork } from "../exec/mod.ts";
import type { FormatName } from "../formats/format.ts";
import { formatNamed } from "../formats/registry.ts";
import { MemoryFileSystem } from "../fs/mod.ts";
import type { BaseTable } from "../plan/catalog.ts";
import { fieldsOfSpec, type SchemaSpec, typeOfSpec, type TypeSpec } from "../values/type_spec.ts";
import { withExecution } from "./execution.ts";
import type { Session } from "./session.ts";

/** A file, folder, glob or URL, or a list of them; or else a `File` or `Blob`, or a list of those. */
export type Paths = string | URL | readonly (string | URL)[] | Blob | readonly Blob[];

/** The options of a table over files, whatever their format. The format's own stand beside them. */
export interface FileOptions {
  /** The columns. Without them, those of the files are merged. */
  readonly schema?: SchemaSpec;
  /** The columns that folders named `key=value` give, each a name or `[name, type]`. By default they are found. */
  readonly tablePartitionCols?: readonly (string | readonly [string, TypeSpec])[];
  /** What the names of a folder's files must end with. */
  readonly fileExtension?: string;
  /** Stops the listing and inspecting of the files. */
  readonly signal?: AbortSignal;
}

/** The options of `registerListingTable`: those of any format, and which it is. */
export interface ListingOptions extends FileOptions {
  /** By default, the endings of the files tell. */
  readonly format?: FormatName;
  readonly [formatOption: string]: unknown;
}

/** The options of a method that is named for its format, which they must not contradict. */
export function withFormat(options: FileOptions | undefined, format: FormatName): ListingOptions {
  checkObject(options ?? {});
  const given = (options as ListingOptions | undefined)?.format;
  if (given === undefined || formatNamed(given) === format) return { ...options, format };
  const details = { option: "format", hint: "registerListingTable takes any format." };
  throw new QuernError("config", `This method reads ${format}, not ${given}`, details);
}

/** Opens files for the program itself, which no policy confines. */
export function openFiles(session: Session, paths: Paths, options: ListingOptions): Promise<BaseTable> {
  checkObject(options);
  return withExecution(session, { origin: "host", signal: options.signal }, async (execution) => {
    const { locations, fileSystems = session.fileSystems } = locate(paths);
    const definition = definitionOf(locations, options, session.settings);
    const table = await openListing(definition, { ...execution.listingServices(), fileSystems });
    await expectWork(table.source.statistics().rowCount ?? 0, session.settings, session.memory.limit);
    return table;
  });
}

interface Located {
  readonly locations: readonly string[];
  /** Where they are, if not in the session's file systems. */
  readonly fileSystems?: ListingServices["fileSystems"];
}

function locate(paths: Paths): Located {
  const list: readonly unknown[] = Array.isArray(paths) ? paths : [paths];
  if (list.every((path) => typeof path === "string" || isInstance(path, URL))) return { locations: list.map(String) };
  if (list.every((path) => isInstance(path, Blob))) return locateBlobs(list);
  throw new QuernError("config", "Files must be given all as paths and URLs, or all as Files and Blobs", {
    hint: "For bytes, use new Blob([bytes]).",
  });
}

/** Blobs get a file system of their own, which no other table and no SQL can reach. */
function locateBlobs(blobs: readonly Blob[]): Located {
  const fileSystem = new MemoryFileSystem();
  const taken = new Set<string>();
  const locations = blobs.map((blob, i) => {
    const name = (blob as Partial<File>).name?.replaceAll("/", "_") || "blob";
    const path = taken.has(name) ? `${i + 1}/${name}` : name;
    taken.add(name);
    fileSystem.set(path, blob);
    return path;
  });
  return { locations, fileSystems: { resolve: (path) => Promise.resolve({ fileSystem, path }) } };
}

function definitionOf(locations: readonly string[], given: ListingOptions, settings: Settings): ListingDefinition {
  const { format, schema, tablePartitionCols, fileExtension, signal: _signal, ...options } = given;
  if (fileExtension !== undefined && typeof fileExtension !== "string") {
    throw new QuernError("config", "The option fileExtension must be text", { option: "fileExtension" });
  }
  if (tablePartitionCols !== undefined && !Array.isArray(tablePartitionCols)) {
    throw new QuernError("config", "The option tablePartitionCols must be a list", { option: "tablePartitionCols" });
  }
  return {
    locations,
    format: format === undefined ? undefined : formatNamed(format),
    options,
    fields: schema === undefined ? undefined : fieldsOfSpec(schema, settings),
    partitionBy: tablePartitionCols?.map((column) =>
      typeof column === "string" ? { name: column } : { name: column[0], type: typeOfSpec(column[1], settings) }
    ),
    fileExtension,
  };
}
