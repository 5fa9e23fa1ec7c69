// The LZ4 frame format, in which Arrow wraps each compressed buffer.
import { decodeLz4Block, encodeLz4Block } from "../../compression/lz4.ts";
import { joinBytes } from "../../compression/mod.ts";
import { damaged } from "./damage.ts";

const MAGIC = 0x184d2204;
const HAS_DICTIONARY = 1;
const HAS_CONTENT_CHECKSUM = 4;
const HAS_CONTENT_SIZE = 8;
const HAS_BLOCK_CHECKSUMS = 16;
/** Set in a block's size when it is stored as it is. */
const STORED = 2 ** 31;
/** No input grows by more than this factor. */
const MAX_EXPANSION = 255;

/** The magic number; version 1 with independent blocks; blocks of up to 4 MiB; the checksum of those two bytes. */
const HEADER = [0x04, 0x22, 0x4d, 0x18, 0x60, 0x70, 0x73];
const BLOCK_BYTES = 4 * 2 ** 20;

/** Decompresses one or more frames to exactly `size` bytes. */
export function decodeLz4Frames(input: Uint8Array, size: number): Uint8Array {
  if (size > MAX_EXPANSION * input.length) damaged("an LZ4 frame is too short for its stated size");
  const view = new DataView(input.buffer, input.byteOffset, input.length);
  const output = new Uint8Array(size);
  let at = 0;
  let written = 0;
  const word = (): number =>
    (at += 4) <= input.length ? view.getUint32(at - 4, true) : damaged("an LZ4 frame is cut short");
  while (written < size) {
    if (word() !== MAGIC) damaged("a buffer is not an LZ4 frame");
    const flags = input[at];
    at += 3 + (flags & HAS_CONTENT_SIZE ? 8 : 0) + (flags & HAS_DICTIONARY ? 4 : 0);
    for (let header = word(); header !== 0; header = word()) {
      const block = input.subarray(at, at += header % STORED);
      if (header < STORED) written = decodeLz4Block(block, output, written);
      else if ((written += block.length) <= size) output.set(block, written - block.length);
      else damaged("an LZ4 frame is longer than its stated size");
      if (flags & HAS_BLOCK_CHECKSUMS) at += 4;
    }
    if (flags & HAS_CONTENT_CHECKSUM) at += 4;
  }
  return output;
}

export function encodeLz4Frame(input: Uint8Array): Uint8Array {
  const parts: Uint8Array[] = [Uint8Array.from(HEADER)];
  for (let start = 0; start < input.length; start += BLOCK_BYTES) {
    const plain = input.subarray(start, start + BLOCK_BYTES);
    const packed = encodeLz4Block(plain);
    const shrank = packed.length < plain.length;
    parts.push(new Uint8Array(Uint32Array.of(shrank ? packed.length : STORED + plain.length).buffer));
    parts.push(shrank ? packed : plain);
  }
  return joinBytes([...parts, new Uint8Array(4)]);
}
