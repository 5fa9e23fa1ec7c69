// Apart from Parquet's other options, so that a session can check its setting without loading them.
import { compressionOption } from "./compression_option.ts";

export const codecOption = compressionOption(
  ["uncompressed", "snappy", "gzip", "brotli", "zstd", "lz4_raw", "lz4_hadoop"],
  { lz4: "lz4_hadoop" },
);
