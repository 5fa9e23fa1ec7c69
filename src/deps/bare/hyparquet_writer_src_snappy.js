export * from "hyparquet-writer/src/snappy.js";
