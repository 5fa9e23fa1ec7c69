export * from "hyparquet-writer/src/encoding.js";
