export { ByteWriter } from "npm:hyparquet-writer@0.17.0/src/bytewriter.js";
export { deltaBinaryPack, deltaByteArray, deltaLengthByteArray } from "npm:hyparquet-writer@0.17.0/src/delta.js";
export { serializeTCompactProtocol, ThriftStruct } from "npm:hyparquet-writer@0.17.0/src/thrift.js";
