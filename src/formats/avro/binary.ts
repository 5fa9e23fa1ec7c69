// Avro's binary encoding.
import { QuernError } from "../../common/errors.ts";
import { type Exact, exact } from "../../types/value.ts";
import { type Allocator, heap } from "../../vector/allocator.ts";
import { viewOf } from "../../vector/utf8.ts";

export const MAX_LONG_BYTES = 10;

/** Arithmetic on doubles rounds from here on, since the encoding doubles a value. */
const EXACT_BELOW = 2 ** 52;

/** Refuses a file that breaks the format. */
export function damaged(problem: string): never {
  throw new QuernError("data", `The Avro data is damaged: ${problem}`);
}

/** Reads values in turn. Past the end it reads zeros and is no longer valid, so a block is checked only once. */
export class Cursor {
  readonly bytes: Uint8Array;
  position: number = 0;
  readonly #view: DataView;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.#view = viewOf(bytes);
  }

  isValid(): boolean {
    return this.position <= this.bytes.length;
  }

  readBoolean(): boolean {
    return this.bytes[this.position++] > 0;
  }

  readFloat(): number {
    this.position += 4;
    return this.isValid() ? this.#view.getFloat32(this.position - 4, true) : 0;
  }

  readDouble(): number {
    this.position += 8;
    return this.isValid() ? this.#view.getFloat64(this.position - 8, true) : 0;
  }

  /** An int, a length or a count. It is exact only within 2^52. */
  readLong(): number {
    const { bytes } = this;
    let low = 0;
    for (let shift = 0; shift < 28; shift += 7) {
      const byte = bytes[this.position++];
      low |= (byte & 0x7f) << shift;
      if ((byte & 0x80) === 0) return (low >>> 1) ^ -(low & 1);
    }
    let magnitude = low >>> 1;
    for (let weight = 2 ** 27;; weight *= 0x80) {
      const byte = bytes[this.position++];
      magnitude += (byte & 0x7f) * weight;
      if ((byte & 0x80) === 0) return low & 1 ? -magnitude - 1 : magnitude;
    }
  }

  /** A long, with all of its 64 bits. */
  readExactLong(): Exact {
    const start = this.position;
    const rounded = this.readLong();
    if (Math.abs(rounded) < EXACT_BELOW) return rounded;
    if (this.position - start > MAX_LONG_BYTES) damaged("a long has more than 64 bits");
    let [low, high] = [0, 0];
    for (let at = start, shift = 0; at < this.position; at++, shift += 7) {
      const bits = this.bytes[at] & 0x7f;
      if (shift < 32) low |= bits << shift;
      if (shift >= 28) high |= shift === 28 ? bits >>> 4 : bits << (shift - 32);
    }
    const sign = -(low & 1);
    WORDS.setInt32(0, ((low >>> 1) | (high << 31)) ^ sign, true);
    WORDS.setInt32(4, (high >>> 1) ^ sign, true);
    return exact(WORDS.getBigInt64(0, true));
  }

  /** Moves past `size` bytes, and returns where they start. */
  skipBytes(size: number): number {
    if (!(size >= 0 && this.position + size <= this.bytes.length)) damaged("a value runs past the end of its block");
    return (this.position += size) - size;
  }

  /** The number of items in the next block of an array or map; 0 at its end. */
  readItemCount(): number {
    const count = this.readLong();
    // A negative count is followed by the block's size, which only helps to skip it.
    if (count < 0) this.readLong();
    return Math.abs(count);
  }
}

/** Where two words become one BigInt. */
const WORDS = new DataView(new ArrayBuffer(8));

/** A cursor over a copy of the parts, end to end. */
export function cursorOver(parts: readonly Uint8Array[], allocator: Allocator = heap): Cursor {
  const bytes = allocator.uint8(parts.reduce((total, part) => total + part.length, 0));
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return new Cursor(bytes);
}

/** A length or a count, which is never negative. */
export function encodeCount(count: number): Uint8Array {
  const bytes: number[] = [];
  let rest = 2 * count;
  for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) bytes.push(rest % 0x80 | 0x80);
  return Uint8Array.of(...bytes, rest);
}
