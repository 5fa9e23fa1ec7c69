export * from "hyparquet-compressors";
