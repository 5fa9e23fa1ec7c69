export * from "hyparquet-compressors/src/gzip.js";
