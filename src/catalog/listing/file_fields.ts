import type { TableSource } from "../../plan/table_source.ts";
import { type Field, field, Int64, Utf8 } from "../../types/data_type.ts";

/** Fields that a scan may ask for beyond the table's own, named for the functions that read them. */
export const FILE_FIELDS: readonly Field[] = [
  field("input_file_name", Utf8, false),
  field("file_row_index", Int64, false),
];

/** A table over files. */
export interface FileSource extends TableSource {
  /** The table with `FILE_FIELDS` after its own, and after those each of its own again as text. */
  withFileFields(): FileSource;
}

export function isFileSource(source: TableSource): source is FileSource {
  return "withFileFields" in source;
}

export function withFileFields(fields: readonly Field[]): Field[] {
  return [...fields, ...FILE_FIELDS, ...fields.map(({ name }) => field(name, Utf8))];
}
