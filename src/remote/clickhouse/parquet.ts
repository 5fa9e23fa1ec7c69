// Whether ClickHouse reads a column of a Parquet file as Quern does.
import type { FileSet } from "../../catalog/listing/file_set.ts";
import { sameValues } from "../../catalog/listing/match_columns.ts";
import type { FileSummary } from "../../formats/format.ts";
import type { ColumnNode } from "../../formats/parquet/column_tree.ts";
import type { ParquetLayout } from "../../formats/parquet/inspect.ts";
import { readSchema } from "../../formats/parquet/schema.ts";
import { type DataType, type Field, valueType } from "../../types/data_type.ts";
import { hasRoomFor } from "../widening.ts";
import { DATE32_DAYS } from "./values.ts";

/** Why it might not give these of the table's fields from this file. */
export function objectionToFile(set: FileSet, summary: FileSummary, wanted: readonly Field[]): string | undefined {
  const { footer, options } = summary.layout as ParquetLayout;
  // It does not go by the types that Arrow's writers record beside Parquet's.
  const stored = readSchema(footer.schema, undefined, options);
  const isAlike = ({ name, type, nullable }: Field): boolean => {
    const position = summary.fields.findIndex((field) => field.name === name);
    if (position < 0) {
      return nullable && !summary.fields.some((field) => field.name.toLowerCase() === name.toLowerCase());
    }
    const [own, table] = [summary.fields[position].type, type].map(valueType);
    const isWidened = own.kind === "int" && table.kind === "int" && hasRoomFor(table, own);
    if (!(sameValues(own, table) || isWidened) || !isStoredAs(stored[position].node, own)) return false;
    return own.kind !== "date" || mayBeInRange(set, summary, position);
  };
  const unlike = wanted.find((field) => !isAlike(field));
  return unlike && `ClickHouse would read the column "${unlike.name}" of some file differently`;
}

function isStoredAs(node: ColumnNode, type: DataType): boolean {
  if (node.kind !== "leaf" || node.storedType || node.physical === "INT96") return false;
  if (type.kind === "string") return node.physical === "BYTE_ARRAY";
  if (type.kind === "timestamp") return node.type.kind === "timestamp" && node.type.unit === type.unit;
  return sameValues(node.type, type);
}

/** A date out of its range is an error there, so those that the statistics show are kept from it. */
function mayBeInRange({ format }: FileSet, summary: FileSummary, position: number): boolean {
  const { min, max } = format.exactColumn!(summary, position);
  return [min, max].every((day) => typeof day !== "number" || (day >= DATE32_DAYS.first && day <= DATE32_DAYS.last));
}
