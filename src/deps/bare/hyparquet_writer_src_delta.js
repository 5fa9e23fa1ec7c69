export * from "hyparquet-writer/src/delta.js";
