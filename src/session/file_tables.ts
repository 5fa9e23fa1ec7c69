// The tables that `register*` and `read*` make of files.
import { type ListingDefinition, openListing } from "../catalog/listing/open_listing.ts";
import { QuernError } from "../common/errors.ts";
import type { Settings } from "../common/settings.ts";
import type { FormatName } from "../formats/format.ts";
import { formatNamed } from "../formats/registry.ts";
import type { BaseTable } from "../plan/catalog.ts";
import { withRun } from "./run.ts";
import type { Session } from "./session.ts";
import { fieldsOfSpec, type SchemaSpec, typeOfSpec, type TypeSpec } from "./type_spec.ts";

/** A file, folder, glob or URL, or a list of them. */
export type Paths = string | URL | readonly (string | URL)[];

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

/** Opens files for the program itself, which no policy confines. */
export function openFiles(session: Session, paths: Paths, options: ListingOptions): Promise<BaseTable> {
  return withRun(session, { origin: "host", signal: options.signal }, (run) => {
    return openListing(definitionOf(paths, options, session.settings), run.listingServices());
  });
}

function locationsOf(paths: Paths): string[] {
  const list: readonly unknown[] = Array.isArray(paths) ? paths : [paths];
  if (list.every((path) => typeof path === "string" || path instanceof URL)) return list.map(String);
  throw new QuernError("config", "A path must be a string or a URL", {
    hint: "Put bytes or a Blob in a MemoryFileSystem.",
  });
}

function definitionOf(paths: Paths, given: ListingOptions, settings: Settings): ListingDefinition {
  const { format, schema, tablePartitionCols, fileExtension, signal: _signal, ...options } = given;
  if (fileExtension !== undefined && typeof fileExtension !== "string") {
    throw new QuernError("config", "The option fileExtension must be text", { option: "fileExtension" });
  }
  if (tablePartitionCols !== undefined && !Array.isArray(tablePartitionCols)) {
    throw new QuernError("config", "The option tablePartitionCols must be a list", { option: "tablePartitionCols" });
  }
  return {
    locations: locationsOf(paths),
    format: format === undefined ? undefined : formatNamed(format),
    options,
    fields: schema === undefined ? undefined : fieldsOfSpec(schema, settings),
    partitionBy: tablePartitionCols?.map((column) =>
      typeof column === "string" ? { name: column } : { name: column[0], type: typeOfSpec(column[1], settings) }
    ),
    fileExtension,
  };
}
