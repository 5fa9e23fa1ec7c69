import { QuernError } from "../../common/errors.ts";
import { littleEndian } from "../codec.ts";

export function fail(): never {
  throw new QuernError("data", "The zstd data is damaged");
}

/** Bytes that are taken from the front. Running out is damage. */
export class Input {
  readonly #bytes: Uint8Array;
  #at: number = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  get rest(): Uint8Array {
    return this.#bytes.subarray(this.#at);
  }

  get isEmpty(): boolean {
    return this.#at === this.#bytes.length;
  }

  take(count: number): Uint8Array {
    if (this.#at + count > this.#bytes.length) fail();
    return this.#bytes.subarray(this.#at, this.#at += count);
  }

  /** An unsigned little-endian number of `count` bytes. */
  number(count: number): number {
    if ((this.#at += count) > this.#bytes.length) fail();
    return littleEndian(this.#bytes, this.#at - count, count);
  }
}

/** Up to 16 bits from the position `bit`. Those outside the bytes are zeros. */
export function bitsAt(bytes: Uint8Array, bit: number, count: number): number {
  const at = bit >> 3;
  const word = (bytes[at] ?? 0) | ((bytes[at + 1] ?? 0) << 8) | ((bytes[at + 2] ?? 0) << 16);
  return (word >> (bit & 7)) & ((1 << count) - 1);
}

/** A stream is read backward from its last set bit, which only marks the end. This is the number of bits before it. */
export function streamBits(stream: Uint8Array): number {
  const last = stream.at(-1) || fail();
  return 8 * (stream.length - 1) + 31 - Math.clz32(last);
}
