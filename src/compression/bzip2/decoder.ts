// bzip2, both ways. It is decoded here because seek-bzip needs Node's Buffer and cannot wait for its input.
import { inSlices, type Pausing } from "../../common/pausing.ts";
import { withPauses } from "../../runtime/event_loop.ts";
import { blockCompressor, ChunkReader, type Chunks, type StreamCodec } from "../codec.ts";
import { BLOCK_MAGIC, blockChecksum, Bzip2Encoder, END_MAGIC, GROUP_SIZE, nextStreamChecksum } from "./encoder.ts";

const STREAM_MAGIC = 0x425a68;
const MAX_CODE_BITS = 20;
/** More than any block takes: 900,000 symbols of the longest code, and its tables. */
const MAX_STORED_BLOCK = 2_400_000;

export const bzip2Codec: StreamCodec = {
  decompressStream,
  compressor: (level = 9, signal) => blockCompressor(new Bzip2Encoder(level), signal),
};

async function* decompressStream(input: Chunks, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
  const reader = new ChunkReader(input);
  do {
    const header = new BitReader(await reader.take(4), 0);
    const isStream = header.read(24) === STREAM_MAGIC;
    const level = header.read(8) - 0x30;
    if (!isStream || level < 1 || level > 9) throw new Error("a stream lacks the magic number");
    const links = new Int32Array(100_000 * level);
    let streamChecksum = 0;
    for (let offset = 0;;) {
      const bits = new BitReader(await reader.peek(MAX_STORED_BLOCK), offset);
      const magic = bits.read(24) * 2 ** 24 + bits.read(24);
      const checksum = (bits.read(16) << 16) | bits.read(16);
      if (magic === END_MAGIC) {
        if (checksum !== streamChecksum) throw new Error("the checksum is wrong");
        await reader.take(Math.ceil(bits.position / 8));
        break;
      }
      if (magic !== BLOCK_MAGIC) throw new Error("a block lacks the magic number");
      const block = await withPauses(decodeBlock(bits, links), signal);
      if (blockChecksum(block) !== checksum) throw new Error("the checksum is wrong");
      streamChecksum = nextStreamChecksum(streamChecksum, checksum);
      await reader.take(bits.position >> 3);
      offset = bits.position & 7;
      yield block;
    }
  } while (!await reader.atEnd());
}

function* decodeBlock(bits: BitReader, links: Int32Array): Pausing<Uint8Array> {
  if (bits.read(1) === 1) throw new Error("it is of the randomised kind, from before bzip2 0.9.5");
  const origin = bits.read(24);
  const alphabet = readAlphabet(bits);
  const tableCount = bits.read(3);
  if (tableCount < 2 || tableCount > 6) throw new Error("a block has a wrong count of tables");
  const selectors = readSelectors(bits, tableCount);
  const tables = Array.from({ length: tableCount }, () => readTable(bits, alphabet.length + 2));
  const size = readSymbols(bits, alphabet, selectors.map((selector) => tables[selector]), links);
  if (origin >= size) throw new Error("a block starts beyond its end");
  yield;
  linkBytes(links, size);
  yield;
  const packed = yield* followLinks(links, size, origin);
  yield;
  return expandRuns(packed);
}

function readAlphabet(bits: BitReader): Uint8Array {
  const used: number[] = [];
  const rows = bits.read(16);
  for (let row = 0; row < 16; row++) {
    if ((rows & (0x8000 >> row)) === 0) continue;
    for (let column = 0; column < 16; column++) if (bits.read(1) === 1) used.push(16 * row + column);
  }
  return Uint8Array.from(used);
}

/** The table of each group of symbols. */
function readSelectors(bits: BitReader, tableCount: number): number[] {
  const recent = Uint8Array.of(0, 1, 2, 3, 4, 5);
  return Array.from({ length: bits.read(15) }, () => {
    let rank = 0;
    while (bits.read(1) === 1) if (++rank === tableCount) throw new Error("a block names a table that it lacks");
    return moveToFront(recent, rank);
  });
}

function moveToFront(recent: Uint8Array, rank: number): number {
  const value = recent[rank];
  for (let i = rank; i > 0; i--) recent[i] = recent[i - 1];
  return recent[0] = value;
}

/** A canonical Huffman code: how many codes have each length, and the symbols in the order of their codes. */
interface HuffmanTable {
  readonly counts: Int32Array;
  readonly symbols: Int32Array;
}

function readTable(bits: BitReader, symbolCount: number): HuffmanTable {
  const counts = new Int32Array(MAX_CODE_BITS + 1);
  let length = bits.read(5);
  const lengths = Array.from({ length: symbolCount }, () => {
    while (bits.read(1) === 1) length += bits.read(1) === 0 ? 1 : -1;
    if (length < 1 || length > MAX_CODE_BITS) throw new Error("a code has a wrong length");
    counts[length]++;
    return length;
  });
  return { counts, symbols: Int32Array.from(lengths.keys()).sort((a, b) => lengths[a] - lengths[b] || a - b) };
}

function readSymbol(bits: BitReader, { counts, symbols }: HuffmanTable): number {
  const ahead = bits.peek(MAX_CODE_BITS);
  for (let length = 1, firstCode = 0, shorter = 0; length <= MAX_CODE_BITS; length++) {
    const rank = (ahead >> (MAX_CODE_BITS - length)) - firstCode;
    if (rank < counts[length]) {
      bits.skip(length);
      return symbols[shorter + rank];
    }
    shorter += counts[length];
    firstCode = (firstCode + counts[length]) << 1;
  }
  throw new Error("a code is not in its table");
}

/** Undoes the Huffman, zero-run and move-to-front steps. Returns how many bytes that gave. */
function readSymbols(bits: BitReader, recent: Uint8Array, groups: readonly HuffmanTable[], output: Int32Array): number {
  let size = 0;
  let runWeight = 1;
  for (const table of groups) {
    for (let i = 0; i < GROUP_SIZE; i++) {
      const symbol = readSymbol(bits, table);
      if (symbol === recent.length + 1) return size;
      // Symbols 0 and 1 are the digits, 1 and 2, of a run of the latest byte.
      const isRun = symbol < 2;
      const end = size + (isRun ? runWeight << symbol : 1);
      if (end > output.length) throw new Error("a block is too large");
      const byte = isRun ? recent[0] : moveToFront(recent, symbol - 1);
      while (size < end) output[size++] = byte;
      runWeight = isRun ? 2 * runWeight : 1;
    }
  }
  throw new Error("a block has no end");
}

/** Each link holds a byte, and gains the position of the next above it. */
function linkBytes(links: Int32Array, size: number): void {
  const next = new Int32Array(257);
  for (let i = 0; i < size; i++) next[links[i] + 1]++;
  for (let byte = 1; byte < 256; byte++) next[byte] += next[byte - 1];
  for (let i = 0; i < size; i++) links[next[links[i] & 0xff]++] |= i << 8;
}

/** Undoes the Burrows-Wheeler transform. */
function* followLinks(links: Int32Array, size: number, origin: number): Pausing<Uint8Array> {
  const bytes = new Uint8Array(size);
  let link = links[origin];
  yield* inSlices(size, (start, end) => {
    for (let i = start; i < end; i++) bytes[i] = link = links[link >> 8];
  });
  return bytes;
}

/** After four equal bytes comes a count of further ones. */
function expandRuns(packed: Uint8Array): Uint8Array {
  let output = new Uint8Array(packed.length + 256);
  let size = 0;
  for (let i = 0, run = 0; i < packed.length; i++) {
    if (size + 256 > output.length) {
      const grown = new Uint8Array(2 * output.length);
      grown.set(output);
      output = grown;
    }
    if (run === 4) {
      output.fill(packed[i - 1], size, size += packed[i]);
      run = 0;
    } else {
      run = run > 0 && packed[i] === packed[i - 1] ? run + 1 : 1;
      output[size++] = packed[i];
    }
  }
  return output.subarray(0, size);
}

/** Reads up to 24 bits at a time, highest first. */
class BitReader {
  readonly #bytes: Uint8Array;
  position: number;

  constructor(bytes: Uint8Array, position: number) {
    this.#bytes = bytes;
    this.position = position;
  }

  peek(count: number): number {
    const bytes = this.#bytes;
    const at = this.position >> 3;
    const word = (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
    return (word << (this.position & 7)) >>> (32 - count);
  }

  skip(count: number): void {
    if ((this.position += count) > 8 * this.#bytes.length) throw new Error("it ends early");
  }

  read(count: number): number {
    const value = this.peek(count);
    this.skip(count);
    return value;
  }
}
