// LZ4's three wrappings of a block: none, Hadoop's, and the frame format.
import { type BlockCodec, joinBytes, littleEndianBytes } from "../codec.ts";
import { decodeLz4Block, encodeLz4Block } from "./block.ts";

export const lz4RawCodec: BlockCodec = {
  decompressBlock(input, size, output = new Uint8Array(size)) {
    return decodeLz4Block(input, output) === size ? output : damaged("it is shorter than its stated size");
  },
  compressBlock: encodeLz4Block,
};

/** Two big-endian sizes go before each block. Some Parquet writers give a bare block the same codec number. */
export const lz4HadoopCodec: BlockCodec = {
  decompressBlock(input, size, output = new Uint8Array(size)) {
    return decodeHadoopBlocks(input, output) ? output : lz4RawCodec.decompressBlock(input, size, output);
  },
  compressBlock(input) {
    const block = encodeLz4Block(input);
    return joinBytes([...[input, block].map(({ length }) => littleEndianBytes(length, 4).reverse()), block]);
  },
};

export const lz4FrameCodec: BlockCodec = { decompressBlock: decodeFrames, compressBlock: encodeFrame };

function decodeHadoopBlocks(input: Uint8Array, output: Uint8Array): boolean {
  const view = new DataView(input.buffer, input.byteOffset, input.length);
  let at = 0;
  let size = 0;
  while (at + 8 <= input.length) {
    const target = output.subarray(size, size += view.getUint32(at));
    const block = input.subarray(at + 8, at += 8 + view.getUint32(at + 4));
    if (size > output.length || at > input.length || decodeLz4Block(block, target) !== target.length) return false;
  }
  return at === input.length && size === output.length;
}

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
function decodeFrames(input: Uint8Array, size: number): Uint8Array {
  if (size > MAX_EXPANSION * input.length) damaged("a frame is too short for its stated size");
  const view = new DataView(input.buffer, input.byteOffset, input.length);
  const output = new Uint8Array(size);
  let at = 0;
  let written = 0;
  const word = (): number => (at += 4) <= input.length ? view.getUint32(at - 4, true) : damaged("a frame is cut short");
  while (written < size) {
    if (word() !== MAGIC) damaged("a frame lacks the magic number");
    const flags = input[at];
    at += 3 + (flags & HAS_CONTENT_SIZE ? 8 : 0) + (flags & HAS_DICTIONARY ? 4 : 0);
    for (let header = word(); header !== 0; header = word()) {
      const block = input.subarray(at, at += header % STORED);
      if (header < STORED) written = decodeLz4Block(block, output, written);
      else if ((written += block.length) <= size) output.set(block, written - block.length);
      else damaged("a frame is longer than its stated size");
      if (flags & HAS_BLOCK_CHECKSUMS) at += 4;
    }
    if (flags & HAS_CONTENT_CHECKSUM) at += 4;
  }
  return output;
}

function encodeFrame(input: Uint8Array): Uint8Array {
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

function damaged(reason: string): never {
  throw new Error(reason);
}
