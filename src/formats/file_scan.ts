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
  /** The row's position in its file, from 0. */
  | { readonly kind: "rowIndex" };

/** Whether a scan asks for rows' positions, and so must read each file as one part. */
export function countsRows(sources: readonly ColumnSource[]): boolean {
  return sources.some(({ kind }) => kind === "rowIndex");
}

/** One morsel of a file scan. Plain data. */
export interface FilePart {
  readonly format: FormatName;
  readonly file: FileInfo;
  readonly request: ReadRequest;
  readonly split: Split;
  /** One for each field of the scan. */
  readonly sources: readonly ColumnSource[];
}

/** The files of a table, cut into parts that threads can read apart. */
export interface FileScan {
  readonly kind: "files";
  readonly fileSystem: FileSystem;
  /** The projected fields. */
  readonly fields: readonly Field[];
  /** In the table's row order. */
  readonly parts: readonly FilePart[];
}
