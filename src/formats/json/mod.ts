// JSON, as objects one after another or as one array of them. See docs/formats/json.md.
import type { FileFormat } from "../format.ts";
import { byteSplits, SPLIT_BYTES, splitBytes } from "../text/byte_splits.ts";
import { compressionEnding, isSeekable, withWholeSample } from "../text/storage.ts";
import { inspect, type JsonLayout } from "./inspect.ts";
import { type JsonConfig, jsonConfig } from "./options.ts";
import { type JsonSplit, read } from "./read.ts";

export const format: FileFormat<JsonConfig, JsonLayout, JsonSplit> = {
  options: jsonConfig,
  extension: (options) => `.json${compressionEnding(options)}`,
  inspect,
  detectedOptions: ({ layout: { storage: { compression, encoding }, isArray, root } }) => (
    { compression, encoding, ...root.length > 0 ? { root: root.join(".") } : { newline_delimited: String(!isArray) } }
  ),
  withWholeSample,
  split({ layout, statistics }) {
    // Within an array, nothing short of reading from its start tells its items from theirs.
    const step = isSeekable(layout.storage) && !layout.isArray ? SPLIT_BYTES : null;
    return Promise.resolve(byteSplits(layout, layout.size, statistics.rowCount ?? 0, step));
  },
  byteRanges: splitBytes,
  read,
  writer: async (...args) => (await import("./write.ts")).jsonWriter(...args),
  encoder: async (fields, options) => (await import("./write.ts")).jsonEncoder(fields, options),
};
