import { ByteWriter, serializeTCompactProtocol, ThriftStruct } from "../../../deps/hyparquet_writer.ts";

/** A struct's fields by number, as in parquet.thrift. A `number` is an i32 and a `bigint` an i64. */
export type Fields = Readonly<Record<number, unknown>>;

/** A struct to nest in another. Undefined fields are left out. */
export function struct(fields: Fields): Record<`field_${number}`, unknown> {
  return Object.fromEntries(Object.entries(fields).map(([id, value]) => [`field_${id}`, value]));
}

export function encodeStruct(fields: Fields): Uint8Array {
  const writer = new ByteWriter(64);
  serializeTCompactProtocol(writer, struct(fields));
  return writer.getBytes();
}

/** The IntType struct, the only one with an i8 field. */
export function intType(bits: number, signed: boolean): unknown {
  const [TRUE, FALSE, I8] = [1, 2, 3];
  return new ThriftStruct([[1, I8, bits], [2, signed ? TRUE : FALSE, signed]]);
}

/** An i64 field that may be absent. */
export function long(value: number | undefined): bigint | undefined {
  return value === undefined ? undefined : BigInt(value);
}
