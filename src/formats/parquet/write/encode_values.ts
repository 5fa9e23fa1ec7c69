import {
  type ByteWriter,
  deltaBinaryPack,
  deltaByteArray,
  deltaLengthByteArray,
  writeRleBitPackedHybrid,
} from "../../../deps/hyparquet_writer.ts";
import { copyBytes } from "../../../vector/bytes_builder.ts";
import type { Leaf } from "../column_tree.ts";
import type { ColumnOptions } from "../options.ts";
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

export function encodeValues(output: ByteWriter, encoding: DirectEncoding, leaf: Leaf, values: StoredValues): void {
  const bytes = values.data.subarray(0, values.size);
  const each = (): Uint8Array[] => Array.from({ length: values.count }, (_, i) => values.at(i));
  switch (encoding) {
    case "PLAIN":
      if (leaf.physical === "BOOLEAN") return output.appendBytes(packBits(bytes));
      return output.appendBytes(leaf.physical === "BYTE_ARRAY" ? withLengths(values) : bytes);
    case "RLE":
      return appendSizedRuns(output, bytes, 1);
    case "DELTA_BINARY_PACKED":
      if (leaf.physical === "INT32") {
        return deltaBinaryPack(output, new Int32Array(bytes.buffer, 0, values.count), "INT32");
      }
      return deltaBinaryPack(output, new BigInt64Array(bytes.buffer, 0, values.count), "INT64");
    case "DELTA_LENGTH_BYTE_ARRAY":
      return deltaLengthByteArray(output, each());
    case "DELTA_BYTE_ARRAY":
      return deltaByteArray(output, each());
    case "BYTE_STREAM_SPLIT":
      return output.appendBytes(splitStreams(bytes, leaf.width));
  }
}

/** Hybrid runs after their size in four bytes. */
export function appendSizedRuns(output: ByteWriter, values: Uint8Array, width: number): void {
  const at = output.index;
  output.appendUint32(0);
  const size = writeRleBitPackedHybrid(output, values, width);
  output.view.setUint32(at, size, true);
}

function packBits(booleans: Uint8Array): Uint8Array {
  const bits = new Uint8Array(Math.ceil(booleans.length / 8));
  for (let i = 0; i < booleans.length; i++) bits[i >> 3] |= booleans[i] << (i & 7);
  return bits;
}

function withLengths({ data, offsets, count, size }: StoredValues): Uint8Array {
  const bytes = new Uint8Array(size + 4 * count);
  const view = new DataView(bytes.buffer);
  for (let i = 0, at = 0; i < count; i++) {
    view.setInt32(at, offsets[i + 1] - offsets[i], true);
    at = copyBytes(data, offsets[i], offsets[i + 1], bytes, at + 4);
  }
  return bytes;
}

function splitStreams(bytes: Uint8Array, width: number): Uint8Array {
  const streams = new Uint8Array(bytes.length);
  for (let stream = 0, to = 0; stream < width; stream++) {
    for (let from = stream; from < bytes.length; from += width) streams[to++] = bytes[from];
  }
  return streams;
}
