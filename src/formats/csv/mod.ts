// CSV, as people save it. See docs/formats/csv.md.
import type { FileFormat } from "../format.ts";
import { byteSplits, SPLIT_BYTES, splitBytes } from "../text/byte_splits.ts";
import { compressionEnding, isSeekable, withWholeSample } from "../text/storage.ts";
import { detectedOptions } from "./detected_options.ts";
import { agree, type CsvFile, inspect } from "./inspect.ts";
import { type CsvConfig, csvConfig } from "./options.ts";
import { type CsvSplit, read } from "./read.ts";

export const format: FileFormat<CsvConfig, CsvFile, CsvSplit> = {
  options: csvConfig,
  extension: (options) => `.csv${compressionEnding(options)}`,
  inspect,
  agree,
  detectedOptions: ({ layout }) => detectedOptions(layout),
  withWholeSample,
  split: ({ layout: { layout, size }, statistics }) =>
    Promise.resolve(
      byteSplits(layout, size, statistics.rowCount ?? 0, isSeekable(layout.storage) ? SPLIT_BYTES : null),
    ),
  byteRanges: splitBytes,
  read,
  writer: async (...args) => (await import("./write.ts")).csvWriter(...args),
  encoder: async (fields, options) => (await import("./write.ts")).csvEncoder(fields, options),
};
