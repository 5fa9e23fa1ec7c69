// Apache Parquet. A split is a row group, and pages are decoded straight into vectors, only at the rows asked for.
import type { FileFormat } from "../format.ts";
import { inspectFile, type ParquetLayout } from "./inspect.ts";
import { type ParquetOptions, parquetOptions, rowGroupRows } from "./options.ts";
import { readRowGroup, rowGroupBytes } from "./read/row_group.ts";
import { cutRowGroup, type RowGroupPlan, splitFile } from "./split.ts";
import { exactColumn } from "./statistics.ts";

export const format: FileFormat<ParquetOptions, ParquetLayout, RowGroupPlan> = {
  locatesRows: true,
  options: parquetOptions,
  extension: () => ".parquet",
  inspect: inspectFile,
  exactColumn,
  split: splitFile,
  cut: cutRowGroup,
  byteRanges: rowGroupBytes,
  read: readRowGroup,
  writer: async (...args) => (await import("./write/file_writer.ts")).parquetWriter(...args),
  encoder: async (...args) => new (await import("./write/row_group_encoder.ts")).RowGroupEncoder(...args),
  segmentRows: rowGroupRows,
};
