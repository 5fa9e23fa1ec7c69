export * from "hyparquet-compressors/src/brotli.js";
