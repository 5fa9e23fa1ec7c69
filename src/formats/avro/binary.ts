// Exact longs and byte strings on avsc's cursor.
import { QuernError } from "../../common/errors.ts";
import { type AvroBuffer, newBuffer, Tap } from "../../deps/avsc.ts";
import { type Exact, exact } from "../../types/value.ts";
import { type Allocator, heap } from "../../vector/allocator.ts";

/** The cursor's own arithmetic rounds from here on. */
const EXACT_BELOW = 2 ** 52;
export const MAX_LONG_BYTES = 10;

/** Refuses a file that breaks the format. */
export function damaged(problem: string): never {
  throw new QuernError("data", `The Avro data is damaged: ${problem}`);
}

/** The same memory as the Node `Buffer` that a cursor needs. avsc has that class even where it is not a global. */
function bufferOver({ buffer, byteOffset, length }: Uint8Array): AvroBuffer {
  const Buffer = newBuffer(0).constructor as unknown as {
    from(...view: [ArrayBufferLike, number, number]): AvroBuffer;
  };
  return Buffer.from(buffer, byteOffset, length);
}

/** A cursor over a copy of the parts, end to end. */
export function tapOver(parts: readonly Uint8Array[], allocator: Allocator = heap): Tap {
  const size = parts.reduce((total, part) => total + part.length, 0);
  const tap = new Tap(bufferOver(allocator.uint8(size)));
  for (const part of parts) writeFixed(tap, part);
  tap.pos = 0;
  return tap;
}

/** What `write` writes. It is run again with more room if `expectedBytes` proves too little. */
export function encoded(write: (tap: Tap) => void, expectedBytes: number): Uint8Array {
  for (let size = expectedBytes;;) {
    const tap = new Tap(newBuffer(size));
    write(tap);
    if (tap.isValid()) return new Uint8Array(tap.buf.buffer, tap.buf.byteOffset, tap.pos);
    size = 2 * tap.pos;
  }
}

export function readLong(tap: Tap): Exact {
  const start = tap.pos;
  const value = tap.readLong();
  if (Math.abs(value) < EXACT_BELOW) return value;
  if (tap.pos - start > MAX_LONG_BYTES) damaged("a long has more than 64 bits");
  tap.pos = start;
  return exact(tap.unpackLongBytes().readBigInt64LE(0));
}

/** Moves past `size` bytes, and returns where they start. */
export function skipBytes(tap: Tap, size: number): number {
  if (!(size >= 0 && tap.pos + size <= tap.buf.length)) damaged("a value runs past the end of its block");
  return (tap.pos += size) - size;
}

export function writeFixed(tap: Tap, bytes: Uint8Array): void {
  if ((tap.pos += bytes.length) <= tap.buf.length) tap.buf.set(bytes, tap.pos - bytes.length);
}

export function writeBytes(tap: Tap, bytes: Uint8Array): void {
  tap.writeLong(bytes.length);
  writeFixed(tap, bytes);
}

/** The number of items in the next block of an array or map; 0 at its end. */
export function readItemCount(tap: Tap): number {
  const count = tap.readLong();
  // A negative count is followed by the block's size, which only helps to skip it.
  if (count < 0) tap.readLong();
  return Math.abs(count);
}
