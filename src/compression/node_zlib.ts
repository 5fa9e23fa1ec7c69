// The native codecs of node:zlib, which Node, Deno and Bun have and browsers lack.
import type { Chunks, Compressor } from "./codec.ts";

/** The part of a zlib stream that is used here. */
export interface ZlibStream extends AsyncIterable<Uint8Array> {
  write(bytes: Uint8Array, done: (error?: Error | null) => void): void;
  end(): void;
  destroy(error?: unknown): void;
  on(event: "data", listener: (bytes: Uint8Array) => void): void;
  on(event: "end" | "error" | "close", listener: (error?: Error) => void): void;
}

type CreateStream = (options: object) => ZlibStream;
type DecompressSync = (input: Uint8Array, options: object) => Uint8Array;

/** The part of node:zlib that is used here. Node 20 has no zstd. */
export interface Zlib {
  readonly constants: Readonly<Record<string, number>>;
  readonly createGzip: CreateStream;
  readonly createGunzip: CreateStream;
  readonly gunzipSync: DecompressSync;
  readonly createDeflateRaw: CreateStream;
  readonly createInflateRaw: CreateStream;
  readonly createBrotliCompress: CreateStream;
  readonly createBrotliDecompress: CreateStream;
  readonly brotliDecompressSync: DecompressSync;
  readonly createZstdCompress?: CreateStream;
  readonly createZstdDecompress?: CreateStream;
  readonly zstdCompressSync?: (input: Uint8Array, options: object) => Uint8Array;
  readonly zstdDecompressSync?: DecompressSync;
}

/** Larger output chunks than zlib's own mean fewer trips through the event loop. */
export const STREAM_OPTIONS: object = { chunkSize: 2 ** 18 };

/** Decompresses into one chunk where the output is the `limit` that was expected, which saves a copy. */
export function inflateBlock(decompress: DecompressSync, input: Uint8Array, limit: number): Uint8Array {
  return plainBytes(decompress(input, { maxOutputLength: Math.max(1, limit), chunkSize: limit + 64 }));
}

/** Passes `input` through a zlib stream, no faster than the output is taken. */
export async function* throughZlib(stream: ZlibStream, input: Chunks): AsyncGenerator<Uint8Array> {
  let stopped = false;
  let wake = (): void => {};
  const feed = async (): Promise<void> => {
    for await (const chunk of input) {
      if (stopped) return;
      await new Promise<void>((resolve) => stream.write(chunk, wake = () => resolve()));
      if (stopped) return;
    }
    stream.end();
  };
  const feeding = feed().catch((error) => stream.destroy(error));
  try {
    for await (const chunk of stream) yield plainBytes(chunk);
  } finally {
    stopped = true;
    // A stream that has failed may never call back.
    wake();
    stream.destroy();
    await feeding;
  }
}

export function zlibCompressor(stream: ZlibStream): Compressor {
  const output: Uint8Array[] = [];
  stream.on("data", (bytes) => output.push(plainBytes(bytes)));
  let fail: (error?: Error) => void;
  stream.on("error", (error) => fail(error));
  const step = (start: (done: (error?: Error | null) => void) => void): Promise<Uint8Array[]> =>
    new Promise((resolve, reject) => {
      fail = reject;
      start((error) => error ? reject(error) : resolve(output.splice(0)));
    });
  return {
    write: (bytes: Uint8Array): Promise<Uint8Array[]> => step((done) => stream.write(bytes, done)),
    finish: (): Promise<Uint8Array[]> =>
      step((done) => {
        stream.on("end", done);
        stream.end();
      }),
  };
}

/** A Node `Buffer` has other methods and another shape, which would make the loops that read it polymorphic. */
export function plainBytes(bytes: Uint8Array): Uint8Array {
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}
