// The codecs of Avro's blocks, under the names that its files give them.
import { QuernError } from "../../common/errors.ts";
import { littleEndianBytes } from "../../compression/codec.ts";
import type { Compression } from "../../compression/codecs.ts";
import { crc32 } from "../../compression/crc32.ts";
import { compress, decompress, joinBytes, MAX_BLOCK_BYTES } from "../../compression/mod.ts";
import type { Allocator } from "../../vector/allocator.ts";
import { damaged } from "./binary.ts";

export const CODECS = ["uncompressed", "deflate", "snappy", "zstd", "bzip2", "xz"] as const;

export type Codec = typeof CODECS[number];

const CHECKSUM_BYTES = 4;

/** The name that a file gives a codec. */
export function nameInFile(codec: Codec): string {
  return codec === "uncompressed" ? "null" : codec === "zstd" ? "zstandard" : codec;
}

export function codecNamed(name: string): Codec {
  const codec = CODECS.find((known) => nameInFile(known) === name);
  if (codec === undefined) throw new QuernError("data", `The Avro codec ${JSON.stringify(name)} is unknown`);
  return codec;
}

export async function decompressBlock(
  codec: Codec,
  bytes: Uint8Array,
  allocator: Allocator,
  signal: AbortSignal | undefined,
): Promise<Uint8Array> {
  if (codec === "uncompressed") {
    const copy = allocator.uint8(bytes.length);
    copy.set(bytes);
    return copy;
  }
  if (codec !== "snappy") return decompress(codec, bytes, signal);
  const { decodeSnappy, snappyLength } = await import("../../compression/snappy/mod.ts");
  const packed = bytes.subarray(0, -CHECKSUM_BYTES);
  const size = snappyLength(packed);
  if (size > MAX_BLOCK_BYTES) damaged(`a block decompresses to more than the limit of ${MAX_BLOCK_BYTES} bytes`);
  const plain = allocator.uint8(size);
  decodeSnappy(packed, plain);
  if (checksumOf(plain).some((byte, i) => byte !== bytes[packed.length + i])) damaged("a block fails its checksum");
  return plain;
}

export async function compressBlock(
  { codec, level }: Compression<Codec>,
  plain: Uint8Array,
  signal: AbortSignal | undefined,
): Promise<Uint8Array> {
  const packed = await compress(codec, plain, level, signal);
  return codec === "snappy" ? joinBytes([packed, checksumOf(plain)]) : packed;
}

/** A Snappy block is followed by the big-endian CRC-32 of its contents. */
function checksumOf(plain: Uint8Array): Uint8Array {
  return littleEndianBytes(crc32(plain) >>> 0, CHECKSUM_BYTES).reverse();
}
