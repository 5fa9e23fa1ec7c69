import { QuernError } from "../common/errors.ts";
import { giveUpTrial, noteBytes } from "../common/meter.ts";
import type { DataType } from "../types/data_type.ts";
import { heap } from "./allocator.ts";
import { writeUtf8 } from "./utf8.ts";
import { type BytesVector, type Nulls, packedBytesVector } from "./vector.ts";

/** Offsets are 32 bits wide, which caps the bytes or list items of one vector. */
export const MAX_VECTOR_SIZE = 2 ** 31 - 1;

/** Refuses a vector that its offsets could not address. */
export function checkVectorSize(size: number): void {
  if (size <= MAX_VECTOR_SIZE) return;
  giveUpTrial();
  throw new QuernError("resources", "A column of one batch would hold more than 2 GiB");
}

/** Copies bytes, by a loop where the range is too short to repay the call. Returns where they end. */
export function copyBytes(from: Uint8Array, start: number, end: number, to: Uint8Array, at: number): number {
  if (end - start > 64) to.set(from.subarray(start, end), at);
  else for (let i = start, j = at; i < end; i++, j++) to[j] = from[i];
  return at + end - start;
}

/** Builds a string or binary vector of a known length on the heap: append a row's pieces, then end the row. */
export class BytesBuilder {
  /** The buffer so far. After `reserve`, a kernel may write at `size` itself and move `size` on. */
  data: Uint8Array;
  size: number = 0;
  readonly #offsets: Int32Array;
  #row: number = 0;

  constructor(length: number, expectedBytes: number = 16 * length) {
    this.data = heap.uint8(Math.min(expectedBytes, MAX_VECTOR_SIZE));
    this.#offsets = new Int32Array(length + 1);
  }

  /** Makes room for `count` more bytes. */
  reserve(count: number): void {
    const needed = this.size + count;
    if (needed <= this.data.length) return;
    checkVectorSize(needed);
    const grown = heap.uint8(Math.min(MAX_VECTOR_SIZE, Math.max(needed, 2 * this.data.length)));
    grown.set(this.data.subarray(0, this.size));
    noteBytes(-this.data.length);
    this.data = grown;
  }

  appendBytes(bytes: Uint8Array, start: number = 0, end: number = bytes.length): void {
    this.reserve(end - start);
    this.size = copyBytes(bytes, start, end, this.data, this.size);
  }

  appendText(text: string): void {
    this.reserve(3 * text.length);
    this.size = writeUtf8(text, this.data, this.size);
  }

  endRow(): void {
    this.#offsets[++this.#row] = this.size;
  }

  finish(type: DataType, nulls: Nulls = null): BytesVector {
    return packedBytesVector(type, this.data.subarray(0, this.size), this.#offsets, nulls);
  }
}
