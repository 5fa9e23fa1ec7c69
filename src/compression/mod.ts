/**
 * Compression, by blocks for binary formats and by streams for text files. Each codec is loaded on first use.
 *
 * A `BlockCodec` works on whole buffers, and a `Compressor` on a stream of `Chunks`.
 *
 * May import: common, deps, runtime.
 *
 * @module
 */
import { messageOf, QuernError } from "../common/errors.ts";
import { yieldToEventLoop } from "../runtime/event_loop.ts";
import { type BlockCodec, type Chunks, type Compressor, joinBytes, type StreamCodec } from "./codec.ts";
import { type BlockCodecName, type CodecName, CODECS, hasLevel, type StreamCodecName } from "./codecs.ts";

export { type Chunks, type Compressor, joinBytes } from "./codec.ts";

/** The most that one page, buffer or block may decompress to. Streams hold little at a time, and have no limit. */
export const MAX_BLOCK_BYTES = 2 ** 30;

/** Kept because a file has many blocks, and even a repeated `import()` is slow. */
const loaded = new Map<CodecName, Promise<BlockCodec | StreamCodec>>();

function loadCodec(name: CodecName): Promise<BlockCodec | StreamCodec> {
  if (!loaded.has(name)) loaded.set(name, CODECS[name].load());
  return loaded.get(name)!;
}

/**
 * Decompresses a block into exactly `size` bytes, or throws a `data` error. They go to `output` if it is given, and
 * may otherwise be unaligned.
 */
export type BlockDecompressor = (input: Uint8Array, size: number, output?: Uint8Array) => Uint8Array;

/** For blocks whose size is known, where the caller cannot wait. */
export async function loadDecompressor(name: BlockCodecName): Promise<BlockDecompressor> {
  const codec = await loadCodec(name) as BlockCodec;
  return (input, size, output) => {
    checkBlockSize(name, size);
    try {
      const plain = codec.decompressBlock(input, size, output);
      if (plain.length !== size) throw new Error(`it holds ${plain.length} bytes, not the stated ${size}`);
      if (plain !== output) output?.set(plain);
      return output ?? plain;
    } catch (error) {
      throw damaged(name, error);
    }
  };
}

/** Decompresses a block whose size is not known. */
export async function decompress(name: StreamCodecName, input: Uint8Array, signal?: AbortSignal): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of decompressStream(name, [input], signal)) {
    checkBlockSize(name, size += chunk.length);
    chunks.push(chunk);
  }
  return joinBytes(chunks);
}

/** Decompresses a stream, and any that follow it end to end, in bounded memory. */
export async function* decompressStream(
  name: StreamCodecName,
  input: Chunks,
  signal?: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const codec = await loadCodec(name) as StreamCodec;
  // A failure to read the input is not damage.
  let inputFailure: { error: unknown } | undefined;
  async function* watched(): AsyncGenerator<Uint8Array> {
    try {
      yield* input;
    } catch (error) {
      inputFailure = { error };
      throw error;
    }
  }
  try {
    for await (const chunk of codec.decompressStream(watched(), signal)) {
      await yieldToEventLoop(signal);
      yield chunk;
    }
  } catch (error) {
    signal?.throwIfAborted();
    throw inputFailure ? inputFailure.error : damaged(name, error);
  }
}

/** An encoder is given this much at a time, since even a native one may work on the calling thread. */
const FEED_BYTES = 2 ** 17;

/** Starts a compressed stream. */
export async function createCompressor(
  name: StreamCodecName,
  level?: number,
  signal?: AbortSignal,
): Promise<Compressor> {
  if (!hasLevel(name, level)) {
    const [min, max] = CODECS[name].levels ?? [];
    const reason = min === undefined ? "takes no level" : `takes a level from ${min} to ${max}, not ${level}`;
    throw new QuernError("config", `Compression with ${name} ${reason}`, { option: "compression" });
  }
  const compressor = (await loadCodec(name) as StreamCodec).compressor(level, signal);
  async function write(bytes: Uint8Array): Promise<Uint8Array[]> {
    const output: Uint8Array[] = [];
    for (let start = 0; start < bytes.length; start += FEED_BYTES) {
      await yieldToEventLoop(signal);
      output.push(...await compressor.write(bytes.subarray(start, start + FEED_BYTES)));
    }
    return output;
  }
  return { write, finish: compressor.finish };
}

/** Compresses one block. The result may be `input` itself. */
export async function compress(
  name: CodecName,
  input: Uint8Array,
  level?: number,
  signal?: AbortSignal,
): Promise<Uint8Array> {
  await yieldToEventLoop(signal);
  const { compressBlock } = await loadCodec(name) as BlockCodec;
  const block = compressBlock?.(input, level);
  if (block !== undefined) return block;
  const compressor = await createCompressor(name as StreamCodecName, level, signal);
  return joinBytes([...await compressor.write(input), ...await compressor.finish()]);
}

function checkBlockSize(name: CodecName, size: number): void {
  if (size <= MAX_BLOCK_BYTES) return;
  throw new QuernError("resources", `A ${name} block decompresses to more than the limit of ${MAX_BLOCK_BYTES} bytes`);
}

function damaged(name: CodecName, error: unknown): QuernError {
  if (error instanceof QuernError) return error;
  return new QuernError("data", `The ${name} data is damaged: ${messageOf(error)}`, { cause: error });
}
