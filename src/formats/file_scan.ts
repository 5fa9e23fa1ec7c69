import type { FileInfo, FileSystem } from "../fs/file_system.ts";
import type { Field } from "../types/data_type.ts";
import type { Value } from "../types/value.ts";
import type { FormatName, ReadRequest, Split } from "./format.ts";

/** Where a column of a scan comes from in one file. */
export type ColumnSource =
  /** A position in the request's columns, cast if the file's type is not the table's. */
  | { readonly kind: "file"; readonly index: number }
  /** The same for the whole file: a partition value, the file's name, or NULL for a column that it lacks. */
  | { readonly kind: "constant"; readonly value: Value }
  /** The row's position in its file, from `first`, in a format that `locatesRows`. */
  | { readonly kind: "rowIndex"; readonly first: number }
  /** The same from 0 in any other, where it is found by counting. */
  | { readonly kind: "rowCount" };

/** Whether a scan counts rows, and so must read each file as one part. */
export function countsRows(sources: readonly ColumnSource[]): boolean {
  return sources.some(({ kind }) => kind === "rowCount");
}

/** One morsel of a file scan. Plain data. */
export interface FilePart {
  readonly format: FormatName;
  readonly file: FileInfo;
  readonly request: ReadRequest;
  readonly split: Split;
  /** One for each field of the scan. */
  readonly sources: readonly ColumnSource[];
  /** In a scan for a top-k, a value of its first key that none of these rows comes before, if one is known. */
  readonly best?: Value;
}

/** The files of a table, cut into parts that threads can read apart. */
export interface FileScan {
  readonly kind: "files";
  readonly fileSystem: FileSystem;
  /** The projected fields. */
  readonly fields: readonly Field[];
  /** In the table's row order, unless the scan is for a top-k. */
  readonly parts: readonly FilePart[];
}
