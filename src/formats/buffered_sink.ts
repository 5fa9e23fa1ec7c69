import { joinBytes } from "../compression/codec.ts";
import type { ByteSink } from "./format.ts";

/** A piece of this size is worth a call of the sink. */
const LARGE_BYTES = 2 ** 15;

/** Gathers small pieces for a sink, and hands large ones on without a copy. */
export class BufferedSink {
  /** The bytes that it has been given. */
  position: number = 0;
  readonly #sink: ByteSink;
  readonly #held: Uint8Array[] = [];
  #heldBytes: number = 0;

  constructor(sink: ByteSink) {
    this.#sink = sink;
  }

  /** The bytes need last only until this resolves. */
  async write(bytes: Uint8Array): Promise<void> {
    this.position += bytes.length;
    if (bytes.length >= LARGE_BYTES) {
      await this.flush();
      return await this.#sink(bytes);
    }
    this.#held.push(new Uint8Array(bytes));
    this.#heldBytes += bytes.length;
    if (this.#heldBytes >= LARGE_BYTES) await this.flush();
  }

  async flush(): Promise<void> {
    const bytes = joinBytes(this.#held.splice(0));
    this.#heldBytes = 0;
    if (bytes.length > 0) await this.#sink(bytes);
  }
}

/** The same bytes, with each run of small pieces joined. */
export function coalesce(pieces: readonly Uint8Array[]): Uint8Array[] {
  const runs: Uint8Array[][] = [];
  let runBytes = Infinity;
  for (const piece of pieces) {
    if (piece.length >= LARGE_BYTES || runBytes >= LARGE_BYTES) {
      runs.push([]);
      runBytes = 0;
    }
    runs.at(-1)!.push(piece);
    runBytes += piece.length;
  }
  return runs.map(joinBytes);
}
