export * from "hyparquet-writer/src/thrift.js";
