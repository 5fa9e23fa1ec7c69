// The xz container and its LZMA2 chunks, both ways. It is decoded here because xz-decompress needs WebAssembly, stops
// after the first of several streams, and lets one stream run at a time, so that a join of two files would never end.
import type { Pausing } from "../../common/pausing.ts";
import {
  blockCompressor,
  type BlockEncoder,
  checkWindow,
  ChunkReader,
  type Chunks,
  joinBytes,
  littleEndianBytes,
  type StreamCodec,
} from "../codec.ts";
import { Crc } from "../crc.ts";
import { LzmaModel } from "./lzma.ts";

const STREAM_MAGIC = Uint8Array.of(0xfd, 0x37, 0x7a, 0x58, 0x5a, 0);
const FOOTER_MAGIC = Uint8Array.of(0x59, 0x5a);
const LZMA2_FILTER = 0x21;
const CHECK_CRC32 = 1;
const CHECK_CRC64 = 4;

// An LZMA2 chunk's first byte. Each kind of compressed chunk also does what those below it do.
const END = 0;
const STORED_NEW_HISTORY = 1;
const STORED = 2;
const COMPRESSED = 0x80;
const NEW_STATE = 0xa0;
const NEW_PROPERTIES = 0xc0;
const NEW_HISTORY = 0xe0;

export const xzCodec: StreamCodec = {
  decompressStream,
  compressor: (_level, signal) => blockCompressor(new XzEncoder(), signal),
};

async function* decompressStream(input: Chunks): AsyncGenerator<Uint8Array> {
  const reader = new ChunkReader(input);
  do {
    const header = await reader.take(12);
    expectBytes(header.subarray(0, 6), STREAM_MAGIC, "a stream lacks the magic number");
    const check = verified(header.subarray(6))[1] & 15;
    let blocks = 0;
    for (; (await reader.peek(1))[0] !== 0; blocks++) yield* readBlock(reader, check);
    await skipIndex(reader, blocks);
    expectBytes((await reader.take(12)).subarray(10), FOOTER_MAGIC, "a stream lacks its footer");
    while ((await reader.peek(1))[0] === 0) await reader.take(4);
  } while (!await reader.atEnd());
}

async function* readBlock(reader: ChunkReader, check: number): AsyncGenerator<Uint8Array> {
  const header = verified(await reader.take(4 * ((await reader.peek(1))[0] ?? 0) + 4));
  let at = 2;
  for (const sizeFlag of [0x40, 0x80]) if (header[1] & sizeFlag) { while (header[at++] >= 0x80); }
  if ((header[1] & 3) !== 0 || header[at] !== LZMA2_FILTER) throw new Error("it uses a filter other than LZMA2");
  const historySize = (2 + (header[at + 2] & 1)) * 2 ** (11 + (header[at + 2] >> 1));
  checkWindow("xz", historySize);
  const crc = check === CHECK_CRC32 || check === CHECK_CRC64 ? new Crc(check === CHECK_CRC32 ? 32 : 64) : undefined;
  const chunks = new ChunkDecoder(reader, historySize);
  for (let chunk; (chunk = await chunks.next()) !== undefined;) {
    crc?.update(chunk);
    yield chunk;
  }
  await reader.take(-chunks.storedSize & 3);
  const stated = await reader.take(check === 0 ? 0 : 4 << Math.floor((check - 1) / 3));
  if (crc) expectBytes(stated, crc.digest(), "the checksum is wrong");
}

/** Decodes the LZMA2 chunks of one block. */
class ChunkDecoder {
  storedSize: number = 0;
  readonly #reader: ChunkReader;
  readonly #historySize: number;
  #window: Uint8Array = new Uint8Array(0);
  #end: number = 0;
  #properties: number | undefined;
  #model: LzmaModel | undefined;

  constructor(reader: ChunkReader, historySize: number) {
    this.#reader = reader;
    this.#historySize = historySize;
  }

  async next(): Promise<Uint8Array | undefined> {
    const kind = await this.#number(1);
    if (kind === END) return undefined;
    if (kind > STORED && kind < COMPRESSED) throw new Error("a chunk is of no known kind");
    if (kind === STORED_NEW_HISTORY || kind >= NEW_HISTORY) this.#end = 0;
    const size = 1 + await this.#number(2) + (kind >= COMPRESSED ? (kind & 31) << 16 : 0);
    this.#reserve(size);
    const start = this.#end;
    this.#end += size;
    if (kind < COMPRESSED) {
      this.#window.set(await this.#take(size), start);
    } else {
      const storedSize = 1 + await this.#number(2);
      if (kind >= NEW_PROPERTIES) this.#properties = await this.#number(1);
      if (kind >= NEW_STATE && this.#properties !== undefined) this.#model = new LzmaModel(this.#properties);
      if (!this.#model) throw new Error("a chunk has no properties");
      this.#model.decode(await this.#take(storedSize), this.#window, start, this.#end);
    }
    return this.#window.slice(start, this.#end);
  }

  /** Makes room by dropping history that is out of reach, in multiples of 16 bytes, and by growing. */
  #reserve(size: number): void {
    if (this.#end + size <= this.#window.length) return;
    const kept = this.#window.subarray(Math.max(0, this.#end - this.#historySize) & ~15, this.#end);
    const wanted = Math.ceil(1.5 * (kept.length + size));
    if (wanted > this.#window.length) this.#window = new Uint8Array(wanted);
    this.#window.set(kept);
    this.#end = kept.length;
  }

  #take(count: number): Promise<Uint8Array> {
    this.storedSize += count;
    return this.#reader.take(count);
  }

  async #number(byteCount: number): Promise<number> {
    return (await this.#take(byteCount)).reduce((value, byte) => 256 * value + byte);
  }
}

/** The index is a zero, the count of blocks and two sizes for each, all of variable length; then padding and a CRC. */
async function skipIndex(reader: ChunkReader, blocks: number): Promise<void> {
  let size = 0;
  for (let numbers = 2 + 2 * blocks; numbers > 0; size++) if ((await reader.take(1))[0] < 0x80) numbers--;
  await reader.take((-size & 3) + 4);
}

/** What comes before a CRC-32, which must be right. */
function verified(bytes: Uint8Array): Uint8Array {
  expectBytes(bytes.subarray(-4), crc32(bytes.subarray(0, -4)), "a header's checksum is wrong");
  return bytes.subarray(0, -4);
}

function expectBytes(actual: Uint8Array, expected: Uint8Array, fault: string): void {
  if (!expected.every((byte, i) => byte === actual[i])) throw new Error(fault);
}

function crc32(bytes: Uint8Array): Uint8Array {
  return new Crc(32).update(bytes).digest();
}

function withCrc32(bytes: Uint8Array): Uint8Array {
  return joinBytes([bytes, crc32(bytes)]);
}

function variableNumber(value: number): number[] {
  return value < 0x80 ? [value] : [0x80 + value % 0x80, ...variableNumber(Math.floor(value / 0x80))];
}

const STREAM_FLAGS = Uint8Array.of(0, CHECK_CRC32);
/** Twelve bytes with its CRC: one filter, LZMA2, with 64 KiB of history. */
const BLOCK_HEADER = Uint8Array.of(2, 0, LZMA2_FILTER, 1, 8, 0, 0, 0);
/** Three bits of the previous byte and two of the position are context, as is usual. */
const PROPERTIES = 93;

/** Writes one stream of one block, whose chunks each stand alone. */
class XzEncoder implements BlockEncoder {
  readonly blockSize: number = 2 ** 16;
  readonly #crc: Crc = new Crc(32);
  #size: number = 0;
  #storedSize: number = 0;

  *encode(block: Uint8Array, isLast: boolean): Pausing<Uint8Array> {
    const pieces = this.#size === 0 ? [STREAM_MAGIC, withCrc32(STREAM_FLAGS), withCrc32(BLOCK_HEADER)] : [];
    if (block.length > 0) pieces.push(this.#chunk(block));
    yield;
    if (isLast) pieces.push(this.#ending());
    return joinBytes(pieces);
  }

  #chunk(block: Uint8Array): Uint8Array {
    const packed = new LzmaModel(PROPERTIES).encode(block);
    const sizeOf = ({ length }: Uint8Array): number[] => [(length - 1) >> 8, length - 1];
    const chunk = packed.length < block.length
      ? joinBytes([Uint8Array.of(NEW_HISTORY, ...sizeOf(block), ...sizeOf(packed), PROPERTIES), packed])
      : joinBytes([Uint8Array.of(STORED_NEW_HISTORY, ...sizeOf(block)), block]);
    this.#crc.update(block);
    this.#size += block.length;
    this.#storedSize += chunk.length;
    return chunk;
  }

  #ending(): Uint8Array {
    const blockSize = BLOCK_HEADER.length + 4 + this.#storedSize + 1 + 4;
    const records = Uint8Array.of(0, 1, ...variableNumber(blockSize), ...variableNumber(this.#size));
    const index = withCrc32(joinBytes([records, new Uint8Array(-records.length & 3)]));
    const footer = joinBytes([littleEndianBytes(index.length / 4 - 1, 4), STREAM_FLAGS]);
    const endAndPadding = new Uint8Array(1 + (-blockSize & 3));
    return joinBytes([endAndPadding, this.#crc.digest(), index, crc32(footer), footer, FOOTER_MAGIC]);
  }
}
