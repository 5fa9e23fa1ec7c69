// What each compression codec offers, and the pieces that they share.
import { QuernError } from "../common/errors.ts";
import type { Pausing } from "../common/pausing.ts";
import { withPauses } from "../runtime/event_loop.ts";

/** Bytes in order. A chunk stays valid for as long as it is held. */
export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Compresses one stream. Each call returns the output that is ready; the input may be reused once it resolves. */
export interface Compressor {
  write(bytes: Uint8Array): Promise<Uint8Array[]>;
  finish(): Promise<Uint8Array[]>;
}

/**
 * A codec of streams. Whatever it throws on damaged input is turned into a `data` error by its callers. One that is
 * slow even on a single block pauses within it, and heeds the signal there.
 */
export interface StreamCodec {
  /** Output comes in chunks of a bounded size, however well the input is compressed. */
  decompressStream(input: Chunks, signal?: AbortSignal): AsyncIterable<Uint8Array>;
  compressor(level: number | undefined, signal?: AbortSignal): Compressor;
}

/** A codec that can decompress without waiting, as a reader of pages needs. */
export interface BlockCodec {
  /** Throws rather than make more than `limit` bytes. It may use `room`, which has that length, for the result. */
  decompressBlock(input: Uint8Array, limit: number, room?: Uint8Array): Uint8Array;
  /** A codec that has streams may lack this, or give undefined for a block that would hold the thread too long. */
  compressBlock?(input: Uint8Array, level?: number): Uint8Array | undefined | Promise<Uint8Array>;
}

/** The most history that a stream may ask a decoder to hold. */
export const MAX_WINDOW_BYTES = 2 ** 28;

export function checkWindow(codec: string, bytes: number): void {
  if (bytes <= MAX_WINDOW_BYTES) return;
  throw new QuernError("resources", `The ${codec} data needs a window over the limit of ${MAX_WINDOW_BYTES} bytes`);
}

/** The pieces end to end. A single piece is returned as it is. */
export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  if (pieces.length === 1) return pieces[0];
  const joined = new Uint8Array(pieces.reduce((size, piece) => size + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    joined.set(piece, at);
    at += piece.length;
  }
  return joined;
}

/** The unsigned little-endian number in `count` bytes from `at`. */
export function littleEndian(bytes: Uint8Array, at: number, count: number): number {
  let value = 0;
  for (let i = count - 1; i >= 0; i--) value = value * 256 + bytes[at + i];
  return value;
}

/** The `count` little-endian bytes of an unsigned number. */
export function littleEndianBytes(value: number, count: number): Uint8Array {
  return Uint8Array.from({ length: count }, (_, i) => Math.floor(value / 256 ** i));
}

/** Reads a stream by counts of bytes, whatever its chunks are. */
export class ChunkReader {
  readonly #chunks: AsyncIterator<Uint8Array> | Iterator<Uint8Array>;
  #held: Uint8Array = new Uint8Array(0);

  constructor(input: Chunks) {
    this.#chunks = Symbol.asyncIterator in input ? input[Symbol.asyncIterator]() : input[Symbol.iterator]();
  }

  /** The bytes ahead, without consuming them: at least `count`, unless the stream ends first. */
  async peek(count: number): Promise<Uint8Array> {
    const pieces = this.#held.length > 0 ? [this.#held] : [];
    for (let size = this.#held.length; size < count;) {
      const next = await this.#chunks.next();
      if (next.done) break;
      pieces.push(next.value);
      size += next.value.length;
    }
    return this.#held = joinBytes(pieces);
  }

  /** Exactly `count` bytes. */
  async take(count: number): Promise<Uint8Array> {
    const held = await this.peek(count);
    if (held.length < count) throw new Error("it ends early");
    this.#held = held.subarray(count);
    return held.subarray(0, count);
  }

  async atEnd(): Promise<boolean> {
    return (await this.peek(1)).length === 0;
  }
}

/** A stream format made of blocks that are compressed apart. */
export interface BlockEncoder {
  readonly blockSize: number;
  /** Encodes a block, after the stream's header if it is the first. Only the last may be short or empty. */
  encode(block: Uint8Array, isLast: boolean): Pausing<Uint8Array>;
}

/** Gathers a stream into the blocks that an encoder takes. */
export function blockCompressor(encoder: BlockEncoder, signal: AbortSignal | undefined): Compressor {
  let held: Uint8Array = new Uint8Array(0);
  return {
    async write(bytes: Uint8Array): Promise<Uint8Array[]> {
      const output: Uint8Array[] = [];
      held = joinBytes([held, bytes]);
      for (; held.length > encoder.blockSize; held = held.subarray(encoder.blockSize)) {
        output.push(await withPauses(encoder.encode(held.subarray(0, encoder.blockSize), false), signal));
      }
      return output;
    },
    finish: async (): Promise<Uint8Array[]> => [await withPauses(encoder.encode(held, true), signal)],
  };
}
