// Zstandard (RFC 8878): native where node:zlib has it, else fzstd for reading and our own encoder for writing.
import { discard } from "../../runtime/garbage.ts";
import {
  type BlockCodec,
  blockCompressor,
  checkWindow,
  ChunkReader,
  type Chunks,
  joinBytes,
  littleEndian,
  type StreamCodec,
} from "../codec.ts";
import { inflateBlock, plainBytes, STREAM_OPTIONS, throughZlib, type Zlib, zlibCompressor } from "../node_zlib.ts";

const FRAME_MAGIC = 0xfd2fb528;
/** The magic numbers of skippable frames, less their last four bits. */
const SKIPPABLE_MAGIC = 0x184d2a5;
const MAX_HEADER_BYTES = 18;
const MAX_BLOCK_BYTES = 2 ** 17;
const RUN_BLOCK = 1;

const DEFAULT_LEVEL = 3;
/** Up to these a block is compressed in one call, which takes a few tens of milliseconds at most. */
const MAX_QUICK_LEVEL = 5;
const MAX_QUICK_BYTES = 2 ** 22 + 2 ** 20;

export function zstdCodec(zlib: Zlib | undefined): Promise<BlockCodec & StreamCodec> | BlockCodec & StreamCodec {
  const { zstdCompressSync, zstdDecompressSync, createZstdDecompress, createZstdCompress } = zlib ?? {};
  if (!zlib || !zstdDecompressSync || !createZstdDecompress || !createZstdCompress) return portableCodec();
  const paramsOf = (level: number): object => ({ [zlib.constants.ZSTD_c_compressionLevel]: level });
  return {
    decompressBlock: (input, limit) =>
      eachFrame(input, limit, (frame, room) => inflateBlock(zstdDecompressSync, frame, room)),
    decompressStream: (input) =>
      streamFrames(input, (frame) => throughZlib(createZstdDecompress(STREAM_OPTIONS), frame)),
    compressBlock(input, level = DEFAULT_LEVEL) {
      if (!zstdCompressSync || level > MAX_QUICK_LEVEL || input.length > MAX_QUICK_BYTES) return undefined;
      const chunkSize = input.length + 1024;
      const output = zstdCompressSync(input, { params: paramsOf(level), chunkSize });
      // The output's buffer is far too long, or else a pool that Node shares out.
      const copy = plainBytes(output).slice();
      if (output.buffer.byteLength === chunkSize) discard(output);
      return copy;
    },
    compressor: (level = DEFAULT_LEVEL) => zlibCompressor(createZstdCompress({ params: paramsOf(level) })),
  };
}

async function portableCodec(): Promise<BlockCodec & StreamCodec> {
  const [{ Decompress }, { ZstdEncoder }] = await Promise.all([
    import("../../deps/fzstd.ts"),
    import("./encoder.ts"),
  ]);
  const decodeFrame = (frame: Uint8Array, room: number): Uint8Array => {
    const blocks: Uint8Array[] = [];
    new Decompress((block) => {
      if ((room -= block.length) < 0) throw new Error("it holds more than its stated size");
      if (block.length > 0) blocks.push(block);
    }).push(frame, true);
    return joinBytes(blocks);
  };
  async function* streamFrame(frame: Chunks): AsyncGenerator<Uint8Array> {
    const blocks: Uint8Array[] = [];
    const decoder = new Decompress((block) => void blocks.push(block));
    for await (const piece of frame) {
      decoder.push(piece);
      yield* blocks.splice(0);
    }
    decoder.push(new Uint8Array(0), true);
    yield* blocks;
  }
  return {
    decompressBlock: (input, limit) => eachFrame(input, limit, decodeFrame),
    decompressStream: (input) => streamFrames(input, streamFrame),
    compressor: (level = DEFAULT_LEVEL, signal) => blockCompressor(new ZstdEncoder(level), signal),
  };
}

// Native decoders differ on whether they read past the first frame, and on whether they notice that one is cut short.
// So frames are found here, by their block headers, and decoded one at a time.

function eachFrame(
  input: Uint8Array,
  limit: number,
  decode: (frame: Uint8Array, room: number) => Uint8Array,
): Uint8Array {
  const outputs: Uint8Array[] = [];
  while (input.length > 0) {
    const header = frameHeader(input);
    let end = header.size;
    for (let isLast = header.isSkippable; !isLast; end += blockSize(input, end)) isLast = (input[end] & 1) === 1;
    end += header.checksumSize;
    if (end > input.length) throw new Error("it ends early");
    if (!header.isSkippable) {
      outputs.push(decode(input.subarray(0, end), limit));
      limit -= outputs[outputs.length - 1].length;
    }
    input = input.subarray(end);
  }
  return joinBytes(outputs);
}

async function* streamFrames(
  input: Chunks,
  decode: (frame: Chunks) => AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  const reader = new ChunkReader(input);
  while (!await reader.atEnd()) {
    const header = frameHeader(await reader.peek(MAX_HEADER_BYTES));
    if (!header.isSkippable) yield* decode(framePieces(reader, header));
    else {for (let left = header.size; left > 0; left -= MAX_BLOCK_BYTES) {
        await reader.take(Math.min(left, MAX_BLOCK_BYTES));
      }}
  }
}

async function* framePieces(reader: ChunkReader, header: FrameHeader): AsyncGenerator<Uint8Array> {
  yield await reader.take(header.size);
  for (let isLast = false; !isLast;) {
    const ahead = await reader.peek(3);
    isLast = (ahead[0] & 1) === 1;
    yield await reader.take(blockSize(ahead, 0) + (isLast ? header.checksumSize : 0));
  }
}

interface FrameHeader {
  /** Of a skippable frame, the size of all of it. */
  readonly size: number;
  readonly checksumSize: number;
  readonly isSkippable: boolean;
}

function frameHeader(bytes: Uint8Array): FrameHeader {
  if (bytes.length < 8) throw new Error("it ends early");
  const magic = littleEndian(bytes, 0, 4);
  if (magic >>> 4 === SKIPPABLE_MAGIC) {
    return { size: 8 + littleEndian(bytes, 4, 4), checksumSize: 0, isSkippable: true };
  }
  if (magic !== FRAME_MAGIC) throw new Error("a frame lacks the magic number");
  const flags = bytes[4];
  const singleSegment = (flags >> 5) & 1;
  const contentSizeAt = 6 - singleSegment + [0, 1, 2, 4][flags & 3];
  const contentSizeBytes = [singleSegment, 2, 4, 8][flags >> 6];
  const size = contentSizeAt + contentSizeBytes;
  if (bytes.length < size) throw new Error("it ends early");
  checkWindow(
    "zstd",
    singleSegment ? littleEndian(bytes, contentSizeAt, contentSizeBytes) : 2 ** (10 + (bytes[5] >> 3)),
  );
  return { size, checksumSize: flags & 4, isSkippable: false };
}

/** The stored size of the block at `at`, with its header. */
function blockSize(bytes: Uint8Array, at: number): number {
  if (at + 3 > bytes.length) throw new Error("it ends early");
  const header = littleEndian(bytes, at, 3);
  if (header >> 3 > MAX_BLOCK_BYTES) throw new Error("a block is too large");
  return 3 + (((header >> 1) & 3) === RUN_BLOCK ? 1 : header >> 3);
}
