import { ByteWriter, deltaBinaryPack, deltaByteArray, deltaLengthByteArray } from "../../../deps/hyparquet_writer.ts";
import type { BytesBuilder } from "../../../vector/bytes_builder.ts";
import type { Leaf } from "../column_tree.ts";
import type { ColumnOptions } from "../options.ts";
import { appendHybrid, appendSized } from "./hybrid.ts";
import type { StoredValues } from "./stored_values.ts";

/** The encodings that need no dictionary. */
export type DirectEncoding = NonNullable<ColumnOptions["encoding"]>;

export function canEncode(encoding: DirectEncoding, { physical, width }: Leaf): boolean {
  switch (encoding) {
    case "PLAIN":
      return true;
    case "RLE":
      return physical === "BOOLEAN";
    case "DELTA_BINARY_PACKED":
      return physical === "INT32" || physical === "INT64";
    case "DELTA_LENGTH_BYTE_ARRAY":
      return physical === "BYTE_ARRAY";
    case "DELTA_BYTE_ARRAY":
      return physical === "BYTE_ARRAY" || physical === "FIXED_LEN_BYTE_ARRAY";
    case "BYTE_STREAM_SPLIT":
      return width > 0;
  }
}

export function encodeValues(output: BytesBuilder, encoding: DirectEncoding, leaf: Leaf, values: StoredValues): void {
  const bytes = values.data.subarray(0, values.size);
  switch (encoding) {
    case "PLAIN":
      return output.appendBytes(leaf.physical === "BOOLEAN" ? packBits(bytes) : bytes);
    case "RLE":
      return appendSized(output, () => appendHybrid(output, new Int32Array(bytes), 1));
    case "BYTE_STREAM_SPLIT":
      return output.appendBytes(splitStreams(bytes, leaf.width));
    default:
      return output.appendBytes(deltas(encoding, leaf, values));
  }
}

function deltas(encoding: DirectEncoding, { physical }: Leaf, values: StoredValues): Uint8Array {
  const { data: { buffer }, count, size } = values;
  const output = new ByteWriter(size + 64);
  if (physical === "INT32") deltaBinaryPack(output, new Int32Array(buffer, 0, count), physical);
  else if (physical === "INT64") deltaBinaryPack(output, new BigInt64Array(buffer, 0, count), physical);
  else {
    const arrays = Array.from({ length: count }, (_, i) => values.at(i));
    (encoding === "DELTA_BYTE_ARRAY" ? deltaByteArray : deltaLengthByteArray)(output, arrays);
  }
  return output.getBytes();
}

function packBits(booleans: Uint8Array): Uint8Array {
  const bits = new Uint8Array(Math.ceil(booleans.length / 8));
  for (let i = 0; i < booleans.length; i++) bits[i >> 3] |= booleans[i] << (i & 7);
  return bits;
}

function splitStreams(bytes: Uint8Array, width: number): Uint8Array {
  const streams = new Uint8Array(bytes.length);
  for (let stream = 0, to = 0; stream < width; stream++) {
    for (let from = stream; from < bytes.length; from += width) streams[to++] = bytes[from];
  }
  return streams;
}
