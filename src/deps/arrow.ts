// Subpaths, because the package's root also loads its IPC readers and Node's streams. The classes are the same.
// This is slow to load, so what every query needs takes only types from it.
export * from "./arrow_schema.ts";
export { Data, makeData } from "npm:apache-arrow@21.2.0/data";
export { RecordBatch } from "npm:apache-arrow@21.2.0/recordbatch";
export { Table } from "npm:apache-arrow@21.2.0/table";
export { Vector } from "npm:apache-arrow@21.2.0/vector";
