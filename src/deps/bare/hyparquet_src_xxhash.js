export * from "hyparquet/src/xxhash.js";
