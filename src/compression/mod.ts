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
import { builtinModule } from "../runtime/builtin_module.ts";
import { yieldToEventLoop } from "../runtime/event_loop.ts";
import { type BlockCodec, type Chunks, type Codec, type Compressor, joinBytes } from "./codec.ts";
import type { Zlib } from "./node_zlib.ts";

export { type Chunks, type Compressor, joinBytes } from "./codec.ts";

/** The codecs whose blocks can be decompressed without waiting. */
export type BlockCodecName = "gzip" | "brotli" | "zstd";

/** `deflate` is the raw format, with no zlib header. */
export type CodecName = BlockCodecName | "deflate" | "bzip2" | "xz";

/** The most that one page, buffer or block may decompress to. Streams hold little at a time, and have no limit. */
export const MAX_BLOCK_BYTES = 2 ** 30;

/** The least and the greatest level of each codec that has levels. */
export const LEVELS: Readonly<Partial<Record<CodecName, readonly [min: number, max: number]>>> = {
  gzip: [0, 9],
  deflate: [0, 9],
  brotli: [0, 11],
  zstd: [1, 22],
  bzip2: [1, 9],
};

const LOADERS: Readonly<Record<CodecName, () => Promise<Codec>>> = {
  gzip: async () => (await import("./zlib_codecs.ts")).gzipCodec(builtinModule<Zlib>("zlib")),
  deflate: async () => (await import("./zlib_codecs.ts")).deflateCodec(builtinModule<Zlib>("zlib")),
  brotli: async () => (await import("./zlib_codecs.ts")).brotliCodec(builtinModule<Zlib>("zlib")),
  zstd: async () => (await import("./zstd/codec.ts")).zstdCodec(builtinModule<Zlib>("zlib")),
  bzip2: async () => (await import("./bzip2/decoder.ts")).bzip2Codec,
  xz: async () => (await import("./xz/container.ts")).xzCodec,
};

const loaded = new Map<CodecName, Promise<Codec>>();

function loadCodec(name: CodecName): Promise<Codec> {
  if (!loaded.has(name)) loaded.set(name, LOADERS[name]());
  return loaded.get(name)!;
}

/** Decompresses a block into exactly `size` fresh bytes, or throws a `data` error. The result may be unaligned. */
export type BlockDecompressor = (input: Uint8Array, size: number) => Uint8Array;

/** For blocks whose size is known, where the caller cannot wait. */
export async function loadDecompressor(name: BlockCodecName): Promise<BlockDecompressor> {
  const codec = await loadCodec(name) as BlockCodec;
  return (input, size) => {
    checkBlockSize(name, size);
    try {
      const output = codec.decompressBlock(input, size);
      if (output.length !== size) throw new Error(`it holds ${output.length} bytes, not the stated ${size}`);
      return output;
    } catch (error) {
      throw damaged(name, error);
    }
  };
}

/** Decompresses a block whose size is not known. */
export async function decompress(name: CodecName, input: Uint8Array, signal?: AbortSignal): Promise<Uint8Array> {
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
  name: CodecName,
  input: Chunks,
  signal?: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const codec = await loadCodec(name);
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

/** Starts a compressed stream. Only a native encoder heeds `level`; the portable ones have a single setting. */
export async function createCompressor(name: CodecName, level?: number, signal?: AbortSignal): Promise<Compressor> {
  const [min, max] = LEVELS[name] ?? [];
  if (level !== undefined && !(level >= min! && level <= max!)) {
    const reason = min === undefined ? "takes no level" : `takes a level from ${min} to ${max}, not ${level}`;
    throw new QuernError("config", `Compression with ${name} ${reason}`, { option: "compression" });
  }
  const compressor = (await loadCodec(name)).compressor(level, signal);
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

/** Compresses one block. */
export async function compress(
  name: CodecName,
  input: Uint8Array,
  level?: number,
  signal?: AbortSignal,
): Promise<Uint8Array> {
  const compressor = await createCompressor(name, level, signal);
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
