export * from "hyparquet/src/bloom.js";
