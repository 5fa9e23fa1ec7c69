// Subpaths, because the package's root also loads its IPC readers and Node's streams. The classes are the same.
export { Data, makeData } from "npm:apache-arrow@21.2.0/data";
export { Type, UnionMode } from "npm:apache-arrow@21.2.0/enum";
export { RecordBatch } from "npm:apache-arrow@21.2.0/recordbatch";
export { Field, Schema } from "npm:apache-arrow@21.2.0/schema";
export { Table } from "npm:apache-arrow@21.2.0/table";
export {
  Binary,
  BinaryView,
  Bool,
  DataType,
  Date_,
  Decimal,
  Dictionary,
  Duration,
  FixedSizeBinary,
  FixedSizeList,
  Float,
  Float16,
  Float32,
  Float64,
  Int,
  Int16,
  Int32,
  Int64,
  Int8,
  Interval,
  LargeBinary,
  LargeList,
  LargeUtf8,
  List,
  Map_,
  Null,
  Struct,
  Time,
  Timestamp,
  Uint16,
  Uint32,
  Uint64,
  Uint8,
  Union,
  Utf8,
  Utf8View,
} from "npm:apache-arrow@21.2.0/type";
export { Vector } from "npm:apache-arrow@21.2.0/vector";
