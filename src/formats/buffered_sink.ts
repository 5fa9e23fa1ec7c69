import { joinBytes } from "../compression/codec.ts";
import type { ByteSink } from "./format.ts";

/** A piece of this size is worth a call of the sink. */
const LARGE_BYTES = 2 ** 16;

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

  /** The bytes are its to keep. */
  async write(bytes: Uint8Array): Promise<void> {
    if (bytes.length >= LARGE_BYTES) await this.flush();
    this.position += bytes.length;
    this.#held.push(bytes);
    this.#heldBytes += bytes.length;
    if (this.#heldBytes >= LARGE_BYTES) await this.flush();
  }

  async flush(): Promise<void> {
    const bytes = joinBytes(this.#held.splice(0));
    this.#heldBytes = 0;
    if (bytes.length > 0) await this.#sink(bytes);
  }
}
